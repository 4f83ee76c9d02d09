//! The record of a ttyproof run, and the files that are made from it.
//!
//! This crate serves `ttyproof` and its command line. It promises no API of its own.

mod cast;
mod escape;
mod files;
pub mod html;
mod message;
mod page;
mod paint;
mod redact;
mod report;
mod secrets;
pub mod svg;
mod sys;
mod trace;

pub use escape::xml;
pub use files::write_atomically;
pub use message::Message;
pub use paint::paint;
pub use report::{Report, leave_report, report_folder, write_report};
pub use secrets::Secrets;
pub use svg::svg;
pub use trace::{Event, Failure, Step, Trace, Tracer, WeakTracer};
