//! The page's fields, which go by the names of the command's flags.

use std::time::Duration;

use pp2crn::{Error, Input, Mention, Setting, Settings, parse_count};

/// A flag without its dashes, and its value.
pub type Flag = (String, String);

/// Each flag that has a field, with that field's label.
const FIELDS: [(Setting, &str); 19] = [
    (Setting::Assume, "Assume"),
    (Setting::At, "Changes"),
    (Setting::Claim, "Claim"),
    (Setting::Ensure, "Ensure"),
    (Setting::Init, "Counts"),
    (Setting::Input, "Input"),
    (Setting::Level, "Proof of"),
    (Setting::MaxEvents, "Most events"),
    (Setting::MissRate, "Miss rate"),
    (Setting::Noise, "Strays"),
    (Setting::Params, "Parameters"),
    (Setting::Runs, "Runs"),
    (Setting::Scale, "Scale"),
    (Setting::Seed, "Seed"),
    (Setting::Target, "Target"),
    (Setting::Time, "Time"),
    (Setting::Timeout, "Seconds for a proof"),
    (Setting::Until, "Until"),
    (Setting::Watch, "Watch"),
];

/// A setting without a field keeps its flag, as only the command has it.
pub fn in_words(mention: &Mention) -> String {
    match (FIELDS.iter().find(|(setting, _)| *setting == mention.setting), &mention.value) {
        (Some((_, label)), Some(value)) => format!("`{value}` under “{label}”"),
        (Some((_, label)), None) => format!("“{label}”"),
        (None, _) => mention.to_string(),
    }
}

pub fn setting_named(name: &str) -> Result<Setting, Error> {
    field_named(name).map(|(setting, _)| setting)
}

pub fn settings(flags: &[Flag]) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    settings.shows_summary = true;
    for (name, value) in flags {
        let (setting, label) = field_named(name)?;
        set(&mut settings, setting, Field { label, text: value })?;
    }
    Ok(settings)
}

fn field_named(name: &str) -> Result<(Setting, &'static str), Error> {
    let field = FIELDS.into_iter().find(|(setting, _)| setting.name('-') == name);
    field.ok_or_else(|| Error::new(format!("there is no setting `{name}`")))
}

fn set(settings: &mut Settings, setting: Setting, field: Field) -> Result<(), Error> {
    let text = field.text;
    match setting {
        Setting::Assume => settings.assume = Some(text.to_owned()),
        Setting::At => settings.at.push(text.parse()?),
        Setting::Claim => settings.claim = Some(text.to_owned()),
        Setting::Ensure => settings.ensure = Some(text.to_owned()),
        Setting::Init => {
            let (species, count) = field.assignment()?;
            settings.init.push((species, count.count()?));
        }
        Setting::Input => settings.input = Input::parse_all(text)?,
        Setting::Level => settings.level = Some(text.parse()?),
        Setting::MaxEvents => settings.max_events = Some(field.count()?),
        Setting::MissRate => settings.miss_rate = Some(field.number()?),
        Setting::Noise if text.eq_ignore_ascii_case("any") => settings.any_noise = true,
        Setting::Noise => settings.noise = field.count()?,
        Setting::Params => {
            let (name, value) = field.assignment()?;
            settings.params.push((name, value.text.to_owned()));
        }
        Setting::Runs => settings.runs = Some(field.count()?),
        Setting::Scale => settings.scale = Some(field.number()?),
        Setting::Seed => settings.seed = Some(field.count()?),
        Setting::Target => settings.target = Some(text.parse()?),
        Setting::Time => settings.time = Some(field.number()?),
        Setting::Timeout => {
            let timeout = Duration::try_from_secs_f64(field.number()?);
            settings.timeout = Some(timeout.map_err(|_| field.mistake("a number of seconds"))?);
        }
        Setting::Until => settings.until = Some(text.to_owned()),
        Setting::Watch => settings.watch = text.split(',').map(|name| name.trim().to_owned()).collect(),
        other => unreachable!("{other:?} has no field"),
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Field<'a> {
    label: &'a str,
    text: &'a str,
}

impl Field<'_> {
    fn count(self) -> Result<u64, Error> {
        parse_count(self.text).ok_or_else(|| self.mistake("a whole number, such as 5000 or 4e6"))
    }

    fn number(self) -> Result<f64, Error> {
        self.text.parse().map_err(|_| self.mistake("a number, such as 0.5 or 1e-9"))
    }

    fn assignment(self) -> Result<(String, Self), Error> {
        let (name, value) =
            self.text.split_once('=').ok_or_else(|| self.mistake("a name, `=` and a number"))?;
        Ok((name.trim().to_owned(), Self { text: value.trim(), ..self }))
    }

    fn mistake(self, expected: &str) -> Error {
        Error::new(format!("“{}” has `{}`, and takes {expected}", self.label, self.text))
    }
}
