//! A terminal that knows no escape sequences. It edits and echoes each line itself.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use rustix::process::{Signal, kill_current_process_group};
use rustix::termios::{InputModes, LocalModes, QueueSelector, SpecialCodeIndex, Termios, tcflush};

use super::input::{Wakeup, read_byte};
use super::modes::Modes;
use super::signals::Trap;
use crate::engine::{MAX_TEXT, printable};
use crate::{Error, Result};

const CTRL_C: u8 = 0x03;
const CTRL_Z: u8 = 0x1a;

pub(crate) struct DumbTerminal {
    pub(super) file: File,
    pub(super) wakeup: Wakeup,
}

impl DumbTerminal {
    pub(crate) fn write(&self, text: &str) -> Result<()> {
        Ok((&self.file).write_all(printable(text).as_bytes())?)
    }

    /// Writes the prompt and reads a line, less its control characters. Esc alone cancels.
    pub(crate) fn ask(
        &self,
        prompt: &str,
        is_secret: bool,
        deadline: Option<Instant>,
    ) -> Result<String> {
        loop {
            let modes = Modes::change(&self.file, true, &self.wakeup, |it| by_line(it, is_secret))?;
            self.write(prompt)?;
            let line = self.read_line(&modes, deadline);
            let is_entered = matches!(line, Ok(Some(_)));
            if is_secret && !is_entered {
                // Half a secret would show at the next prompt, or the shell's.
                let _ = tcflush(&self.file, QueueSelector::IFlush);
            }
            if !is_entered || is_secret && modes.original().local_modes.contains(LocalModes::ECHO) {
                self.write("\n")?;
            }
            // A signal that was held back ends the process here, or stops it for a while.
            drop(modes);
            match line? {
                Some(line) if line == "\x1b" => return Err(Error::Cancelled),
                Some(line) => return Ok(printable(&line).into_owned()),
                None => {}
            }
        }
    }

    /// `None` if a signal came between, so that it has to be asked for again.
    fn read_line(&self, modes: &Modes, deadline: Option<Instant>) -> Result<Option<String>> {
        let mut line = Vec::new();
        while line.len() <= MAX_TEXT {
            let has_input = self.wakeup.wait(&self.file, deadline)?;
            if modes.holds_a_signal() || modes.resume()? {
                return Ok(None);
            } else if !has_input {
                continue;
            }
            match read_byte(&self.file) {
                Ok(b'\n') => return Ok(Some(String::from_utf8_lossy(&line).into_owned())),
                Err(Error::EndOfInput) if !line.is_empty() => {
                    self.write("\n")?;
                    return Ok(Some(String::from_utf8_lossy(&line).into_owned()));
                }
                Ok(CTRL_C) => return Err(Error::Interrupted),
                Ok(CTRL_Z) => {
                    let _ = kill_current_process_group(Signal::TSTP);
                    return Ok(None);
                }
                byte => line.push(byte?),
            }
        }
        Err(Error::Invalid("the line is longer than the limit of 1 MiB".to_owned()))
    }

    /// Lends the terminal to another program.
    pub(crate) fn outside<T>(&self, work: impl FnOnce(&File) -> T) -> T {
        let _trap = Trap::interrupts();
        work(&self.file)
    }
}

/// Ctrl+C and Ctrl+Z end a line, so that they arrive as keys, as on any other terminal.
fn by_line(modes: &mut Termios, is_secret: bool) {
    modes.local_modes |= LocalModes::ICANON | LocalModes::IEXTEN;
    modes.local_modes -= LocalModes::ISIG;
    modes.input_modes |= InputModes::ICRNL;
    modes.special_codes[SpecialCodeIndex::VEOL] = CTRL_C;
    modes.special_codes[SpecialCodeIndex::VEOL2] = CTRL_Z;
    if is_secret {
        modes.local_modes -= LocalModes::ECHO | LocalModes::ECHONL;
    }
}
