//! A terminal's modes, changed for a while and kept so across a stop.

use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};
use signal_hook::low_level::{pipe, unregister};
use signal_hook::{SigId, flag};

use super::input::Wakeup;
use super::signals::Trap;
use crate::Result;
use crate::error::errno;

/// Dropping it restores the modes. Signals that were held back act after that.
pub(super) struct Modes {
    file: File,
    original: Termios,
    wanted: Termios,
    was_continued: Arc<AtomicBool>,
    handlers: Vec<SigId>,
    trap: Option<Trap>,
}

impl Modes {
    /// Nothing is flushed, so that type-ahead survives.
    pub(super) fn change(
        file: &File,
        is_controlling: bool,
        wakeup: &Wakeup,
        change: impl FnOnce(&mut Termios),
    ) -> Result<Self> {
        let original = tcgetattr(file).map_err(errno)?;
        let mut modes = Self {
            file: file.try_clone()?,
            wanted: original.clone(),
            original,
            was_continued: Arc::default(),
            handlers: Vec::new(),
            trap: None,
        };
        change(&mut modes.wanted);
        modes.handlers.push(flag::register(libc::SIGCONT, modes.was_continued.clone())?);
        for signal in [libc::SIGWINCH, libc::SIGCONT] {
            modes.handlers.push(pipe::register(signal, wakeup.ends()?.1.try_clone()?)?);
        }
        modes.trap = is_controlling.then(Trap::deferring);
        modes.apply().map(|()| modes)
    }

    /// In the background this stops the process, and returns once it is in the foreground.
    fn apply(&self) -> Result<()> {
        rustix::io::retry_on_intr(|| tcsetattr(&self.file, OptionalActions::Now, &self.wanted))
            .map_err(errno)?;
        self.was_continued.store(false, Ordering::SeqCst);
        Ok(())
    }

    /// If the process has been stopped and continued, sets the modes again, since a shell has put
    /// its own back, and is true.
    pub(super) fn resume(&self) -> Result<bool> {
        if self.was_continued.load(Ordering::SeqCst) {
            self.apply().map(|()| true)
        } else {
            Ok(false)
        }
    }

    /// Whether a signal waits for the modes to be restored.
    pub(super) fn holds_a_signal(&self) -> bool {
        self.trap.as_ref().is_some_and(Trap::has_caught)
    }

    pub(super) fn original(&self) -> &Termios {
        &self.original
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        let _ = tcsetattr(&self.file, OptionalActions::Now, &self.original);
        self.handlers.drain(..).for_each(|handler| _ = unregister(handler));
    }
}
