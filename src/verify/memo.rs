//! A table from a spread and a small key to a number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::support::{Budget, Exceeded};

/// Most programs need no more keys, and then a spread's entries share two cache lines.
const DENSE_KEYS: u32 = 32;

#[derive(Default)]
pub struct Memo {
    /// Each number plus one, so that zero means none.
    dense: Vec<u32>,
    sparse: HashTable<((u32, u32), u32)>,
}

impl Memo {
    #[inline]
    pub fn get(&self, spread: u32, key: u32) -> Option<u32> {
        if key < DENSE_KEYS {
            return self.dense.get(place(spread, key))?.checked_sub(1);
        }
        self.sparse.find(hash((spread, key)), |(other, _)| *other == (spread, key)).map(|(_, number)| *number)
    }

    /// The entry must be new, and the number below `u32::MAX`.
    pub fn insert(
        &mut self,
        spread: u32,
        key: u32,
        number: u32,
        budget: &mut Budget,
    ) -> Result<u32, Exceeded> {
        if key < DENSE_KEYS {
            budget.cover(&mut self.dense, place(spread + 1, 0))?;
            self.dense[place(spread, key)] = number + 1;
        } else {
            budget.reserve_entry(&mut self.sparse, |(entry, _)| hash(*entry))?;
            self.sparse
                .insert_unique(hash((spread, key)), ((spread, key), number), |(entry, _)| hash(*entry));
        }
        Ok(number)
    }
}

fn place(spread: u32, key: u32) -> usize {
    spread as usize * DENSE_KEYS as usize + key as usize
}

fn hash(entry: (u32, u32)) -> u64 {
    FxBuildHasher.hash_one(entry)
}
