//! Back ends: the ways to keep a program on a terminal. The driver sees only the [`Backend`] trait.

mod interface;
#[cfg(test)]
mod tests;
mod unix;

pub(crate) use self::interface::{Backend, Capability, Ending};
pub(crate) use self::unix::{Program, UnixBackend, no_terminal};
