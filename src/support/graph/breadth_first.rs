//! Numbers the nodes of a graph as they are found, and hands each out once, in that order.

use std::hash::Hash;
use std::ops::Deref;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub type Numbered<T> = IndexSet<T, FxBuildHasher>;

/// The caller takes a node with `next`, and gives its successors to [`BreadthFirst::number`].
pub struct BreadthFirst<T> {
    found: Numbered<T>,
    taken: usize,
}

impl<T: Clone + Eq + Hash> BreadthFirst<T> {
    pub fn from(starts: impl IntoIterator<Item = T>) -> Self {
        Self { found: starts.into_iter().collect(), taken: 0 }
    }

    /// All that can be reached from the starts, which come first.
    pub fn closure<I: IntoIterator<Item = T>>(
        starts: impl IntoIterator<Item = T>,
        mut successors: impl FnMut(T) -> I,
    ) -> Numbered<T> {
        let mut search = Self::from(starts);
        while let Some(node) = search.next() {
            search.found.extend(successors(node));
        }
        search.found
    }

    pub fn number(&mut self, node: T) -> usize {
        self.found.insert_full(node).0
    }

    pub fn next(&mut self) -> Option<T> {
        let node = self.found.get_index(self.taken)?.clone();
        self.taken += 1;
        Some(node)
    }

    pub fn into_found(self) -> Numbered<T> {
        self.found
    }
}

impl<T> Deref for BreadthFirst<T> {
    type Target = Numbered<T>;

    fn deref(&self) -> &Numbered<T> {
        &self.found
    }
}
