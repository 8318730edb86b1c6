//! The inputs on which every fair run comes to keep a condition for ever, or keeps one from the start.
//!
//! A configuration is *stable* if it cannot reach one that breaks the condition, and *doomed* if it
//! cannot reach a stable one. A fair run does what stays possible for ever, so it ends up among
//! stable ones unless it passes a doomed one. Each of the three steps is one backward search.

use super::backward::{Backward, Region};
use super::problem::{Condition, Problem};
use super::scatter::{Scatter, scatters};
use super::sets::Sets;
use super::settled::Settled;
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};

struct Analysis<'a, S: Sets> {
    problem: &'a Problem,
    sets: &'a mut S,
    budget: &'a Budget<'a>,
    starts: S::Set,
    /// In a system without `restart`, what stands for one.
    scatters: Vec<Scatter>,
    /// The configurations that can reach a `restart` or a scatter, if there is one.
    can_restart: Option<Region<S>>,
    /// Starts from which a run gets, without a restart, to where it keeps a condition or never can.
    telling_starts: Vec<S::Set>,
}

/// What the caller of a search needs to know.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// Each configuration that can reach the target.
    Configurations,
    /// Only the inputs that have such a start.
    Inputs,
}

/// The settled inputs, and the telling starts.
pub fn by_backward_search<S: Sets>(
    problem: &Problem,
    sets: &mut S,
    budget: &Budget,
) -> Result<(Settled, Vec<S::Set>), Halt> {
    let mut analysis = Analysis::new(problem, sets, budget)?;
    Ok((analysis.settled()?, analysis.telling_starts))
}

impl<'a, S: Sets> Analysis<'a, S> {
    fn new(problem: &'a Problem, sets: &'a mut S, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        let (system, starts) = (&problem.system, sets.of_formula(&problem.starts)?);
        budget.allow_bytes(sets.bytes(&vec![starts.clone(); system.states.len()]))?;
        let mut can_restart = None;
        let has_restart = system.states.iter().any(|state| state.restarts);
        let scatters = if problem.keeps_total && !has_restart { scatters(system) } else { Vec::new() };
        if has_restart || !scatters.is_empty() {
            let [none, all] = [false, true].map(|has_all| sets.constant(has_all));
            let restarts = system.states.iter().map(|state| if state.restarts { &all } else { &none });
            let mut target: Region<S> = restarts.cloned().collect();
            for scatter in &scatters {
                target[scatter.entry] = all.clone();
            }
            let mut search = Backward::new(system, target, sets, budget);
            while search.sweep(sets)? {}
            can_restart = Some(search.reached);
        }
        Ok(Self { problem, sets, budget, starts, scatters, can_restart, telling_starts: Vec::new() })
    }

    fn settled(&mut self) -> Result<Settled, Halt> {
        let Problem { outputs: [is_false, is_true], ensures, always, keeps_total, .. } = self.problem;
        let [none, all] = [false, true].map(|has_all| self.sets.constant(has_all));
        let not_true = self.failing_starts(is_true, &none)?;
        // A total that settles on true does not settle on false, and need not be searched again.
        let failing_totals = if *keeps_total { self.sets.with_same_total(&not_true)? } else { all };
        let true_totals = self.sets.not(&failing_totals)?;
        let not_false = self.failing_starts(is_false, &true_totals)?;

        let (mut ensured, mut held) = (None, None);
        if let Some(ensures) = ensures {
            let failing = self.failing_starts(ensures, &none)?;
            ensured = Some(self.other_inputs(&failing)?);
        }
        if let Some(always) = always {
            let broken = self.breaking(always)?;
            let (_, failing) = self.search(broken, &none, Wanted::Inputs)?;
            held = Some(self.other_inputs(&failing)?);
            self.telling_starts.push(failing);
        }
        Ok(Settled {
            outputs: [self.other_inputs(&not_false)?, self.other_inputs(&not_true)?],
            ensured,
            held,
        })
    }

    /// The result has a start for each input on which some fair run does not come to keep the condition,
    /// and all of `skipped`, which no step leaves or enters.
    fn failing_starts(&mut self, condition: &Condition, skipped: &S::Set) -> Result<S::Set, Halt> {
        if condition.never_holds() {
            return Ok(self.sets.constant(true));
        }
        let broken = self.breaking(condition)?;
        let (unstable, _) = self.search(broken, skipped, Wanted::Configurations)?;
        let stable = self.sets.complements(&unstable)?;
        let (hopeful, settling) = self.search(stable, skipped, Wanted::Configurations)?;
        let doomed = self.sets.complements(&hopeful)?;
        let (_, failing) = self.search(doomed, skipped, Wanted::Inputs)?;
        self.telling_starts.extend([settling, failing.clone()]);
        self.sets.or(&failing, skipped)
    }

    /// What can reach the target or is skipped, and for each input that can, some starts that need no restart.
    ///
    /// A sweep takes no `restart`, so restarts are added here, a total at a time. Only a system that keeps its total
    /// has any. Each set that is added so has all of its own predecessors, since no step changes the total and
    /// whatever leads to a restart can itself restart. So the sweeps need not pass it on.
    fn search(
        &mut self,
        target: Region<S>,
        skipped: &S::Set,
        wanted: Wanted,
    ) -> Result<(Region<S>, S::Set), Halt> {
        let system = &self.problem.system;
        let mut search = Backward::new(system, target, self.sets, self.budget);
        for state in 0..system.states.len() {
            search.add_closed(state, skipped, self.sets)?;
        }
        let none = self.sets.constant(false);
        // The totals that have been added, and the starts that were found before their total was.
        let (mut added, mut direct) = (skipped.clone(), none.clone());
        loop {
            let has_more = search.sweep(self.sets)?;
            let at_starts = self.sets.union(&search.reached, &system.starts)?;
            let starts = self.sets.and(&at_starts, &self.starts)?;
            let new_starts = self.sets.without(&starts, &added)?;
            direct = self.sets.or(&direct, &new_starts)?;

            let totals = self.new_totals(&search.reached, &new_starts, &added, wanted)?;
            if totals != none {
                added = self.sets.or(&added, &totals)?;
                for state in 0..system.states.len() {
                    let more = match &self.can_restart {
                        Some(can_restart) if wanted == Wanted::Configurations => {
                            self.sets.and(&totals, &can_restart[state])?
                        }
                        _ => totals.clone(),
                    };
                    search.add_closed(state, &more, self.sets)?;
                }
            }
            // Without news, the sweeps are at their fixed point. What was just added has only totals that are dealt with.
            if !has_more {
                return Ok((search.reached, direct));
            }
        }
    }

    /// The vectors with a total for which a restart leads to the target, or that needs no more searching.
    fn new_totals(
        &mut self,
        reached: &Region<S>,
        new_starts: &S::Set,
        added: &S::Set,
        wanted: Wanted,
    ) -> Result<S::Set, Halt> {
        let none = self.sets.constant(false);
        if !self.problem.keeps_total {
            return Ok(none);
        }
        // The total is the input, and one start answers for it. Its other configurations may be taken as reached though
        // they are not, since that affects no other total. A start that needs a restart has the total of one that does not.
        if wanted == Wanted::Inputs {
            return self.sets.with_same_total(new_starts);
        }
        if self.can_restart.is_none() {
            return Ok(none);
        }
        // A `restart` can go to every start with the same total, and so to the new ones.
        if self.scatters.is_empty() {
            return self.sets.with_same_total(new_starts);
        }
        // A scatter can go to each of its exits with any counts of the same total. `can_restart` does not tell which
        // scatter is in reach, so every scatter must have an exit at which some counts of that total are reached.
        let mut common = self.sets.constant(true);
        for scatter in &self.scatters {
            let behind = self.sets.union(reached, &scatter.exits)?;
            let totals = self.sets.with_same_total(&behind)?;
            common = self.sets.and(&common, &totals)?;
            if common == none {
                break;
            }
        }
        self.sets.without(&common, added)
    }

    fn breaking(&mut self, condition: &Condition) -> Result<Region<S>, Halt> {
        let by_label = condition.breaking(self.sets)?;
        Ok(self.problem.system.states.iter().map(|state| by_label[state.label].clone()).collect())
    }

    /// The inputs that have none of these starts.
    fn other_inputs(&mut self, starts: &S::Set) -> Result<NumberDiagram, Halt> {
        let starts = self.sets.and(starts, &self.starts)?;
        self.problem.inputs_without(&self.sets.sums(&starts, &self.problem.inputs)?, self.budget)
    }
}
