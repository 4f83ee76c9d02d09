//! Back ends: the ways to keep a program on a terminal. The driver sees only the [`Backend`] trait.

mod capability;
mod choice;
mod interface;
#[cfg(any(windows, feature = "portable"))]
mod portable;
#[cfg(all(test, unix))]
mod tests;
#[cfg(unix)]
mod unix;

pub use self::capability::{Capability, lacks};
pub(crate) use self::choice::Kind;
pub(crate) use self::interface::{Backend, Ending, no_terminal};
#[cfg(any(windows, feature = "portable"))]
pub(crate) use self::portable::PortableBackend;
#[cfg(unix)]
pub(crate) use self::unix::{Program, UnixBackend};
