//! What the claims ask of the runs of one input.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lasso::Traced;
use super::subject::Subject;
use crate::language::claim::{Claim, Question, Variable};
use crate::network::{Disturbance, Input, Probe, SpeciesId};
use crate::search::{Future, NetworkSystem, Stability};
use crate::support::{Budget, Error, Halt};

/// A step of arithmetic, in the units of a [`Budget`]'s work.
const WORK_PER_STEP: u64 = 16;

#[derive(Clone)]
pub struct Demand<'a> {
    pub subject: Subject<'a>,
    /// `None` for a network's own counts.
    pub input: Option<Input>,
    pub disturbance: Disturbance,
    pub question: Question,
    /// The output that every fair run must settle on.
    pub answer: Option<bool>,
    pub ensures: Option<Claim>,
    pub always: Option<Claim>,
}

/// Tests configurations against a claim on counts, such as `ensures` or `always`.
pub struct Condition<'a> {
    claim: &'a Claim,
    question: &'a Question,
    subject: Subject<'a>,
    /// A name is looked up once, when it is first read.
    probes: RefCell<FxHashMap<String, Probe>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Truth {
    Holds,
    Fails,
    /// The claim reads registers and fails, but perhaps between two reactions of one statement.
    FailsMidway,
}

impl Demand<'_> {
    pub fn ensured(&self) -> Option<Condition<'_>> {
        Some(Condition::new(self.ensures.as_ref()?, &self.question, self.subject))
    }

    pub fn invariant(&self) -> Option<Condition<'_>> {
        Some(Condition::new(self.always.as_ref()?, &self.question, self.subject))
    }

    pub fn is_on_counts(&self) -> bool {
        self.ensures.is_some() || self.always.is_some()
    }
}

impl<'a> Condition<'a> {
    pub fn new(claim: &'a Claim, question: &'a Question, subject: Subject<'a>) -> Self {
        Self { claim, question, subject, probes: RefCell::default() }
    }

    pub fn holds(&self, count: impl Fn(Probe) -> u128) -> Result<bool, Error> {
        self.evaluate(count).map(|(holds, _)| holds)
    }

    /// Like [`Condition::holds`], for one of many tests: the work is counted.
    pub(super) fn test(&self, count: impl Fn(Probe) -> u128, budget: &Budget) -> Result<Truth, Halt> {
        let (holds, steps) = self.evaluate(&count)?;
        budget.spend(steps.saturating_mul(WORK_PER_STEP) as usize)?;
        if holds {
            return Ok(Truth::Holds);
        }
        let Subject::Network(network) = self.subject else { return Ok(Truth::Fails) };
        let reads_registers = self.probes.borrow().values().any(|probe| matches!(probe, Probe::Register(_)));
        let is_present = |&species: &SpeciesId| count(Probe::Species(species)) > 0;
        let is_midway = reads_registers && network.midway.iter().any(is_present);
        Ok(if is_midway { Truth::FailsMidway } else { Truth::Fails })
    }

    /// The claim's value in a configuration, if that is proved never to change within `limit` configurations.
    pub fn final_value(&self, future: Future, limit: u64, budget: &Budget) -> Result<Option<bool>, Error> {
        let value = self.holds(|probe| future.count(probe))?;
        let is_fixed = future.is_silent()
            || self.species_read(future)?.is_some_and(|read| future.keeps_counts_of(&read));
        let differs = |system: &NetworkSystem, id| {
            let truth = self.test(|probe| system.count(id, probe), budget)?;
            Ok((truth == Truth::Holds) != value)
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

    /// Also gives the steps of arithmetic.
    fn evaluate(&self, count: impl Fn(Probe) -> u128) -> Result<(bool, u64), Error> {
        self.claim.evaluate(&|variable| match variable {
            Variable::Count(name) => self.probe(name).map(&count),
            Variable::Input(_) => self.question.value_of(variable),
        })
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
