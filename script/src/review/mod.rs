//! Pending goldens: the new screens that a failed run leaves, until somebody accepts or rejects them.
//!
//! A [`Record`] contains the [`Change`]s of one test. A run hands it to [`keep`], which writes it into
//! the user's cache and into a report. A [`Review`] reads the records back, and applies them.

mod directory;
mod record;
mod session;
mod target;

pub use directory::{advice, forget_file, has_records, keep, keep_outcome};
pub use record::{Change, Record};
pub use session::{Item, Review};
