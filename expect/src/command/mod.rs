//! What starts a program or a helper.

mod builder;
pub(crate) mod environment;
mod helper;
mod locate;
#[cfg(unix)]
mod native;
mod overlay;
#[cfg(any(windows, feature = "portable"))]
mod portable;
pub(crate) mod setup;
mod streams;

pub use self::builder::{Command, UNCONFINABLE};
pub use self::helper::Helper;
pub use self::overlay::PathOverlay;
