//! What a session can do, written once for both kinds of session.

mod checks;
mod input;
mod live;
mod look;
mod mouse;
mod output;
mod table;

pub use live::{Moment, TtyMode};
pub use look::Patience;
pub(crate) use mouse::Pointer;
pub use mouse::{Gesture, Mouse, Scroll, Target};
pub(crate) use table::{session_basics, verbs};
