//! What was sent to the program, for a tool that has to tell passwords from other text.

use ttyproof_vterm::Screen;

use crate::sys::Settings;

/// How the kernel treats what is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TtyMode {
    /// It shows it.
    pub echoes: bool,
    /// It hands it over a line at a time.
    pub line_mode: bool,
}

impl TtyMode {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self { echoes: settings.echoes(), line_mode: settings.is_line_mode() }
    }
}

/// One write, or a run of printable ones in one mode.
#[derive(Clone, Debug)]
pub struct Sent {
    /// As the program got them.
    pub bytes: Vec<u8>,
    /// At that moment.
    pub mode: TtyMode,
    /// The screen before it, unless this is a key that follows another.
    pub screen: Option<Screen>,
}

impl Sent {
    /// The text, if all of it is printable.
    pub fn text(&self) -> Option<&str> {
        printable(&self.bytes)
    }
}

/// The text, if the bytes are one with no control character.
pub(crate) fn printable(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| !text.contains(char::is_control))
}

#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) sent: Vec<Sent>,
    is_in_text: bool,
    /// A line has been entered that the kernel did not echo, so the program may print a secret.
    pub(crate) may_be_revealed: bool,
}

impl Inputs {
    pub(super) fn add(&mut self, bytes: &[u8], mode: TtyMode, screen: Screen) {
        let is_text = printable(bytes).is_some();
        let was_text = std::mem::replace(&mut self.is_in_text, is_text);
        self.may_be_revealed |= !mode.echoes && bytes.iter().any(|it| b"\r\n".contains(it));
        match self.sent.last_mut() {
            Some(last) if is_text && was_text && last.mode == mode => last.bytes.extend(bytes),
            last => {
                let screen = (last.is_none() || is_text || was_text).then_some(screen);
                self.sent.push(Sent { bytes: bytes.to_vec(), mode, screen });
            }
        }
    }
}
