//! The operating system.

pub(crate) mod programs;
pub(crate) mod sockets;
