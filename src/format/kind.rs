//! The formats, and how to tell them apart.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::net_reader::is_ignored_command;
use crate::support::{Error, ErrorKind};

/// A file format for networks. `.crn`, JSON, SBML and `.net` can also be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The reaction syntax of crnsimulator and Nuskell.
    Crn,
    /// SBML Level 3 Version 2.
    Sbml,
    /// Antimony.
    Antimony,
    /// BioNetGen rules.
    Bngl,
    /// A BioNetGen reaction network.
    Net,
    /// A continuous-time Markov chain for PRISM and Storm.
    Prism,
    /// Versioned JSON, with a source map.
    Json,
    /// Graphviz.
    Dot,
}

impl Format {
    /// Each format with its names, which are also its file extensions.
    const NAMES: [(Format, &[&str]); 8] = [
        (Format::Crn, &["crn"]),
        (Format::Sbml, &["sbml", "xml"]),
        (Format::Antimony, &["antimony", "ant"]),
        (Format::Bngl, &["bngl"]),
        (Format::Net, &["net"]),
        (Format::Prism, &["prism", "sm", "pm"]),
        (Format::Json, &["json"]),
        (Format::Dot, &["dot", "gv"]),
    ];

    /// The format of a text that shows it in its first words. A `.crn` file does not.
    pub fn evident_in(text: &str) -> Option<Self> {
        let first = text.lines().map(str::trim).find(|line| {
            !(line.is_empty() || line.starts_with('#') || line.starts_with("//") || is_ignored_command(line))
        })?;
        let is_xml = first.strip_prefix('<').is_some_and(|rest| !rest.starts_with(['=', '-']));
        match first.split_whitespace().take(3).collect_vec()[..] {
            _ if first.starts_with('{') => Some(Format::Json),
            _ if is_xml => Some(Format::Sbml),
            ["begin", "model", ..] => Some(Format::Bngl),
            ["begin", block, ..] if block.chars().all(char::is_alphabetic) => Some(Format::Net),
            _ => None,
        }
    }

    /// Whether a line is in the language of a tool that pp2crn only knows by name.
    pub(crate) fn is_foreign(line: &str) -> bool {
        refuse_other_tool(line).is_some()
    }

    /// The tools that load the format, and about how many reactions they take before that needs minutes.
    pub(super) fn tools_and_reach(self) -> Option<(&'static str, u64)> {
        match self {
            Format::Sbml => Some(("COPASI, libRoadRunner and GillesPy2", 3_000)),
            Format::Antimony => Some(("Antimony and libRoadRunner", 3_000)),
            Format::Bngl => Some(("BioNetGen's rules", 10_000)),
            Format::Net => Some(("BioNetGen", 100_000)),
            Format::Prism => Some(("Storm and PRISM", 10_000)),
            Format::Dot => Some(("Graphviz", 3_000)),
            Format::Crn => Some(("crnsimulator and Nuskell", 10_000)),
            Format::Json => None,
        }
    }

    pub(super) fn unreadable(self, name: &str) -> Error {
        let hint = match self {
            Format::Bngl => "have BioNetGen expand it with generate_network, and give the .net file",
            Format::Antimony => "have Antimony convert it, and give the SBML",
            _ => "give it a .pp, .crn, .json, .xml or .net file",
        };
        Error::new(format!("cannot read {name}: pp2crn writes {self}, but does not read it")).with_hint(hint)
    }
}

/// The error for a line in the language of a tool that pp2crn does not read. No line of a `.crn` file is one.
pub(super) fn refuse_other_tool(line: &str) -> Option<Error> {
    const VISUAL_DSD: (&str, &str) = ("Visual DSD", "export SBML from there");
    const PIL: (&str, &str) = ("PIL", "take the reactions that Peppercorn lists");
    const PIL_KEYWORDS: [&str; 7] =
        ["length", "domain", "sequence", "sup-sequence", "strand", "structure", "macrostate"];
    let words = line.split_whitespace().take(3).collect_vec();
    let is_word = |word: &str| word.starts_with(char::is_alphanumeric);
    let (format, advice) = match words[..] {
        ["directive" | "init", second, ..] if is_word(second) => VISUAL_DSD,
        _ if line.contains("->{") => VISUAL_DSD,
        [keyword, name, ..] if PIL_KEYWORDS.contains(&keyword) && is_word(name) => PIL,
        ["reaction", rate, ..] if rate.starts_with('[') => PIL,
        _ if line.contains("@reaction_network") || words == ["using", "Catalyst"] => {
            ("Catalyst", "convert it to SBML")
        }
        ["%agent:" | "%init:" | "%var:" | "%obs:", ..] => ("Kappa", "have KaDE export SBML"),
        _ => return None,
    };
    let title = format!("this looks like {format}, which pp2crn does not read");
    let hint = format!("{advice}, or write lines such as `A + B -> C [k = 0.5]` and `A @initial 5`");
    Some(Error::new(title).with_kind(ErrorKind::Syntax).with_hint(hint))
}

/// Takes a format's name or file extension, in any letter case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::NAMES.iter().find(|(_, names)| names.contains(&name.to_ascii_lowercase().as_str()));
        found.map(|(format, _)| *format).ok_or_else(|| {
            let known = Self::NAMES.iter().map(|(_, names)| names.join(" or ")).join(", ");
            Error::new(format!("unknown format `{name}`")).with_hint(format!("the formats are {known}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(format, _)| format == self).expect("every format has names").1[0])
    }
}
