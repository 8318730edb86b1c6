//! What a format can hold, advice on an export, and the choice of its writer.

use std::io;

use super::kinetic_sbml::Document;
use super::model::ToolModel;
use super::{Format, antimony, bionetgen, crn_writer, dot, header, json, prism, sbml};
use crate::kinetic::ReactionSystem;
use crate::network::{Interface, Network, Target};
use crate::support::{Error, Setting, Warning, wording};

/// A rate law has a factor for each reactant molecule, and BioNetGen lists each product.
const MOST_MOLECULES_SPELT_OUT: u64 = 10_000;

impl ReactionSystem {
    /// Writes it, one reaction at a time. Pass a buffered writer. Only SBML can hold laws that are not mass action.
    pub fn write(&self, format: Format, mut out: impl io::Write) -> io::Result<()> {
        match self.whole_model(format).map_err(io::Error::other)? {
            Some(document) => document.write(&mut out).and_then(|()| out.flush()),
            None => self.network().map_err(io::Error::other)?.write(format, out),
        }
    }

    /// Fails if [`ReactionSystem::write`] would refuse, and otherwise gives advice on the export.
    pub(crate) fn check_export(&self, format: Format) -> Result<Vec<Warning>, Error> {
        let losses = match self.whole_model(format)? {
            Some(document) => document.losses,
            None => {
                self.network()?;
                self.kinetic().map(|model| model.warn_of_losses()).unwrap_or_default()
            }
        };
        match self.mass_action() {
            Some(network) => network.check_export(format, losses),
            None => Ok([losses, self.warn_of_lost_claims(format)].concat()),
        }
    }

    /// The model, if a network is not all of it and the format can hold it.
    fn whole_model(&self, format: Format) -> Result<Option<Document<'_>>, Error> {
        let Some(model) = self.kinetic().filter(|model| format == Format::Sbml && model.exceeds_network())
        else {
            return Ok(None);
        };
        match Document::new(model, self.mass_action()) {
            // The rate constants of a network are numbers, even where SBML lacks their functions.
            Err(_) if self.mass_action().is_some() => Ok(None),
            document => document.map(Some),
        }
    }
}

impl Interface {
    fn warn_of_lost_claims(&self, format: Format) -> Vec<Warning> {
        match format {
            Format::Crn | Format::Json | Format::Sbml => self.claims().written_out().1,
            _ => Vec::new(),
        }
    }
}

impl Network {
    /// The advice has these warnings in their place.
    fn check_export(&self, format: Format, losses: Vec<Warning>) -> Result<Vec<Warning>, Error> {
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
        if format == Format::Prism {
            advice.extend(prism::bound_warning(self));
        }
        advice.extend(self.warn_of_lost_claims(format));
        if format == Format::Crn && !header::has_plain_registers(self) {
            let title = "the file gets no registers, because a name of one is repeated or is not plain";
            advice.push(Warning::new(title, "name each with letters, digits and _, or write JSON"));
        }
        advice.extend(crn_writer::warn_of_nuskell(self).filter(|_| format == Format::Crn));
        Ok(advice)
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
        self.check_export(format, Vec::new()).map_err(io::Error::other)?;
        let out: &mut dyn io::Write = &mut out;
        match format {
            Format::Crn => crn_writer::write(self, out),
            Format::Json => json::write(self, out),
            Format::Dot => dot::write(self, out),
            Format::Sbml => sbml::write(&ToolModel::new(self, format), out),
            Format::Antimony => antimony::write(&ToolModel::new(self, format), out),
            Format::Bngl => bionetgen::write_rules(&ToolModel::new(self, format), out),
            Format::Net => bionetgen::write_network(&ToolModel::new(self, format), out),
            Format::Prism => prism::write(self, out),
        }?;
        out.flush()
    }
}
