//! Turns a wrong bottom component into a run in the source's terms.

use itertools::Itertools;

use super::judge::Fault;
use super::trace::{Lasso, Step};
use crate::language::claim::ClaimKind;
use crate::network::{Network, Probe, SpeciesId};
use crate::search::{Bottom, Id, NetworkSystem, ROOT, System, shortest_path};
use crate::support::{Budget, Exceeded, Halt};

const BREAKS_ALWAYS: &str = "There `always` does not hold.";

/// A system that can put its runs in the source's terms.
pub(super) trait Traced: System + Sized {
    fn output(&self, id: Id) -> Option<bool>;

    fn show(&self, id: Id) -> String;

    /// Whether a saved trace may show the configuration so.
    fn is_shown_as(&self, id: Id, text: &str) -> bool {
        self.show(id) == text
    }

    /// The start that a saved trace shows so.
    fn find_start(&mut self, text: &str, budget: &mut Budget) -> Result<Option<Id>, Exceeded> {
        let mut starts = Vec::new();
        self.successors(ROOT, &mut starts, budget)?;
        Ok(starts.into_iter().find(|&id| self.is_shown_as(id, text)))
    }

    fn count(&self, id: Id, probe: Probe) -> u128;

    /// The line and action of one of the successors that were just listed for `from`.
    fn label(&self, from: Id, choice: usize, choices: usize) -> Step;

    /// Why a configuration has no successor.
    fn dead_end(&self, id: Id) -> String;

    /// The first step from a configuration that `is_wanted` accepts, with where it leads.
    fn find_step(
        &mut self,
        from: Id,
        budget: &mut Budget,
        is_wanted: impl Fn(&Self, &Step, Id) -> bool,
    ) -> Result<Option<(Step, Id)>, Exceeded> {
        let mut successors = Vec::new();
        self.successors(from, &mut successors, budget)?;
        let labels =
            (0..successors.len()).map(|choice| self.label(from, choice, successors.len())).collect_vec();
        // A restart is one step that leads to any start.
        if successors == [ROOT] {
            successors.clear();
            self.successors(ROOT, &mut successors, budget)?;
        }
        let found = labels.iter().cycle().zip(&successors).find(|&(label, &to)| is_wanted(self, label, to));
        let found = found.map(|(label, &to)| (Step { state: self.show(to), ..label.clone() }, to));
        budget.release(successors);
        Ok(found)
    }
}

impl Lasso {
    /// A short way into the component, and a loop in it that shows the fault.
    pub fn through(
        system: &mut impl Traced,
        bottom: &Bottom,
        fault: Fault,
        budget: &mut Budget,
    ) -> Result<Self, Halt> {
        let is_member = |id: Id| bottom.members.binary_search(&id).is_ok();
        let mut way = match shortest_path(system, ROOT, budget, |_, id| Ok(is_member(id))) {
            Ok(Some(shortest)) => shortest,
            _ => bottom.path.clone(),
        };
        way.retain(|&id| id != ROOT);
        let entry = *way.last().ok_or(Exceeded::Memory)?;
        let round = loop_from(system, entry, fault, budget)?;

        let output = system.output(entry).map_or("no output".to_owned(), |output| format!("output {output}"));
        let ending = match fault {
            Fault::Ensures(_) if round.len() == 1 => {
                format!("It stays there, where `ensures` does not hold: {}.", system.dead_end(entry))
            }
            Fault::Ensures(failing) => {
                let failing = system.show(failing);
                format!("`ensures` does not hold at {failing}, to which every fair run from here returns.")
            }
            _ if round.len() == 1 => format!("It stays there with {output}: {}.", system.dead_end(entry)),
            _ if is_member(ROOT) => {
                "Every run from here restarts for ever, and a restart may set the output either way."
                    .to_owned()
            }
            Fault::Output(Some(_)) => format!("Every run from here keeps {output} for ever."),
            Fault::Output(None) => "No fair run from here settles on an output.".to_owned(),
        };
        let (steps, r#loop) = (steps_along(system, &way, budget)?, steps_along(system, &round, budget)?);
        Ok(Self { start: system.show(way[0]), steps, r#loop, ending })
    }

    /// The way ends where `always` does not hold.
    pub fn breaking_always(system: &mut impl Traced, way: &[Id], budget: &mut Budget) -> Result<Self, Halt> {
        let (start, steps) = (system.show(way[0]), steps_along(system, way, budget)?);
        Ok(Self { start, steps, r#loop: Vec::new(), ending: BREAKS_ALWAYS.to_owned() })
    }

    /// For a configuration that breaks `always`, or whose fault is proved to stay.
    pub fn without_steps(network: &Network, counts: &[u64], broken: ClaimKind) -> Self {
        let start = show_molecules(network, (0..).map(SpeciesId::new).zip(counts.iter().copied()));
        let ending = match broken {
            ClaimKind::Always => BREAKS_ALWAYS,
            ClaimKind::Ensures => "No reaction that can still fire changes that `ensures` fails.",
            _ => "No reaction that can still fire changes the output.",
        };
        Self { start, steps: Vec::new(), r#loop: Vec::new(), ending: ending.to_owned() }
    }
}

/// From `entry` past the fault and back, with both ends. At a dead end it is `entry` alone.
fn loop_from(
    system: &mut impl Traced,
    entry: Id,
    fault: Fault,
    budget: &mut Budget,
) -> Result<Vec<Id>, Halt> {
    let first_output = system.output(entry);
    let outward = match fault {
        Fault::Output(None) => {
            shortest_path(system, entry, budget, |system, id| Ok(system.output(id) != first_output))?
        }
        Fault::Ensures(failing) if failing != entry => {
            shortest_path(system, entry, budget, |_, id| Ok(id == failing))?
        }
        _ => None,
    };
    let mut round = vec![entry];
    round.extend(outward.unwrap_or_default());
    let turning_point = round[round.len() - 1];
    round.extend(shortest_path(system, turning_point, budget, |_, id| Ok(id == entry))?.unwrap_or_default());
    round.retain(|&id| id != ROOT);
    Ok(round)
}

pub fn steps_along(system: &mut impl Traced, way: &[Id], budget: &mut Budget) -> Result<Vec<Step>, Halt> {
    let mut steps = Vec::new();
    for (&from, &to) in way.iter().tuple_windows() {
        budget.poll()?;
        let (step, _) =
            system.find_step(from, budget, |_, _, next| next == to)?.expect("the way follows the steps");
        budget.charge(step.action.len() + step.state.len())?;
        budget.push(&mut steps, step)?;
    }
    Ok(steps)
}

impl Traced for NetworkSystem<'_> {
    fn output(&self, id: Id) -> Option<bool> {
        NetworkSystem::output(self, id)
    }

    fn show(&self, id: Id) -> String {
        let molecules = show_molecules(self.network, self.counts(id));
        match self.crashes_left(id) {
            0 => molecules,
            left => format!("{molecules} (up to {left} may crash)"),
        }
    }

    fn count(&self, id: Id, probe: Probe) -> u128 {
        self.network.count_among(probe, self.counts(id))
    }

    fn label(&self, _: Id, choice: usize, _: usize) -> Step {
        let reaction = self.table.reaction(self.last_enabled()[choice]);
        let mut reactants =
            reaction.reactants.iter().filter_map(|&(species, _)| self.network.species.get(species));
        if reactants.clone().count() < reaction.reactants.len() {
            let action = reactants
                .next()
                .map_or("one crash does not happen".to_owned(), |victim| format!("{} crashes", victim.name));
            return Step { action, ..Step::default() };
        }
        let placed = self.network.origin_of(&reaction);
        let (line, file) = placed.map(|species| (species.line, species.file.clone())).unwrap_or_default();
        Step { line, file, action: self.network.show_reaction(&reaction), ..Step::default() }
    }

    fn dead_end(&self, _: Id) -> String {
        "no reaction can fire".to_owned()
    }
}

fn show_molecules(network: &Network, counts: impl Iterator<Item = (SpeciesId, u64)>) -> String {
    let show = |(species, count): (SpeciesId, u64)| match (&network.species[species].name, count) {
        (name, 1) => name.clone(),
        (name, _) => format!("{count} {name}"),
    };
    let molecules = counts.filter(|&(_, count)| count > 0).map(show).join(" + ");
    if molecules.is_empty() { "no molecules".to_owned() } else { molecules }
}
