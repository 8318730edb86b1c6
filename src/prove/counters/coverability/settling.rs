//! The totals on which every fair run comes to keep a condition, from searches among the calm configurations.

use itertools::Itertools;

use super::antichains::{Antichain, Counts, Direction, closure};
use super::hubs::Hubs;
use super::shortcuts::{Shortened, shortened};
use super::symmetry::folded;
use crate::prove::counters::Settled;
use crate::prove::counters::backward::Backward;
use crate::prove::counters::diagrams::Diagrams;
use crate::prove::counters::nodes::{Id, NONE};
use crate::prove::counters::problem::{Condition, Problem};
use crate::prove::counters::sets::Sets;
use crate::prove::counters::system::{BYTES_PER_STATE, ControlId};
use crate::prove::number_diagrams::NumberDiagram;
use crate::support::{Budget, Halt};

/// Each takes a search of its own.
const MOST_KINDS_OF_HUB: usize = 8;

/// A set of counts for each state.
type Region = Vec<Id>;

struct Analysis<'a, 'd> {
    problem: &'a Problem,
    shortened: &'a Shortened,
    budget: &'a Budget<'a>,
    diagrams: &'a mut Diagrams<'d>,
    calm: Calm,
    /// Spreads from which a run gets, without a restart, to where it keeps a condition.
    telling_starts: Vec<Id>,
}

struct Calm {
    /// The configurations that are not calm. No calm one leads to one of those.
    restless: Region,
    /// For each kind of hub, the calm ones that it leads to.
    behind_hubs: Vec<Region>,
}

/// The settled inputs, and the telling starts. Gives up unless every input settles on an output and keeps `ensures`.
pub fn by_coverability(
    problem: &Problem,
    hubs: &Hubs,
    diagrams: &mut Diagrams,
    budget: &Budget,
) -> Result<(Settled, Vec<Id>), Halt> {
    budget.allow_bytes(problem.system.states.len() * BYTES_PER_STATE)?;
    let shortened = &shortened(problem, folded(problem, hubs, budget)?, budget)?;
    let calm = Calm::find(shortened, hubs, diagrams, budget)?;
    let mut analysis = Analysis { problem, shortened, budget, diagrams, calm, telling_starts: Vec::new() };
    Ok((analysis.settled()?, analysis.telling_starts))
}

fn does_not_apply() -> Halt {
    Halt::GaveUp("not every input is shown to settle after its last restart".to_owned())
}

impl Calm {
    fn find(
        Shortened { system, entrances, .. }: &Shortened,
        hubs: &Hubs,
        diagrams: &mut Diagrams,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let among_entrances = |states: &Vec<ControlId>| {
            let own = hubs.entrances.iter().zip(entrances).filter(|(entrance, _)| states.contains(entrance));
            own.map(|(_, &state)| state).sorted().dedup().collect_vec()
        };
        let kinds = hubs.exits.iter().map(among_entrances).unique().collect_vec();
        if kinds.len() > MOST_KINDS_OF_HUB {
            return Err(does_not_apply());
        }
        let hub = system.states.iter().positions(|state| state.restarts).collect_vec();
        let restarting = closure(system, &hub, Direction::Backwards, budget)?;
        let budget = budget.besides(bytes_of(&restarting));
        let mut calm_from = |sources: &[ControlId]| {
            let reachable =
                closure(system, sources, Direction::Forwards, &budget.besides(diagrams.bytes(&[])))?;
            calm_among(&reachable, &restarting, diagrams, &budget.besides(bytes_of(&reachable)))
        };
        let behind_hubs: Vec<Region> = kinds.iter().map(|exits| calm_from(exits)).try_collect()?;
        let side_entrances = system.starts.iter().filter(|start| !kinds.iter().flatten().contains(start));
        let mut calm = calm_from(&side_entrances.copied().collect_vec())?;
        for region in &behind_hubs {
            calm = calm.iter().zip(region).map(|(one, other)| diagrams.or(one, other)).try_collect()?;
        }
        Ok(Self { restless: diagrams.complements(&calm)?, behind_hubs })
    }
}

fn bytes_of(sets: &[Antichain]) -> usize {
    sets.iter().map(Antichain::bytes).sum()
}

fn calm_among(
    reachable: &[Antichain],
    restarting: &[Antichain],
    diagrams: &mut Diagrams,
    budget: &Budget,
) -> Result<Region, Halt> {
    let mut region = Vec::new();
    for (reachable, restarting) in reachable.iter().zip(restarting) {
        let mut calm = NONE;
        for least in reachable.members().filter(|least| !restarting.covers(least)) {
            budget.allow_bytes(diagrams.bytes(&[]))?;
            let above = calm_above(least, restarting, diagrams)?;
            calm = diagrams.or(&calm, &above)?;
        }
        region.push(calm);
    }
    Ok(region)
}

/// Above given counts, few of the ways to restart differ.
fn calm_above(least: &Counts, restarting: &Antichain, diagrams: &mut Diagrams) -> Result<Id, Halt> {
    let mut lost = NONE;
    for vector in &restarting.above(least) {
        let beyond = diagrams.counts_at_least(vector)?;
        lost = diagrams.or(&lost, &beyond)?;
    }
    let above = diagrams.counts_at_least(least)?;
    diagrams.without(&above, &lost)
}

impl Analysis<'_, '_> {
    fn settled(&mut self) -> Result<Settled, Halt> {
        let Problem { outputs: [is_false, is_true], ensures, .. } = self.problem;
        let [on_false, on_true] = [self.settling(is_false)?, self.settling(is_true)?];
        let ensured = ensures.as_ref().map(|ensures| self.settling(ensures)).transpose()?;
        let has_output = !(is_false.never_holds() && is_true.never_holds());
        let with_output = has_output.then(|| on_false.or(&on_true, self.budget)).transpose()?;
        // An input that settles on one output does not on the other. So if each does, both sets are exact.
        if !with_output.iter().chain(&ensured).all(|inputs| inputs.complement().is_empty()) {
            return Err(does_not_apply());
        }
        Ok(Settled { outputs: [on_false, on_true], ensured, held: None })
    }

    /// Inputs on which every fair run comes to keep it, though perhaps not all of them.
    fn settling(&mut self, condition: &Condition) -> Result<NumberDiagram, Halt> {
        let broken = self.breaking(condition)?;
        let stable = self.never_reaching(broken)?;
        let doomed = self.never_reaching(stable.clone())?;
        let mut failing = self.totals_of(&doomed)?;
        for behind_hub in self.calm.behind_hubs.clone() {
            let reached: Region = behind_hub
                .iter()
                .zip(&stable)
                .map(|(one, other)| self.diagrams.and(one, other))
                .try_collect()?;
            let hopeless = self.totals_of(&reached)?.complement();
            failing = failing.or(&hopeless, self.budget)?;
        }
        self.note_telling_starts(&doomed)?;
        self.problem.inputs_without(&failing, self.budget)
    }

    fn breaking(&mut self, condition: &Condition) -> Result<Region, Halt> {
        let by_label = condition.breaking(self.diagrams)?;
        let Shortened { system, origins, .. } = self.shortened;
        let misfit_of = |origin: ControlId| by_label[self.problem.system.states[origin].label];
        Ok(system.states.iter().map(|state| origins[state.label].map_or(NONE, misfit_of)).collect())
    }

    /// The calm configurations that cannot reach the target.
    fn never_reaching(&mut self, target: Region) -> Result<Region, Halt> {
        let mut search = Backward::new(&self.shortened.system, target, self.diagrams, self.budget);
        for (state, restless) in self.calm.restless.iter().enumerate() {
            search.add_closed(state, restless, self.diagrams)?;
        }
        while search.sweep(self.diagrams)? {}
        self.diagrams.complements(&search.reached)
    }

    /// The first entrance is a start, and its counters keep their names.
    fn note_telling_starts(&mut self, doomed: &[Id]) -> Result<(), Halt> {
        let (start, spreads) = (self.shortened.entrances[0], self.diagrams.of_formula(&self.problem.starts)?);
        let others = self.diagrams.or(&self.calm.restless[start], &doomed[start])?;
        self.telling_starts.push(self.diagrams.without(&spreads, &others)?);
        Ok(())
    }

    fn totals_of(&mut self, sets: &[Id]) -> Result<NumberDiagram, Halt> {
        let mut union = NONE;
        for set in sets.iter().unique() {
            let totals = self.diagrams.with_same_total(set)?;
            union = self.diagrams.or(&union, &totals)?;
        }
        self.diagrams.sums(&union, &self.problem.inputs)
    }
}
