//! Traps and siphons: facts about every run that the flow equation does not know.
//!
//! If each reaction that fires and takes from a set of species also puts into it, the set cannot
//! become empty: it is a *trap*. If each that puts into an empty set also takes from it, none of
//! them can fire: it is a *siphon*. Small sets rule out far more false solutions than large ones.

use itertools::Itertools;
use smallvec::SmallVec;

use super::lemma::{Kind, Lemma};
use crate::prove::network::net::{Net, Transition};

type Side = SmallVec<[usize; 4]>;

/// What a solution says of a stretch.
pub struct Observed<'a> {
    pub is_present_before: &'a [bool],
    pub fired: &'a [usize],
    pub is_present_after: &'a [bool],
}

/// Lemmas that the solution does not satisfy. Only these reactions may fire on the stretch.
pub fn broken(net: &Net, observed: &Observed, reactions: &[usize], has_firings: bool) -> Vec<Lemma> {
    let mut lemmas = Vec::new();
    for kind in [Kind::Trap, Kind::Siphon] {
        // A trap of all reactions holds whichever of them fire, so it is worth more.
        let mut sets = Finder::new(net, observed, kind, reactions).small_sets();
        if sets.is_empty() && has_firings {
            sets = Finder::new(net, observed, kind, observed.fired).small_sets();
        }
        lemmas.extend(sets.into_iter().map(|species| Lemma::Cut { kind, species, has_firings }));
    }
    lemmas
}

/// The union of some minimal traps of the whole network that have no molecule, in ascending order.
pub fn small_empty_traps(net: &Net, is_present: &[bool]) -> Vec<usize> {
    let all = (0..net.reactions().len()).collect_vec();
    let observed =
        Observed { is_present_before: &vec![true; net.species()], fired: &[], is_present_after: is_present };
    Finder::new(net, &observed, Kind::Trap, &all).small_sets().into_iter().flatten().sorted().collect()
}

impl Kind {
    /// What a reaction takes and what it puts, in the direction in which the set is a trap.
    pub fn sides(self, reaction: Transition) -> (Side, Side) {
        let (needs, makes) =
            (reaction.needs().map(|(species, _)| species).collect(), reaction.makes().collect());
        if self == Kind::Trap { (needs, makes) } else { (makes, needs) }
    }
}

/// Finds sets that are traps of some reactions, among which are all that fired.
struct Finder {
    /// What each of those reactions takes and puts.
    sides: Vec<(Side, Side)>,
    is_absent_at_last: Vec<bool>,
    was_present: Vec<bool>,
}

impl Finder {
    fn new(net: &Net, observed: &Observed, kind: Kind, reactions: &[usize]) -> Self {
        let Observed { is_present_before, fired, is_present_after } = *observed;
        let (first, last) = if kind == Kind::Trap {
            (is_present_before, is_present_after)
        } else {
            (is_present_after, is_present_before)
        };
        let sides_of = |&reaction: &usize| kind.sides(net.reaction(reaction));
        let mut was_present = first.to_vec();
        fired
            .iter()
            .flat_map(|reaction| sides_of(reaction).1)
            .for_each(|species| was_present[species] = true);
        Self {
            sides: reactions.iter().map(sides_of).collect(),
            is_absent_at_last: last.iter().map(|is_present| !is_present).collect(),
            was_present,
        }
    }

    /// Disjoint minimal traps that held a molecule and hold none in the end.
    fn small_sets(&self) -> Vec<Vec<usize>> {
        let (mut free, mut sets) = (self.is_absent_at_last.clone(), Vec::new());
        while let Some(mut trap) = self.largest_within(free.clone()) {
            for species in (0..trap.len()).rev() {
                if trap[species] {
                    let mut others = trap.clone();
                    others[species] = false;
                    trap = self.largest_within(others).unwrap_or(trap);
                }
            }
            let set = trap.iter().positions(|&is_member| is_member).collect_vec();
            set.iter().for_each(|&species| free[species] = false);
            sets.push(set);
        }
        sets
    }

    /// `None` if the largest trap within the set never held a molecule.
    fn largest_within(&self, mut set: Vec<bool>) -> Option<Vec<bool>> {
        loop {
            let mut has_shrunk = false;
            for (takes, puts) in &self.sides {
                if !puts.iter().any(|&species| set[species]) {
                    takes.iter().for_each(|&species| has_shrunk |= std::mem::take(&mut set[species]));
                }
            }
            if !has_shrunk {
                let was_marked = set.iter().zip(&self.was_present).any(|(&is_member, &was)| is_member && was);
                return was_marked.then_some(set);
            }
        }
    }
}
