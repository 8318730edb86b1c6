//! Networks as files. Every writer streams, and states the same stochastic process.

mod antimony;
mod bionetgen;
mod crn_reader;
mod crn_writer;
mod dot;
mod fingerprint;
mod header;
mod json;
mod kind;
mod kinetic_sbml;
mod model;
mod net_reader;
mod prism;
mod reserved;
mod sbml;
mod sbml_reader;
mod versioned;

use std::io;

use crate::kinetic::{Draft, Scale};
use crate::network::{Network, Target};
use crate::support::diagnostic::{Error, Warning};
use crate::support::limits::Limits;
use crate::support::source::Source;
use crate::support::wording::{Setting, wording};
pub(crate) use fingerprint::{fingerprint, model_fingerprint, register_fingerprint};
pub use kind::Format;
use model::Model;
pub(crate) use model::number;
pub(crate) use versioned::parse_versioned;

/// A rate law has a factor for each reactant molecule, and BioNetGen lists each product.
const MOST_MOLECULES_SPELT_OUT: u64 = 10_000;

/// How to read a network.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `None` lets the text tell.
    pub format: Option<Format>,
    /// Reads SBML or `.net` as a deterministic model, with this many molecules for a unit of amount.
    pub scale: Option<f64>,
    /// How large the network may be.
    pub limits: Limits,
}

impl Network {
    /// Reads a `.crn`, JSON, SBML or `.net` network. The text tells which.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        Self::read(source, ReadOptions::default())
    }

    /// Like [`Network::parse`], with other limits.
    pub fn parse_with(source: &Source, limits: Limits) -> Result<Self, Error> {
        Self::read(source, ReadOptions { limits, ..ReadOptions::default() })
    }

    /// Like [`Network::parse`], with options. It fails for a model that is not mass action.
    pub fn read(source: &Source, options: ReadOptions) -> Result<Self, Error> {
        let network = Self::read_any(source, options, &[])?;
        network.require_mass_action().map(|()| network)
    }

    /// It gives a frame for a model that is not mass action. The parameters are for SBML and `.net`.
    pub(crate) fn read_any(
        source: &Source,
        options: ReadOptions,
        parameters: &[(String, String)],
    ) -> Result<Self, Error> {
        let ReadOptions { format, scale, limits } = options;
        let evident = Format::evident_in(source.text());
        let finish = |mut draft: Draft| {
            draft.definition.set_parameters(parameters).and_then(|()| draft.into_network())
        };
        let mut network = match (evident.or(format).unwrap_or(Format::Crn), Scale::new(scale)?) {
            (Format::Net, scale) => finish(net_reader::read(source, scale, limits)?)?,
            (Format::Sbml, scale) => finish(sbml_reader::read(source, scale, limits)?)?,
            (Format::Crn, Scale::Molecules) => crn_reader::read(source, limits)?,
            (Format::Json, Scale::Molecules) => json::read(source, limits)?,
            (Format::Crn | Format::Json, _) => {
                let title = wording![
                    Setting::Scale,
                    " applies to SBML and .net, and ",
                    source.name(),
                    " has molecule counts"
                ];
                return Err(Error::new(title));
            }
            (other, _) => return Err(other.unreadable(source.name())),
        };
        limits.allow_reactions(network.reaction_count())?;
        network.warnings.extend(network.claims().warnings());
        network.warnings.extend(network.warn_of_hidden_total());
        if network.has_foreign_text() {
            network.warnings.extend(source.encoding_warning());
        }
        Ok(network)
    }

    /// Fails if [`Network::write`] would refuse, and otherwise gives advice on the export.
    pub fn check_export(&self, format: Format) -> Result<Vec<Warning>, Error> {
        let losses = match self.whole_model(format)? {
            Some(model) => model.losses,
            None => self.require_mass_action().map(|()| self.warn_of_losses())?,
        };
        let mut advice = Vec::from_iter(self.check_export_size(format)?);
        advice.extend(losses);
        if !self.is_streamed() {
            self.check_sides(format)?;
            if matches!(format, Format::Bngl | Format::Net) {
                bionetgen::check_rates(self)?;
                advice.extend(bionetgen::warn_of_no_reaction(self));
            }
            if format == Format::Prism {
                prism::check_stoichiometries(self)?;
            }
        }
        match format {
            Format::Prism => advice.extend(prism::bound_warning(self)),
            Format::Crn | Format::Json | Format::Sbml => advice.extend(self.claims().written_out().1),
            _ => {}
        }
        if format == Format::Crn && !header::has_plain_registers(self) {
            let title = "the file gets no registers, because a name of one is repeated or is not plain";
            advice.push(Warning::new(title, "name each with letters, digits and _, or write JSON"));
        }
        advice.extend(crn_writer::warn_of_nuskell(self).filter(|_| format == Format::Crn));
        Ok(advice)
    }

    /// The model behind the network, if the network is not all of it and the format can hold it.
    fn whole_model(&self, format: Format) -> Result<Option<kinetic_sbml::Document<'_>>, Error> {
        let kinetics =
            self.kinetics().filter(|kinetics| format == Format::Sbml && kinetics.exceeds_network());
        match kinetics.map(|kinetics| kinetic_sbml::Document::new(self, kinetics)) {
            // The rate constants of a network are numbers, even where SBML lacks their functions.
            Some(Err(_)) if !self.is_frame() => Ok(None),
            document => document.transpose(),
        }
    }

    fn check_export_size(&self, format: Format) -> Result<Option<Warning>, Error> {
        let reactions = self.reaction_count();
        let most = self.limits.reactions.saturating_mul(10);
        let smaller = match self.target {
            Some(Target::Paper) => wording![
                Setting::Target.set_to("protocol"),
                " is far smaller, and ",
                Setting::Target.set_to("leader"),
                " smaller still"
            ],
            Some(Target::Protocol) => wording![Setting::Target.set_to("leader"), " is smaller"],
            _ => "pp2crn's own simulator runs it".into(),
        };
        if reactions > most {
            let too_large =
                Error::limit(format!("the network has {reactions} reactions, and an export may have {most}"));
            return Err(too_large.with_note(smaller).raised_by(Setting::MaxReactions));
        }
        let slow_tools = format.tools_and_reach().filter(|&(_, reach)| reactions > reach);
        Ok(slow_tools.map(|(tools, reach)| {
            Warning::new(
                format!("{reactions} reactions is too large for {tools}, where about {reach} is the most"),
                smaller,
            )
        }))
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
        let weights =
            self.groups.iter().flat_map(|group| &group.members).map(|&(_, weight)| u64::from(weight));
        let molecules = spelt_out.chain(weights.filter(|_| format == Format::Bngl)).max().unwrap_or(0);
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
            Format::Sbml if let Some(model) = self.whole_model(format).map_err(io::Error::other)? => {
                model.write(out)
            }
            Format::Sbml => sbml::write(&Model::new(self, format), out),
            Format::Antimony => antimony::write(&Model::new(self, format), out),
            Format::Bngl => bionetgen::write_rules(&Model::new(self, format), out),
            Format::Net => bionetgen::write_network(&Model::new(self, format), out),
            Format::Prism => prism::write(&Model::new(self, format), out),
        }?;
        out.flush()
    }
}
