//! A terminal's settings, and what the kernel does with input under them.

use std::io;
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::termios::{
    self, InputModes, LocalModes, OutputModes, SpecialCodeIndex as Code, Termios,
};

use crate::sys::terminal::ReadRules;

/// The kernel drops what a line has beyond this, without a word.
pub(crate) const LINE_LIMIT: usize =
    if cfg!(all(target_os = "linux", not(ttyproof_no_proc))) { 4095 } else { 1023 };
/// The code of a special key that is switched off.
const DISABLED: u8 = if cfg!(target_os = "linux") { 0 } else { 0xff };

#[derive(Clone)]
pub(crate) struct Settings(pub(crate) Termios);

impl Settings {
    pub(crate) fn of(terminal: impl AsFd) -> io::Result<Self> {
        Ok(Self(termios::tcgetattr(terminal)?))
    }

    /// So that erasing takes a whole character, where the system can do that.
    pub(super) fn apply_for_utf8(self, terminal: impl AsFd) -> io::Result<()> {
        #[cfg(any(target_os = "linux", target_vendor = "apple"))]
        const UTF8: InputModes = InputModes::IUTF8;
        #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
        const UTF8: InputModes = InputModes::empty();
        let Self(mut settings) = self;
        settings.input_modes |= UTF8;
        Ok(termios::tcsetattr(terminal, termios::OptionalActions::Now, &settings)?)
    }

    pub(crate) fn is_line_mode(&self) -> bool {
        self.0.local_modes.contains(LocalModes::ICANON)
    }

    pub(crate) fn echoes(&self) -> bool {
        self.0.local_modes.contains(LocalModes::ECHO)
    }

    pub(crate) fn read_rules(&self) -> ReadRules {
        let line_mode = self.is_line_mode();
        let (least, tenths) = (self.0.special_codes[Code::VMIN], self.0.special_codes[Code::VTIME]);
        let is_timed = !line_mode && least != 1 && tenths > 0;
        let timeout = is_timed.then(|| Duration::from_millis(100) * tenths.into());
        ReadRules { line_mode, timeout, holds_input: is_timed && least > 1 }
    }

    fn is_code(&self, codes: &[Code], byte: u8) -> bool {
        byte != DISABLED && codes.iter().any(|code| self.0.special_codes[*code] == byte)
    }

    /// Whether this key becomes a signal.
    pub(crate) fn is_signal(&self, byte: u8) -> bool {
        self.0.local_modes.contains(LocalModes::ISIG)
            && self.is_code(&[Code::VINTR, Code::VQUIT, Code::VSUSP], byte)
    }

    /// The length of the unfinished line after these bytes. `None` if the kernel would cut it.
    pub(crate) fn line_length_after(&self, mut length: usize, bytes: &[u8]) -> Option<usize> {
        if !self.is_line_mode() {
            return Some(0);
        }
        for &byte in bytes {
            let is_enter =
                byte == b'\n' || (byte == b'\r' && self.0.input_modes.contains(InputModes::ICRNL));
            if is_enter
                || self.is_code(&[Code::VEOF, Code::VEOL, Code::VKILL], byte)
                || self.is_signal(byte)
            {
                length = 0;
            } else if self.is_code(&[Code::VERASE, Code::VWERASE], byte) {
                length = length.saturating_sub(1);
            } else if length < LINE_LIMIT {
                length += 1;
            } else {
                return None;
            }
        }
        Some(length)
    }

    /// What differs from `start`, in words.
    pub(crate) fn changes_since(&self, Self(start): &Self) -> Vec<String> {
        let (mut now, mut changes, mut others) = (self.0.clone(), Vec::new(), Vec::new());
        // macOS and the BSDs set this themselves when line mode comes back.
        now.local_modes.set(LocalModes::PENDIN, start.local_modes.contains(LocalModes::PENDIN));
        macro_rules! compare {
            ($field:ident: $($flag:path => $name:literal),*) => {{
                let mut changed = start.$field ^ now.$field;
                $(if changed.contains($flag) {
                    changed.remove($flag);
                    changes.push(format!("{} is {}", $name, if now.$field.contains($flag) { "on" } else { "off" }));
                })*
                others.extend(changed.iter_names().map(|(name, _)| name.to_lowercase()));
            }};
        }
        compare!(local_modes:
            LocalModes::ECHO => "echo",
            LocalModes::ICANON => "line editing (icanon)",
            LocalModes::ISIG => "signal keys (isig)");
        compare!(input_modes: InputModes::ICRNL => "turning CR into LF (icrnl)");
        compare!(output_modes: OutputModes::OPOST => "output processing (opost)");
        if !others.is_empty() {
            changes.push(format!("other settings have changed ({})", others.join(" ")));
        }
        let keys = [Code::VINTR, Code::VQUIT, Code::VSUSP, Code::VERASE, Code::VKILL, Code::VEOF];
        if keys.iter().any(|key| start.special_codes[*key] != now.special_codes[*key]) {
            let names = "intr, quit, susp, erase, kill or eof";
            changes.push(format!("a special key ({names}) has changed"));
        }
        changes
    }
}
