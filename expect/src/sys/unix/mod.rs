//! What all Unix systems have.

pub(crate) mod events;
pub(crate) mod files;
pub(crate) mod launch;
pub(crate) mod pty;
pub(crate) mod raw;
#[cfg(feature = "tokio")]
pub(crate) mod reactor;
pub(crate) mod settings;
