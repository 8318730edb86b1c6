//! The values that the output can have while a call is pending.

use index_vec::{IndexVec, index_vec};

use super::{Exit, FrameId, Graph, NodeId, Operation};

/// Whether false is possible, and whether true is.
pub type Outputs = [bool; 2];

pub const EITHER_OUTPUT: Outputs = [true; 2];

impl Graph {
    /// For each node, the outputs with which a run from output false may reach it. For a call this
    /// covers the whole time until it returns.
    pub fn outputs_at(&self) -> IndexVec<NodeId, Outputs> {
        let sets_output = self.frames_that_set_output();
        let mut outputs = index_vec![[false; 2]; self.nodes.len()];
        let mut pending = vec![(self.entry, false)];
        while let Some((node, output)) = pending.pop() {
            if std::mem::replace(&mut outputs[node][usize::from(output)], true) {
                continue;
            }
            match self.nodes[node].operation {
                Operation::Output { value, next } => pending.push((next, value)),
                Operation::Exit(Exit::Restart) => pending.push((self.entry, output)),
                ref other => pending.extend(other.targets().into_iter().map(|next| (next, output))),
            }
            if let Operation::Call { entry, .. } = self.nodes[node].operation
                && sets_output[self.nodes[entry].frame]
            {
                pending.push((node, !output));
            }
        }
        outputs
    }

    /// Whether each frame sets the output, by itself or in a callee.
    fn frames_that_set_output(&self) -> IndexVec<FrameId, bool> {
        let mut sets_output = index_vec![false; self.frames.len()];
        for node in &self.nodes {
            sets_output[node.frame] |= matches!(node.operation, Operation::Output { .. });
        }
        let sites = self.call_sites();
        for callee in self.callees_first() {
            for &site in &sites[callee] {
                sets_output[self.nodes[site].frame] |= sets_output[callee];
            }
        }
        sets_output
    }
}
