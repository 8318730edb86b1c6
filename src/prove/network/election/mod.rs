//! Proves a population protocol that elects a controller, as the target `protocol` does.
//!
//! Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024, shows that such a protocol is
//! almost self-stabilising. Here the roles are found from the reactions alone, and each premise of the theorem in
//! `docs/prover.md` is checked on them. By that theorem, every fair run ends as a run of the controller does, from
//! some spread of the other agents over its registers. The controller is then proved as a counter system.

mod controller;
mod premises;
mod roles;

use std::iter::repeat_n;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::net::Net;
use crate::language::claim::linear::{Affine, Formula};
use crate::network::{Network, RegisterView, SpeciesId, Table};
use crate::prove::counters::{Condition, Goals, Problem, Settled, Technique, analyse};
use crate::prove::finder::{Finder, TRACE_SEARCH, for_trace};
use crate::prove::inputs::Cases;
use crate::prove::number_diagrams::Link;
use crate::prove::report::{Conclusion, ProofMethod, Settlement};
use crate::prove::schedule::Answer;
use crate::support::{Budget, Halt};
use crate::verify::{Found, Lead};
use controller::{Controller, Position};
use premises::{Breach, Rules};
use roles::{Role, Roles, pair};

const MOST_FIRINGS: u64 = 500_000;

pub struct Election<'a> {
    net: &'a Net<'a>,
    /// The network's own reactions.
    table: &'a Table,
    roles: Roles,
    rules: Rules,
    cases: &'a Cases,
    /// The watchers at the start of input 0, less the number of roles.
    surplus: i64,
}

/// `None` if the network does not look like an election.
pub(super) fn prove(net: &Net, finder: &Finder, budget: &Budget) -> Answer {
    let Some(election) = Election::find(net, finder).transpose()? else { return Ok(None) };
    net.require_whole_swaps()?;
    net.assumed(budget)?;
    let mut controller = Controller::new(&election.roles, &election.rules);
    net.pointers().for_each(|species| controller.keep(species));
    let home = controller.counter_of(election.rules.merge.1);
    let elsewhere = Affine::sum_of((0..controller.units.len()).filter(|&counter| counter != home));
    let at_most_elsewhere = |most: u64| elsewhere.clone().less(most).at_least(1).negated();
    // The theorem is about inputs that bring a watcher for each role.
    let has_enough = Affine::sum_of([0]).at_least(-election.surplus);
    let mut least_wrong = |opinions: &[bool], spreads: Formula, inputs: Formula| {
        let assumes = Formula::all([net.goals.assumes.clone(), has_enough.clone(), inputs]);
        let goals = Goals { decides: net.goals.decides.clone(), assumes };
        let (settled, technique) = election.settled(&mut controller, opinions, spreads, budget)?;
        Ok::<_, Halt>((settled.wrong_inputs(&goals, budget)?.least(budget)?, technique))
    };
    let answer = |conclusion, technique| {
        Ok(Some(Settlement {
            technique: Some(technique),
            ..Settlement::by(ProofMethod::Election, conclusion)
        }))
    };
    let refuted = |wrong: Vec<BigInt>, found, technique| match found {
        Found::Nothing if net.may_see_half_steps => Err(Halt::GaveUp(finder.doubt_of_half_steps(&wrong))),
        found => answer(finder.refutation(wrong, found), technique),
    };
    let anything = || Formula::Constant(true);

    // Every fair run ends as a run of the controller does, from some spread and with the pointers as elections under
    // some opinions leave them. So a controller that is right from all of these is a proof.
    let (suspect, technique) = least_wrong(&[false, true], anything(), anything())?;
    let Some(suspect) = suspect else {
        return match election.surplus {
            0.. => answer(Conclusion::Proved, technique),
            _ => Err(Halt::GaveUp("the offset is less than the number of roles".to_owned())),
        };
    };
    // A fault refutes only from a start that some run gets to. An election without a quarrel leaves each opinion false,
    // and each unit in the register that merges fill.
    if let (Some(wrong), technique) = least_wrong(&[false], at_most_elsewhere(0), anything())? {
        let found = finder.follow(&wrong, |counts| election.opening(counts), &for_trace(budget))?;
        return refuted(wrong, found, technique);
    }
    // A stray may be a unit of any register. Without an input or a surplus, every unit is a stray.
    let by_strays = match election.cases.noise {
        Some(0) => None,
        Some(noise) => Some((at_most_elsewhere(noise), anything())),
        None => (election.surplus == 0).then(|| (anything(), Affine::sum_of([0]).equals(0))),
    };
    if let Some((spreads, inputs)) = by_strays
        && let (Some(wrong), technique) = least_wrong(&[false], spreads, inputs)?
    {
        let found = finder.search(&wrong, &for_trace(budget))?;
        return refuted(wrong, found, technique);
    }
    if let Found::Fault(trace) = finder.search(&suspect, &budget.for_search(TRACE_SEARCH))? {
        return answer(Conclusion::Refuted { counts: suspect, trace }, technique);
    }
    let input = finder.cases.show(&suspect);
    Err(Halt::GaveUp(format!(
        "for {input}, the controller goes wrong from a spread that no election was found to leave"
    )))
}

impl<'a> Election<'a> {
    /// `None` if the network does not look like one, and otherwise the error is the premise that fails.
    pub fn find(net: &'a Net<'a>, finder: &'a Finder<'a>) -> Option<Result<Self, Halt>> {
        let (network, table, cases) = (net.network, finder.refuter.table(), finder.cases);
        let roles = Roles::guess(network, table)?;
        let watchers = &net.start[roles.watchers[0]].constant;
        let mut others = (0..network.species.len()).filter(|&other| other != roles.watchers[0]);
        let has_others = others.any(|other| !net.start[other].constant.is_zero());
        let surplus = i64::from(watchers.to_i32()?) - (roles.pointers.len() as i64 + 2);
        if has_others || cases.noise.is_some_and(|noise| noise > i32::MAX as u64) {
            return None;
        }
        let rules = premises::check(&roles).map_err(|breach| {
            let why = explain(breach, network, table);
            Halt::GaveUp(format!("the election's theorem does not apply, as {why}"))
        });
        Some(rules.map(|rules| Self { net, table, roles, rules, cases, surplus }))
    }

    /// The reactions of an election without a quarrel, in which any strays are watchers. `None` if it is too long.
    pub fn opening(&self, input: &[u64]) -> Option<Lead> {
        let agents = input[0] + self.cases.split(input).1;
        let Roles { watchers, pointers, start, meetings, .. } = &self.roles;
        let all = agents.checked_add_signed(self.surplus)?.checked_add(pointers.len() as u64 + 2)?;
        if all.saturating_mul(pointers.len() as u64 + 2) > MOST_FIRINGS {
            return None;
        }
        let (mut counts, mut reactions) = (vec![0; self.table.species_count()], Vec::new());
        counts[watchers[0]] = all;
        for rivals in [&watchers[..]].into_iter().chain(pointers.iter().map(Vec::as_slice)) {
            let first_two = |counts: &[u64]| {
                rivals.iter().flat_map(|&rival| repeat_n(rival, counts[rival] as usize)).next_tuple()
            };
            while let Some((one, other)) = first_two(&counts) {
                let (_, election) = meetings[&pair(one, other)][0];
                self.table.fire(election, &mut counts);
                reactions.push(election);
            }
        }
        reactions.extend(repeat_n(self.rules.merge.0, counts[*start] as usize - 1));
        Some(Lead::Firings(reactions))
    }

    /// The inputs of the net on which the controller settles, from these starts.
    fn settled(
        &self,
        controller: &mut Controller,
        opinions: &[bool],
        starts: Formula,
        budget: &Budget,
    ) -> Result<(Settled, Technique), Halt> {
        let offset = self.surplus + self.cases.noise.unwrap_or(0) as i64;
        let (system, states) = controller.unfold(opinions, budget)?;
        let outputs = states.iter().map(|state| controller.output(state)).collect_vec();
        let mut ensures = None;
        if let Some(formula) = self.net.ensures_formula()? {
            let maps: Vec<_> =
                states.iter().map(|state| self.register_map(state, controller)).try_collect()?;
            let formula_for =
                |map: &Vec<usize>| self.on_counters(&self.net.resolved(formula, map), controller, offset);
            ensures = Some(Condition::new(maps, formula_for)?);
        }
        let outputs = match self.net.goals.decides {
            Some(_) => Condition::of_outputs(&outputs),
            None => [(); 2].map(|()| Condition::on_counts(Formula::Constant(false), states.len())),
        };
        let (inputs, offsets) = (vec![(0..system.counters).collect()], vec![offset]);
        let problem =
            Problem { system, starts, inputs, offsets, keeps_total: true, outputs, ensures, always: None };
        let findings = analyse(&problem.in_good_order(), &Goals::NONE, budget)?;
        let Settled { outputs: [on_false, on_true], ensured, .. } = findings.settled;
        // A stray counts as one more molecule of input.
        let over_inputs = |totals| Link::ToTotal(self.net.inputs).preimage(&totals, budget);
        let outputs = [over_inputs(on_false)?, over_inputs(on_true)?];
        let ensured = ensured.map(over_inputs).transpose()?;
        Ok((Settled { outputs, ensured, held: None }, findings.technique))
    }

    /// Where the units of each register are. Fails unless that is the same whatever the opinions of the pointers.
    fn register_map(&self, state: &Position, controller: &Controller) -> Result<Vec<usize>, Halt> {
        if self.net.swapped.is_none() {
            return Ok(Vec::new());
        }
        let is_present = |species: SpeciesId| controller.has(state, species.index());
        let is_plain = |RegisterView { displaced, flipped, .. }: &RegisterView| {
            let has_twin = |&(species, location): &(SpeciesId, usize)| match self.roles.of[species.index()] {
                Role::Control => true,
                Role::Pointer(_) => self
                    .roles
                    .twin(species.index())
                    .is_some_and(|twin| displaced.contains(&(SpeciesId::new(twin), location))),
                _ => false,
            };
            let present = displaced.iter().filter(|&&(species, _)| is_present(species));
            flipped.is_empty()
                && displaced.iter().all(has_twin)
                && present.map(|(_, location)| location).all_equal()
        };
        let network = self.net.network;
        if network.registers.iter().all(is_plain) {
            Ok(network.locations(is_present))
        } else {
            Err(self.net.lost_register())
        }
    }

    /// The formula in terms of the controller's counters, if they tell its value.
    ///
    /// In the end, each agent has a role or is a unit. The theorem tells how many units each register has, but not their
    /// opinions, which the watcher may change at any time. Nor does it tell an input from a stray. So a sum must count no
    /// species but units, give a unit and its twin one factor, and give the input and the strays one factor too.
    fn on_counters(&self, formula: &Formula, controller: &Controller, offset: i64) -> Result<Formula, Halt> {
        let inputs = self.net.inputs;
        let counterpart = |unknown: usize| match unknown.checked_sub(inputs) {
            // Unknown 0 is the input, and with any number of strays, unknown 1 is that number.
            None => Some(inputs - 1 - unknown),
            Some(species) if self.roles.of[species] == Role::Unit => Some(inputs + self.roles.twin(species)?),
            Some(_) => None,
        };
        for quantity in formula.quantities() {
            for (unknown, factor) in &quantity.sum {
                if counterpart(*unknown).is_none_or(|other| quantity.coefficient(other) != *factor) {
                    let reason = "the election's theorem tells only how many units each register ends with";
                    return Err(Halt::GaveUp(reason.to_owned()));
                }
            }
        }
        // Counterparts have one factor, so the first of them can stand for their sum, and the other for 0. The sum of a
        // unit and its twin is their counter. That of the input and the strays is all units but those of the offset.
        Ok(formula.substituted(&|unknown| match unknown.checked_sub(inputs) {
            None if unknown == 0 => Affine::sum_of(0..controller.units.len()).less(offset),
            Some(unit) if controller.units.contains(&unit) => Affine::sum_of([controller.counter_of(unit)]),
            _ => Affine::constant(0),
        }))
    }
}

fn explain(breach: Breach, network: &Network, table: &Table) -> String {
    let name = |species: usize| &network.species[species].name;
    match breach {
        Breach::Shape(reaction) => {
            format!("`{}` is none of its rules", network.show_reaction(&table.reaction(reaction)))
        }
        Breach::Missing([one, other]) => format!("a rule for `{} + {}` is missing", name(one), name(other)),
        Breach::Unit(unit) => format!("the watcher turns `{}` into another unit", name(unit)),
        Breach::Unaudited(control) => format!("`{}` may never meet the auditor", name(control)),
        Breach::Roles => "the species do not fall into its roles".to_owned(),
    }
}
