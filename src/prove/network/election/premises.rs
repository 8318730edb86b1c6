//! The premises of the election's theorem, numbered as in `docs/prover.md`.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::roles::{Pair, Role, Roles, pair};
use crate::network::ReactionId;
use crate::support::graph::adjacency::Adjacency;

/// A control meets a partner. An alarm is a step to the duplicate.
#[derive(Clone, Copy)]
pub struct ControlStep {
    pub partner: usize,
    pub next: usize,
    /// What the partner becomes.
    pub result: usize,
}

/// The reactions of a network of which every premise holds.
pub struct Rules {
    /// By the species of the control.
    pub steps: Vec<Vec<ControlStep>>,
    /// For each pointer and opinion, the value that an election leaves.
    pub elected: Vec<[Option<usize>; 2]>,
    /// A merge, and the unit that it makes.
    pub merge: (ReactionId, usize),
}

/// The premise that fails.
#[derive(Debug, PartialEq, Eq)]
pub enum Breach {
    Shape(ReactionId),
    /// Between these two, a rule is missing.
    Missing(Pair),
    /// Spreading does not give this unit back.
    Unit(usize),
    /// This control may never get to be audited.
    Unaudited(usize),
    Roles,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rule {
    Elect,
    Merge,
    Dismiss,
    Flip,
    /// The watcher spreads its opinion.
    Convert,
    Alarm,
    Control,
}

pub fn check(roles: &Roles) -> Result<Rules, Breach> {
    check_roles(roles)?;
    let mut steps = vec![Vec::new(); roles.of.len()];
    let (mut elected, mut merge) = (vec![[None; 2]; roles.pointers.len()], None);
    let mut present = FxHashSet::default();
    let reactions = roles.meetings.iter().flat_map(|(&reactants, outcomes)| {
        outcomes.iter().map(move |&(products, id)| (id, reactants, products))
    });
    for (id, reactants, products) in reactions.sorted() {
        let both_ways = |[one, other]: Pair| [[one, other], [other, one]];
        let mut readings = both_ways(reactants).into_iter().cartesian_product(both_ways(products));
        let reading =
            readings.find_map(|(before, after)| Some((rule_for(roles, before, after)?, before, after)));
        let (rule, [first, partner], [next, result]) = reading.ok_or(Breach::Shape(id))?;
        present.insert((rule, reactants));
        match (rule, roles.of[first]) {
            (Rule::Elect, Role::Pointer(pointer)) => {
                let winner = *elected[pointer][usize::from(roles.votes[first])].get_or_insert(next);
                if winner != next {
                    return Err(Breach::Shape(id));
                }
            }
            (Rule::Merge, _) => merge = Some((id, result)),
            (Rule::Control | Rule::Alarm, _) => steps[first].push(ControlStep { partner, next, result }),
            _ => {}
        }
    }
    if let Some((_, reactants)) = needed_rules(roles).into_iter().find(|needed| !present.contains(needed)) {
        return Err(Breach::Missing(reactants));
    }
    if let Some(unit) =
        roles.of.iter().positions(|&role| role == Role::Unit).find(|&unit| roles.twin(unit).is_none())
    {
        return Err(Breach::Unit(unit));
    }
    check_audits(roles, &steps)?;
    Ok(Rules { steps, elected, merge: merge.expect("it is a needed rule") })
}

/// Premise 1.
fn check_roles(roles: &Roles) -> Result<(), Breach> {
    let Roles { of, votes, watchers, start, pointers, .. } = roles;
    let with_role = |wanted: Role| of.iter().positions(move |&role| role == wanted);
    let holds = watchers.map(|watcher| votes[watcher]) == [false, true]
        && with_role(Role::Watcher).eq(pair(watchers[0], watchers[1]))
        && with_role(Role::Duplicate).count() == 1
        && (of[*start], votes[*start]) == (Role::Control, false)
        && !pointers.is_empty()
        && pointers
            .iter()
            .enumerate()
            .all(|(pointer, values)| with_role(Role::Pointer(pointer)).eq(values.iter().copied()));
    if holds { Ok(()) } else { Err(Breach::Roles) }
}

/// Premise 2: the first reactant becomes the first product.
fn rule_for(roles: &Roles, [first, second]: Pair, [first_after, second_after]: Pair) -> Option<Rule> {
    use Role::*;
    let Roles { of, votes, watchers, start, conversions, .. } = roles;
    let vote = votes[first];
    let agree = |others: &[usize]| others.iter().all(|&other| votes[other] == vote);
    let is_last = |pointer: usize| pointer + 1 == roles.pointers.len();
    let (rule, holds) = match [first, second, first_after, second_after].map(|species| of[species]) {
        [Watcher, Watcher, Watcher, Pointer(0)] => {
            (Rule::Elect, first_after == watchers[0] && !votes[second_after])
        }
        [Pointer(own), Pointer(rival), Pointer(winner), loser] => {
            let moves_on = match is_last(own) {
                true => second_after == *start,
                false => loser == Pointer(own + 1) && agree(&[second_after]),
            };
            (Rule::Elect, [rival, winner] == [own; 2] && agree(&[second, first_after]) && moves_on)
        }
        [Control, Control, Control, Unit] => (Rule::Merge, [first, second, first_after] == [*start; 3]),
        [Duplicate, Duplicate | Control, Watcher, Unit] => {
            (Rule::Dismiss, (second == first || second == *start) && first_after == watchers[0])
        }
        [Duplicate, Watcher, Duplicate, Watcher] => (Rule::Flip, true),
        [Watcher, follower @ (Unit | Pointer(_)), Watcher, converted] => {
            let is_converted = conversions[second] == Some(second_after) && converted == follower;
            (
                Rule::Convert,
                first_after == first && is_converted && !agree(&[second]) && agree(&[second_after]),
            )
        }
        [Control, Watcher, Duplicate, _] => (Rule::Alarm, second_after == second),
        [Control, Pointer(_), Duplicate, _] => (Rule::Alarm, second_after == second && agree(&[second])),
        [Control, Watcher, Control, Watcher] => (
            Rule::Control,
            first_after != *start && agree(&[second]) && votes[first_after] == votes[second_after],
        ),
        [Control, partner @ (Unit | Pointer(_)), Control, result] => (
            Rule::Control,
            first_after != *start && result == partner && agree(&[second, first_after, second_after]),
        ),
        _ => return None,
    };
    holds.then_some(rule)
}

/// Premise 3.
fn needed_rules(roles: &Roles) -> Vec<(Rule, Pair)> {
    let mut needed = vec![(Rule::Merge, [roles.start; 2])];
    let elections = |rivals: Vec<usize>| {
        rivals
            .into_iter()
            .array_combinations_with_replacement()
            .map(|[one, other]| (Rule::Elect, pair(one, other)))
    };
    needed.extend(elections(roles.watchers.into()));
    for (pointer, vote) in (0..roles.pointers.len()).cartesian_product([false, true]) {
        // More than the network has cannot all be there.
        needed.extend(elections(roles.values(pointer, vote).collect()).take(roles.meetings.len() + 1));
    }
    for (species, role) in roles.of.iter().enumerate() {
        let with_dissenter = pair(species, roles.watchers[usize::from(!roles.votes[species])]);
        match role {
            Role::Watcher => {}
            Role::Unit | Role::Pointer(_) => needed.push((Rule::Convert, with_dissenter)),
            Role::Control => needed.push((Rule::Alarm, with_dissenter)),
            Role::Duplicate => {
                needed.push((Rule::Dismiss, [species; 2]));
                needed.extend(roles.watchers.map(|watcher| (Rule::Flip, pair(species, watcher))));
            }
        }
    }
    needed
}

/// Premise 5: whatever the pointers and the registers hold, each control can get to an audit point or to an alarm.
fn check_audits(roles: &Roles, steps: &[Vec<ControlStep>]) -> Result<(), Breach> {
    let is_alarm = |step: &ControlStep| roles.of[step.next] == Role::Duplicate;
    let is_audit_point = |control: usize| {
        let Some([one, other]) = roles.values(0, roles.votes[control]).collect_array() else { return false };
        [[one, other], [other, one]].into_iter().any(|[expected, alarming]| {
            steps[control].iter().any(|step| step.partner == alarming && is_alarm(step))
                && steps[control].iter().any(|step| (step.partner, step.result) == (expected, alarming))
        })
    };
    let mut gets_there = (0..steps.len())
        .map(|species| match roles.of[species] {
            Role::Control => is_audit_point(species),
            other => other == Role::Duplicate,
        })
        .collect_vec();
    let is_sure = |control: usize, gets_there: &[bool]| {
        let vote = roles.votes[control];
        let is_served = |partner: usize| {
            steps[control].iter().any(|step| step.partner == partner && gets_there[step.next])
        };
        steps[control].iter().any(|step| match roles.of[step.partner] {
            Role::Watcher => is_served(roles.watchers[usize::from(vote)]),
            Role::Pointer(pointer) => roles.values(pointer, vote).all(is_served),
            _ => false,
        })
    };
    let edges =
        steps.iter().enumerate().flat_map(|(control, own)| own.iter().map(move |step| (step.next, control)));
    let sources = Adjacency::new(steps.len(), edges);
    let mut pending = gets_there.iter().positions(|&is_there| is_there).collect_vec();
    while let Some(reached) = pending.pop() {
        for control in sources.of(reached) {
            if !gets_there[control] && is_sure(control, &gets_there) {
                gets_there[control] = true;
                pending.push(control);
            }
        }
    }
    let stuck = (0..steps.len()).find(|&species| roles.of[species] == Role::Control && !gets_there[species]);
    stuck.map_or(Ok(()), |control| Err(Breach::Unaudited(control)))
}
