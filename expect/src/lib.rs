//! A program on a pseudo-terminal: spawn it, type into it, look at its screen and end it, with
//! no sleeps. Test authors use the `ttyproof` crate, which re-exports all of this.
//!
//! ```
//! use ttyproof_expect::Command;
//!
//! let mut app = Command::new("sh").args(["-c", "read name; echo \"Hello, $name.\""]).spawn()?;
//! app.send_line("Ann")?;
//! app.see("Hello, Ann.")?;
//! app.exit(0)?;
//! # Ok::<(), ttyproof_expect::Error>(())
//! ```

mod command;
mod driver;
mod error;
mod explain;
mod in_process;
mod janitor;
mod line_discipline;
mod program;
mod session;
mod signal;
mod spin;
mod state;
mod stream;
mod sys;
#[cfg(feature = "tokio")]
pub mod tokio;
mod verbs;
mod waiting;

pub use command::{Command, Sandbox};
pub use error::{Error, ErrorKind, Result};
pub use in_process::{InProcess, Pty};
pub use program::ExitStatus;
pub use session::Session;
pub use signal::{IntoSignal, Signal};
pub use stream::{Eof, Expected, Match};
pub use verbs::{Mouse, Scroll, Target};

/// What the script runner, the snapshot macro and the recorder need. No part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::command::Hooks;
    pub use crate::driver::{Driver, block_on};
    pub use crate::error::Place;
    pub use crate::explain::duration;
    pub use crate::verbs::{Gesture, Moment, Patience, TtyMode};
}
