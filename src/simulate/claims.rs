//! What a network claims of the end of a run.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::job::Job;
use crate::kinetic::ReactionSystem;
use crate::language::claim::{Claim, Question, Variable};
use crate::network::{Input, Probe, SpeciesId};

pub struct Expectations<'a> {
    system: &'a ReactionSystem,
    job: &'a Job,
    /// For each input, once a run has needed it.
    by_input: Vec<OnceLock<Option<Expectation>>>,
    /// What the names in `ensures` count.
    probes: FxHashMap<&'a str, Probe>,
}

struct Expectation {
    question: Question,
    output: Option<bool>,
}

impl<'a> Expectations<'a> {
    /// `None` if nothing is claimed of these runs: a claim speaks of runs that are left alone, and are not cut short.
    pub fn new(system: &'a ReactionSystem, job: &'a Job) -> Option<Self> {
        let claims = system.claims();
        let has_claim = claims.decides.is_some() || claims.ensures.is_some();
        if !has_claim || !job.at.is_empty() || job.until.is_some() || claims.require_meant().is_err() {
            return None;
        }
        let names = claims.ensures.as_ref().and_then(Claim::counted_names).unwrap_or_default();
        let probes = names.into_iter().filter_map(|name| Some((name, system.probe(name).ok()?))).collect();
        let by_input = (0..job.inputs.len().max(1)).map(|_| OnceLock::new()).collect();
        Some(Self { system, job, by_input, probes })
    }

    /// The output that `decides` asks of the run at this place of the job.
    pub fn claimed(&self, place: usize) -> Option<bool> {
        self.at(place)?.output
    }

    /// Whether these counts keep `ensures`. It is `None` too where a move or a swap may be half done.
    pub fn ensured(&self, place: usize, counts: &[u64]) -> Option<bool> {
        let (system, question) = (self.system, &self.at(place)?.question);
        let count_of = |species: SpeciesId| counts[species.index()];
        let reads_registers = || self.probes.values().any(|probe| matches!(probe, Probe::Register(_)));
        if system.midway.iter().any(|&species| count_of(species) > 0) && reads_registers() {
            return None;
        }
        let value_of = |variable: &Variable| match variable {
            Variable::Count(name) => {
                let known = self.probes.get(name.as_str()).copied();
                Ok(system.count(known.map_or_else(|| system.probe(name), Ok)?, count_of))
            }
            Variable::Input(_) => question.value_of(variable),
        };
        system.claims().ensures.as_ref()?.holds(&value_of).ok()
    }

    fn at(&self, place: usize) -> Option<&Expectation> {
        let position = place / self.job.runs as usize;
        self.by_input[position].get_or_init(|| self.for_input(self.job.inputs.get(position))).as_ref()
    }

    /// `None` for an input that the claims leave out, or have no value for.
    fn for_input(&self, input: Option<&Input>) -> Option<Expectation> {
        let (system, claims) = (self.system, self.system.claims());
        let start = system.start(input).ok()?;
        let is_empty = match system.mass_action() {
            Some(network) => network.is_empty_start(&start, input),
            None => start.iter().all(|&count| count == 0),
        };
        if self.job.noise == 0 && is_empty {
            return None;
        }
        let question = system.question(&start, self.job.noise).ok()?;
        if let Some(assumption) = &claims.assumes
            && !assumption.holds_for(&question).ok()?
        {
            return None;
        }
        let decides = claims.decides.as_ref().filter(|_| system.has_voters());
        let output = decides.and_then(|claim| claim.holds_for(&question).ok());
        Some(Expectation { question, output })
    }
}
