//! What is seen at a given time: the output, the watched counts, and whether a condition has held.

use itertools::Itertools;

use super::Wide;
use super::chain::{Chain, START, State};
use super::effort::{Effort, Halt};
use super::estimate::{Estimate, ROUNDING};
use super::long_run::OUTPUTS;
use super::transient::{Snapshot, at_time};
use super::watched::{Distribution, Watched};
use crate::network::{SpeciesId, can_appear};

/// The chances of a few classes of configurations.
pub struct Moment<const CLASSES: usize> {
    pub chances: [Wide; CLASSES],
    pub distributions: Vec<Distribution>,
    /// A bound on the error of each chance.
    pub error: f64,
    /// The part of that which may lie in one small chance. It is 0 if all of them have their digits.
    pub unresolved: Wide,
}

impl Moment<3> {
    /// For each of [`OUTPUTS`].
    pub fn of_outputs(
        chain: &mut Chain,
        time: f64,
        watched: &Watched,
        effort: &Effort,
    ) -> Result<Self, Halt> {
        let (network, table) = (chain.network, chain.table);
        let present = chain.counts(START).map(|(species, _)| species).collect_vec();
        let sides = table.entries.indices().map(|reaction| {
            let reactants = table.reactants(reaction).iter().map(|&(species, _)| species);
            [reactants.collect_vec(), table.products(reaction).collect()].map(Vec::into_iter)
        });
        let may_appear = can_appear(network.species.len(), present, sides);
        let may_vote = |vote: bool| {
            network.species.iter().zip(&may_appear).any(|(one, &may)| may && one.vote == Some(vote))
        };
        let is_possible = OUTPUTS.map(|output| output.map_or(network.has_voters(), may_vote));

        let mut may_change = vec![false; network.species.len()];
        let may_fire =
            |&reaction: &_| table.reactants(reaction).iter().all(|&(species, _)| may_appear[species]);
        let changes = table.entries.indices().filter(may_fire).flat_map(|reaction| table.changes(reaction));
        changes.for_each(|(species, _)| may_change[species.index()] = true);
        let may_vary = |&probe: &_| {
            network.species_behind(probe).iter().any(|species: &SpeciesId| may_change[species.index()])
        };
        let may_vary = watched.probes.iter().map(may_vary).collect_vec();

        let class_of =
            |chain: &Chain, state| OUTPUTS.iter().position(|&output| output == chain.output(state));
        at_time(chain, time, effort, |chain, snapshot| {
            let (chances, mut smallest) = classes(chain, snapshot, is_possible, class_of);
            let exact = snapshot.chances().map(|(state, chance)| (state, Estimate::exact(chance)));
            let distributions = watched.distributions(chain, exact, effort)?;
            // A small mean or deviation rests on the chance of the unusual counts.
            for (place, distribution) in
                distributions.iter().enumerate().filter(|(place, _)| may_vary[*place])
            {
                let chance_to_differ = distribution.chance_to_differ();
                if !(chance_to_differ.is_zero() && is_constant(chain, watched, place, effort)?) {
                    smallest = smallest.min(chance_to_differ);
                }
            }
            Ok((Self::new(chances, distributions, snapshot, smallest), smallest))
        })
    }
}

impl Moment<2> {
    /// That the condition which ends the chain's runs has held, and that it has not.
    pub fn of_passage(chain: &mut Chain, time: f64, effort: &Effort) -> Result<Self, Halt> {
        let class_of = |chain: &Chain, state| Some(usize::from(!chain.meets_until(state)));
        at_time(chain, time, effort, |chain, snapshot| {
            let (chances, smallest) = classes(chain, snapshot, [true, false], class_of);
            // Only the first chance is shown, so only it needs its digits.
            let smallest = if chances[0].is_zero() { smallest } else { chances[0] };
            Ok((Self::new(chances, Vec::new(), snapshot, smallest), smallest))
        })
    }
}

impl<const CLASSES: usize> Moment<CLASSES> {
    fn new(
        chances: [Wide; CLASSES],
        distributions: Vec<Distribution>,
        snapshot: &Snapshot,
        smallest: Wide,
    ) -> Self {
        let has_all_digits = snapshot.lost < smallest * 1e-9;
        // Scaling the chances to add up to 1 can double the rounding. Then each is a sum over states.
        let rounding = 2.0 * snapshot.rounding + (snapshot.chances().count() + 64) as f64 * ROUNDING;
        let unresolved = if has_all_digits { Wide::ZERO } else { snapshot.lost };
        Self { chances, distributions, error: snapshot.lost.clamped() + rounding, unresolved }
    }
}

/// The chance of each class, and the smallest of them. One that is 0 counts only if it may be more.
fn classes<const CLASSES: usize>(
    chain: &Chain,
    snapshot: &Snapshot,
    is_possible: [bool; CLASSES],
    class_of: impl Fn(&Chain, State) -> Option<usize>,
) -> ([Wide; CLASSES], Wide) {
    let mut chances = [Wide::ZERO; CLASSES];
    for (state, chance) in snapshot.chances() {
        class_of(chain, state).into_iter().for_each(|class| chances[class] += chance);
    }
    let may_occur = |class: usize| {
        is_possible[class]
            && (!chain.is_complete() || chain.states().any(|state| class_of(chain, state) == Some(class)))
    };
    let counted = (0..CLASSES).filter(|&class| !chances[class].is_zero() || may_occur(class));
    let smallest = counted.map(|class| chances[class]).fold(Wide::ONE, Wide::min);
    let total = chances.into_iter().fold(Wide::ZERO, |sum, chance| sum + chance);
    (chances.map(|chance| chance / total), smallest)
}

/// Whether a watched count is known to be the same in every state.
fn is_constant(chain: &Chain, watched: &Watched, place: usize, effort: &Effort) -> Result<bool, Halt> {
    if !chain.is_complete() {
        return Ok(false);
    }
    let only = Watched { names: vec![watched.names[place].clone()], probes: vec![watched.probes[place]] };
    let counts = only.distributions(chain, chain.states().map(|state| (state, Estimate::ONE)), effort)?;
    Ok(counts[0].0.len() == 1)
}
