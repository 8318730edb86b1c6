//! The library's settings as flags.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches};

use crate::{Command, Declaration, Error, Setting, Settings, ValueKind};

/// Adds the flag of each setting that the command takes.
pub fn add_flags(parser: clap::Command, command: Command) -> clap::Command {
    parser.args(taken_by(command).map(flag))
}

pub fn read(matches: &ArgMatches, command: Command) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    for &Declaration { setting, .. } in taken_by(command) {
        for text in matches.get_many::<String>(setting.keyword()).into_iter().flatten() {
            settings.set(setting, text)?;
        }
    }
    Ok(settings)
}

fn taken_by(command: Command) -> impl Iterator<Item = &'static Declaration> {
    Settings::DECLARED.iter().filter(move |declared| declared.commands.contains(&command))
}

fn flag(declared: &Declaration) -> Arg {
    let Declaration { setting, help, kind, value_name, .. } = *declared;
    let is_limit = setting == Setting::Timeout || setting.keyword().starts_with("max_");
    let flag = Arg::new(setting.keyword())
        .help(help.trim_end_matches('.'))
        .help_heading(is_limit.then_some("Limits"));
    let flag = if setting == Setting::Params { flag.short('D') } else { flag.long(setting.flag()) };
    let with_value = |flag: Arg| flag.value_name(value_name).allow_negative_numbers(true);
    match kind {
        ValueKind::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value(""),
        ValueKind::Count | ValueKind::Inputs => with_value(flag),
        ValueKind::Number | ValueKind::Text => with_value(flag).allow_hyphen_values(true),
        ValueKind::Choice(words) => with_value(flag).value_parser(PossibleValuesParser::new(words)),
        ValueKind::Texts => with_value(flag).allow_hyphen_values(true).action(ArgAction::Append),
        ValueKind::Names => with_value(flag).value_delimiter(',').action(ArgAction::Append),
    }
}
