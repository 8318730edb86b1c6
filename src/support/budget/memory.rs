//! Memory that is charged before it is allocated.

use hashbrown::HashTable;

use super::{Budget, Exceeded};

impl Budget<'_> {
    /// Checks, for work that estimates its own size and holds this many bytes.
    pub fn allow_bytes(&self, bytes: usize) -> Result<(), Exceeded> {
        if bytes as u64 > self.bytes { Err(Exceeded::Memory) } else { self.check() }
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), Exceeded> {
        self.bytes = self.bytes.checked_sub(bytes as u64).ok_or(Exceeded::Memory)?;
        Ok(())
    }

    pub fn release<T>(&mut self, list: Vec<T>) {
        self.bytes += (list.capacity() * size_of::<T>()) as u64;
    }

    #[inline]
    pub fn push<T>(&mut self, list: &mut Vec<T>, value: T) -> Result<(), Exceeded> {
        self.reserve(list, 1)?;
        list.push(value);
        Ok(())
    }

    #[inline]
    pub fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Exceeded> {
        if list.capacity() - list.len() >= more { Ok(()) } else { self.grow(list, more) }
    }

    /// Lengthens an array of marks to cover `length` ids.
    #[inline]
    pub fn cover(&mut self, marks: &mut Vec<u32>, length: usize) -> Result<(), Exceeded> {
        if marks.len() < length {
            self.reserve(marks, length - marks.len())?;
            marks.resize(length, 0);
        }
        Ok(())
    }

    /// Grows by a quarter: doubling would leave up to half of the limit unused.
    #[cold]
    fn grow<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<(), Exceeded> {
        let more = more.max(list.len() / 4).max(64);
        self.charge((list.len() + more - list.capacity()) * size_of::<T>())?;
        list.try_reserve_exact(more).map_err(|_| Exceeded::Memory)
    }

    /// Makes room for one more entry. While a table doubles, the old one still exists.
    #[inline]
    pub fn reserve_entry<T>(
        &mut self,
        table: &mut HashTable<T>,
        hash: impl Fn(&T) -> u64,
    ) -> Result<(), Exceeded> {
        if table.len() == table.capacity() {
            let old = table.allocation_size();
            self.charge(2 * old)?;
            table.try_reserve(1, hash).map_err(|_| Exceeded::Memory)?;
            self.bytes += old as u64;
        }
        Ok(())
    }
}
