//! Networks as files. Every writer streams, and states the same stochastic process.

mod antimony;
mod bionetgen;
mod crn_reader;
mod crn_writer;
mod dot;
mod json;
mod model;
mod prism;
mod reserved;
mod sbml;
mod versioned;

use std::collections::HashSet;
use std::str::FromStr;
use std::{fmt, io};

use itertools::Itertools;

use crate::diagnostic::{Error, Warning};
use crate::limits::Limits;
use crate::network::{InputPort, Network, Target};
use crate::source::Source;
use model::Model;
pub(crate) use versioned::parse_versioned;

/// About where libRoadRunner, COPASI and GillesPy2 stop being usable.
const SIMULATORS_REACH: u64 = 3_000;
/// A rate law has a factor for each reactant molecule, and BioNetGen lists each product.
const MOST_MOLECULES_SPELT_OUT: u64 = 10_000;

/// A file format for networks. `.crn` and JSON can also be read.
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

impl Network {
    /// Reads a `.crn` or JSON network. The text tells which.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        Self::parse_with(source, Limits::default())
    }

    /// Like [`Network::parse`], with other limits.
    pub fn parse_with(source: &Source, limits: Limits) -> Result<Self, Error> {
        let is_json = source.text().trim_start().starts_with('{');
        let mut network = if is_json { json::read(source)? } else { crn_reader::read(source, limits)? };
        limits.allow_reactions(network.reaction_count())?;
        network.limits = limits;
        Ok(network)
    }

    /// Fails if [`Network::write`] would refuse, and otherwise gives advice on the export.
    pub fn check_export(&self, format: Format) -> Result<Vec<Warning>, Error> {
        let (reactions, most) = (self.reaction_count(), self.limits.reactions.saturating_mul(10));
        let smaller = match self.target {
            Some(Target::Paper) => "`--target protocol` is far smaller, and `--target leader` smaller still",
            Some(Target::Protocol) => "`--target leader` is smaller",
            _ => "`pp2crn simulate` runs it, and BioNetGen loads large `.net` files",
        };
        if reactions > most {
            return Err(Error::limit(format!(
                "the network has {reactions} reactions, and an export may have {most}"
            ))
            .with_note(smaller)
            .with_hint("raise the limit with --max-reactions"));
        }
        if !self.is_compiled() && !matches!(format, Format::Crn | Format::Json | Format::Dot) {
            let lists_products = matches!(format, Format::Bngl | Format::Net);
            let spelt_out = self.reactions().map(|reaction| {
                let products = reaction.products.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
                reaction.order().max(if lists_products { products } else { 0 })
            });
            if let Some(molecules) = spelt_out.max().filter(|&molecules| molecules > MOST_MOLECULES_SPELT_OUT)
            {
                let title = format!(
                    "a reaction has {molecules} molecules on one side, too many to spell out in {format}"
                );
                return Err(Error::limit(title).with_hint(format!(
                    "the most is {MOST_MOLECULES_SPELT_OUT}; crn and json have no such limit"
                )));
            }
        }
        let mut advice = Vec::new();
        if reactions > SIMULATORS_REACH {
            let title = format!(
                "{reactions} reactions is too large for COPASI, libRoadRunner and GillesPy2, which manage about {SIMULATORS_REACH}"
            );
            advice.push(Warning::new(title, smaller));
        }
        advice.extend((format == Format::Prism).then(|| prism::bound_warning(self)).flatten());
        if !self.is_compiled() && matches!(format, Format::Bngl | Format::Net) {
            bionetgen::check_rates(self)?;
        }
        Ok(advice)
    }

    /// Writes the network, one reaction at a time. Pass a buffered writer.
    pub fn write(&self, format: Format, mut out: impl io::Write) -> io::Result<()> {
        self.check_export(format).map_err(io::Error::other)?;
        let out: &mut dyn io::Write = &mut out;
        match format {
            Format::Crn => crn_writer::write(self, out),
            Format::Json => json::write(self, out),
            Format::Dot => dot::write(self, out),
            Format::Sbml => sbml::write(&Model::new(self, format), out),
            Format::Antimony => antimony::write(&Model::new(self, format), out),
            Format::Bngl => bionetgen::write_rules(&Model::new(self, format), out),
            Format::Net => bionetgen::write_network(&Model::new(self, format), out),
            Format::Prism => prism::write(&Model::new(self, format), out),
        }?;
        out.flush()
    }
}

/// Whether the peers of the `.crn` format take this as a species name.
fn is_species_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The first input that cannot be told from the others, in a file and on the command line.
fn faulty_input(inputs: &[InputPort]) -> Option<usize> {
    let is_plain =
        |name: &String| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_[]-".contains(c));
    let (mut names, mut species) = (HashSet::new(), HashSet::new());
    inputs.iter().position(|port| {
        let is_named =
            port.name.as_ref().map_or(inputs.len() == 1, |name| is_plain(name) && names.insert(name));
        !(is_named && species.insert(port.state))
    })
}
