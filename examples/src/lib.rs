//! What the example programs share.

use std::error::Error;
use std::io::ErrorKind;
use std::process::ExitCode;

/// The result of a whole program.
pub type Outcome = Result<(), Box<dyn Error>>;

/// Tells of an error, and gives the exit code: 130 for Ctrl+C, as shells have it, or else 1.
pub fn exit(outcome: Outcome) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    // The reader of a pipe has had enough.
    if matches!(error.downcast_ref(), Some(ttyproof_prompts::Error::Io(it)) if it.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error}");
    let is_interrupted = matches!(error.downcast_ref(), Some(ttyproof_prompts::Error::Interrupted));
    ExitCode::from(if is_interrupted { 130 } else { 1 })
}
