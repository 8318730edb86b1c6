//! Bounds on the counts of all runs up to a time, including those too rare to follow.
//!
//! A rare run may have huge counts, so a bound on its chance is none on its share of a mean. But
//! Hölder's inequality gives one from a high moment: an event of chance p adds at most
//! ‖X‖ᵏ · p^(1 − k/m) to the mean of Xᵏ, where ‖X‖ is the m-th root of the mean of Xᵐ.
//!
//! Such a norm follows from the drift of a weighted sum of counts (Meyn and Tweedie, "Stability of
//! Markovian processes III", 1993). Species are bounded one group after another: a gene, then its
//! transcripts, then their protein. [`weights`] only proposes the sums, and [`drift`] checks them.

mod drift;
mod weights;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::ExtendedFloat;
use super::possible::Possible;
use crate::network::{Network, Probe, ReactionId, SpeciesId, Start, Table};
use crate::support::{Budget, Halt};
use drift::{Drift, Propensity, Unbounded};
use weights::Shape;

/// The search gives up after this many steps.
const MOST_STEPS: u64 = 2_000_000_000;
/// Covers the rounding in a norm.
const SAFETY: f64 = 1.0 + 1e-6;

/// A bound on the norm of a count, at every time up to the given one.
#[derive(Clone, Copy)]
pub struct Ceiling {
    norm: f64,
    /// 1/m for the norm of order m, and 0 for a bound that no run exceeds.
    inverse_order: f64,
}

impl Ceiling {
    pub fn certain(most: f64) -> Self {
        Self { norm: most, inverse_order: 0.0 }
    }

    /// The most that runs with this chance can add to the mean of a power of the count.
    pub fn share_of(self, chance: ExtendedFloat, power: u64) -> ExtendedFloat {
        if chance.is_zero() {
            return ExtendedFloat::ZERO;
        }
        let decades = -chance.log10().min(0.0) * power as f64 * self.inverse_order;
        ExtendedFloat::of(self.norm).pow(power) * chance.shifted(decades.ceil() as i64)
    }
}

struct Search<'a> {
    table: &'a Table,
    start: &'a Start,
    time: f64,
    possible: &'a Possible,
    ceilings: IndexVec<SpeciesId, Option<Ceiling>>,
}

/// One for each probe, or `None` where the search finds no bound.
pub fn ceilings(
    network: &Network,
    table: &Table,
    start: &Start,
    possible: &Possible,
    probes: &[Probe],
    time: f64,
    budget: &Budget,
) -> Result<Vec<Option<Ceiling>>, Halt> {
    let mut search = Search { table, start, time, possible, ceilings: index_vec![None; start.len()] };
    for species in start.indices().filter(|&species| !possible.may_change[species]) {
        search.ceilings[species] = Some(Ceiling::certain(start[species] as f64 * SAFETY));
    }
    let wanted = probes.iter().flat_map(|&probe| network.species_behind(probe)).unique().collect_vec();
    match search.bound(&wanted, &budget.with_work(MOST_STEPS)) {
        Err(halt) if !halt.leaves_hope() => Err(halt),
        _ => Ok(probes.iter().map(|&probe| search.ceiling_of(network, probe)).collect()),
    }
}

impl Search<'_> {
    fn bound(&mut self, wanted: &[SpeciesId], budget: &Budget) -> Result<(), Halt> {
        // Most networks never gain a molecule, and need no linear program.
        let ones = self.possible.may_change.iter().map(|&may_change| u64::from(may_change)).collect();
        let is_certain = |ceiling: &Ceiling| ceiling.inverse_order == 0.0;
        if let Some(ceiling) = self.drift().ceiling(&ones).filter(is_certain) {
            self.note(&ones, ceiling);
        }
        self.try_shape(Shape::Closed, wanted, budget)?;
        // Each shape gives looser bounds than the one before, so any progress starts them again.
        let mut next = 0;
        while !self.has_all(wanted) && next < Shape::OPEN.len() {
            let has_progressed = self.try_shape(Shape::OPEN[next], wanted, budget)?;
            next = if has_progressed { 0 } else { next + 1 };
        }
        Ok(())
    }

    /// Says whether it has bounded some species.
    fn try_shape(&mut self, shape: Shape, wanted: &[SpeciesId], budget: &Budget) -> Result<bool, Halt> {
        let mut has_progressed = false;
        for species in wanted.iter().copied().chain(self.start.indices()).unique() {
            if self.ceilings[species].is_some() {
                continue;
            }
            if self.has_all(wanted) {
                break;
            }
            let drift = self.drift();
            let proposals = weights::propose(&drift, shape, species, budget)?;
            let found = proposals.iter().find_map(|weights| Some((weights, drift.ceiling(weights)?)));
            if let Some((weights, ceiling)) = found {
                self.note(weights, ceiling);
                has_progressed |= self.ceilings[species].is_some();
            }
        }
        Ok(has_progressed)
    }

    fn has_all(&self, wanted: &[SpeciesId]) -> bool {
        wanted.iter().all(|&species| self.ceilings[species].is_some())
    }

    /// Takes the ceiling of a weighted sum.
    fn note(&mut self, weights: &IndexVec<SpeciesId, u64>, sum: Ceiling) {
        for (species, &weight) in weights.iter_enumerated().filter(|&(_, &weight)| weight > 0) {
            self.ceilings[species].get_or_insert(Ceiling { norm: sum.norm / weight as f64 * SAFETY, ..sum });
        }
    }

    fn drift(&self) -> Drift<'_> {
        let propensities =
            self.possible.reactions.iter().map(|&reaction| self.propensity(reaction)).collect();
        Drift { table: self.table, start: self.start, time: self.time, propensities }
    }

    fn propensity(&self, reaction: ReactionId) -> Propensity {
        let rate = self.table.entries[reaction].rate;
        let (mut least, mut most, mut inverse_order) = (rate, rate, 0.0);
        let mut unbounded = Vec::new();
        for &(species, needed) in self.table.reactants(reaction) {
            match self.ceilings[species] {
                None => unbounded.push((species, needed)),
                Some(_) if !self.possible.may_change[species] => {
                    let ways = drift::binomial(self.start[species] as f64, needed);
                    least *= ways;
                    most *= ways;
                }
                Some(ceiling) => {
                    least = 0.0;
                    most *= ceiling.norm.powf(needed.into());
                    inverse_order += ceiling.inverse_order * f64::from(needed);
                }
            }
        }
        let unbounded = match unbounded[..] {
            [] => Unbounded::None,
            [(species, needed)] if inverse_order == 0.0 => Unbounded::One(species, needed),
            _ => Unbounded::Several,
        };
        Propensity { reaction, unbounded, factor: least..=most, inverse_order }
    }

    /// A norm of a sum is at most the sum of the norms.
    fn ceiling_of(&self, network: &Network, probe: Probe) -> Option<Ceiling> {
        let heaviest = match probe {
            Probe::Group(group) => network.groups[group].members.iter().map(|&(_, weight)| weight).max(),
            _ => None,
        };
        let mut sum = Ceiling::certain(0.0);
        for species in network.species_behind(probe) {
            let own = self.ceilings[species]?;
            sum.norm += own.norm * f64::from(heaviest.unwrap_or(1));
            sum.inverse_order = sum.inverse_order.max(own.inverse_order);
        }
        sum.norm.is_finite().then_some(sum)
    }
}
