//! Networks as files. Every writer streams, and states the same stochastic process.

mod antimony;
mod bionetgen;
mod crn_reader;
mod crn_writer;
mod dot;
mod fingerprint;
mod header;
mod json;
mod model;
mod prism;
mod reserved;
mod sbml;
mod versioned;

use std::str::FromStr;
use std::{fmt, io};

use itertools::Itertools;

use crate::diagnostic::{Error, Warning};
use crate::limits::Limits;
use crate::network::{Network, Target};
use crate::source::Source;
pub(crate) use fingerprint::{fingerprint, register_fingerprint};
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
        let network = if is_json { json::read(source, limits)? } else { crn_reader::read(source, limits)? };
        limits.allow_reactions(network.reaction_count())?;
        Ok(network)
    }

    /// Fails if [`Network::write`] would refuse, and otherwise gives advice on the export.
    pub fn check_export(&self, format: Format) -> Result<Vec<Warning>, Error> {
        let mut advice = Vec::from_iter(self.check_export_size()?);
        if !self.is_streamed() {
            self.check_sides(format)?;
            if matches!(format, Format::Bngl | Format::Net) {
                bionetgen::check_rates(self)?;
            }
        }
        match format {
            Format::Prism => advice.extend(prism::bound_warning(self)),
            Format::Crn | Format::Json | Format::Sbml => advice.extend(self.claims().written_out().1),
            _ => {}
        }
        Ok(advice)
    }

    fn check_export_size(&self) -> Result<Option<Warning>, Error> {
        let reactions = self.reaction_count();
        let most = self.limits.reactions.saturating_mul(10);
        let smaller = match self.target {
            Some(Target::Paper) => "`--target protocol` is far smaller, and `--target leader` smaller still",
            Some(Target::Protocol) => "`--target leader` is smaller",
            _ => "`pp2crn simulate` runs it, and BioNetGen loads large `.net` files",
        };
        if reactions > most {
            let too_large =
                Error::limit(format!("the network has {reactions} reactions, and an export may have {most}"));
            return Err(too_large.with_note(smaller).with_hint("raise the limit with --max-reactions"));
        }
        let title = format!(
            "{reactions} reactions is too large for COPASI, libRoadRunner and GillesPy2, which manage about {SIMULATORS_REACH}"
        );
        Ok((reactions > SIMULATORS_REACH).then(|| Warning::new(title, smaller)))
    }

    /// Fails if the format would have to spell out too many molecules of one reaction.
    fn check_sides(&self, format: Format) -> Result<(), Error> {
        if matches!(format, Format::Crn | Format::Json | Format::Dot) {
            return Ok(());
        }
        let lists_products = matches!(format, Format::Bngl | Format::Net);
        let spelt_out = self.reactions().map(|reaction| {
            let products = reaction.products.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
            reaction.order().max(if lists_products { products } else { 0 })
        });
        let molecules = spelt_out.max().unwrap_or(0);
        if molecules <= MOST_MOLECULES_SPELT_OUT {
            return Ok(());
        }
        let title =
            format!("a reaction has {molecules} molecules on one side, too many to spell out in {format}");
        let hint = format!("the most is {MOST_MOLECULES_SPELT_OUT}; crn and json have no such limit");
        Err(Error::limit(title).with_hint(hint))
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
