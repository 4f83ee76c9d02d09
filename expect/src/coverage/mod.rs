//! What we know of code coverage tools: their variables, their programs, and their files.
//! `verbs::coverage` ends a program with this knowledge.

mod elf;
mod runtime;
mod variables;

pub(crate) use self::runtime::Runtime;
pub(crate) use self::variables::{Coverage, anchor_paths};
