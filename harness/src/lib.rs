//! Test interactive terminal programs, written in any language, with golden screens and no sleeps.
//!
//! ttyproof runs a program on a pseudo-terminal, keeps its screen in a headless terminal emulator,
//! and types into it. Before each input it asks the kernel whether the program is waiting for input,
//! so a busy machine makes a test slower, not flaky.
//!
//! # What is a golden?
//!
//! A **golden**, or **snapshot**, is the expected screen, stored as text with the test. You do not
//! write it: the first run proposes it, and you review it. From then on the test fails with a diff
//! whenever the screen differs. In Rust, goldens are [insta](https://insta.rs) snapshots.
//!
//! # Writing a test
//!
//! Start the program with a [`Command`], or with [`bin!`] for a binary of your package. The
//! [`Session`] that it returns sends input and makes assertions.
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
//! In a snapshot, each row of the screen starts with `|`. An assertion retries until it passes, the
//! program exits, or 10 seconds have gone by. Its error shows the screen and the last inputs.
//!
//! # Storing and reviewing snapshots
//!
//! Write a new assertion with an empty snapshot, as `assert_screen!(app, @"")`, or as
//! `assert_screen!(app)` to keep the snapshot in a file. The test fails until you accept the screen:
//!
//! ```text
//! cargo install cargo-insta
//! cargo test
//! cargo insta review
//! ```
//!
//! Do the same after a change that is meant to alter the screen.
//!
//! # Text that varies
//!
//! A **mask** covers text that differs between runs, such as a process id, with `▒`. For dates,
//! spinners and timeouts, use [`Command::virtual_time`].
//!
//! ```
//! use ttyproof::{Command, Pattern, assert_screen};
//!
//! let mut app = Command::new("sh")
//!     .args(["-c", "echo pid $$"])
//!     .size(12, 3)
//!     .mask(Pattern::regex(r"pid (?<rest>\d+)")?)
//!     .spawn()?;
//! assert_screen!(app, @"|pid ▒▒▒▒▒▒▒▒");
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
//! | Type, click, resize, signal | [`Session::type_text`], [`Session::press`], [`Session::click`], [`Session::resize`], [`Session::signal`] |
//! | Wait for text on the screen | [`Session::see`], [`Session::see_no`] |
//! | Wait for text in the output | [`Session::expect`], or [`Session::expect_raw`] with its escape sequences |
//! | Get a command's output from a shell or a REPL | [`Session::send_command`] |
//! | Test on an old terminal and a new one | [`Command::profile`], [`Session::theme`] |
//! | Give one call another timeout | [`Session::within`], [`Command::start_timeout`] |
//! | Keep a transcript or a log | [`Command::transcript`], [`Command::log_file`], [`Session::raw_output`] |
//! | Compare a whole screen | [`assert_screen!`], [`Session::mask`] |
//! | Compare a region, or the scrollback too | [`Session::region`], [`Session::scrollback`] |
//! | Assert on a pane, some rows or new text | [`Session::pane`], [`Session::new_text`], [`Scope`] |
//! | Skip the program's timers | [`Command::virtual_time`], [`Session::advance`] |
//! | Set up files, and check them | [`Sandbox::write`], [`Command::run`], [`Command::stdout`], [`Session::check_file`] |
//! | Inspect cells, styles, links, modes | [`Session::screen`], [`Screen`] |
//! | Check that the terminal is restored, with no bell or flicker | [`Session::check_restored`], [`Session::check_no_bell`], [`Session::check_no_flicker`] |
//! | Fail on a crash, or on a warning | [`Session::finish`], [`Command::strict`], [`Warning`] |
//! | Mock the program's HTTP server | `ttyproof::mock::http`, with the feature `mock`, or `mock-tls` for `https` |
//! | Stub a command that the program runs | `ttyproof::mock::stub`, with the feature `mock` |
//! | Measure code coverage, or clean up after a failure | [`Command::coverage`], [`Session::finally`] |
//! | Write async tests | `ttyproof::tokio`, with the feature `tokio` |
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

/// Async sessions. Start one with [`Command::spawn_async`] or [`Pty::run_async`].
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
