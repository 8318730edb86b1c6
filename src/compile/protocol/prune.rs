//! Removes the states that can never appear, and the rules that need them.
//!
//! A rule among the remaining states makes only remaining states. So every start made of them,
//! noisy or not, has the runs that it had before.

use index_vec::{Idx, IndexVec};

use super::{Protocol, Rules, StateId};
use crate::network::can_appear;

pub fn remove_impossible_states(protocol: &mut Protocol) {
    let Protocol { states, rules: Rules::Listed(rules), inputs, registers, midway, .. } = protocol else {
        return;
    };
    let mut present: Vec<StateId> = states.indices().filter(|&state| states[state].initial > 0).collect();
    present.extend(inputs.iter().map(|input| input.species));
    if inputs.iter().all(|input| input.name.is_none()) {
        // Without `inputs`, a program is meant to work from any contents of its registers.
        present.extend(registers.iter().flat_map(|register| &register.units));
    }
    let sides = rules.iter().map(|rule| [&rule.reactants, &rule.products].map(|side| side.iter().copied()));
    let mut can_appear = can_appear(states.len(), present, sides);
    // Readers of the output expect a species for each answer.
    for answer in [false, true] {
        if let Some(voter) = states.position(|state| state.vote == Some(answer)) {
            can_appear[voter] = true;
        }
    }

    let new_ids = retain(states, &can_appear);
    let renumber = |state: &mut StateId| new_ids[*state].map(|new| *state = new).is_some();
    rules.retain_mut(|rule| rule.reactants.iter_mut().chain(&mut rule.products).all(renumber));
    inputs.retain_mut(|input| renumber(&mut input.species));
    midway.retain_mut(renumber);
    for register in registers {
        register.units.retain_mut(renumber);
        register.displaced.retain_mut(|(state, _)| renumber(state));
        register.flipped.retain_mut(|(state, _)| renumber(state));
    }
}

/// Keeps the marked entries, and returns the new index of each.
pub fn retain<I: Idx, T>(
    entries: &mut IndexVec<I, T>,
    is_kept: &IndexVec<I, bool>,
) -> IndexVec<I, Option<I>> {
    let all = std::mem::take(entries);
    all.into_iter().zip(is_kept).map(|(entry, &is_kept)| is_kept.then(|| entries.push(entry))).collect()
}
