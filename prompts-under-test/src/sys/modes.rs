//! A terminal's modes, changed for a while and kept so across a stop.

use std::fs::File;
use std::io::Result;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::termios::{
    InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr,
};
use signal_hook::low_level::{pipe, unregister};
use signal_hook::{SigId, flag};

use super::Channel;
use super::signals::Trap;

pub(crate) const CTRL_C: u8 = 0x03;
pub(crate) const CTRL_Z: u8 = 0x1a;

#[derive(Clone, Copy)]
pub(crate) enum Mode {
    /// Keys come one by one and unseen. Output is still processed, so that a panic's message reads well.
    ByKey,
    /// Ctrl+C and Ctrl+Z end a line, so that they arrive as keys, as on any other terminal.
    ByLine { is_secret: bool },
}

impl Mode {
    fn apply_to(self, modes: &mut Termios) {
        modes.local_modes -= LocalModes::ISIG;
        let Self::ByLine { is_secret } = self else {
            modes.local_modes -= LocalModes::ECHO | LocalModes::ICANON | LocalModes::IEXTEN;
            modes.input_modes -=
                InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR | InputModes::IXON;
            modes.special_codes[SpecialCodeIndex::VMIN] = 1;
            modes.special_codes[SpecialCodeIndex::VTIME] = 0;
            return;
        };
        modes.local_modes |= LocalModes::ICANON | LocalModes::IEXTEN;
        modes.input_modes |= InputModes::ICRNL;
        modes.special_codes[SpecialCodeIndex::VEOL] = CTRL_C;
        modes.special_codes[SpecialCodeIndex::VEOL2] = CTRL_Z;
        if is_secret {
            modes.local_modes -= LocalModes::ECHO | LocalModes::ECHONL;
        }
    }
}

/// Dropping it restores the modes. Signals that were held back act after that.
pub(crate) struct Modes {
    file: File,
    original: Termios,
    wanted: Termios,
    was_continued: Arc<AtomicBool>,
    handlers: Vec<SigId>,
    trap: Option<Trap>,
}

impl Modes {
    /// Nothing is flushed, so that type-ahead survives. A resize or a continuation rings `bell`.
    pub(crate) fn change(
        file: &File,
        is_controlling: bool,
        bell: &Channel,
        mode: Mode,
    ) -> Result<Self> {
        let original = tcgetattr(file)?;
        let mut modes = Self {
            file: file.try_clone()?,
            wanted: original.clone(),
            original,
            was_continued: Arc::default(),
            handlers: Vec::new(),
            trap: None,
        };
        mode.apply_to(&mut modes.wanted);
        modes.handlers.push(flag::register(libc::SIGCONT, modes.was_continued.clone())?);
        for signal in [libc::SIGWINCH, libc::SIGCONT] {
            modes.handlers.push(pipe::register(signal, bell.try_clone()?)?);
        }
        modes.trap = is_controlling.then(Trap::deferring);
        modes.apply().map(|()| modes)
    }

    /// In the background this stops the process, and returns once it is in the foreground.
    fn apply(&self) -> Result<()> {
        rustix::io::retry_on_intr(|| tcsetattr(&self.file, OptionalActions::Now, &self.wanted))?;
        self.was_continued.store(false, Ordering::SeqCst);
        Ok(())
    }

    /// If the process has been stopped and continued, sets the modes again, since a shell has put
    /// its own back, and is true.
    pub(crate) fn resume(&self) -> Result<bool> {
        if self.was_continued.load(Ordering::SeqCst) {
            self.apply().map(|()| true)
        } else {
            Ok(false)
        }
    }

    /// Whether a signal waits for the modes to be restored.
    pub(crate) fn holds_a_signal(&self) -> bool {
        self.trap.as_ref().is_some_and(Trap::has_caught)
    }

    pub(crate) fn had_echo(&self) -> bool {
        self.original.local_modes.contains(LocalModes::ECHO)
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        let _ = tcsetattr(&self.file, OptionalActions::Now, &self.original);
        self.handlers.drain(..).for_each(|handler| _ = unregister(handler));
    }
}
