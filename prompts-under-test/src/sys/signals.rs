//! Catching, for a while, the signals that would otherwise end or stop the process.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicU32, Ordering};

/// A bit for each signal that has come and has not been dealt with.
static CAUGHT: AtomicU32 = AtomicU32::new(0);

extern "C" fn note(signal: c_int) {
    CAUGHT.fetch_or(1 << signal, Ordering::SeqCst);
    // An open prompt wakes on this one.
    // SAFETY: both calls are async-signal-safe, take no pointers, and cannot fail.
    unsafe { libc::kill(libc::getpid(), libc::SIGWINCH) };
}

/// Sets a handler, if the present one is `only_from`.
fn replace_handler(
    signal: c_int,
    only_from: libc::sighandler_t,
    handler: libc::sighandler_t,
) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to a local, and `note` is fit
    // to be a handler.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        if libc::sigaction(signal, std::ptr::null(), &mut action) != 0
            || action.sa_sigaction != only_from
        {
            return false;
        }
        (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_RESTART);
        libc::sigaction(signal, &action, std::ptr::null_mut()) == 0
    }
}

fn our_handler() -> libc::sighandler_t {
    note as extern "C" fn(c_int) as libc::sighandler_t
}

/// Catches those of some signals that have their default action, until it is dropped.
/// signal-hook cannot give a default action back.
pub(crate) struct Trap {
    signals: Vec<c_int>,
    /// What was caught takes effect on drop, rather than being forgotten.
    defers: bool,
}

impl Trap {
    fn new(signals: &[c_int], defers: bool) -> Self {
        Self {
            signals: signals
                .iter()
                .copied()
                .filter(|signal| replace_handler(*signal, libc::SIG_DFL, our_handler()))
                .collect(),
            defers,
        }
    }

    /// Holds signals back until the terminal is restored.
    pub(super) fn deferring() -> Self {
        Self::new(&[libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGTSTP], true)
    }

    /// Keeps Ctrl+C from ending this process. Its children still get it.
    pub(crate) fn interrupts() -> Self {
        Self::new(&[libc::SIGINT], false)
    }

    pub(super) fn has_caught(&self) -> bool {
        self.signals.iter().any(|signal| CAUGHT.load(Ordering::SeqCst) & (1 << signal) != 0)
    }
}

impl Drop for Trap {
    fn drop(&mut self) {
        for &signal in &self.signals {
            replace_handler(signal, our_handler(), libc::SIG_DFL);
            if CAUGHT.fetch_and(!(1 << signal), Ordering::SeqCst) & (1 << signal) != 0
                && self.defers
            {
                let _ = signal_hook::low_level::raise(signal);
            }
        }
    }
}

/// Whether Ctrl+C has been pressed under [`Trap::interrupts`].
pub(crate) fn was_interrupted() -> bool {
    CAUGHT.load(Ordering::SeqCst) & (1 << libc::SIGINT) != 0
}
