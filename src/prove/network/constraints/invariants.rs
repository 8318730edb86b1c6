//! Weighted counts that no reaction changes, exactly or modulo a number.
//!
//! Invariants follow from the flow equation, but a solver is slow to find them among thousands of unknowns.
//! The changes of the reactions span a lattice. Its echelon form gives one invariant for each species
//! that has no row, and one modular invariant for each row that does not begin with 1 (Schrijver,
//! "Theory of linear and integer programming", chapter 4). Each is checked before it is used.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::integer::numbers::{Terms, combination};
use super::lemma::{Lemma, sparse};
use crate::prove::network::net::Net;
use crate::support::{Budget, Halt};

/// Beyond this many operations on entries, the flow equation has to do.
const MOST_WORK: usize = 100_000_000;
const MOST_INVARIANTS: usize = 200;

pub struct Invariant {
    pub weights: Vec<BigInt>,
    /// Zero if the weighted count is kept exactly.
    pub modulus: BigInt,
}

/// The invariants of the reactions that put nothing into `trap`. No others have fired if the trap ends up empty.
pub fn find(net: &Net, trap: &[usize], budget: &Budget) -> Result<Vec<Invariant>, Halt> {
    beyond(Lattice::default(), net, trap, budget)
}

/// The invariants of all reactions in which this species has no weight.
pub fn blind_to(net: &Net, species: usize, budget: &Budget) -> Result<Vec<Invariant>, Halt> {
    let rows = BTreeMap::from([(species, vec![(species, 1)])]);
    beyond(Lattice { rows, work: 0 }, net, &[], budget)
}

fn beyond(mut lattice: Lattice, net: &Net, trap: &[usize], budget: &Budget) -> Result<Vec<Invariant>, Halt> {
    for reaction in net.avoiding(trap) {
        budget.check()?;
        let row = reaction.changes().map(|(species, change)| (species, change.into()));
        if lattice.insert(row.collect()).is_none() {
            return Ok(Vec::new());
        }
    }
    let outside = (0..net.species()).filter(|species| !trap.contains(species));
    let mut invariants = Vec::new();
    for invariant in
        outside.filter_map(|species| lattice.invariant(species, net.species())).take(MOST_INVARIANTS)
    {
        budget.check()?;
        if net.avoiding(trap).all(|reaction| invariant.allows(&reaction.gain_under(&invariant.weights))) {
            invariants.push(invariant);
        }
    }
    Ok(invariants)
}

impl Invariant {
    pub fn is_kept(&self, start: &[BigInt], end: &[BigInt]) -> bool {
        let weigh = |counts: &[BigInt]| {
            self.weights.iter().zip(counts).map(|(weight, count)| weight * count).sum::<BigInt>()
        };
        self.allows(&(weigh(end) - weigh(start)))
    }

    fn allows(&self, gain: &BigInt) -> bool {
        if self.modulus.is_zero() { gain.is_zero() } else { gain.is_multiple_of(&self.modulus) }
    }

    pub fn lemma(&self, trap: &[usize]) -> Lemma {
        Lemma::Invariant {
            weights: sparse(&self.weights),
            modulus: self.modulus.clone(),
            trap: trap.to_vec(),
        }
    }
}

#[derive(Default)]
struct Lattice {
    /// Each by its first species.
    rows: BTreeMap<usize, Terms>,
    work: usize,
}

impl Lattice {
    /// `None` if the numbers or the work grow too large.
    fn insert(&mut self, mut row: Terms) -> Option<()> {
        while let Some(&(species, first)) = row.first() {
            let Some(known) = self.rows.get_mut(&species) else {
                self.rows.insert(species, row);
                break;
            };
            self.work = Some(self.work + row.len() + known.len()).filter(|work| *work < MOST_WORK)?;
            // A step of Euclid's algorithm on the two first entries.
            row = combination((&row, 1), (known, -(first / known[0].1))).ok()?;
            if row.iter().any(|&(_, entry)| i64::try_from(entry).is_err()) {
                return None;
            }
            if row.first().is_some_and(|&(own, _)| own == species) {
                std::mem::swap(known, &mut row);
            }
        }
        Some(())
    }

    /// The invariant in which `last` is the last species with a weight.
    fn invariant(&self, last: usize, species: usize) -> Option<Invariant> {
        let first_entry = self.rows.get(&last).map_or(0, |row| row[0].1.unsigned_abs());
        if first_entry == 1 {
            return None;
        }
        let mut weights = vec![BigInt::ZERO; species];
        weights[last] = BigInt::ONE;
        for (&first, row) in self.rows.range(..last).rev() {
            let rest: BigInt = row[1..].iter().map(|&(species, entry)| &weights[species] * entry).sum();
            let entry = BigInt::from(row[0].1);
            let scale = entry.abs() / rest.gcd(&entry);
            if scale != BigInt::ONE {
                weights.iter_mut().for_each(|weight| *weight *= &scale);
            }
            weights[first] = -rest * scale / entry;
        }
        let modulus = &weights[last] * first_entry;
        if !modulus.is_zero() {
            weights.iter_mut().for_each(|weight| *weight = weight.mod_floor(&modulus));
        }
        Some(Invariant { weights, modulus })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn the_invariants_tell_which_changes_the_reactions_can_make() {
        // 3 A → nothing, and A + B → C.
        let mut lattice = Lattice::default();
        for row in [vec![(0, -3)], vec![(0, -1), (1, -1), (2, 1)]] {
            lattice.insert(row).unwrap();
        }
        let invariants = (0..3).filter_map(|species| lattice.invariant(species, 3)).collect_vec();
        for (a, b, c) in itertools::iproduct!(-4..=4, -4..=4, -4..=4) {
            let is_kept = |invariant: &Invariant| invariant.is_kept(&[], &[a, b, c].map(BigInt::from));
            assert_eq!(invariants.iter().all(is_kept), b + c == 0 && (a - b) % 3 == 0, "{a} {b} {c}");
        }
    }
}
