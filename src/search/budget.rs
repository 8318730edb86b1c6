//! The limits of one search. Everything that grows does so through the budget, which charges the
//! memory before it is allocated.

use std::rc::Rc;

use hashbrown::HashTable;

use super::Poller;

const CONFIGURATIONS_PER_POLL: u64 = 64;
const WORK_PER_POLL: u64 = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    Configurations,
    Memory,
    /// A count passed 2⁶³ − 1.
    Count,
    /// The monitor asked to stop.
    Interrupted,
}

pub struct Budget<'a> {
    pub configurations: u64,
    bytes_left: u64,
    /// Shared with the tests that a search makes of its configurations.
    pub poller: Rc<Poller<'a>>,
    asks_at_each_poll: bool,
}

impl<'a> Budget<'a> {
    pub fn new(configurations: u64, bytes: u64) -> Self {
        Self {
            configurations,
            bytes_left: bytes,
            poller: Rc::new(Poller::new(|| false)),
            asks_at_each_poll: false,
        }
    }

    /// Once `must_stop` says so, the search ends as interrupted. It is asked every fraction of a second.
    pub fn watched_by(self, must_stop: impl Fn() -> bool + 'a) -> Self {
        Self { poller: Rc::new(Poller::new(must_stop)), ..self }
    }

    /// Like [`Budget::watched_by`], for a question that is cheap enough to ask every few microseconds.
    pub fn stopped_by(self, must_stop: impl Fn() -> bool + 'a) -> Self {
        Self { asks_at_each_poll: true, ..self.watched_by(must_stop) }
    }

    pub fn allow(&self, configurations: u64) -> Result<(), Exceeded> {
        if configurations > self.configurations {
            return Err(Exceeded::Configurations);
        }
        if configurations.is_multiple_of(CONFIGURATIONS_PER_POLL) { self.poll() } else { Ok(()) }
    }

    pub fn poll(&self) -> Result<(), Exceeded> {
        if self.asks_at_each_poll { self.poller.ask() } else { self.poller.spend(WORK_PER_POLL) }
    }

    pub fn bytes_left(&self) -> u64 {
        self.bytes_left
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), Exceeded> {
        self.bytes_left = self.bytes_left.checked_sub(bytes as u64).ok_or(Exceeded::Memory)?;
        Ok(())
    }

    pub fn release<T>(&mut self, list: Vec<T>) {
        self.bytes_left += (list.capacity() * size_of::<T>()) as u64;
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
            self.bytes_left += old as u64;
        }
        Ok(())
    }
}
