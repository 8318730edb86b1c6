//! Proves a population protocol that elects a controller, as the target `protocol` does.
//!
//! Czerner, "Population Protocols Decide Double-exponential Thresholds", DISC 2024, shows that such a protocol is
//! almost self-stabilising. Here the roles are found from the reactions alone, and each premise of the theorem in
//! `docs/prover.md` is checked on them. By that theorem, every fair run ends as a run of the controller does, from
//! some spread of the other agents over its registers. The controller is then proved as a counter system.

mod controller;
mod premises;
mod roles;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::net::Net;
use crate::language::claim::linear::{Affine, Formula};
use crate::network::{Network, ReactionId, RegisterView, SpeciesId, Table};
use crate::prove::counters::{Condition, Goals, Problem, Settled, analyse};
use crate::prove::number_diagrams::Link;
use crate::support::budget::{Budget, Halt};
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
    /// `None` for any number of strays.
    noise: Option<u64>,
    /// The watchers at the start of input 0, less the number of roles.
    surplus: i64,
}

pub enum Finding {
    Proved,
    /// A run that begins with [`Election::opening`] goes wrong.
    WrongAfterOpening(Vec<BigInt>),
    /// A run goes wrong if strays are units of other registers.
    WrongByStrays(Vec<BigInt>),
    /// The controller goes wrong from some spread, which no election is known to leave.
    Suspect(Vec<BigInt>),
}

impl<'a> Election<'a> {
    /// `None` if the network does not look like one, and otherwise the error is the premise that fails.
    pub fn find(table: &'a Table, net: &'a Net<'a>, noise: Option<u64>) -> Option<Result<Self, Halt>> {
        let network = net.network;
        let roles = Roles::guess(network, table)?;
        let watchers = &net.start[roles.watchers[0]].constant;
        let has_others = network
            .species
            .indices()
            .any(|other| other.index() != roles.watchers[0] && !net.start[other.index()].constant.is_zero());
        let surplus = i64::from(watchers.to_i32()?) - (roles.pointers.len() as i64 + 2);
        if has_others || noise.is_some_and(|noise| noise > i32::MAX as u64) {
            return None;
        }
        Some(match premises::check(&roles) {
            Ok(rules) => Ok(Self { net, table, roles, rules, noise, surplus }),
            Err(breach) => Err(Halt::GaveUp(format!(
                "the election's theorem does not apply, as {}",
                explain(breach, network, table)
            ))),
        })
    }

    pub fn settle(&self, budget: &Budget) -> Result<Finding, Halt> {
        let mut controller = Controller::new(&self.roles, &self.rules);
        self.net.pointers().for_each(|species| controller.keep(species));
        let home = controller.counter_of(self.rules.merge.1);
        let elsewhere = Affine::sum_of((0..controller.units.len()).filter(|&counter| counter != home));
        let at_most = |most: u64| elsewhere.clone().less(most).at_least(1).negated();
        let has_enough = Affine::sum_of([0]).at_least(-self.surplus);
        let mut least_wrong = |opinions: &[bool], starts: Formula, inputs: Formula| {
            let assumes = Formula::all([self.net.goals.assumes.clone(), has_enough.clone(), inputs]);
            let goals = Goals { decides: self.net.goals.decides.clone(), assumes };
            self.settled(&mut controller, opinions, starts, budget)?
                .wrong_inputs(&goals, budget)?
                .least(budget)
        };
        let anything = || Formula::Constant(true);

        let Some(suspect) = least_wrong(&[false, true], anything(), anything())? else {
            return match self.surplus {
                0.. => Ok(Finding::Proved),
                _ => Err(Halt::GaveUp("the offset is less than the number of roles".to_owned())),
            };
        };
        if let Some(wrong) = least_wrong(&[false], at_most(0), anything())? {
            return Ok(Finding::WrongAfterOpening(wrong));
        }
        let by_strays = match self.noise {
            Some(0) => None,
            Some(noise) => least_wrong(&[false], at_most(noise), anything())?,
            None if self.surplus == 0 => least_wrong(&[false], anything(), Affine::sum_of([0]).equals(0))?,
            None => None,
        };
        Ok(by_strays.map_or(Finding::Suspect(suspect), Finding::WrongByStrays))
    }

    pub fn input_species(&self) -> SpeciesId {
        SpeciesId::new(self.roles.watchers[0])
    }

    /// The reactions of an election without a quarrel, for this many agents beyond input 0. `None` if it is too long.
    pub fn opening(&self, agents: u64) -> Option<Vec<ReactionId>> {
        let Roles { watchers, pointers, start, meetings, .. } = &self.roles;
        let all = agents.checked_add_signed(self.surplus)?.checked_add(pointers.len() as u64 + 2)?;
        if all.saturating_mul(pointers.len() as u64 + 2) > MOST_FIRINGS {
            return None;
        }
        let (mut counts, mut reactions) = (vec![0; self.table.species_count()], Vec::new());
        counts[watchers[0]] = all;
        for rivals in [&watchers[..]].into_iter().chain(pointers.iter().map(Vec::as_slice)) {
            let first_two = |counts: &[u64]| {
                rivals
                    .iter()
                    .flat_map(|&rival| std::iter::repeat_n(rival, counts[rival] as usize))
                    .next_tuple()
            };
            while let Some((one, other)) = first_two(&counts) {
                let (_, election) = meetings[&pair(one, other)][0];
                self.table.fire(election, &mut counts);
                reactions.push(election);
            }
        }
        reactions.extend(std::iter::repeat_n(self.rules.merge.0, counts[*start] as usize - 1));
        Some(reactions)
    }

    /// Over the inputs of the net.
    fn settled(
        &self,
        controller: &mut Controller,
        opinions: &[bool],
        starts: Formula,
        budget: &Budget,
    ) -> Result<Settled, Halt> {
        let offset = self.surplus + self.noise.unwrap_or(0) as i64;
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
        Ok(Settled { outputs, ensured: ensured.map(over_inputs).transpose()?, held: None })
    }

    /// Where the units of each register are. Fails unless that is the same whatever the opinions of the pointers.
    fn register_map(&self, state: &Position, controller: &Controller) -> Result<Vec<usize>, Halt> {
        if self.net.swapped.is_none() {
            return Ok(Vec::new());
        }
        let is_present = |species: SpeciesId| controller.has(state, species.index());
        let is_plain = |RegisterView { displaced, flipped, .. }: &RegisterView| {
            let has_twin = |&(species, holder): &(SpeciesId, usize)| match self.roles.of[species.index()] {
                Role::Control => true,
                Role::Pointer(_) => self
                    .roles
                    .twin(species.index())
                    .is_some_and(|twin| displaced.contains(&(SpeciesId::new(twin), holder))),
                _ => false,
            };
            let present = displaced.iter().filter(|&&(species, _)| is_present(species));
            flipped.is_empty()
                && displaced.iter().all(has_twin)
                && present.map(|(_, holder)| holder).all_equal()
        };
        let network = self.net.network;
        if network.registers.iter().all(is_plain) {
            Ok(network.holders(is_present))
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
