//! Threads, the clock and a stack that grows. Each is a feature, since a browser has none of them.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is their one place")]

use std::ops::Range;
use std::time::Duration;

use crate::diagnostic::Error;

pub const HAS_THREADS: bool = cfg!(feature = "threads");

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

/// What the task gives for each number, in their order. `None` for `threads` means all cores.
#[cfg(feature = "threads")]
pub fn filter_map_in_parallel<T: Send>(
    numbers: Range<usize>,
    threads: Option<usize>,
    task: impl Fn(usize) -> Option<Result<T, Error>> + Send + Sync,
) -> Result<Vec<T>, Error> {
    use rayon::prelude::*;

    use crate::wording::{Setting, wording};

    let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(numbers.len()).max(1)).build();
    let pool = pool.map_err(|cause| {
        Error::new(format!("cannot start {threads} threads: {cause}"))
            .with_hint(wording!["lower ", Setting::Threads])
    })?;
    pool.install(|| numbers.into_par_iter().filter_map(task).collect())
}

#[cfg(not(feature = "threads"))]
pub fn filter_map_in_parallel<T>(
    numbers: Range<usize>,
    _threads: Option<usize>,
    task: impl Fn(usize) -> Option<Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    numbers.filter_map(task).collect()
}
