//! Threads, the clock and a stack that grows. Each is a feature, since a browser has none of them.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is their one place")]

use std::ops::Range;
use std::time::Duration;

#[cfg(feature = "threads")]
use rayon::prelude::*;

use crate::support::{Error, Setting, wording};

pub const HAS_THREADS: bool = cfg!(feature = "threads");
const MOST_THREADS: usize = 1024;

/// The time since some fixed moment, if there is a clock.
pub fn now() -> Option<Duration> {
    #[cfg(feature = "clock")]
    {
        static FIRST: std::sync::LazyLock<std::time::Instant> =
            std::sync::LazyLock::new(std::time::Instant::now);
        Some(FIRST.elapsed())
    }
    #[cfg(not(feature = "clock"))]
    None
}

/// Runs one level of a recursion whose depth the input controls.
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    #[cfg(feature = "stacker")]
    return stacker::maybe_grow(128 << 10, 2 << 20, level);
    #[cfg(not(feature = "stacker"))]
    level()
}

/// The limit on such a recursion. A stack that cannot grow must have 8 MiB.
pub const fn deepest(if_stack_grows: usize) -> usize {
    const ON_A_FIXED_STACK: usize = 1_000;
    if cfg!(feature = "stacker") { if_stack_grows } else { ON_A_FIXED_STACK }
}

/// Runs both at once, or without threads one after the other.
pub fn side_by_side<T: Send>(first: impl FnOnce() -> T, second: impl FnOnce() -> T + Send) -> [T; 2] {
    #[cfg(feature = "threads")]
    return std::thread::scope(|scope| {
        let other = scope.spawn(second);
        [first(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    });
    #[cfg(not(feature = "threads"))]
    [first(), second()]
}

/// Does the work with a pool of threads for [`map_in_parallel`]. `None` for `threads` means all cores.
pub fn with_threads<T: Send>(
    threads: Option<usize>,
    most_useful: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    #[cfg(feature = "threads")]
    {
        let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(most_useful).max(1)).build();
        let pool = pool.map_err(|cause| {
            Error::new(format!("cannot start {threads} threads: {cause}"))
                .with_hint(wording!["lower ", Setting::Threads])
        })?;
        Ok(pool.install(work))
    }
    #[cfg(not(feature = "threads"))]
    {
        _ = (threads, most_useful);
        Ok(work())
    }
}

pub fn check_threads(threads: Option<usize>) -> Result<(), Error> {
    if threads.is_none_or(|threads| (1..=MOST_THREADS).contains(&threads)) {
        return Ok(());
    }
    Err(Error::new(wording![Setting::Threads, format!(" must be from 1 to {MOST_THREADS}")]))
}

/// What the task gives for each item, in their order. Outside [`with_threads`], they take turns.
pub fn map_in_parallel<Item: Send, T: Send>(
    items: Vec<Item>,
    task: impl Fn(Item) -> T + Send + Sync,
) -> Vec<T> {
    #[cfg(feature = "threads")]
    if items.len() > 1 && rayon::current_thread_index().is_some() {
        return items.into_par_iter().map(task).collect();
    }
    items.into_iter().map(task).collect()
}

/// What the task gives for each number, in their order, with a pool of its own.
pub fn filter_map_in_parallel<T: Send>(
    numbers: Range<usize>,
    threads: Option<usize>,
    task: impl Fn(usize) -> Option<Result<T, Error>> + Send + Sync,
) -> Result<Vec<T>, Error> {
    with_threads(threads, numbers.len(), || {
        #[cfg(feature = "threads")]
        let numbers = numbers.into_par_iter();
        numbers.filter_map(task).collect()
    })?
}
