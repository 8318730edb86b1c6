//! Constraints that every reachable configuration satisfies, and those for one of a bottom component.
//!
//! The unknowns are the inputs `i`, the start `s`, the firings `f` that lead to the configuration `c`, and the firings
//! `z` of a *covering cycle*, which leads from `c` through the whole component and back. A reaction is on that cycle
//! exactly if it is enabled somewhere in the component. At a silent end the cycle is empty.
//!
//! The firings `f` are most of the unknowns, and often not needed. So the constraints begin as a *relaxation* without
//! them. A *sparse* network, which has about as many reactions as species, gains nothing by that. Its false solutions
//! can also be slow to find, so it gets the lemmas that it is likely to need at once.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::cuts::{self, Observed};
use super::invariants::{self, Invariant};
use super::lemma::{Kind, Lemma};
use super::paths::{self, Path};
use super::script::Script;
use super::session::Session;
use super::term::Family::{self, Counts, Cycle, Input, Start, Way};
use super::term::{Command, Logic, Name, Operator, Sort, Stretch, Term};
use super::term::{all, any, apply, at_least, at_most, equal, implies, not, number};
use super::{cycles, remainders, weights};
use crate::language::claim::linear::Affine;
use crate::prove::network::net::Net;
use crate::support::Halt;

const MOST_PATHS_AT_ONCE: usize = 24;
const MOST_LANDMARKS: usize = 60;
const MOST_ROUNDS_IN_RELAXATION: usize = 40;
const WAY: Stretch = [Start, Way, Counts];
const CYCLE: Stretch = [Counts, Cycle, Counts];

pub struct Bottom<'a, 's> {
    pub net: &'s Net<'s>,
    script: &'a mut Script<'s>,
    pub session: &'a mut Session<'s>,
    reactions: Vec<usize>,
    /// The reactions that are not known to be dead, in ascending order.
    pub live: Vec<usize>,
    /// Whether the solver has been told of the covering cycle.
    has_cycle: bool,
    /// What has been asserted, as a certificate has it.
    pub recorded: Vec<Command>,
    recorded_bytes: usize,
    is_relaxed: bool,
    /// Invariants modulo a number slow a solver down, and seldom show that a reaction is dead.
    takes_congruences: bool,
    /// By the trap that they need to be empty.
    unused_invariants: HashMap<Vec<usize>, Vec<Invariant>>,
    landmarks: Vec<Landmark>,
}

/// Another configuration of the component, which is known to exist.
#[derive(Clone, Copy, PartialEq)]
enum Landmark {
    /// This reaction is enabled there, if it is on the covering cycle.
    Enabling(usize),
    /// The count of a species is at its least or its most, so nothing is enabled that moves it further.
    Extreme { species: usize, direction: i64 },
}

pub struct Solution {
    pub inputs: Vec<BigInt>,
    /// Empty in the relaxation.
    pub firings: Vec<BigInt>,
    /// The counts of `c`, and then of each landmark.
    points: Vec<(Family, Vec<BigInt>)>,
    /// The reactions on the covering cycle.
    cycle: Vec<usize>,
}

impl Solution {
    pub fn counts(&self) -> &[BigInt] {
        &self.points[0].1
    }
}

impl<'a, 's> Bottom<'a, 's> {
    /// The relaxation for any configuration that an assumed input can reach.
    pub fn reachable(script: &'a mut Script<'s>, session: &'a mut Session<'s>) -> Self {
        session.begin(Logic::Integers);
        session.tell(&script.definitions);
        let mut bottom = Self {
            net: script.net,
            reactions: (0..script.net.reactions().len()).collect(),
            script,
            session,
            live: Vec::new(),
            has_cycle: false,
            recorded: Vec::new(),
            recorded_bytes: 0,
            is_relaxed: true,
            takes_congruences: true,
            unused_invariants: HashMap::new(),
            landmarks: Vec::new(),
        };
        bottom.add([Command::Assert(Term::Name(Name::Assumed))]);
        bottom
    }

    /// The relaxation for a configuration in a bottom component. The counts must be bounded.
    ///
    /// For a population protocol, `descend` narrows the component down by stages.
    pub fn in_component(
        script: &'a mut Script<'s>,
        session: &'a mut Session<'s>,
        descend: fn(&mut Bottom) -> Result<(), Halt>,
    ) -> Result<Self, Halt> {
        let (net, budget) = (script.net, session.budget);
        let mut live = (0..net.reactions().len()).collect_vec();
        let rankings = weights::rank(net, &mut live, session)?;
        let mut bottom = Self::reachable(script, session);
        bottom.record([Command::Comment("The tour, which has each reaction that is enabled at c.".into())]);
        bottom.record_part_of_cycle(CYCLE);
        bottom.rank(live, rankings);
        // A population protocol has too many reactions for a covering cycle of all.
        if net.is_pairwise() {
            bottom.apply(weights::costs(net, budget)?, WAY);
            bottom.takes_congruences = false;
            descend(&mut bottom)?;
            bottom.takes_congruences = true;
            for (lemma, consequence) in remainders::ties(net, &bottom.script.remainders, budget)? {
                bottom.record_lemma(lemma, WAY);
                bottom.record([Command::Obligation(consequence.clone())]);
                bottom.add([Command::Assert(consequence)]);
            }
        }
        bottom.tell_part_of_cycle(CYCLE);
        bottom.has_cycle = true;
        Ok(bottom)
    }

    pub fn is_live(&self, reaction: usize) -> bool {
        self.live.binary_search(&reaction).is_ok()
    }

    pub fn some_enabled(&self, reactions: impl IntoIterator<Item = usize>) -> Term {
        any(reactions.into_iter().map(|reaction| self.script.enabled[reaction].of(Counts)))
    }

    /// The rankings show that only these reactions are on the covering cycle.
    pub fn rank(&mut self, live: Vec<usize>, rankings: Vec<Lemma>) {
        self.live = live;
        for ranking in rankings {
            self.record_lemma(ranking, CYCLE);
        }
    }

    /// For reactions, in ascending order, that the constraints so far do not allow to be enabled.
    pub fn take_off_cycle(&mut self, reactions: &[usize]) {
        self.live.retain(|reaction| reactions.binary_search(reaction).is_err());
        self.record([
            Command::Comment("These reactions are enabled at no such c. So they are on no tour.".into()),
            Command::Obligation(not(self.some_enabled(reactions.iter().copied()))),
            Command::Assert(all(reactions.iter().map(|&reaction| equal(Cycle.at(reaction), number(0))))),
        ]);
    }

    /// For paths that end with a dead reaction.
    pub fn forbid(&mut self, paths: impl Iterator<Item = Path>) {
        for path in paths.take(MOST_PATHS_AT_ONCE) {
            self.session.assert(not(paths::has_enough(self.net, &path, Counts)));
            self.record_lemma(Lemma::Path(path), CYCLE);
        }
    }

    pub fn check_memory(&self) -> Result<(), Halt> {
        Ok(self.session.budget.allow_bytes(self.recorded_bytes + self.script.bytes)?)
    }

    /// Ends the relaxation.
    pub fn add_firings(&mut self) -> Result<(), Halt> {
        self.is_relaxed = false;
        let mut commands = vec![Command::Comment("The way from the start to c.".into())];
        commands.extend(Way.declare(self.reactions.len()));
        commands.push(Command::Assert(self.script.flow.on(WAY)));
        self.add(commands);
        if self.net.is_sparse() {
            self.apply(cycles::lemmas(self.net, self.session.budget)?, WAY);
            let needs = self.live.iter().flat_map(|&reaction| self.net.reaction(reaction).needs());
            let siphon =
                |species| Lemma::Cut { kind: Kind::Siphon, species: vec![species], has_firings: true };
            let siphons = needs.map(|(species, _)| species).unique().map(siphon).collect_vec();
            self.apply(siphons, CYCLE);
        }
        Ok(())
    }

    /// A solution that no known kind of constraint rules out, if there is any solution.
    pub fn solve(&mut self, assumed: &[Name]) -> Result<Option<Solution>, Halt> {
        let mut rounds = 0;
        while self.session.check(assumed)? {
            self.check_memory()?;
            let solution = self.read_solution()?;
            rounds += 1;
            let has_cuts = self.add_cuts(&solution)?;
            if !has_cuts || self.is_relaxed && rounds == MOST_ROUNDS_IN_RELAXATION {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    /// For the certificate alone.
    fn record(&mut self, commands: impl IntoIterator<Item = Command>) {
        for command in commands {
            self.recorded_bytes += command.bytes();
            self.recorded.push(command);
        }
    }

    /// For the certificate and the solver.
    fn add(&mut self, commands: impl IntoIterator<Item = Command>) {
        let first = self.recorded.len();
        self.record(commands);
        self.session.tell(&self.recorded[first..]);
    }

    /// For a lemma of which the solver is told only a consequence.
    fn record_lemma(&mut self, lemma: Lemma, stretch: Stretch) {
        let holds = self.script.state(lemma).on(stretch);
        self.record([Command::Assert(holds)]);
    }

    /// Says whether there were any lemmas.
    fn apply(&mut self, lemmas: impl IntoIterator<Item = Lemma>, stretch: Stretch) -> bool {
        let known = self.script.lemmas.len();
        for lemma in lemmas {
            let definition = self.script.state(lemma);
            self.session.tell(&[Command::Define(definition.clone())]);
            self.add([Command::Assert(definition.on(stretch))]);
        }
        self.script.lemmas.len() > known
    }

    fn record_part_of_cycle(&mut self, stretch @ [_, firings, _]: Stretch) {
        self.record(firings.declare(self.reactions.len()));
        self.record(self.facts_of_cycle(stretch));
    }

    /// The solver is spared the firings that a certificate shows to be 0.
    fn tell_part_of_cycle(&mut self, stretch @ [_, firings, _]: Stretch) {
        let declare = |&reaction: &usize| match self.is_live(reaction) {
            true => Command::Count(firings.name(reaction)),
            false => Command::define(firings.name(reaction), Sort::Int, number(0)),
        };
        let declarations = self.reactions.iter().map(declare).collect_vec();
        self.session.tell(&declarations);
        self.session.tell(&self.facts_of_cycle(stretch));
    }

    fn facts_of_cycle(&self, stretch @ [_, _, end]: Stretch) -> [Command; 2] {
        [self.script.flow.on(stretch), self.script.covers.on([Counts, Cycle, end])].map(Command::Assert)
    }

    fn read_solution(&mut self) -> Result<Solution, Halt> {
        let session = &mut *self.session;
        let on_cycle = session.values(Cycle, self.live.iter().copied().filter(|_| self.has_cycle))?;
        let mut points = Vec::new();
        for point in [Counts].into_iter().chain((0..self.landmarks.len() as u32).map(Family::Landmark)) {
            points.push((point, session.values(point, 0..self.net.species())?));
        }
        Ok(Solution {
            inputs: session.values(Input, 0..self.net.inputs)?,
            firings: if self.is_relaxed {
                Vec::new()
            } else {
                session.values(Way, 0..self.reactions.len())?
            },
            points,
            cycle: on_cycle
                .iter()
                .positions(Signed::is_positive)
                .map(|position| self.live[position])
                .collect(),
        })
    }

    /// The cheaper kinds come first. Says whether there was any.
    fn add_cuts(&mut self, solution: &Solution) -> Result<bool, Halt> {
        let of_the_way = self.cuts_of_the_way(solution)?;
        let is_way_cut = self.apply(of_the_way, WAY);
        if !self.has_cycle {
            return Ok(is_way_cut);
        }
        if self.cut_the_cycle(solution) || is_way_cut || self.add_paths(solution)? {
            return Ok(true);
        }
        if self.is_relaxed || self.landmarks.len() == MOST_LANDMARKS {
            return Ok(false);
        }
        let Some(landmark) = self.next_landmark(solution) else { return Ok(false) };
        self.add_landmark(landmark);
        Ok(true)
    }

    fn cuts_of_the_way(&mut self, solution: &Solution) -> Result<Vec<Lemma>, Halt> {
        let count_at_start = |start: &Affine| {
            &start.constant + start.sum.iter().map(|(input, _)| &solution.inputs[*input]).sum::<BigInt>()
        };
        let (start, end) = (self.net.start.iter().map(count_at_start).collect_vec(), solution.counts());
        let observed = Observed {
            is_present_before: &presence(&start),
            fired: &solution.firings.iter().positions(Signed::is_positive).collect_vec(),
            is_present_after: &presence(end),
        };
        let mut cuts = cuts::broken(self.net, &observed, &self.reactions, !self.is_relaxed);
        if self.is_relaxed {
            cuts.extend(self.broken_invariants(Vec::new(), &start, end)?);
            if cuts.is_empty() {
                let trap = cuts::small_empty_traps(self.net, observed.is_present_after);
                cuts = self.broken_invariants(trap, &start, end)?;
            }
        }
        Ok(cuts)
    }

    /// The trap is empty at the end.
    fn broken_invariants(
        &mut self,
        trap: Vec<usize>,
        start: &[BigInt],
        end: &[BigInt],
    ) -> Result<Vec<Lemma>, Halt> {
        let unused = match self.unused_invariants.remove(&trap) {
            Some(unused) => unused,
            None => invariants::find(self.net, &trap, self.session.budget)?,
        };
        let is_put_off = |invariant: &Invariant| !self.takes_congruences && !invariant.modulus.is_zero();
        let (kept, broken): (Vec<_>, Vec<_>) =
            unused.into_iter().partition(|invariant| is_put_off(invariant) || invariant.is_kept(start, end));
        let lemmas = broken.iter().map(|invariant| invariant.lemma(&trap)).collect();
        self.unused_invariants.insert(trap, kept);
        Ok(lemmas)
    }

    /// The covering cycle can begin at any of its configurations.
    fn cut_the_cycle(&mut self, solution: &Solution) -> bool {
        let mut is_cut = false;
        for &(point, ref counts) in &solution.points {
            let is_present = &presence(counts);
            let observed = Observed {
                is_present_before: is_present,
                fired: &solution.cycle,
                is_present_after: is_present,
            };
            is_cut |= self.apply(cuts::broken(self.net, &observed, &self.live, true), [point, Cycle, point]);
        }
        is_cut
    }

    fn add_paths(&mut self, solution: &Solution) -> Result<bool, Halt> {
        for &(point, ref counts) in &solution.points {
            self.session.budget.check()?;
            let mut near = paths::to_each_reaction(self.net, counts);
            near.retain(|reaction, _| solution.cycle.binary_search(reaction).is_err());
            if self.apply(near.into_values().take(MOST_PATHS_AT_ONCE).map(Lemma::Path), [point, Cycle, point])
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_landmark(&self, solution: &Solution) -> Option<Landmark> {
        let near = paths::to_each_reaction(self.net, solution.counts());
        let unseen = solution.cycle.iter().copied().filter(|reaction| !near.contains_key(reaction));
        let changes = solution.cycle.iter().flat_map(|&reaction| self.net.reaction(reaction).changes());
        let extremes =
            changes.map(|(species, change)| Landmark::Extreme { species, direction: change.signum() });
        unseen.map(Landmark::Enabling).chain(extremes).find(|new| !self.landmarks.contains(new))
    }

    fn add_landmark(&mut self, landmark: Landmark) {
        let counts = Family::Landmark(self.landmarks.len() as u32);
        let firings = Family::WayToLandmark(self.landmarks.len() as u32);
        self.landmarks.push(landmark);
        let enabled = |reaction: usize| self.script.enabled[reaction].of(counts);
        let (comment, condition) = match landmark {
            Landmark::Enabling(reaction) => (
                format!("at which reaction {reaction} is enabled if it is on the tour"),
                implies(at_least(Cycle.at(reaction), 1), enabled(reaction)),
            ),
            Landmark::Extreme { species, direction } => {
                let (extreme, relation) =
                    if direction < 0 { ("least", Operator::AtLeast) } else { ("most", Operator::AtMost) };
                let mut goes_no_further = Vec::new();
                for &reaction in &self.live {
                    if self.net.reaction(reaction).change_in(species).signum() == direction {
                        let change = self.script.change[species].at(|_, other| number(other == reaction));
                        goes_no_further
                            .push(implies(enabled(reaction), apply(relation, [change, number(0)])));
                    }
                }
                (format!("with the {extreme} of species {species}"), all(goes_no_further))
            }
        };
        let comment = Command::Comment(format!("A configuration on the tour, {comment}."));
        self.add([comment].into_iter().chain(counts.declare(self.net.species())));
        self.record_part_of_cycle([Counts, firings, counts]);
        self.tell_part_of_cycle([Counts, firings, counts]);
        let is_within =
            self.reactions.iter().map(|&reaction| at_most(firings.at(reaction), Cycle.at(reaction)));
        self.add([Command::Assert(all(is_within.chain([condition])))]);
    }
}

fn presence(counts: &[BigInt]) -> Vec<bool> {
    counts.iter().map(Signed::is_positive).collect()
}
