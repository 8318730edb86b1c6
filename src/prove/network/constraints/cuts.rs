//! Traps and siphons: facts about every run that the flow equation does not know.
//!
//! If each reaction that fires and takes from a set of species also puts into it, the set cannot
//! become empty: it is a *trap*. If each that puts into an empty set also takes from it, none of
//! them can fire: it is a *siphon*. Small sets rule out far more false solutions than large ones.

use itertools::Itertools;
use smallvec::SmallVec;

use super::script::{Definition, Script};
use super::smt;
use crate::prove::network::net::{Net, Transition};

type Side = SmallVec<[usize; 4]>;

/// What is known of a stretch of a run.
pub struct Scope<'a> {
    /// Whether the constraints have the number of firings of each reaction.
    pub has_firings: bool,
    /// The reactions that may fire.
    pub reactions: &'a [usize],
}

/// What a solution says of a stretch.
pub struct Observed<'a> {
    pub is_present_before: &'a [bool],
    pub fired: &'a [usize],
    pub is_present_after: &'a [bool],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Trap,
    Siphon,
}

impl Scope<'_> {
    /// Lemmas that the solution does not satisfy.
    pub fn cuts(&self, net: &Net, observed: &Observed, script: &mut Script) -> Vec<Definition> {
        let mut lemmas = Vec::new();
        for kind in [Kind::Trap, Kind::Siphon] {
            // A trap of all reactions holds whichever of them fire, so it is worth more.
            let mut sets = Finder::new(net, observed, kind, self.reactions).small_sets();
            if sets.is_empty() && self.has_firings {
                sets = Finder::new(net, observed, kind, observed.fired).small_sets();
            }
            lemmas.extend(sets.iter().map(|set| self.lemma(net, kind, set, script)));
        }
        lemmas
    }

    /// A siphon is a trap of the run taken backwards.
    pub fn lemma(&self, net: &Net, kind: Kind, set: &[usize], script: &mut Script) -> Definition {
        let (first, last) = if kind == Kind::Trap { ("a", "b") } else { ("b", "a") };
        let is_marked =
            |counts: &str| smt::some_positive(set.iter().map(|species| format!("{counts}{species}")));
        let touches = |side: &[usize]| side.iter().any(|species| set.binary_search(species).is_ok());
        let fires = |is_wanted: &dyn Fn(bool, bool) -> bool, if_unknown: bool| {
            let mut wanted = net.reactions().positions(|reaction| {
                let (takes, puts) = kind.sides(reaction);
                is_wanted(touches(&takes), touches(&puts))
            });
            match self.has_firings {
                true => smt::some_positive(wanted.map(|reaction| format!("x{reaction}"))),
                false => (if_unknown && wanted.next().is_some()).to_string(),
            }
        };
        let gets_marked = smt::any([is_marked(first), fires(&|_, puts| puts, false)]);
        let is_drained = fires(&|takes, puts| takes && !puts, true);
        let name = if kind == Kind::Trap { "trap" } else { "siphon" };
        let comment = format!("The {name} condition for the species {}.", set.iter().format(" "));
        script.lemma(&comment, &smt::any([smt::not(gets_marked), is_drained, is_marked(last)]))
    }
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
    fn sides(self, reaction: Transition) -> (Side, Side) {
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

    /// `None` if it never held a molecule.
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
