//! Traps and siphons: facts about every run that the flow equation does not know.
//!
//! If each reaction that fires and takes from a set of species also puts into it, the set cannot
//! become empty: it is a *trap*. If each that puts into an empty set also takes from it, none of
//! them can fire: it is a *siphon*. Small sets rule out far more false solutions than large ones.

use itertools::Itertools;
use smallvec::SmallVec;

use super::net::{Net, Transition};
use super::smt;

type Side = SmallVec<[usize; 4]>;

/// A stretch of a run, by the names of its unknowns.
pub struct Stretch<'a> {
    pub from: &'a str,
    /// The prefix of the number of firings of each reaction.
    pub firings: &'a str,
    pub to: &'a str,
    /// The reactions that have such a number.
    pub reactions: &'a [usize],
}

/// What a solution says of a stretch.
pub struct Observed<'a> {
    pub is_present_before: &'a [bool],
    pub fired: &'a [usize],
    pub is_present_after: &'a [bool],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Trap,
    Siphon,
}

impl Stretch<'_> {
    /// Constraints that every run satisfies, and that the solution does not.
    pub fn cuts(&self, net: &Net, observed: &Observed) -> Vec<String> {
        let sets = [Kind::Trap, Kind::Siphon].into_iter().flat_map(|kind| {
            let finder = Finder::new(net, observed, kind);
            finder.small_sets().into_iter().map(move |set| (kind, set))
        });
        sets.map(|(kind, set)| self.constraint(net, kind, &set)).collect()
    }

    /// A siphon is a trap of the run taken backwards.
    fn constraint(&self, net: &Net, kind: Kind, set: &[usize]) -> String {
        let (first, last) = if kind == Kind::Trap { (self.from, self.to) } else { (self.to, self.from) };
        let is_marked =
            |counts: &str| smt::some_positive(set.iter().map(|species| format!("{counts}{species}")));
        let touches = |side: &[usize]| side.iter().any(|species| set.binary_search(species).is_ok());
        let fires = |is_wanted: &dyn Fn(bool, bool) -> bool| {
            let wanted = self.reactions.iter().filter(|&&reaction| {
                let (takes, puts) = kind.sides(&net.reactions[reaction]);
                is_wanted(touches(&takes), touches(&puts))
            });
            smt::some_positive(wanted.map(|reaction| format!("{}{reaction}", self.firings)))
        };
        let gets_marked = smt::any([is_marked(first), fires(&|_, puts| puts)]);
        let is_drained = fires(&|takes, puts| takes && !puts);
        let name = if kind == Kind::Trap { "trap" } else { "siphon" };
        let constraint = smt::assert(smt::any([smt::not(gets_marked), is_drained, is_marked(last)]));
        format!("; The {name} condition for the species {}.\n{constraint}", set.iter().format(" "))
    }
}

impl Kind {
    /// What a reaction takes and what it puts, in the direction in which the set is a trap.
    fn sides(self, reaction: &Transition) -> (Side, Side) {
        let (needs, makes) =
            (reaction.needs.iter().map(|&(species, _)| species).collect(), reaction.makes[..].into());
        if self == Kind::Trap { (needs, makes) } else { (makes, needs) }
    }
}

struct Finder {
    /// What each reaction that fired takes and puts.
    sides: Vec<(Side, Side)>,
    /// The species that are there at some time and gone in the end.
    vanished: Vec<bool>,
}

impl Finder {
    fn new(net: &Net, observed: &Observed, kind: Kind) -> Self {
        let Observed { is_present_before, fired, is_present_after } = *observed;
        let (first, last) = if kind == Kind::Trap {
            (is_present_before, is_present_after)
        } else {
            (is_present_after, is_present_before)
        };
        let sides = fired.iter().map(|&reaction| kind.sides(&net.reactions[reaction])).collect_vec();
        let mut vanished = first.to_vec();
        sides.iter().flat_map(|(_, puts)| puts).for_each(|&species| vanished[species] = true);
        vanished.iter_mut().zip(last).for_each(|(vanished, &stays)| *vanished &= !stays);
        Self { sides, vanished }
    }

    /// Disjoint minimal traps among the vanished species.
    fn small_sets(&self) -> Vec<Vec<usize>> {
        let (mut free, mut sets) = (self.vanished.clone(), Vec::new());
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

    /// `None` if it is empty.
    fn largest_within(&self, mut set: Vec<bool>) -> Option<Vec<bool>> {
        loop {
            let mut has_shrunk = false;
            for (takes, puts) in &self.sides {
                if !puts.iter().any(|&species| set[species]) {
                    takes.iter().for_each(|&species| has_shrunk |= std::mem::take(&mut set[species]));
                }
            }
            if !has_shrunk {
                return set.contains(&true).then_some(set);
            }
        }
    }
}
