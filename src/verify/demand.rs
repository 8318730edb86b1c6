//! What the claims ask of the runs of one input.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::lasso::Traced;
use super::subject::Subject;
use crate::language::claim::{Claim, Question, Variable};
use crate::network::{Network, Probe, SpeciesId};
use crate::search::{Future, Id, NetworkSystem, Stability};
use crate::support::budget::Budget;
use crate::support::diagnostic::Error;

/// A step of arithmetic, in the units of a [`Budget`]'s work.
const WORK_PER_STEP: u64 = 16;

#[derive(Clone, Default)]
pub struct Demand {
    /// The output that every fair run must settle on.
    pub answer: Option<bool>,
    pub ensures: Option<Claim>,
    pub always: Option<Claim>,
    pub question: Question,
}

/// Tests configurations against a claim on counts, such as `ensures` or `always`.
pub struct Condition<'a> {
    claim: &'a Claim,
    question: &'a Question,
    subject: Subject<'a>,
    /// A name is looked up once, when it is first read.
    probes: RefCell<FxHashMap<String, Probe>>,
    steps: Cell<u64>,
}

impl Demand {
    pub fn ensured<'a>(&'a self, subject: Subject<'a>) -> Option<Condition<'a>> {
        Some(self.condition(self.ensures.as_ref()?, subject))
    }

    pub fn invariant<'a>(&'a self, subject: Subject<'a>) -> Option<Condition<'a>> {
        Some(self.condition(self.always.as_ref()?, subject))
    }

    /// Whether all that is asked is `always`, so that it does not matter how the runs end.
    pub fn is_only_always(&self) -> bool {
        self.always.is_some() && self.answer.is_none() && self.ensures.is_none()
    }

    fn condition<'a>(&'a self, claim: &'a Claim, subject: Subject<'a>) -> Condition<'a> {
        Condition::new(claim, &self.question, subject)
    }
}

impl<'a> Condition<'a> {
    pub fn new(claim: &'a Claim, question: &'a Question, subject: Subject<'a>) -> Self {
        Self { claim, question, subject, probes: RefCell::default(), steps: Cell::new(0) }
    }

    /// The work of the tests since this was last called.
    pub(super) fn take_work(&self) -> usize {
        self.steps.take().saturating_mul(WORK_PER_STEP) as usize
    }

    pub(super) fn holds_in(&self, system: &impl Traced, id: Id) -> Result<bool, Error> {
        self.holds(|probe| system.count(id, probe))
    }

    /// The counts are by species.
    pub fn holds_at(&self, network: &Network, counts: &[u64]) -> Result<bool, Error> {
        self.holds(|probe| network.count(probe, |species| counts[species.index()]))
    }

    /// Whether it reads registers, and a configuration may be between two reactions of one statement.
    pub fn may_see_half_step(&self, is_present: impl Fn(SpeciesId) -> bool) -> bool {
        let Subject::Network(network) = self.subject else { return false };
        let reads_registers = self.probes.borrow().values().any(|probe| matches!(probe, Probe::Register(_)));
        reads_registers && network.midway.iter().any(|&species| is_present(species))
    }

    /// Its value in a configuration, if that is proved never to change within `limit` configurations.
    pub fn final_value(&self, future: Future, limit: u64, budget: &Budget) -> Result<Option<bool>, Error> {
        let value = self.holds_at(future.network, future.counts)?;
        let is_fixed = future.is_silent()
            || self.species_read(future)?.is_some_and(|read| future.keeps_counts_of(&read));
        // An interrupt ends the search as a difference does, which proves nothing.
        let differs = |system: &NetworkSystem, id| {
            self.holds_in(system, id).ok() != Some(value) || budget.spend(self.take_work()).is_err()
        };
        let is_stable = is_fixed || future.search_for(limit, budget, differs) == Stability::Stable;
        Ok(is_stable.then_some(value))
    }

    fn species_read(&self, future: Future) -> Result<Option<FxHashSet<SpeciesId>>, Error> {
        let Some(names) = self.claim.counted_names() else { return Ok(None) };
        let mut species = FxHashSet::default();
        for name in names {
            species.extend(future.network.species_behind(self.probe(name)?));
        }
        Ok(Some(species))
    }

    pub fn holds(&self, count: impl Fn(Probe) -> u128) -> Result<bool, Error> {
        let (holds, steps) = self.claim.evaluate(&|variable| match variable {
            Variable::Count(name) => self.probe(name).map(&count),
            Variable::Input(_) => self.question.value_of(variable),
        })?;
        self.steps.set(self.steps.get().saturating_add(steps));
        Ok(holds)
    }

    fn probe(&self, name: &str) -> Result<Probe, Error> {
        if let Some(&known) = self.probes.borrow().get(name) {
            return Ok(known);
        }
        let probe = self.subject.probe(name)?;
        self.probes.borrow_mut().insert(name.to_owned(), probe);
        Ok(probe)
    }
}
