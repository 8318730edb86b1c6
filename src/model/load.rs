//! Tells what a text is, and reads it as that.

use itertools::Itertools;

use super::negative::refuse_if_negative;
use super::trivial::{warn_if_trivial, warn_of_lone_input};
use super::{Model, Settings, already_a_network};
use crate::format::{self, Format};
use crate::language::program::{Goal, Importer, Parsed};
use crate::support::{Error, Setting, Source};

pub const LARGEST_PROGRAM: u64 = 4 << 20;

impl Model {
    /// Looks at what a predicate or a function gives. For a function, `assumed` replaces the `assumes` line.
    pub(super) fn checked(self, assumed: Option<&str>) -> Result<Self, Error> {
        let Model::Predicate(mut predicate) = self else { return Ok(self) };
        match predicate.goal.clone() {
            Goal::Decide(formula) => predicate.warnings.extend(warn_if_trivial(&predicate, &formula)),
            Goal::Compute(function) => {
                if let Some(text) = assumed {
                    predicate.claims.assumes = Some(predicate.parse_claim(text)?);
                }
                refuse_if_negative(&mut predicate, &function)?;
                predicate.warnings.extend(warn_of_lone_input(&predicate));
            }
        }
        Ok(Model::Predicate(predicate))
    }

    pub(super) fn read(source: &Source, settings: &Settings, importer: Importer) -> Result<Self, Error> {
        let stated = settings.read_as.as_ref().map(|format| format.trim_start_matches('.').to_lowercase());
        let kind = stated.clone().unwrap_or_else(|| extension_of(source.name()));
        let format = match kind.parse() {
            _ if kind == "pp" => return Self::read_program(source, settings, importer),
            Ok(format) => Some(format),
            Err(unknown) if stated.is_some() => return Err(unknown),
            Err(_) => Format::evident_in(source.text()),
        };
        if format.is_none() && looks_like_program(source.text()) {
            return Self::read_program(source, settings, importer);
        }
        let system = format::read(source, format, settings.scale, &settings.params, settings.limits())?;
        if !settings.params.is_empty() && system.kinetic().is_none() {
            return Err(already_a_network(&system, Setting::Params));
        }
        Ok(system.into())
    }

    fn read_program(source: &Source, settings: &Settings, importer: Importer) -> Result<Self, Error> {
        let limit = settings.max_file_size.unwrap_or(LARGEST_PROGRAM);
        if source.text().len() as u64 > limit {
            return Err(Error::too_long(source.name(), limit));
        }
        let parameters = settings.params.iter().map(|(name, value)| (&**name, &**value)).collect_vec();
        Ok(match Parsed::parse_importing(source, &parameters, settings.limits(), importer)? {
            Parsed::Program(program) => Model::Program(program),
            Parsed::Predicate(predicate) => Model::Predicate(predicate),
        })
    }
}

fn extension_of(name: &str) -> String {
    name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}

/// For text without a known extension. No network starts with two words.
fn looks_like_program(text: &str) -> bool {
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
    let mut code = text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !is_comment(line));
    code.next().is_none_or(|first| {
        if Format::is_foreign(first) {
            return false;
        }
        let after_word = first.trim_start_matches(char::is_alphabetic);
        let is_declaration = after_word.starts_with(char::is_whitespace)
            && !after_word.trim_start().starts_with(['+', ',', '-', '<', '@', '→', '↦', '⇌', '⇄']);
        (after_word.len() < first.len() && (after_word.is_empty() || is_declaration))
            || ["decides(", "computes(", "assumes(", "ensures(", "ensures[", "always(", "always["]
                .iter()
                .any(|claim| first.starts_with(claim))
    })
}
