//! Which fields each button takes. All buttons share one form, where each command has flags of its own.

use itertools::Itertools;
use pp2crn::{Command, Declaration, Error, Host, Input, Setting, Warning};

use crate::Page;
use crate::flags::{Flag, declared};

/// Each prints as its label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Button {
    Simulate,
    Prove,
    Analyze,
    Download,
}

const COMMANDS: [(Button, Command); 4] = [
    (Button::Simulate, Command::Simulate),
    (Button::Prove, Command::Prove),
    (Button::Analyze, Command::Analyze),
    (Button::Download, Command::Compile),
];

const OF_THE_MODEL: [Setting; 5] =
    [Setting::Target, Setting::Params, Setting::Scale, Setting::Init, Setting::MissRate];

/// The flags that the list of reactions depends on.
pub fn of_the_model(flags: Vec<Flag>) -> Result<Vec<Flag>, Error> {
    let mut taken = Vec::new();
    for (name, value) in flags {
        if OF_THE_MODEL.contains(&declared(&name)?.setting) {
            taken.push((name, value));
        }
    }
    Ok(taken)
}

impl Button {
    /// The flags that this button's command takes. The page is warned of the others.
    pub fn take(self, flags: Vec<Flag>, page: &Page) -> Result<Vec<Flag>, Error> {
        let mut taken = Vec::new();
        let mut idle = Vec::new();
        for (name, value) in flags {
            let declared = declared(&name)?;
            let setting = declared.setting;
            match self.why_idle(declared, &value)? {
                None => taken.push((name, value)),
                // The page fills the seed in by itself, and no other button draws a random number.
                Some(_) if setting == Setting::Seed => {}
                Some(why) => idle.push((setting, why)),
            }
        }
        // A field with a list has given a flag for each entry.
        for (setting, why) in idle.into_iter().dedup() {
            page.warn(&Warning::no_effect(setting, why));
        }
        Ok(taken)
    }

    fn why_idle(self, declared: &Declaration, value: &str) -> Result<Option<String>, Error> {
        let takers = takers_of(declared);
        if !takers.contains(&self) {
            let labels = takers.iter().map(|button| format!("{button:?}")).join(" and ");
            return Ok(Some(format!("it applies to {labels}")));
        }
        if self == Button::Download
            && declared.setting == Setting::Input
            && Input::parse_all(value)?.len() > 1
        {
            return Ok(Some("a file starts with one input, and the field gives several".to_owned()));
        }
        Ok(None)
    }
}

fn takers_of(declared: &Declaration) -> Vec<Button> {
    // The other commands take a time limit only for `--smallest`, which has no field.
    if declared.setting == Setting::Timeout {
        return vec![Button::Prove];
    }
    let takers = COMMANDS.into_iter().filter(|(_, command)| declared.commands.contains(command));
    takers.map(|(button, _)| button).collect()
}
