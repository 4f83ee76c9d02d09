//! The example programs, tested from Rust.

mod config;
mod sql_shell;
mod studybuddy;
mod survey;

use ttyproof::{Result, Session};

/// Waits for the exit, and checks that the program was well behaved.
#[track_caller]
fn finish(app: &mut Session, code: i32) -> Result<()> {
    app.exit(code)?;
    app.check_restored()?;
    app.check_no_bell()?;
    app.check_no_flicker()
}
