//! Ctrl-C ends the process at once, except while there is something to finish or to clean up.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag};

struct Flags {
    is_interrupted: Arc<AtomicBool>,
    ends_at_once: Arc<AtomicBool>,
}

/// If a handler cannot be set, the signal keeps its usual effect.
static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { is_interrupted: Arc::default(), ends_at_once: Arc::new(AtomicBool::new(true)) };
    for signal in [consts::SIGINT, consts::SIGTERM] {
        _ = flag::register_conditional_default(signal, flags.ends_at_once.clone())
            .and_then(|_| flag::register(signal, flags.is_interrupted.clone()));
    }
    // With a handler, passing the file size limit is an error like a full disk, and no death.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    flags
});

pub fn is_interrupted() -> bool {
    FLAGS.is_interrupted.load(SeqCst)
}

/// The work must poll [`is_interrupted`].
pub fn deferring<T>(work: impl FnOnce() -> T) -> T {
    let before = FLAGS.ends_at_once.swap(false, SeqCst);
    let result = work();
    FLAGS.ends_at_once.store(before, SeqCst);
    result
}
