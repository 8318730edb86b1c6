//! The inputs on which every fair run comes to keep a condition for ever, or keeps one from the start.
//!
//! A configuration is *stable* if it cannot reach one that breaks the condition, and *doomed* if it
//! cannot reach a stable one. A fair run does what stays possible for ever, so it ends up among
//! stable ones unless it passes a doomed one. Each of the three steps is one backward search.

use super::backward::{Backward, Region};
use super::problem::{Condition, Problem};
use super::scatter::{Scatter, scatters};
use super::sets::Sets;
use super::system::{ControlId, ControlState};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::budget::{Budget, Halt};

pub struct Analysis<'a, S: Sets> {
    problem: &'a Problem,
    sets: S,
    budget: &'a Budget<'a>,
    starts: S::Set,
    /// In a system without `restart`, what stands for one.
    scatters: Vec<Scatter>,
    /// The configurations that can reach a `restart` or a scatter, if there is one.
    can_restart: Option<Region<S>>,
    /// Starts from which a run gets, without a restart, to where it keeps a condition or never can.
    telling_starts: Vec<S::Set>,
}

/// The inputs on which every fair run settles on false, settles on true, keeps `ensures`, and keeps `always`.
pub struct Settled {
    pub outputs: [NumberDiagram; 2],
    pub ensured: Option<NumberDiagram>,
    pub held: Option<NumberDiagram>,
}

/// What a start that can reach the target tells about other configurations with its total.
enum Sharing {
    /// They can reach it too, if they can restart.
    ByRestart,
    /// Only the totals are wanted, so they need no more searching.
    Done,
}

impl<'a, S: Sets> Analysis<'a, S> {
    pub fn new(problem: &'a Problem, mut sets: S, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        let (system, starts) = (&problem.system, sets.of_formula(&problem.starts)?);
        budget.allow_bytes(sets.bytes(&vec![starts.clone(); system.states.len()]))?;
        let mut can_restart = None;
        let has_restart = system.states.iter().any(|state| state.restarts);
        let scatters = if problem.keeps_total && !has_restart { scatters(system) } else { Vec::new() };
        if has_restart || !scatters.is_empty() {
            let is_target = |(id, state): (ControlId, &ControlState)| {
                state.restarts || scatters.binary_search_by_key(&id, |scatter| scatter.entry).is_ok()
            };
            let constants = [false, true].map(|has_all| sets.constant(has_all));
            let restarts = system
                .states
                .iter()
                .enumerate()
                .map(|state| constants[usize::from(is_target(state))].clone())
                .collect();
            let mut search = Backward::new(system, restarts, &sets, budget);
            while search.sweep(&mut sets)? {}
            can_restart = Some(search.reached);
        }
        Ok(Self { problem, sets, budget, starts, scatters, can_restart, telling_starts: Vec::new() })
    }

    pub fn settled(&mut self) -> Result<Settled, Halt> {
        let Problem { outputs: [is_false, is_true], ensures, always, keeps_total, .. } = self.problem;
        let [none, all] = [false, true].map(|has_all| self.sets.constant(has_all));
        let not_true = self.failing_starts(is_true, &none)?;
        // A total that settles on true does not settle on false, and need not be searched again.
        let failing_totals = if *keeps_total { self.sets.with_same_total(&not_true)? } else { all };
        let true_totals = self.sets.not(&failing_totals)?;
        let not_false = self.failing_starts(is_false, &true_totals)?;

        let ensured = ensures.as_ref().map(|ensures| {
            let failing = self.failing_starts(ensures, &none)?;
            self.other_inputs(&failing)
        });
        let held = always.as_ref().map(|always| {
            let broken = self.breaking(always)?;
            let (_, failing) = self.search(broken, &none, Sharing::Done)?;
            self.telling_starts.push(failing.clone());
            self.other_inputs(&failing)
        });
        Ok(Settled {
            ensured: ensured.transpose()?,
            held: held.transpose()?,
            outputs: [self.other_inputs(&not_false)?, self.other_inputs(&not_true)?],
        })
    }

    /// Starts with this total from which a search is likely to find a fault soon.
    pub fn telling_starts(&mut self, total: u64) -> Result<Vec<Vec<u64>>, Halt> {
        self.telling_starts.iter().filter_map(|starts| self.sets.member(starts, total).transpose()).collect()
    }

    /// The result has a start for each input on which some fair run does not come to keep the condition,
    /// and all of `skipped`, which no step leaves or enters.
    fn failing_starts(&mut self, condition: &Condition, skipped: &S::Set) -> Result<S::Set, Halt> {
        if condition.never_holds() {
            return Ok(self.sets.constant(true));
        }
        let broken = self.breaking(condition)?;
        let (unstable, _) = self.search(broken, skipped, Sharing::ByRestart)?;
        let stable = self.complement(&unstable)?;
        let (hopeful, settling) = self.search(stable, skipped, Sharing::ByRestart)?;
        let doomed = self.complement(&hopeful)?;
        let (_, failing) = self.search(doomed, skipped, Sharing::Done)?;
        self.telling_starts.extend([settling, failing.clone()]);
        self.sets.or(&failing, skipped)
    }

    /// What can reach the target or is skipped, and for each input that can, some starts that need no restart.
    fn search(
        &mut self,
        target: Region<S>,
        skipped: &S::Set,
        sharing: Sharing,
    ) -> Result<(Region<S>, S::Set), Halt> {
        let (system, sets) = (&self.problem.system, &mut self.sets);
        let mut search = Backward::new(system, target, sets, self.budget);
        for state in 0..system.states.len() {
            search.add_closed(state, skipped, sets)?;
        }
        let (mut shared, mut direct) = (skipped.clone(), sets.constant(false));
        loop {
            let has_more = search.sweep(sets)?;
            let mut new_starts = sets.constant(false);
            for &start in &system.starts {
                new_starts = sets.or(&new_starts, &search.reached[start])?;
            }
            let unshared = sets.not(&shared)?;
            new_starts = sets.and(&new_starts, &self.starts)?;
            new_starts = sets.and(&new_starts, &unshared)?;
            direct = sets.or(&direct, &new_starts)?;

            let totals = match sharing {
                _ if !self.problem.keeps_total => sets.constant(false),
                Sharing::ByRestart if !self.scatters.is_empty() => {
                    let whole = totals_behind_all(&self.scatters, &search.reached, sets)?;
                    sets.and(&whole, &unshared)?
                }
                Sharing::ByRestart if self.can_restart.is_none() => sets.constant(false),
                _ => sets.with_same_total(&new_starts)?,
            };
            if totals != sets.constant(false) {
                shared = sets.or(&shared, &totals)?;
                for state in 0..system.states.len() {
                    let more = match (&sharing, &self.can_restart) {
                        (Sharing::ByRestart, Some(can_restart)) => sets.and(&totals, &can_restart[state])?,
                        _ => totals.clone(),
                    };
                    search.add_closed(state, &more, sets)?;
                }
            }
            if !has_more {
                return Ok((search.reached, direct));
            }
        }
    }

    fn breaking(&mut self, condition: &Condition) -> Result<Region<S>, Halt> {
        let misfits =
            condition.formulas.iter().map(|formula| self.sets.of_formula(&formula.clone().negated()));
        let misfits: Vec<S::Set> = misfits.collect::<Result<_, _>>()?;
        Ok(self
            .problem
            .system
            .states
            .iter()
            .map(|state| misfits[condition.of_state[state.label]].clone())
            .collect())
    }

    fn complement(&mut self, region: &Region<S>) -> Result<Region<S>, Halt> {
        region.iter().map(|set| self.sets.not(set)).collect()
    }

    fn other_inputs(&mut self, starts: &S::Set) -> Result<NumberDiagram, Halt> {
        let starts = self.sets.and(starts, &self.starts)?;
        self.problem.inputs_without(&self.sets.sums(&starts, &self.problem.inputs)?, self.budget)
    }
}

/// The vectors with a total with which every scatter leads into the region.
fn totals_behind_all<S: Sets>(
    scatters: &[Scatter],
    region: &Region<S>,
    sets: &mut S,
) -> Result<S::Set, Halt> {
    let mut common = sets.constant(true);
    for Scatter { exits, .. } in scatters {
        let behind =
            exits.iter().try_fold(sets.constant(false), |union, &exit| sets.or(&union, &region[exit]))?;
        let totals = sets.with_same_total(&behind)?;
        common = sets.and(&common, &totals)?;
        if common == sets.constant(false) {
            break;
        }
    }
    Ok(common)
}
