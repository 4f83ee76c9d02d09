//! The operating system.

pub(crate) mod programs;
