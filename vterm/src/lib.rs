//! The in-memory terminal of ttyproof: bytes in, [`Screen`]s and replies out. It does no I/O
//! and reads no clock.
//!
//! ```
//! use ttyproof_vterm::{Engine, Size, Terminal};
//!
//! let mut terminal = Terminal::new(Size::new(20, 3)?, Engine::default());
//! terminal.feed(b"one\r\n\x1b[1mtwo\x1b[6n");
//! assert_eq!(terminal.screen()?.to_string(), "size 20x3\n|one\n|two\ncursor row=1 col=3\n");
//! assert_eq!(terminal.take_replies(), b"\x1b[2;4R");
//! # Ok::<(), ttyproof_vterm::Error>(())
//! ```

mod engine;
mod error;
mod folding;
mod geometry;
mod golden;
mod input;
mod loose;
mod pattern;
mod profile;
mod scope;
mod screen;
mod style;
#[doc(hidden)]
pub mod syntax;
mod terminal;
mod theme;
mod underline;
mod width;
mod wrapped;

pub use engine::Engine;
pub use error::Error;
pub use geometry::{Position, Size};
pub use golden::{Difference, Golden, Variance};
#[doc(hidden)]
pub use golden::{RowPair, Surroundings, Suspect, align_rows};
pub use input::{Button, IntoKeys, Key, KeyPress, Modifiers, MouseAction, MouseEvent};
#[doc(hidden)]
pub use input::{Decoded, decode};
pub use pattern::Pattern;
#[doc(hidden)]
pub use pattern::Spans;
pub use profile::Profile;
pub use scope::Scope;
#[doc(hidden)]
pub use scope::{Area, Baseline, Cut, ScopeParts, Search, Span, Unresolved};
#[doc(hidden)]
pub use screen::OwnName;
pub use screen::{
    Cell, Cursor, CursorShape, Found, Link, Modes, MouseEncoding, MouseTracking, Screen,
};
pub use style::{Attribute, Color, Rgb, Style};
#[doc(hidden)]
pub use terminal::Leftovers;
pub use terminal::{Notification, Terminal};
pub use theme::Theme;
pub use underline::UnderlineShape;
#[doc(hidden)]
pub use wrapped::find_wrapped;
