//! The user's own terminal, for `record` and `live watch`.
//!
//! The program's output is never passed through. Its screen is painted instead, so the person
//! sees what a replay will see, and no query reaches a terminal that would answer it otherwise.

use std::fmt::Write;
use std::io::{self, ErrorKind, IsTerminal, PipeReader, Read, stdin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ttyproof_trace::paint;
use ttyproof_vterm::{KeyPress, MouseTracking, Position, Screen, Size};

use crate::sys::streams::{self, RawMode};
use crate::sys::{Source, signals};
use crate::{Problem, print};

/// Saves the title, and turns on the alternate screen, a keyboard mode of our own and marked pastes.
const ENTER: &str = "\x1b[22;2t\x1b[?1049h\x1b[>0u\x1b[?2004;1006h";
const LEAVE: &str = "\x1b[?1000;1002;1003;1004;1006;2004l\x1b>\x1b[>4m\x1b[<u\x1b[m\x1b[0 q\x1b[?25h\x1b[?1049l\x1b[23;2t";

/// Restores the terminal when dropped.
pub(crate) struct Console {
    raw_mode: Option<RawMode>,
    hotkey: KeyPress,
    wakeups: PipeReader,
    stop: Arc<AtomicBool>,
    input: io::Stdin,
    painted: Option<Screen>,
    last: Option<Screen>,
    modes: String,
    notice: Option<String>,
}

impl Console {
    pub(crate) fn check() -> Result<(), Problem> {
        let is_interactive = stdin().is_terminal() && io::stdout().is_terminal();
        if is_interactive {
            Ok(())
        } else {
            Err("recording needs a terminal on standard input and output".into())
        }
    }

    /// A terminal that does not know its size counts as 80x24.
    pub(crate) fn size() -> Result<Size, Problem> {
        Self::check()?;
        let (cols, rows) = streams::window(stdin())?;
        Ok(Size::new(cols.min(Size::MAX.cols()), rows.min(Size::MAX.rows())).unwrap_or_default())
    }

    pub(crate) fn open(hotkey: KeyPress) -> Result<Self, Problem> {
        let (stop, wakeups) = signals::for_a_console()?;
        let raw_mode = Some(RawMode::enter()?);
        print(ENTER);
        let (painted, last, modes, notice) = Default::default();
        Ok(Self { raw_mode, hotkey, wakeups, stop, input: stdin(), painted, last, modes, notice })
    }

    pub(crate) fn sources(&self) -> [Source<'_>; 2] {
        [streams::source(&self.input), streams::source(&self.wakeups)]
    }

    /// Set by a signal that asks the recorder to end.
    pub(crate) fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    /// Whether a signal has come since the last call, after which the size may be another.
    pub(crate) fn was_signalled(&mut self) -> bool {
        let signalled = self.wakeups.read(&mut [0; 64]).is_ok();
        self.painted.take_if(|_| signalled);
        signalled
    }

    /// What the person has typed, without waiting. A terminal that is gone raises the stop flag.
    pub(crate) fn read(&mut self) -> Vec<u8> {
        if !streams::is_readable(&self.input) {
            return Vec::new();
        }
        let mut typed = Vec::with_capacity(4096);
        match streams::read_input(&mut typed).map_err(|it| it.kind()) {
            Ok(1..) | Err(ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
            _ => self.stop.store(true, Ordering::Relaxed),
        }
        typed
    }

    /// `notice` covers the last row for as long as it is given.
    pub(crate) fn show(&mut self, screen: &Screen, notice: Option<&str>) {
        let own = Self::size().unwrap_or_default();
        let (cols, rows) =
            (own.cols().min(screen.size().cols()), own.rows().min(screen.size().rows()));
        let visible =
            screen.region(Position::default(), cols, rows).unwrap_or_else(|_| screen.clone());
        self.painted.take_if(|_| self.notice.as_deref() != notice);
        self.notice = notice.map(str::to_owned);

        let mut out = String::new();
        let modes = self.mirrored_modes(screen);
        if modes != self.modes {
            out += &modes;
            self.modes = modes;
        }
        if self.last.replace(screen.clone()).map_or(0, |last| last.bells()) < screen.bells() {
            out.push('\x07');
        }
        if self.painted.as_ref() != Some(&visible) {
            out += &paint(self.painted.as_ref(), &visible);
            if let Some(notice) = notice {
                let notice: String = notice.chars().take(usize::from(own.cols()) - 1).collect();
                let _ =
                    write!(out, "\x1b7\x1b[{};1H\x1b[0;7m{notice}\x1b[m\x1b[K\x1b8", own.rows());
            }
            self.painted = Some(visible);
        }
        if !out.is_empty() {
            print(format_args!("\x1b[?2026h{out}\x1b[?2026l"));
        }
    }

    /// Asks the person's terminal for the kinds of input that the program has asked ours for.
    fn mirrored_modes(&self, screen: &Screen) -> String {
        let (modes, cursor) = (screen.modes(), screen.cursor());
        let mouse = match modes.mouse_tracking {
            MouseTracking::Off => "",
            MouseTracking::Drags => "\x1b[?1002h",
            MouseTracking::Motion => "\x1b[?1003h",
            _ => "\x1b[?1000h",
        };
        let focus = if modes.focus_reports { 'h' } else { 'l' };
        let keypad = if modes.application_keypad { '=' } else { '>' };
        let (kitty, other_keys, hotkey) =
            (modes.kitty_keyboard.min(1), modes.modify_other_keys, self.hotkey);
        let shape = if cursor.shape == Default::default() { 0 } else { 2 * cursor.shape as u8 + 2 };
        format!(
            "\x1b[?1000;1002;1003l{mouse}\x1b[?1004{focus}\x1b{keypad}\x1b[={kitty}u\x1b[>4;{other_keys}m\x1b[{shape} q\
             \x1b]2;ttyproof is recording ({hotkey} for its keys)\x07"
        )
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        print(LEAVE);
        self.raw_mode = None;
        // What the program left stays in view, as it would have without us.
        let left = self
            .last
            .take()
            .filter(|screen| !screen.modes().alternate_screen)
            .map(|screen| screen.text());
        if let Some(text) = left.filter(|text| !text.is_empty()) {
            print(text + "\n");
        }
    }
}
