//! Names and stores goldens, for scripts and for the clients of `drive`.

mod merge;
pub(crate) mod names;
pub(crate) mod pending;
mod unused;
pub(crate) mod write;

pub use names::GoldenName;
pub use pending::{Comparison, DISAGREEMENT, Literal, PendingGoldens, Stored, Visit};
pub use unused::{surely_unused, unused};
pub use write::{lock, save};
