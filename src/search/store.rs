//! Numbers multisets in the order in which they are first seen, at a few bytes for each member.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::support::{Budget, Exceeded};

/// The positions with a count above zero, in ascending order, with their counts.
pub type Counts = Vec<(u32, u64)>;

#[derive(Default)]
pub struct Store {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Each number with its hash, so that growing reads no configuration.
    table: HashTable<(u32, u32)>,
    scratch: Vec<u8>,
}

impl Store {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Takes positions in ascending order, and skips the zeros.
    pub fn number(
        &mut self,
        counts: impl Iterator<Item = (u32, u64)>,
        budget: &mut Budget,
    ) -> Result<u32, Exceeded> {
        let widened = |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.scratch.clear();
        let mut previous = 0;
        for (position, count) in counts.filter(|&(_, count)| count > 0) {
            // Most counts are 1, and take no byte of their own.
            write_number(&mut self.scratch, u64::from(position - previous) << 1 | u64::from(count > 1));
            if count > 1 {
                write_number(&mut self.scratch, count);
            }
            previous = position;
        }
        budget.spend_alone(self.scratch.len() as u64)?;
        let hash = FxBuildHasher.hash_one(&self.scratch[..]) as u32;
        let is_same = |&(number, other): &(u32, u32)| other == hash && self.bytes_of(number) == self.scratch;
        if let Some(&(number, _)) = self.table.find(widened(hash), is_same) {
            return Ok(number);
        }
        // The search needs ids to spare for its marks.
        let number = u32::try_from(self.len() + 3).map_err(|_| Exceeded::Memory)? - 3;
        budget.reserve_entry(&mut self.table, |&(_, hash)| widened(hash))?;
        budget.reserve(&mut self.bytes, self.scratch.len())?;
        budget.push(&mut self.ends, self.bytes.len() + self.scratch.len())?;
        self.bytes.extend_from_slice(&self.scratch);
        self.table.insert_unique(widened(hash), (number, hash), |&(_, hash)| widened(hash));
        Ok(number)
    }

    /// Numbers `counts` after the `changes`, which are in ascending order and leave none negative.
    pub fn number_changed(
        &mut self,
        counts: &[(u32, u64)],
        changes: impl Iterator<Item = (u32, i64)>,
        budget: &mut Budget,
    ) -> Result<u32, Exceeded> {
        let mut overflows = false;
        let changed =
            itertools::merge_join_by(counts, changes, |held, change| held.0.cmp(&change.0)).map(|both| {
                let (&(position, count), (_, change)) = match both {
                    itertools::EitherOrBoth::Left(held) => return *held,
                    itertools::EitherOrBoth::Right((position, change)) => return (position, change as u64),
                    itertools::EitherOrBoth::Both(held, change) => (held, change),
                };
                let count = count.wrapping_add_signed(change);
                overflows |= count > crate::network::LARGEST_COUNT;
                (position, count)
            });
        let number = self.number(changed, budget)?;
        if overflows { Err(Exceeded::Count) } else { Ok(number) }
    }

    pub fn counts(&self, number: u32) -> impl Iterator<Item = (u32, u64)> {
        let (mut bytes, mut position) = (self.bytes_of(number).iter(), 0);
        std::iter::from_fn(move || {
            let head = read_number(&mut bytes)?;
            position += (head >> 1) as u32;
            Some((position, if head & 1 == 1 { read_number(&mut bytes)? } else { 1 }))
        })
    }

    fn bytes_of(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.bytes[start..self.ends[number as usize]]
    }
}

/// Seven bits to a byte, with the top bit set on all but the last.
#[inline]
fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn read_number(bytes: &mut std::slice::Iter<u8>) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.next()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}
