//! Ctrl-C ends the process at once, except while there is something to finish or to clean up.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const ENDING: &[c_int] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const ENDING: &[c_int] = &[consts::SIGINT, consts::SIGTERM];

struct Flags {
    /// The signal that has come, or 0.
    received: Arc<AtomicUsize>,
    ends_at_once: Arc<AtomicBool>,
}

/// If a handler cannot be set, the signal keeps its usual effect.
static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { received: Arc::default(), ends_at_once: Arc::new(AtomicBool::new(true)) };
    for &signal in ENDING.iter().filter(|&&signal| !is_ignored(signal)) {
        _ = flag::register_conditional_default(signal, flags.ends_at_once.clone())
            .and_then(|_| flag::register_usize(signal, flags.received.clone(), signal as usize));
    }
    // With a handler, passing the file size limit is an error like a full disk, and no death.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    flags
});

/// `nohup` and a shell's `&` ignore signals on purpose.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: Zeros are a valid `sigaction`, and without a new action the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

pub fn is_interrupted() -> bool {
    FLAGS.received.load(SeqCst) != 0
}

/// Dies by a signal that was put off. A shell's loop stops only for a death, and not for a status.
pub fn raise_again() {
    if let signal @ 1.. = FLAGS.received.load(SeqCst) {
        _ = low_level::emulate_default_handler(signal as c_int);
    }
}

/// While it lives, a signal only sets a flag, and the work must poll [`is_interrupted`].
pub struct Deferral {
    ended_at_once: bool,
}

impl Deferral {
    pub fn begin() -> Self {
        Self { ended_at_once: FLAGS.ends_at_once.swap(false, SeqCst) }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        FLAGS.ends_at_once.store(self.ended_at_once, SeqCst);
    }
}
