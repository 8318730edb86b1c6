//! The invariants that every pass must keep.

use super::{Exit, Graph, MAIN_FRAME, NodeId, Operation};
use crate::support::graph::adjacency::Adjacency;

impl Graph {
    /// Says which invariant is broken, if any.
    pub(super) fn verify(&self) -> Result<(), String> {
        let is_in = |node: NodeId, frame| self.nodes.get(node).is_some_and(|node| node.frame == frame);
        if !is_in(self.entry, MAIN_FRAME) {
            return Err("the entry is outside the main frame".into());
        }
        let swapped: rustc_hash::FxHashSet<_> = self.swap_classes.iter().flatten().collect();
        for (id, node) in self.nodes.iter_enumerated() {
            let fault = match &node.operation {
                _ if !node.operation.successors().iter().all(|&target| is_in(target, node.frame)) => {
                    "has a successor outside its frame"
                }
                Operation::Call { entry, .. }
                    if self.nodes.get(*entry).is_none() || is_in(*entry, MAIN_FRAME) =>
                {
                    "calls no procedure"
                }
                Operation::Exit(Exit::False | Exit::True) if node.frame == MAIN_FRAME => {
                    "returns from the main frame"
                }
                Operation::Swap { first, second, .. }
                    if !(swapped.contains(first) && swapped.contains(second)) =>
                {
                    "swaps registers that are already resolved"
                }
                Operation::Switch { map, cases } => {
                    let values = self.maps[*map].value_count();
                    if cases.len() == values && cases.iter().all(|&(new, _)| (new as usize) < values) {
                        continue;
                    }
                    "does not cover the values of its map"
                }
                _ => continue,
            };
            return Err(format!("n{} {fault}", id.index()));
        }
        if self.callees_first().len() < self.frames.len() {
            return Err("the calls form a cycle".into());
        }
        self.verify_copies()?;
        self.verify_exits()
    }

    /// Each call of a folded procedure must say which copy it means.
    fn verify_copies(&self) -> Result<(), String> {
        let sites = self.call_sites();
        for (id, node) in self.nodes.iter_enumerated() {
            if let Operation::TellApart(cases) = &node.operation {
                let has_case =
                    |&site: &NodeId| self.copy_called_at(site).is_some_and(|copy| copy < cases.len());
                if node.frame == MAIN_FRAME || !sites[node.frame].iter().all(has_case) {
                    return Err(format!("n{} cannot tell the copies apart", id.index()));
                }
            }
        }
        Ok(())
    }

    /// A call must have a successor for each exit that its entry leads to.
    fn verify_exits(&self) -> Result<(), String> {
        let edges = self.nodes.iter_enumerated().flat_map(|(id, node)| {
            node.operation.successors().into_iter().map(move |next| (next.index(), id.index()))
        });
        let predecessors = Adjacency::new(self.nodes.len(), edges);
        for exit in Exit::ALL {
            let is_exit = |&id: &NodeId| self.nodes[id].operation == Operation::Exit(exit);
            let mut pending: Vec<NodeId> = self.nodes.indices().filter(is_exit).collect();
            let mut leads_there = index_vec::index_vec![false; self.nodes.len()];
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut leads_there[node], true) {
                    pending.extend(predecessors.of(node.index()).map(NodeId::new));
                }
            }
            for (id, node) in self.nodes.iter_enumerated() {
                if let Operation::Call { entry, exits } = node.operation
                    && leads_there[entry]
                    && exits[exit as usize].is_none()
                {
                    return Err(format!("n{} has no successor for {exit:?}", id.index()));
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::program::Program;
    use crate::support::Source;

    fn complaint_after(damage: impl Fn(&mut Operation, NodeId)) -> String {
        let text = "registers x; proc main() { while p() { x -> x; } } proc p() { return detect x; }";
        let mut graph = Graph::new(&Program::parse(&Source::new("test", text)).unwrap());
        assert_eq!(graph.verify(), Ok(()));
        let entry = graph.entry;
        graph.nodes.iter_mut().for_each(|node| damage(&mut node.operation, entry));
        graph.verify().unwrap_err()
    }

    #[test]
    fn rejects_a_jump_between_frames() {
        let complaint = complaint_after(|operation, entry| {
            if let Operation::Transfer { next, .. } = operation {
                *next = entry;
            }
        });
        assert!(complaint.ends_with("has a successor outside its frame"), "{complaint}");
    }

    #[test]
    fn rejects_a_lost_return() {
        let complaint = complaint_after(|operation, _| {
            if let Operation::Call { exits, .. } = operation {
                exits[Exit::True as usize] = None;
            }
        });
        assert!(complaint.ends_with("has no successor for True"), "{complaint}");
    }
}
