//! Windows. portable-pty has its console, so this is only what lies around that.

pub(crate) mod events;
pub(crate) mod files;
pub(crate) mod launch;
pub(crate) mod process_tree;
#[cfg(feature = "tokio")]
pub(crate) mod reactor;
pub(crate) mod settings;
