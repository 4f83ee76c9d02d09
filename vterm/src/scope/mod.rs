//! A part of a screen, and which matches in it count.

mod area;
mod frames;
mod lines;
mod new_text;
mod panes;
mod region;
mod resolve;
mod search;
mod span;
mod value;

pub use area::Area;
pub use new_text::Baseline;
pub use region::Unresolved;
pub use search::Search;
pub use span::Span;
pub use value::{Cut, Scope, ScopeParts};
