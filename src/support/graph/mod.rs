//! Graphs, and searches of them without recursion.

pub(crate) mod adjacency;
pub(crate) mod breadth_first;
pub(crate) mod partition;

use index_vec::{Idx, IndexVec, index_vec};

/// The nodes in the order in which a depth-first search from each root in turn leaves them.
/// Without a cycle, each comes after its successors.
///
/// `on_cycle` gets each edge that leads back into the path of the search, and that path.
pub fn post_order<Node: Idx, Edge>(
    edges: &IndexVec<Node, Vec<Edge>>,
    roots: impl IntoIterator<Item = Node>,
    target: impl Fn(&Edge) -> Node,
    mut on_cycle: impl FnMut(&[Node], &Edge),
) -> Vec<Node> {
    let mut unseen: IndexVec<Node, _> = edges.iter().map(|own| own.iter()).collect();
    let (mut is_open, mut is_done) = (index_vec![false; edges.len()], index_vec![false; edges.len()]);
    let mut order = Vec::new();
    for root in roots {
        let mut path = if is_done[root] { Vec::new() } else { vec![root] };
        while let Some(&node) = path.last() {
            is_open[node] = true;
            match unseen[node].next() {
                Some(edge) if is_open[target(edge)] => on_cycle(&path, edge),
                Some(edge) if is_done[target(edge)] => {}
                Some(edge) => path.push(target(edge)),
                None => {
                    (is_open[node], is_done[node]) = (false, true);
                    order.extend(path.pop());
                }
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    index_vec::define_index_type! { struct Node = u8; }

    #[test]
    fn only_an_edge_back_into_the_path_is_a_cycle() {
        // A diamond from 0 to 3, an edge back from 3 to 1, and a node that nothing leads to.
        let edges = index_vec![vec![1, 2], vec![3], vec![3], vec![1], vec![4, 0]];
        let mut cycles = Vec::new();
        let order = post_order(
            &edges,
            edges.indices(),
            |&next| Node::new(next),
            |path, &next| cycles.push((path.to_vec(), next)),
        );
        assert_eq!(order, [3, 1, 2, 0, 4].map(Node::new));
        assert_eq!(cycles, [([0, 1, 3].map(Node::new).to_vec(), 1), (vec![Node::new(4)], 4)]);
    }
}
