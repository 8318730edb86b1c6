//! Constraints that every configuration of a reachable bottom component satisfies.
//!
//! The unknowns are the inputs `i`, the start `s`, the firings `x` that lead to the configuration
//! `c`, and the firings `z` of a tour from `c` through the whole component and back. A reaction is
//! on the tour exactly if it is enabled somewhere in the component. At a silent end the tour is empty.
//!
//! The firings `x` are most of the unknowns, and often not needed. So the constraints begin as an
//! *outline* without them.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::cuts::{self, Observed, Stretch};
use super::invariants::{self, Invariant};
use super::net::{Net, Transition};
use super::solver::Session;
use super::{paths, smt};
use crate::claim::linear::Affine;
use crate::prove::limits::{Guard, Halt};

const MOST_PATHS_AT_ONCE: usize = 24;
const MOST_WITNESSES: usize = 60;
const MOST_ROUNDS_IN_OUTLINE: usize = 40;

pub struct Bottom<'a> {
    net: &'a Net<'a>,
    all: Vec<usize>,
    /// In ascending order. The others are known to be dead.
    live: Vec<usize>,
    /// What has been asserted, all of which holds.
    pub constraints: String,
    /// The obligations of the constraints that rest on weights or on a sequence of reactions.
    pub obligations: String,
    is_outline: bool,
    /// By the trap that they need to be empty.
    unused_invariants: HashMap<Vec<usize>, Vec<Invariant>>,
    used_invariants: usize,
    witnesses: Vec<Witness>,
}

/// Another configuration of the component, which is known to exist.
#[derive(Clone, Copy, PartialEq)]
enum Witness {
    /// This reaction is enabled there, if it is on the tour.
    Enabling(usize),
    /// The count of a species is at its least or its most, so nothing is enabled that moves it further.
    Extreme { species: usize, direction: i64 },
}

pub struct Solution {
    pub inputs: Vec<BigInt>,
    /// Empty in the outline.
    pub firings: Vec<BigInt>,
    /// The prefix and the counts of `c`, and then of each witness.
    points: Vec<(String, Vec<BigInt>)>,
    tour: Vec<usize>,
}

impl<'a> Bottom<'a> {
    /// `claims` has commands that may speak of the inputs and of `c`.
    pub fn outline(net: &'a Net<'a>, live: Vec<usize>, claims: &str, session: &mut Session) -> Self {
        let mut bottom = Self {
            net,
            all: (0..net.reactions().len()).collect(),
            live,
            constraints: String::new(),
            obligations: String::new(),
            is_outline: true,
            unused_invariants: HashMap::new(),
            used_invariants: 0,
            witnesses: Vec::new(),
        };
        session.begin("QF_LIA");
        bottom.add(&[&start_and_end(net), claims, &bottom.tour()].concat(), session);
        bottom
    }

    /// Whether an input with a molecule satisfies what `claims` assumes.
    pub fn has_start(net: &Net, claims: &str, session: &mut Session) -> Result<bool, Halt> {
        session.begin("QF_LIA");
        session.tell(&(start_and_end(net) + claims));
        session.check(&[])
    }

    /// Ends the outline.
    pub fn add_firings(&mut self, session: &mut Session) {
        self.is_outline = false;
        let flow = self.flow("s", "x", "c", &self.all);
        self.add(&format!("\n; The flow equation from the start to c.\n{flow}"), session);
    }

    /// A solution that no known kind of constraint rules out, if there is any solution.
    pub fn solve(
        &mut self,
        assumed: &[String],
        session: &mut Session,
        guard: &Guard,
    ) -> Result<Option<Solution>, Halt> {
        let mut rounds = 0;
        while session.check(assumed)? {
            guard.allow(self.constraints.len() + self.obligations.len())?;
            let solution = self.read_solution(session)?;
            rounds += 1;
            let cuts = self.cuts(&solution, guard)?;
            self.add(&cuts, session);
            if cuts.is_empty() || self.is_outline && rounds == MOST_ROUNDS_IN_OUTLINE {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    fn add(&mut self, text: &str, session: &mut Session) {
        self.constraints += text;
        session.tell(text);
    }

    fn tour(&self) -> String {
        let mut text =
            "\n; The tour, which has each reaction that is enabled at c, and no dead one.\n".to_owned();
        text += &self.flow("c", "z", "c", &self.live);
        text + &self.enabled_only_on_tour("c")
    }

    /// Declares the firings, and says that they lead from one configuration to another.
    fn flow(&self, from: &str, firings: &str, to: &str, reactions: &[usize]) -> String {
        let mut text: String =
            reactions.iter().map(|reaction| smt::declare_count(format!("{firings}{reaction}"))).collect();
        let mut terms = (0..self.net.species()).map(|species| vec![format!("{from}{species}")]).collect_vec();
        for &reaction in reactions {
            for (species, change) in self.net.reaction(reaction).changes() {
                terms[species].push(smt::times(change, format!("{firings}{reaction}")));
            }
        }
        for (species, terms) in terms.into_iter().enumerate() {
            text += &smt::assert(format!("(= {to}{species} {})", smt::sum(terms)));
        }
        text
    }

    fn enabled_only_on_tour(&self, counts: &str) -> String {
        let enabled =
            |reaction: usize| self.net.reaction(reaction).enabled(|species| format!("{counts}{species}"));
        self.all.iter().map(|&reaction| self.on_tour_if(enabled(reaction), reaction)).unique().collect()
    }

    fn on_tour_if(&self, condition: String, reaction: usize) -> String {
        let on_tour =
            self.live.binary_search(&reaction).ok().map(|_| smt::at_least(format!("z{reaction}"), 1));
        smt::assert(smt::any([smt::not(condition)].into_iter().chain(on_tour)))
    }

    fn read_solution(&self, session: &mut Session) -> Result<Solution, Halt> {
        let mut values = |prefix: &str, numbers: &mut dyn Iterator<Item = usize>| {
            session.values(&numbers.map(|number| format!("{prefix}{number}")).collect_vec())
        };
        let on_tour = values("z", &mut self.live.iter().copied())?;
        let mut points = Vec::new();
        for prefix in ["c".to_owned()].into_iter().chain((0..self.witnesses.len()).map(witness_prefix)) {
            let counts = values(&prefix, &mut (0..self.net.species()))?;
            points.push((prefix, counts));
        }
        Ok(Solution {
            inputs: values("i", &mut (0..self.net.inputs))?,
            firings: if self.is_outline { Vec::new() } else { values("x", &mut (0..self.all.len()))? },
            points,
            tour: on_tour.iter().positions(Signed::is_positive).map(|position| self.live[position]).collect(),
        })
    }

    /// The cheaper kinds come first.
    fn cuts(&mut self, solution: &Solution, guard: &Guard) -> Result<String, Halt> {
        let mut cuts = self.cuts_of_the_way(solution, guard)? + &self.cuts_of_the_tour(solution);
        if cuts.is_empty() {
            cuts = self.path_constraints(solution, guard)?;
        }
        if cuts.is_empty() && !self.is_outline && self.witnesses.len() < MOST_WITNESSES {
            cuts.extend(self.next_witness(solution).map(|witness| self.declare_witness(witness)));
        }
        Ok(cuts)
    }

    fn cuts_of_the_way(&mut self, solution: &Solution, guard: &Guard) -> Result<String, Halt> {
        let count_at_start = |start: &Affine| {
            &start.constant + start.sum.iter().map(|(input, _)| &solution.inputs[*input]).sum::<BigInt>()
        };
        let start = self.net.start.iter().map(count_at_start).collect_vec();
        let end = &solution.points[0].1;
        let observed = Observed {
            is_present_before: &presence(&start),
            fired: &solution.firings.iter().positions(Signed::is_positive).collect_vec(),
            is_present_after: &presence(end),
        };
        let firings = (!self.is_outline).then_some("x");
        let mut cuts =
            Stretch { from: "s", firings, to: "c", reactions: &self.all }.cuts(self.net, &observed);
        if self.is_outline {
            let mut by_invariants = self.broken_invariants(Vec::new(), &start, end, guard)?;
            if by_invariants.is_empty() && cuts.is_empty() {
                let trap = cuts::small_empty_traps(self.net, observed.is_present_after);
                by_invariants = self.broken_invariants(trap, &start, end, guard)?;
            }
            cuts += &by_invariants;
        }
        Ok(cuts)
    }

    /// The trap is empty at the end.
    fn broken_invariants(
        &mut self,
        trap: Vec<usize>,
        start: &[BigInt],
        end: &[BigInt],
        guard: &Guard,
    ) -> Result<String, Halt> {
        let unused = match self.unused_invariants.remove(&trap) {
            Some(unused) => unused,
            None => invariants::find(self.net, &trap, guard)?,
        };
        let (kept, broken): (Vec<_>, Vec<_>) =
            unused.into_iter().partition(|invariant| invariant.is_kept(start, end));
        let mut text = String::new();
        for invariant in broken {
            self.used_invariants += 1;
            self.obligations += &invariant.obligation(self.net, &trap);
            text += &invariant.constraint(&trap, &format!("k{}", self.used_invariants));
        }
        self.unused_invariants.insert(trap, kept);
        Ok(text)
    }

    /// The tour can begin at any of its configurations.
    fn cuts_of_the_tour(&self, solution: &Solution) -> String {
        let cuts_from = |(prefix, counts): &(String, Vec<BigInt>)| {
            let is_present = &presence(counts);
            let observed = Observed {
                is_present_before: is_present,
                fired: &solution.tour,
                is_present_after: is_present,
            };
            Stretch { from: prefix, firings: Some("z"), to: prefix, reactions: &self.live }
                .cuts(self.net, &observed)
        };
        solution.points.iter().map(cuts_from).collect()
    }

    fn path_constraints(&mut self, solution: &Solution, guard: &Guard) -> Result<String, Halt> {
        let mut text = String::new();
        for (prefix, counts) in &solution.points {
            guard.check()?;
            let paths = paths::to_each_reaction(self.net, counts);
            let off_tour =
                paths.iter().filter(|(reaction, _)| solution.tour.binary_search(reaction).is_err());
            for (&reaction, path) in off_tour.take(MOST_PATHS_AT_ONCE) {
                self.obligations += &path.obligation(self.net);
                text += &format!("; {}\n", path.comment());
                text += &self.on_tour_if(path.has_enough(self.net, prefix), reaction);
            }
            if !text.is_empty() {
                break;
            }
        }
        Ok(text)
    }

    fn next_witness(&self, solution: &Solution) -> Option<Witness> {
        let near = paths::to_each_reaction(self.net, &solution.points[0].1);
        let unseen = solution.tour.iter().filter(|reaction| !near.contains_key(*reaction));
        let changes = solution.tour.iter().flat_map(|&reaction| self.net.reaction(reaction).changes());
        let extremes =
            changes.map(|(species, change)| Witness::Extreme { species, direction: change.signum() });
        unseen
            .map(|&reaction| Witness::Enabling(reaction))
            .chain(extremes)
            .find(|new| !self.witnesses.contains(new))
    }

    fn declare_witness(&mut self, witness: Witness) -> String {
        let counts = witness_prefix(self.witnesses.len());
        let firings = format!("z{}_", self.witnesses.len());
        self.witnesses.push(witness);
        let enabled = |reaction: Transition| reaction.enabled(|species| format!("{counts}{species}"));
        let (comment, condition) = match witness {
            Witness::Enabling(reaction) => (
                format!("at which reaction {reaction} is enabled if it is on the tour"),
                format!("(=> (>= z{reaction} 1) {})", enabled(self.net.reaction(reaction))),
            ),
            Witness::Extreme { species, direction } => {
                let live = self.live.iter().map(|&reaction| self.net.reaction(reaction));
                let further = live.filter(|reaction| reaction.change_in(species).signum() == direction);
                let extreme = if direction < 0 { "least" } else { "most" };
                (format!("with the {extreme} of species {species}"), smt::not(smt::any(further.map(enabled))))
            }
        };
        let mut text = format!("; A configuration on the tour, {comment}.\n");
        text += &declare_counts(self.net, &counts);
        text += &self.flow("c", &firings, &counts, &self.live);
        text.extend(self.live.iter().map(|other| smt::assert(format!("(<= {firings}{other} z{other})"))));
        text + &smt::assert(condition) + &self.enabled_only_on_tour(&counts)
    }
}

fn start_and_end(net: &Net) -> String {
    let mut text = "\n; The start, which has a molecule, and the configuration c.\n".to_owned();
    text.extend((0..net.inputs).map(|input| smt::declare_count(format!("i{input}"))));
    for (species, Affine { sum, constant }) in net.start.iter().enumerate() {
        let terms = sum.iter().map(|(input, _)| format!("i{input}")).chain([constant.to_string()]);
        text += &format!("(define-fun s{species} () Int {})\n", smt::sum(terms));
    }
    text += &smt::assert(smt::some_positive((0..net.species()).map(|species| format!("s{species}"))));
    text + &declare_counts(net, "c")
}

fn declare_counts(net: &Net, prefix: &str) -> String {
    (0..net.species()).map(|species| smt::declare_count(format!("{prefix}{species}"))).collect()
}

fn witness_prefix(number: usize) -> String {
    format!("c{number}_")
}

fn presence(counts: &[BigInt]) -> Vec<bool> {
    counts.iter().map(Signed::is_positive).collect()
}
