//! A model's reactions and the steps of a run, each with the line of the source that it comes from.

use std::ops::ControlFlow;

use itertools::Itertools;

use crate::model::call::{Call, Host, Warned};
use crate::model::{Model, Settings};
use crate::network::{Network, Reaction, Species, Target};
use crate::simulate::Moment;
use crate::support::Error;

/// The first reactions of a model, and its size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// The number of species.
    pub species: usize,
    /// The number of all reactions.
    pub reaction_count: u64,
    /// As many as were asked for, and after them a kinetic model's events.
    pub reactions: Vec<ListedReaction>,
    /// The construction that made the network, if it was compiled.
    pub target: Option<Target>,
}

/// One row of a [`Listing`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedReaction {
    /// As in `A + A -> B`.
    pub text: String,
    /// `None` if it is not mass action.
    pub rate: Option<f64>,
    /// In the main file, from 1.
    pub line: Option<u32>,
}

/// A stretch of one run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Steps {
    /// What [`Moment::counts`] counts.
    pub species: Vec<Species>,
    /// Where the run stands after each step, with the reactions that can have been that step. Several are there
    /// if they are all enabled and make the same change. The start, an event and an intervention have none.
    pub steps: Vec<(Moment, Vec<ListedReaction>)>,
}

impl Model {
    /// The size, and at most this many reactions with their source lines.
    pub fn list(&self, most: usize, settings: &Settings, host: &dyn Host) -> Result<Warned<Listing>, Error> {
        let mut call = Call::new(settings, host);
        let system = self.system(&mut call)?;
        let mut reactions = Vec::new();
        if let Some(network) = system.mass_action() {
            for (position, reaction) in network.reactions().take(most).enumerate() {
                reactions.push(listed(network, position, &reaction));
            }
        } else if let Some(model) = system.kinetic() {
            for (text, line) in model.definition.schemes().take(most) {
                reactions.push(ListedReaction { text, rate: None, line: Some(line) });
            }
        }
        let (species, reaction_count) = (system.species_count(), system.reaction_count());
        Ok(call.finish(Listing { species, reaction_count, reactions, target: system.target() }))
    }

    /// At most this many steps of the first run that [`Model::simulate`] makes, from the `first` on.
    ///
    /// A step is an event or an intervention, and step 0 is the start. Steps go on past a stable output and past
    /// the limit on events.
    pub fn steps(
        &self,
        first: u64,
        most: usize,
        settings: &Settings,
        host: &dyn Host,
    ) -> Result<Warned<Steps>, Error> {
        let mut call = Call::new(settings, host);
        let (system, options) = self.simulation_job(&mut call)?;
        let (mut steps, mut before) = (Vec::new(), None);
        system.step_through(&options, first.saturating_sub(1), &mut |moment| {
            let causes =
                before.replace(moment.clone()).map(|before| causes(system.mass_action(), &before, &moment));
            steps.extend(causes.or((first == 0).then(Vec::new)).map(|causes| (moment, causes)));
            if steps.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        steps.truncate(most);
        Ok(call.finish(Steps { species: system.species().to_vec(), steps }))
    }
}

fn listed(network: &Network, position: usize, reaction: &Reaction) -> ListedReaction {
    let in_main_file = || network.origin_of(reaction).filter(|species| species.file.is_none())?.line;
    let line = network.reaction_lines.get(position).copied().or_else(in_main_file);
    ListedReaction { text: network.show_reaction(reaction), rate: Some(reaction.rate()), line }
}

fn causes(network: Option<&Network>, before: &Moment, after: &Moment) -> Vec<ListedReaction> {
    let Some(network) = network else { return Vec::new() };
    let differences =
        before.counts.iter().zip(&after.counts).map(|(&before, &after)| after.wrapping_sub(before) as i64);
    let changes = differences.enumerate().filter(|&(_, change)| change != 0).collect_vec();
    let is_cause = |(_, reaction): &(usize, Reaction)| {
        reaction.rate() > 0.0
            && reaction.reactants().all(|(species, needed)| before.counts[species] >= needed.into())
            && reaction
                .changes()
                .iter()
                .map(|&(species, change)| (species.index(), change))
                .eq(changes.iter().copied())
    };
    let reactions = network.reactions().enumerate().take_while(|_| after.events > before.events);
    reactions.filter(is_cause).map(|(position, reaction)| listed(network, position, &reaction)).collect()
}
