//! Chooses the control states at which duplicates of the control can be found out.

use index_vec::{IndexVec, index_vec};

use super::controller::{Control, ControlId, Item};

/// A set of states that a control can reach from anywhere, whatever the registers and pointers
/// hold. It has every state that can block, and a state of every cycle of sure steps.
pub fn audit_points(controls: &IndexVec<ControlId, Control>) -> IndexVec<ControlId, bool> {
    let escapes: IndexVec<ControlId, Vec<ControlId>> = controls.iter().map(sure_successors).collect();
    let mut is_point: IndexVec<ControlId, bool> = escapes.iter().map(Vec::is_empty).collect();
    let (mut is_seen, mut is_open) = (index_vec![false; controls.len()], index_vec![false; controls.len()]);
    for root in controls.indices() {
        let mut path = Vec::new();
        let mut candidate = Some(root);
        loop {
            if let Some(control) = candidate.take() {
                is_point[control] |= is_open[control];
                if !std::mem::replace(&mut is_seen[control], true) {
                    is_open[control] = true;
                    path.push((control, escapes[control].iter()));
                }
            }
            let Some((control, remaining)) = path.last_mut() else { break };
            candidate = remaining.next().copied();
            if candidate.is_none() {
                is_open[*control] = false;
                path.pop();
            }
        }
    }
    is_point
}

/// Where the control ends up if it needs no unit: the step that it can take alone, or else any
/// of its steps on a pointer, which cover all of the pointer's values.
fn sure_successors(control: &Control) -> Vec<ControlId> {
    match control.steps.iter().find(|step| step.takes.is_none()) {
        Some(alone) => vec![alone.next],
        None => {
            let on_pointer =
                control.steps.iter().filter(|step| matches!(step.takes, Some(Item::Pointer(..))));
            on_pointer.map(|step| step.next).collect()
        }
    }
}
