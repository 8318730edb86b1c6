//! A procedure whose value no caller looks at needs only one way to return.

use index_vec::IndexVec;

use crate::compile::flow::{Exit, FrameId, Graph, NodeId, Operation};

pub fn drop_unused_values(graph: &mut Graph) -> bool {
    let ignores_value = |&site: &NodeId| {
        let [if_false, if_true, _] = graph.call_at(site).1;
        if_false == if_true
    };
    let unused: IndexVec<FrameId, bool> =
        graph.call_sites().iter().map(|sites| sites.iter().all(ignores_value)).collect();
    let mut changed = false;
    for node in &mut graph.nodes {
        if unused[node.frame] && node.operation == Operation::Exit(Exit::True) {
            node.operation = Operation::Exit(Exit::False);
            changed = true;
        }
    }
    changed
}
