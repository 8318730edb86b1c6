//! Constraints that every reachable configuration satisfies, and those for one of a bottom component.
//!
//! The unknowns are the inputs `i`, the start `s`, the firings `f` that lead to the configuration
//! `c`, and the firings `z` of a tour from `c` through the whole component and back. A reaction is
//! on the tour exactly if it is enabled somewhere in the component. At a silent end the tour is empty.
//!
//! The firings `f` are most of the unknowns, and often not needed. So the constraints begin as an
//! *outline* without them. A *sparse* network, which has about as many reactions as species, gains nothing by that.
//! Its false solutions can also be slow to find, so it gets the lemmas that it is likely to need at once.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::cuts::{self, Kind, Observed, Scope};
use super::invariants::{self, Invariant};
use super::paths::{self, Path};
use super::script::{Definition, Script, Stretch};
use super::solver::Session;
use super::{costs, cycles, remainders, smt, weights};
use crate::language::claim::linear::Affine;
use crate::prove::network::net::Net;
use crate::support::budget::{Budget, Halt};

const MOST_PATHS_AT_ONCE: usize = 24;
const MOST_WITNESSES: usize = 60;
const MOST_ROUNDS_IN_OUTLINE: usize = 40;
const WAY: Stretch = ["s", "f", "c"];
const TOUR: Stretch = ["c", "z", "c"];

pub struct Bottom<'a> {
    pub net: &'a Net<'a>,
    pub script: &'a mut Script,
    all: Vec<usize>,
    /// In ascending order. The others are known to be dead.
    pub live: Vec<usize>,
    /// Whether the solver has been told of it.
    has_tour: bool,
    /// What has been asserted, as a certificate has it.
    pub constraints: String,
    is_outline: bool,
    /// Invariants modulo a number slow a solver down, and seldom show that a reaction is dead.
    pub takes_congruences: bool,
    /// By the trap that they need to be empty.
    unused_invariants: HashMap<Vec<usize>, Vec<Invariant>>,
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
    /// Of any configuration that an assumed input can reach.
    pub fn outline(net: &'a Net, script: &'a mut Script, session: &mut Session) -> Self {
        session.begin("QF_LIA");
        session.tell(&script.definitions);
        let mut bottom = Self {
            net,
            script,
            all: (0..net.reactions().len()).collect(),
            live: Vec::new(),
            has_tour: false,
            constraints: String::new(),
            is_outline: true,
            takes_congruences: true,
            unused_invariants: HashMap::new(),
            witnesses: Vec::new(),
        };
        bottom.add(&smt::assert("assumed"), session);
        bottom
    }

    /// Of a configuration in a bottom component, until [`Bottom::begin_tour`] without the tour. The counts must be bounded.
    pub fn ranked(
        net: &'a Net,
        script: &'a mut Script,
        session: &mut Session,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut live = (0..net.reactions().len()).collect_vec();
        let rankings = weights::rank(net, &mut live, script, session, budget)?;
        let mut bottom = Self::outline(net, script, session);
        bottom.constraints += "; The tour, which has each reaction that is enabled at c.\n";
        bottom.record_part_of_tour(TOUR);
        bottom.rank(live, &rankings);
        Ok(bottom)
    }

    pub fn begin_tour(&mut self, session: &mut Session) {
        self.tell_part_of_tour(TOUR, session);
        self.has_tour = true;
    }

    pub fn add_costs(&mut self, session: &mut Session, budget: &Budget) -> Result<(), Halt> {
        let costs = costs::lemma(self.net, self.script, budget)?;
        self.apply(costs.as_slice(), WAY, session);
        Ok(())
    }

    pub fn tie_remainders(&mut self, session: &mut Session, budget: &Budget) -> Result<(), Halt> {
        for (lemma, consequence) in remainders::ties(self.net, self.script, budget)? {
            self.constraints += &smt::assert(lemma.on(WAY));
            self.constraints += &smt::obligation(&consequence);
            self.add(&smt::assert(consequence), session);
        }
        Ok(())
    }

    pub fn is_live(&self, reaction: usize) -> bool {
        self.live.binary_search(&reaction).is_ok()
    }

    pub fn some_enabled(&self, reactions: impl IntoIterator<Item = usize>) -> String {
        smt::any(reactions.into_iter().map(|reaction| self.script.enabled[reaction].of("c")))
    }

    /// The rankings show that only these reactions are on the tour.
    pub fn rank(&mut self, live: Vec<usize>, rankings: &[Definition]) {
        self.live = live;
        self.constraints.extend(rankings.iter().map(|ranking| smt::assert(ranking.on(TOUR))));
    }

    /// For reactions, in ascending order, that the constraints so far do not allow to be enabled.
    pub fn take_off_tour(&mut self, reactions: &[usize]) {
        self.live.retain(|reaction| reactions.binary_search(reaction).is_err());
        self.constraints += "; These reactions are enabled at no such c. So they are on no tour.\n";
        self.constraints += &smt::obligation(smt::not(self.some_enabled(reactions.iter().copied())));
        self.constraints +=
            &smt::assert(smt::all(reactions.iter().map(|reaction| format!("(= z{reaction} 0)"))));
    }

    /// For paths that end with a dead reaction.
    pub fn forbid(&mut self, paths: &[Path], session: &mut Session) {
        for path in paths.iter().take(MOST_PATHS_AT_ONCE) {
            self.constraints += &smt::assert(path.lemma(self.net, self.script).on(TOUR));
            session.tell(&smt::assert(smt::not(path.has_enough(self.net, "c"))));
        }
    }

    /// Counts that no known kind of constraint on the way there rules out. The solver must not have the tour yet.
    pub fn reachable_counts(
        &mut self,
        assumed: &[String],
        session: &mut Session,
        budget: &Budget,
    ) -> Result<Option<Vec<BigInt>>, Halt> {
        Ok(self.solve(assumed, session, budget)?.map(|mut solution| solution.points.swap_remove(0).1))
    }

    pub fn bytes(&self) -> usize {
        self.constraints.len() + self.script.bytes()
    }

    /// Ends the outline.
    pub fn add_firings(&mut self, session: &mut Session, budget: &Budget) -> Result<(), Halt> {
        self.is_outline = false;
        let firings = smt::declare_counts("f", self.all.len());
        self.add(
            &format!("; The way from the start to c.\n{firings}{}", smt::assert(self.script.flow.on(WAY))),
            session,
        );
        if self.net.is_sparse() {
            let of_the_way = cycles::lemmas(
                self.net,
                &Scope { has_firings: true, reactions: &self.all },
                self.script,
                budget,
            )?;
            self.apply(&of_the_way, WAY, session);
            let scope = Scope { has_firings: true, reactions: &self.live };
            let needed = self
                .live
                .iter()
                .flat_map(|&reaction| self.net.reaction(reaction).needs())
                .map(|(species, _)| species);
            let of_the_tour = needed
                .unique()
                .map(|species| scope.lemma(self.net, Kind::Siphon, &[species], self.script))
                .collect_vec();
            self.apply(&of_the_tour, TOUR, session);
        }
        Ok(())
    }

    /// A solution that no known kind of constraint rules out, if there is any solution.
    pub fn solve(
        &mut self,
        assumed: &[String],
        session: &mut Session,
        budget: &Budget,
    ) -> Result<Option<Solution>, Halt> {
        let mut rounds = 0;
        while session.check(assumed)? {
            budget.allow_bytes(self.bytes())?;
            let solution = self.read_solution(session)?;
            rounds += 1;
            let has_cuts = self.add_cuts(&solution, session, budget)?;
            if !has_cuts || self.is_outline && rounds == MOST_ROUNDS_IN_OUTLINE {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    fn add(&mut self, text: &str, session: &mut Session) {
        self.constraints += text;
        session.tell(text);
    }

    /// Says whether there were any.
    fn apply(&mut self, lemmas: &[Definition], stretch: Stretch, session: &mut Session) -> bool {
        for lemma in lemmas {
            session.tell(&lemma.text);
            self.add(&smt::assert(lemma.on(stretch)), session);
        }
        !lemmas.is_empty()
    }

    fn record_part_of_tour(&mut self, stretch @ [_, firings, _]: Stretch) {
        self.constraints += &smt::declare_counts(firings, self.all.len());
        self.constraints += &self.facts_of_tour(stretch);
    }

    /// The solver is spared the firings that a certificate shows to be 0.
    fn tell_part_of_tour(&self, stretch @ [_, firings, _]: Stretch, session: &mut Session) {
        let declare = |&reaction: &usize| match self.is_live(reaction) {
            true => smt::declare_count(format!("{firings}{reaction}")),
            false => format!("(define-fun {firings}{reaction} () Int 0)\n"),
        };
        session.tell(&self.all.iter().map(declare).join(""));
        session.tell(&self.facts_of_tour(stretch));
    }

    fn facts_of_tour(&self, stretch @ [_, _, end]: Stretch) -> String {
        [self.script.flow.on(stretch), self.script.covers.on(["c", "z", end])].map(smt::assert).concat()
    }

    fn read_solution(&self, session: &mut Session) -> Result<Solution, Halt> {
        let mut values = |prefix: &str, numbers: &mut dyn Iterator<Item = usize>| {
            session.values(&numbers.map(|number| format!("{prefix}{number}")).collect_vec())
        };
        let on_tour = values("z", &mut self.live.iter().copied().filter(|_| self.has_tour))?;
        let mut points = Vec::new();
        for prefix in ["c".to_owned()].into_iter().chain((0..self.witnesses.len()).map(witness_prefix)) {
            let counts = values(&prefix, &mut (0..self.net.species()))?;
            points.push((prefix, counts));
        }
        Ok(Solution {
            inputs: values("i", &mut (0..self.net.inputs))?,
            firings: if self.is_outline { Vec::new() } else { values("f", &mut (0..self.all.len()))? },
            points,
            tour: on_tour.iter().positions(Signed::is_positive).map(|position| self.live[position]).collect(),
        })
    }

    /// The cheaper kinds come first. Says whether there was any.
    fn add_cuts(
        &mut self,
        solution: &Solution,
        session: &mut Session,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let of_the_way = self.cuts_of_the_way(solution, budget)?;
        let is_way_cut = self.apply(&of_the_way, WAY, session);
        if !self.has_tour {
            return Ok(is_way_cut);
        }
        if self.cut_the_tour(solution, session) || is_way_cut || self.add_paths(solution, session, budget)? {
            return Ok(true);
        }
        let may_have_more = !self.is_outline && self.witnesses.len() < MOST_WITNESSES;
        let witness = may_have_more.then(|| self.next_witness(solution)).flatten();
        witness.inspect(|&witness| self.add_witness(witness, session));
        Ok(witness.is_some())
    }

    fn cuts_of_the_way(&mut self, solution: &Solution, budget: &Budget) -> Result<Vec<Definition>, Halt> {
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
        let mut cuts = Scope { has_firings: !self.is_outline, reactions: &self.all }.cuts(
            self.net,
            &observed,
            self.script,
        );
        if self.is_outline {
            let mut by_invariants = self.broken_invariants(Vec::new(), &start, end, budget)?;
            if by_invariants.is_empty() && cuts.is_empty() {
                let trap = cuts::small_empty_traps(self.net, observed.is_present_after);
                by_invariants = self.broken_invariants(trap, &start, end, budget)?;
            }
            cuts.extend(by_invariants);
        }
        Ok(cuts)
    }

    /// The trap is empty at the end.
    fn broken_invariants(
        &mut self,
        trap: Vec<usize>,
        start: &[BigInt],
        end: &[BigInt],
        budget: &Budget,
    ) -> Result<Vec<Definition>, Halt> {
        let unused = match self.unused_invariants.remove(&trap) {
            Some(unused) => unused,
            None => invariants::find(self.net, &trap, budget)?,
        };
        let is_put_off = |invariant: &Invariant| !self.takes_congruences && !invariant.modulus.is_zero();
        let (kept, broken): (Vec<_>, Vec<_>) =
            unused.into_iter().partition(|invariant| is_put_off(invariant) || invariant.is_kept(start, end));
        let lemmas = broken.iter().map(|invariant| invariant.lemma(&trap, self.script)).collect();
        self.unused_invariants.insert(trap, kept);
        Ok(lemmas)
    }

    /// The tour can begin at any of its configurations.
    fn cut_the_tour(&mut self, solution: &Solution, session: &mut Session) -> bool {
        let mut is_cut = false;
        for (prefix, counts) in &solution.points {
            let is_present = &presence(counts);
            let observed = Observed {
                is_present_before: is_present,
                fired: &solution.tour,
                is_present_after: is_present,
            };
            let lemmas =
                Scope { has_firings: true, reactions: &self.live }.cuts(self.net, &observed, self.script);
            is_cut |= self.apply(&lemmas, [prefix, "z", prefix], session);
        }
        is_cut
    }

    fn add_paths(
        &mut self,
        solution: &Solution,
        session: &mut Session,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        for (prefix, counts) in &solution.points {
            budget.check()?;
            let paths = paths::to_each_reaction(self.net, counts);
            let off_tour =
                paths.iter().filter(|(reaction, _)| solution.tour.binary_search(reaction).is_err());
            let lemmas = off_tour
                .take(MOST_PATHS_AT_ONCE)
                .map(|(_, path)| path.lemma(self.net, self.script))
                .collect_vec();
            if self.apply(&lemmas, [prefix, "z", prefix], session) {
                return Ok(true);
            }
        }
        Ok(false)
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

    fn add_witness(&mut self, witness: Witness, session: &mut Session) {
        let counts = witness_prefix(self.witnesses.len());
        let firings = format!("z{}_", self.witnesses.len());
        self.witnesses.push(witness);
        let enabled = |reaction: usize| self.script.enabled[reaction].of(&counts);
        let (comment, condition) = match witness {
            Witness::Enabling(reaction) => (
                format!("at which reaction {reaction} is enabled if it is on the tour"),
                format!("(=> (>= z{reaction} 1) {})", enabled(reaction)),
            ),
            Witness::Extreme { species, direction } => {
                let (extreme, relation) = if direction < 0 { ("least", ">=") } else { ("most", "<=") };
                let goes_further = |reaction: &&usize| {
                    self.net.reaction(**reaction).change_in(species).signum() == direction
                };
                let goes_no_further = |&reaction: &usize| {
                    let change =
                        self.script.change[species].at(|_, other| u8::from(other == reaction).to_string());
                    format!("(=> {} ({relation} {change} 0))", enabled(reaction))
                };
                (
                    format!("with the {extreme} of species {species}"),
                    smt::all(self.live.iter().filter(goes_further).map(goes_no_further)),
                )
            }
        };
        let declared = smt::declare_counts(&counts, self.net.species());
        self.add(&format!("; A configuration on the tour, {comment}.\n{declared}"), session);
        self.record_part_of_tour(["c", &firings, &counts]);
        self.tell_part_of_tour(["c", &firings, &counts], session);
        let is_within = self.all.iter().map(|reaction| format!("(<= {firings}{reaction} z{reaction})"));
        self.add(&smt::assert(smt::all(is_within.chain([condition]))), session);
    }
}

fn witness_prefix(number: usize) -> String {
    format!("c{number}_")
}

fn presence(counts: &[BigInt]) -> Vec<bool> {
    counts.iter().map(Signed::is_positive).collect()
}
