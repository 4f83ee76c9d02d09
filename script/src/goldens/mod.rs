//! Names and stores goldens, for scripts and for the clients of `drive`.

mod merge;
mod names;
mod pending;
pub(crate) mod write;

pub use names::GoldenName;
pub use pending::{Comparison, DISAGREEMENT, Literal, PendingGoldens, Stored, Visit};
pub use write::{lock, save};
