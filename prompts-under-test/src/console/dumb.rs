//! A terminal that knows no escape sequences. It edits and echoes each line itself.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use super::input::{Wakeup, read_byte};
use crate::engine::{MAX_TEXT, printable};
use crate::sys::{self, CTRL_C, CTRL_Z, Mode, Modes, Trap};
use crate::{Error, Result};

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
            let mode = Mode::ByLine { is_secret };
            let modes = Modes::change(&self.file, true, &self.wakeup.ends()?.1, mode)?;
            self.write(prompt)?;
            let line = self.read_line(&modes, deadline);
            let is_entered = matches!(line, Ok(Some(_)));
            if is_secret && !is_entered {
                // Half a secret would show at the next prompt, or the shell's.
                sys::discard_input(&self.file);
            }
            if !is_entered || is_secret && modes.had_echo() {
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
                    sys::suspend();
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
