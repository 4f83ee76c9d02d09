//! A terminal that prompts take over and give back.

use std::fs::File;
use std::io::Write;
use std::time::{Duration, Instant};

use super::input::{Happening, Wakeup, is_readable};
use super::reader::Reader;
use crate::Result;
use crate::engine::Renderer;
use crate::sys::{self, Mode, Modes, Trap};

/// For a terminal that does not know its size.
const ASSUMED_SIZE: (usize, usize) = (80, 24);

pub(crate) struct Terminal {
    file: File,
    /// It is the process's own, so its keys and its hang-up concern the whole process.
    is_controlling: bool,
    wakeup: Wakeup,
    pub(crate) renderer: Renderer,
    size: (usize, usize),
    reader: Reader,
    taken: Option<Modes>,
}

impl Terminal {
    pub(super) fn new(file: File, is_controlling: bool, wakeup: Wakeup) -> Self {
        Self {
            file,
            is_controlling,
            wakeup,
            renderer: Renderer::default(),
            size: ASSUMED_SIZE,
            reader: Reader::default(),
            taken: None,
        }
    }

    pub(super) fn enter(&mut self) -> Result<()> {
        if self.taken.is_some() {
            return Ok(());
        }
        let bell = &self.wakeup.ends()?.1;
        self.taken = Some(Modes::change(&self.file, self.is_controlling, bell, Mode::ByKey)?);
        self.size = sys::window(&self.file).unwrap_or(ASSUMED_SIZE);
        self.renderer.start(sys::window(&self.file).map_or(0, |(cols, _)| cols));
        self.renderer.raw("\x1b[?2004h");
        Ok(())
    }

    /// Removes what is drawn and restores the terminal. Signals that were held back act after that.
    pub(super) fn leave(&mut self) {
        let Some(modes) = self.taken.take() else { return };
        // A panic's message has moved the cursor, and erasing from here would take that away.
        if std::thread::panicking() {
            self.renderer = Renderer::default();
            self.renderer.raw("\x1b[?25h");
        } else {
            self.renderer.erase();
        }
        self.renderer.raw("\x1b[?2004l");
        let _ = self.flush();
        drop(modes);
    }

    /// Runs something with the terminal in its normal mode.
    pub(crate) fn outside<T>(&mut self, work: impl FnOnce(&File) -> T) -> Result<T> {
        self.leave();
        let trap = self.is_controlling.then(Trap::interrupts);
        let value = work(&self.file);
        drop(trap);
        self.enter().map(|()| value)
    }

    /// Does what Ctrl+Z would have done.
    pub(crate) fn suspend(&mut self) -> Result<()> {
        if self.is_controlling { self.outside(|_| sys::suspend()) } else { Ok(()) }
    }

    /// Clears the view away for other output. The next frame comes below that.
    pub(super) fn make_way(&mut self) -> Result<()> {
        if self.taken.is_some() {
            self.renderer.erase();
        }
        self.flush()
    }

    /// Columns and rows. If they have changed, the next frame is drawn afresh.
    pub(crate) fn measure(&mut self) -> (usize, usize) {
        let size = sys::window(&self.file).unwrap_or(ASSUMED_SIZE);
        if std::mem::replace(&mut self.size, size) != size {
            self.renderer.resized(size.0);
        }
        size
    }

    /// Writes the frame in one piece.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let frame = self.renderer.take();
        self.write(&frame)
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<()> {
        Ok(self.file.write_all(text.as_bytes())?)
    }

    pub(crate) fn has_input(&self) -> bool {
        self.reader.has_unread() || is_readable(&self.file, Duration::ZERO)
    }

    pub(crate) fn next(&mut self, deadline: Option<Instant>) -> Result<Happening> {
        if self.taken.as_ref().is_some_and(Modes::holds_a_signal) {
            // The signal ends the process in here, or stops it until it is continued.
            self.leave();
            return self.enter().map(|()| Happening::Redraw);
        }
        let has_input = self.reader.has_unread() || self.wakeup.wait(&self.file, deadline)?;
        if self.taken.as_ref().map_or(Ok(false), Modes::resume)? {
            self.size = sys::window(&self.file).unwrap_or(ASSUMED_SIZE);
            self.renderer.start_over();
            self.renderer.raw("\x1b[?2004h");
        } else if has_input {
            self.measure();
            let event = self.reader.read_event(&self.file)?;
            return Ok(event.map_or(Happening::Redraw, Happening::Event));
        }
        Ok(Happening::Redraw)
    }
}
