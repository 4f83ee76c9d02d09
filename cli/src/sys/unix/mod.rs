//! What all Unix systems have.

pub(crate) mod files;
pub(crate) mod signals;
pub(crate) mod sockets;
pub(crate) mod streams;

pub(crate) use ttyproof_expect::host::{Source, await_readable};
