//! A list of numbers for each node of a graph, all in one array.
//!
//! Millions of small lists would each be an allocation, whose cost grows with the heap.

pub struct Adjacency {
    /// Where each node's list starts, and where the last ends.
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Adjacency {
    /// Each pair is a node and an entry of its list. The entries keep their order.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let pairs: Vec<(u32, u32)> = pairs.map(|(node, entry)| (node as u32, entry as u32)).collect();
        let mut starts = vec![0; nodes + 1];
        pairs.iter().for_each(|&(node, _)| starts[node as usize] += 1);
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut entries = vec![0; pairs.len()];
        for &(node, entry) in pairs.iter().rev() {
            starts[node as usize] -= 1;
            entries[starts[node as usize]] = entry;
        }
        Self { starts, entries }
    }

    pub fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        self.entries[self.starts[node]..self.starts[node + 1]].iter().map(|&entry| entry as usize)
    }
}
