//! A program on a pseudo-terminal: spawn it, type into it, look at its screen and end it, with
//! no sleeps. Test authors use the `ttyproof` crate, which re-exports all of this but [`host`].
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

#![cfg_attr(
    windows,
    allow(dead_code, unused_imports, reason = "much serves only the capabilities of Unix")
)]

// Each group imports only from itself and from those below it.

mod backend;
mod command;
mod files;
pub mod host;
mod in_process;
mod part;
mod scoped;
mod session;
#[cfg(feature = "tokio")]
pub mod tokio;

mod verbs;

mod daemons;
mod driver;

mod waiting;

mod clock_mode;
mod confine_hint;
mod coverage;
mod cursor_check;
mod epoch;
mod error;
mod file_text;
mod finally;
mod folders;
mod log_file;
mod mouse;
mod observer;
mod sandbox;
mod stream;
mod test_server;
mod warning;
mod within;
mod wording;

mod sys;

#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_no_proc)
))]
mod timeline;

pub use backend::Capability;
pub use command::{Command, Helper};
pub use cursor_check::CursorCheck;
pub use error::{Error, ErrorKind, Result};
pub use files::Files;
pub use in_process::{InProcess, Pty};
pub use mouse::{Mouse, Scroll, Target};
pub use part::Part;
pub use sandbox::Sandbox;
pub use scoped::Scoped;
pub use session::Session;
pub use stream::{Eof, Expected, Match};
pub use sys::{ExitStatus, IntoSignal, Signal};
pub use test_server::ServerHandle;
pub use waiting::Tier;
pub use warning::Warning;
pub use within::Within;
