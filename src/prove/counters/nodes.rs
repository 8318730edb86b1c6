//! The nodes of decision diagrams, each stored once, and a cache of what was computed from them.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub type Id = u32;

pub const NONE: Id = 0;
pub const ALL: Id = 1;

const FEWEST_RESULTS: usize = 1 << 10;
const MOST_RESULTS: usize = 1 << 23;

pub struct Nodes {
    /// Each node is its counter, the number of its children, and those. Its id is where it begins, but for the leaves.
    words: Vec<u32>,
    /// Each node with its hash, so that growing reads no node.
    table: HashTable<(Id, u32)>,
}

/// A newer result takes the place of an older one with the same hash.
pub struct Results<Key> {
    slots: Vec<Option<(Key, Id)>>,
    insertions: usize,
}

fn widened(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Nodes {
    pub fn new() -> Self {
        Self { words: vec![NONE, ALL], table: HashTable::new() }
    }

    /// A leaf comes after all counters.
    pub fn counter(&self, id: Id) -> usize {
        if id <= ALL { usize::MAX } else { self.words[id as usize] as usize }
    }

    /// A leaf is its own only child.
    pub fn children(&self, id: Id) -> &[Id] {
        let at = id as usize;
        if id <= ALL { &self.words[at..=at] } else { &self.words[at + 2..][..self.words[at + 1] as usize] }
    }

    /// `None` if there are no more ids.
    pub fn intern(&mut self, counter: usize, children: &[Id]) -> Option<Id> {
        let hash = FxBuildHasher.hash_one((counter, children)) as u32;
        let is_same = |&(id, other): &(Id, u32)| {
            other == hash && self.counter(id) == counter && self.children(id) == children
        };
        if let Some(&(id, _)) = self.table.find(widened(hash), is_same) {
            return Some(id);
        }
        let id = Id::try_from(self.words.len()).ok()?;
        self.words.extend([counter as u32, children.len() as u32]);
        self.words.extend_from_slice(children);
        self.table.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
        Some(id)
    }

    /// While the table doubles, the old one still exists.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.table.allocation_size() * 3 / 2
    }
}

impl<Key: Copy + Eq + Hash> Results<Key> {
    pub fn new() -> Self {
        Self { slots: vec![None; FEWEST_RESULTS], insertions: 0 }
    }

    pub fn get(&self, key: Key) -> Option<Id> {
        self.slots[self.slot_of(key)].filter(|(own, _)| *own == key).map(|(_, result)| result)
    }

    pub fn insert(&mut self, key: Key, result: Id) {
        self.insertions += 1;
        if self.insertions > self.slots.len() && self.slots.len() < MOST_RESULTS {
            let larger = vec![None; 2 * self.slots.len()];
            for (key, result) in std::mem::replace(&mut self.slots, larger).into_iter().flatten() {
                let slot = self.slot_of(key);
                self.slots[slot] = Some((key, result));
            }
        }
        let slot = self.slot_of(key);
        self.slots[slot] = Some((key, result));
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    fn slot_of(&self, key: Key) -> usize {
        FxBuildHasher.hash_one(key) as usize & (self.slots.len() - 1)
    }
}
