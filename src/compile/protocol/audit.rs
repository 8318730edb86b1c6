//! Chooses the control states at which duplicates of the control can be found out.

use index_vec::IndexVec;

use super::controller::{Control, ControlId, Item};
use crate::support::graph::post_order;

/// A set of states that a control can reach from anywhere, whatever the registers and pointers
/// hold. It has every state that can block, and a state of every cycle of sure transitions.
pub fn audit_points(controls: &IndexVec<ControlId, Control>) -> IndexVec<ControlId, bool> {
    let escapes: IndexVec<ControlId, Vec<ControlId>> = controls.iter().map(sure_successors).collect();
    let mut is_point: IndexVec<ControlId, bool> = escapes.iter().map(Vec::is_empty).collect();
    post_order(&escapes, controls.indices(), |&next| next, |_, &on_cycle| is_point[on_cycle] = true);
    is_point
}

/// Where the control ends up if it needs no unit: the transition that it can take alone, or else any
/// of those on a pointer, which cover all of the pointer's values.
fn sure_successors(Control { transitions, .. }: &Control) -> Vec<ControlId> {
    if let Some(alone) = transitions.iter().find(|each| each.takes.is_none()) {
        return vec![alone.next];
    }
    let on_pointer = transitions.iter().filter(|each| matches!(each.takes, Some(Item::Pointer(..))));
    on_pointer.map(|each| each.next).collect()
}
