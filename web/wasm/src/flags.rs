//! The page's fields, which go by the names of the command's flags.

use pp2crn::{Declaration, Error, Mention, Setting, Settings, ValueKind};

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

pub fn declared(flag: &str) -> Result<&'static Declaration, Error> {
    let has_field = |declared: &&Declaration| FIELDS.iter().any(|&(setting, _)| setting == declared.setting);
    let found = Settings::DECLARED.iter().filter(has_field).find(|declared| declared.setting.flag() == flag);
    found.ok_or_else(|| Error::new(format!("there is no setting `{flag}`")))
}

pub fn settings(flags: &[Flag]) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    settings.shows_summary = true;
    for (flag, text) in flags {
        let Declaration { setting, kind, .. } = *declared(flag)?;
        match kind {
            ValueKind::Names => text.split(',').try_for_each(|name| settings.set(setting, name))?,
            _ => settings.set(setting, text)?,
        }
    }
    Ok(settings)
}
