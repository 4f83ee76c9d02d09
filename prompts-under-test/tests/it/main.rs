//! The prompt library, tested with ttyproof's public API and no sleep.

mod dumb;
mod encodings;
mod faults;
mod lists;
mod menus;
mod process;
mod random;
mod repl;
#[cfg(feature = "shell")]
mod shell;
mod text;
mod unattended;

use std::fs::File;
use std::ops::{Deref, DerefMut};

use ttyproof::{InProcess, Pty, Result, Session};
use ttyproof_prompts::Console;

/// Prompts that run in this process, on a terminal of their own.
struct Asking<T>(InProcess<ttyproof_prompts::Result<T>>);

/// Starts on a terminal of 40x10.
fn ask<T: Send + 'static>(
    prompts: impl FnOnce(&mut Console) -> ttyproof_prompts::Result<T> + Send + 'static,
) -> Result<Asking<T>> {
    ask_on(40, 10, |tty| prompts(&mut console(tty)))
}

fn ask_on<T: Send + 'static>(
    cols: u16,
    rows: u16,
    prompts: impl FnOnce(File) -> ttyproof_prompts::Result<T> + Send + 'static,
) -> Result<Asking<T>> {
    Pty::new().size(cols, rows).run(prompts).map(Asking)
}

/// In colour, whatever the environment says.
fn console(tty: File) -> Console {
    Console::on(tty).color(true)
}

/// What every prompt owes the terminal.
#[track_caller]
fn check_manners(app: &mut Session) -> Result<()> {
    app.check_restored()?;
    app.check_no_bell()?;
    app.check_no_flicker()
}

impl<T> Asking<T> {
    /// Waits for the prompts to end, checks their manners, and gives what they returned.
    #[track_caller]
    fn outcome(&mut self) -> Result<ttyproof_prompts::Result<T>> {
        let outcome = self.0.join()?;
        check_manners(&mut self.0).map(|()| outcome)
    }

    /// The same, where an answer is expected.
    #[track_caller]
    fn answer(&mut self) -> Result<T> {
        Ok(self.outcome()?.unwrap())
    }
}

impl<T> Deref for Asking<T> {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.0
    }
}

impl<T> DerefMut for Asking<T> {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.0
    }
}
