//! What a session can do, written once for both kinds of session.

pub(crate) mod candidate;
pub(crate) mod checks;
pub(crate) mod command;
pub(crate) mod coverage;
pub(crate) mod crash;
pub(crate) mod end;
pub(crate) mod files;
pub(crate) mod first_frame;
pub(crate) mod frames;
pub(crate) mod golden;
pub(crate) mod input;
pub(crate) mod jump;
pub(crate) mod mouse;
pub(crate) mod output;
mod replies;
mod scoped_table;
pub(crate) mod screen;
pub(crate) mod server;
pub(crate) mod side_effects;
mod table;
pub(crate) mod time;
pub(crate) mod until;

pub(crate) use scoped_table::{scoped_verbs, session_scopes};
pub(crate) use table::{session_basics, verbs};
