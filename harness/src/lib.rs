//! Test interactive terminal programs, written in any language, with golden screens and no sleeps.
//!
//! ttyproof runs a program on a pseudo-terminal, keeps its screen in memory and types like a
//! person. It asks the kernel when the program has gone back to waiting for input, so a busy
//! machine makes a test slower, not red.
//!
//! # A first test
//!
//! ```
//! use ttyproof::{Command, Key, assert_screen};
//!
//! let mut app = Command::new("sh")
//!     .args(["-c", r#"printf 'Name: '; read name; echo "Hello, $name.""#])
//!     .size(40, 6)
//!     .spawn()?;
//! app.type_text("Ann")?;
//! assert_screen!(app, @r"
//!     size 40x6
//!     |Name: Ann
//!     cursor row=0 col=9
//! ");
//! app.press(Key::Enter)?;
//! app.see("Hello, Ann.")?;
//! app.exit(0)?;
//! app.check_restored()?;
//! # Ok::<(), ttyproof::Error>(())
//! ```
//!
//! # Where to go next
//!
//! | To | Use |
//! |---|---|
//! | Start a program | [`Command`], or [`bin!`] for a binary of your package |
//! | Keep it away from your files | [`Command::sandbox`], [`Sandbox`] |
//! | Test a closure, with no binary | [`Pty`] |
//! | Type, click, resize, signal | [`Session::type_text`], [`Session::press`], [`Session::click`] and their neighbours |
//! | Wait for text on the screen | [`Session::see`], [`Session::see_no`] |
//! | Wait for text in the output | [`Session::expect`], or [`Session::expect_raw`] with its escapes |
//! | Get a command's output from a shell or a REPL | [`Session::send_command`] |
//! | Test on an old terminal and a new one | [`Command::profile`], [`Session::theme`] |
//! | Give one call another timeout | [`Session::within`], [`Command::start_timeout`] |
//! | Keep a record | [`Command::transcript`], [`Command::log_file`], [`Session::raw_output`] |
//! | Compare a whole screen | [`assert_screen!`], [`Session::mask`] |
//! | Compare a region, or the scrollback too | [`Session::region`], [`Session::scrollback`] |
//! | Set up files, and check them | [`Sandbox::write`], [`Command::run`], [`Command::stdout`], [`Session::check_file`] |
//! | Look at cells, styles, links, modes | [`Session::screen`], [`Screen`] |
//! | Check good manners | [`Session::check_restored`], [`Session::check_no_bell`], [`Session::check_no_flicker`] |
//! | Fail on a crash, or on a warning | [`Session::finish`], [`Command::strict`], [`Warning`] |
//! | Mock the program's HTTP server | `ttyproof::mock::http`, with the feature `mock`, or `mock-tls` for `https` |
//! | Fake a command that the program runs | `ttyproof::mock::stub`, with the feature `mock` |
//! | Measure code coverage, or clean up after a failure | [`Command::coverage`], [`Session::finally`] |
//! | Await sessions | `ttyproof::tokio`, with the feature `tokio` |
//! | Run `.proof` scripts as tests | `scripts!`, with the feature `scripts` |
//!
//! For a program that needs no terminal, `assert_cmd` or `trycmd` is simpler.

mod binaries;
mod insta_probe;
mod reference;
#[cfg(feature = "scripts")]
mod script_tests;
mod snapshot;
#[cfg(feature = "scripts")]
mod test_arguments;

pub use regex::{Error as RegexError, Regex};
pub use ttyproof_expect::{
    Capability, Command, CursorCheck, Eof, Error, ErrorKind, ExitStatus, Expected, Files, Helper,
    InProcess, IntoSignal, Match, Mouse, Part, Pty, Result, Sandbox, Scoped, Scroll, Session,
    Signal, Target, Tier, Warning, Within,
};
#[cfg(feature = "mock")]
#[doc(inline)]
pub use ttyproof_mock as mock;
pub use ttyproof_vterm::{
    Attribute, Button, Cell, Color, Cursor, CursorShape, Difference, Engine, Error as ScreenError,
    Found, Golden, IntoKeys, Key, KeyPress, Link, Modes, Modifiers, MouseAction, MouseEncoding,
    MouseEvent, MouseTracking, Notification, Pattern, Position, Profile, Rgb, Scope, Screen, Size,
    Style, Terminal, Theme, UnderlineShape,
};

/// The same verbs to await. Start with [`Command::spawn_async`] or [`Pty::run_async`].
#[cfg(feature = "tokio")]
pub mod tokio {
    pub use ttyproof_expect::tokio::Session;

    #[doc(inline)]
    pub use crate::__assert_screen_async as assert_screen;
}

/// What the macros expand to.
#[doc(hidden)]
pub mod __private {
    pub use insta;
    pub use ttyproof_expect::host::block_on;

    pub use crate::binaries::find_binary;
    pub use crate::insta_probe::filtered;
    #[cfg(feature = "scripts")]
    pub use crate::script_tests::run_scripts;
    pub use crate::snapshot::{Assertion, FixedScreen, LiveScreen, PartOfScreen, Stored};
}
