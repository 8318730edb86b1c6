//! Tells what a text is, and reads it as that.

use itertools::Itertools;

use super::negative::refuse_if_negative;
use super::trivial::{warn_if_trivial, warn_of_lone_input};
use super::{Model, already_a_network};
use crate::format::{Format, ReadOptions};
use crate::language::program::{Goal, Importer, Specification, only_bundled};
use crate::network::Network;
use crate::support::diagnostic::Error;
use crate::support::limits::Limits;
use crate::support::source::Source;
use crate::support::wording::Setting;

const LARGEST_PROGRAM: u64 = 4 << 20;
const LARGEST_OTHER_FILE: u64 = 256 << 20;

/// How to read a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// `pp`, or the name of a [`Format`]. With `None`, the source's extension or else its text tells.
    pub format: Option<String>,
    /// Values for the `param`s of a program, or for the parameters of an SBML or `.net` model, as names and numbers.
    pub parameters: Vec<(String, String)>,
    /// As in [`ReadOptions`].
    pub scale: Option<f64>,
    /// How large the program and the network may grow.
    pub limits: Limits,
    /// In bytes. `None` means 4 MiB for a program, and 256 MiB for any other file.
    pub max_file_size: Option<u64>,
}

impl LoadOptions {
    /// The most bytes worth reading of a file with this name.
    pub fn size_limit(&self, name: &str) -> u64 {
        let is_program = extension_of(name) == "pp";
        self.max_file_size.unwrap_or(if is_program { LARGEST_PROGRAM } else { LARGEST_OTHER_FILE })
    }
}

impl Model {
    /// Reads a program, a predicate or a network. It may import only `std/`.
    pub fn read(source: &Source, options: &LoadOptions) -> Result<Self, Error> {
        Self::read_with(source, options, &mut only_bundled)
    }

    /// Like [`Model::read`], with a function that supplies the other files that are imported.
    pub fn read_with(source: &Source, options: &LoadOptions, importer: Importer) -> Result<Self, Error> {
        let model = Self::read_unchecked(source, options, importer)?;
        model.require_mass_action()?;
        model.checked(None)
    }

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

    /// Its network may be a frame.
    pub(super) fn read_unchecked(
        source: &Source,
        options: &LoadOptions,
        importer: Importer,
    ) -> Result<Self, Error> {
        let stated = options.format.as_ref().map(|format| format.trim_start_matches('.').to_lowercase());
        let kind = stated.clone().unwrap_or_else(|| extension_of(source.name()));
        let format = match kind.parse() {
            _ if kind == "pp" => return Self::read_program(source, options, importer),
            Ok(format) => Some(format),
            Err(unknown) if stated.is_some() => return Err(unknown),
            Err(_) => Format::evident_in(source.text()),
        };
        if format.is_none() && looks_like_program(source.text()) {
            return Self::read_program(source, options, importer);
        }
        let read_options = ReadOptions { format, scale: options.scale, limits: options.limits };
        let network = Network::read_any(source, read_options, &options.parameters)?;
        if !options.parameters.is_empty() && network.kinetics().is_none() {
            return Err(already_a_network(&network, Setting::Params));
        }
        Ok(Model::Network(network))
    }

    /// Fails for a model that only the simulator takes.
    pub(super) fn require_mass_action(&self) -> Result<(), Error> {
        if let Model::Network(network) = self { network.require_mass_action() } else { Ok(()) }
    }

    fn read_program(source: &Source, options: &LoadOptions, importer: Importer) -> Result<Self, Error> {
        let limit = options.max_file_size.unwrap_or(LARGEST_PROGRAM);
        if source.text().len() as u64 > limit {
            return Err(Error::too_long(source.name(), limit));
        }
        let parameters = options.parameters.iter().map(|(name, value)| (&**name, &**value)).collect_vec();
        Ok(match Specification::parse_importing(source, &parameters, options.limits, importer)? {
            Specification::Program(program) => Model::Program(program),
            Specification::Predicate(predicate) => Model::Predicate(predicate),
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
