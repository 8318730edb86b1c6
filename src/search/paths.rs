//! Breadth-first search.

use super::{Id, ROOT, System};
use crate::support::{Budget, Halt};

/// A shortest path of at least one step to a configuration that `is_goal` accepts, without its
/// origin. `None` proves that there is none.
pub fn shortest_path<S: System>(
    system: &mut S,
    origin: Id,
    budget: &mut Budget,
    mut is_goal: impl FnMut(&S, Id) -> Result<bool, Halt>,
) -> Result<Option<Vec<Id>>, Halt> {
    // Each parent is stored plus one, so that zero means unseen.
    let (mut parents, mut queue, mut successors) = (Vec::new(), Vec::new(), Vec::new());
    let mut search = || {
        budget.push(&mut queue, origin)?;
        let mut expanded = 0;
        while let Some(&id) = queue.get(expanded) {
            budget.allow_configurations(expanded as u64)?;
            expanded += 1;
            system.successors(id, &mut successors, budget)?;
            budget.cover(&mut parents, system.id_bound())?;
            for next in successors.drain(..) {
                if next != ROOT && is_goal(system, next)? {
                    let ancestors =
                        std::iter::successors(Some(id), |&step| parents[step as usize].checked_sub(1));
                    let mut path: Vec<Id> =
                        [next].into_iter().chain(ancestors.take_while(|&step| step != origin)).collect();
                    path.reverse();
                    return Ok(Some(path));
                }
                if next != origin && parents[next as usize] == 0 {
                    parents[next as usize] = id + 1;
                    budget.push(&mut queue, next)?;
                }
            }
        }
        Ok(None)
    };
    let result = search();
    [parents, queue, successors].into_iter().for_each(|list| budget.release(list));
    result
}
