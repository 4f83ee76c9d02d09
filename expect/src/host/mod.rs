//! For tools that run sessions on a user's behalf: the script interpreter, the snapshot macro and
//! the recorder. A test needs none of this, and it may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Start a program for a line of a script, tied to a run | [`spawn`], [`Hooks`] |
//! | Name that line in errors, and compare goldens | [`Host`] |
//! | Let a person drive, from a loop of your own | [`Live`] |
//!
//! ```
//! use ttyproof_expect::Command;
//! use ttyproof_expect::host::{self, Hooks, Host, Place};
//!
//! let line = |number| Place::Script("login.proof".into(), number);
//! let mut app = host::spawn(&mut Command::new("true"), line(1), Hooks::default())?;
//! Host::from(&mut app).set_place(line(2));
//! assert!(app.exit(1).unwrap_err().to_string().starts_with("login.proof:2: "));
//! # Ok::<(), ttyproof_expect::Error>(())
//! ```

mod live;

use ttyproof_vterm::{Golden, Screen};

pub use self::live::{Live, Moment, TtyMode};
use crate::command::Command;
pub use crate::command::setup::Hooks;
use crate::driver::Driver;
pub use crate::driver::block_on;
pub use crate::error::Place;
use crate::error::{Error, Result};
pub use crate::mouse::Gesture;
use crate::session::Session;
pub use crate::verbs::look::Patience;
use crate::verbs::{input, look};
pub use crate::wording::duration;

/// [`Command::spawn`], for this place.
pub fn spawn(command: &mut Command, place: Place, hooks: Hooks) -> Result<Session> {
    command.setup.hooks = hooks;
    command.start(place).map(|driver| Session { driver })
}

/// A session of either kind, with the verbs that only tools need. Await them, or for a blocking
/// session pass them to [`block_on`].
#[derive(Debug)]
pub struct Host<'a>(&'a mut Driver);

impl<'a> From<&'a mut Session> for Host<'a> {
    fn from(session: &'a mut Session) -> Self {
        Self(&mut session.driver)
    }
}

#[cfg(feature = "tokio")]
impl<'a> From<&'a mut crate::tokio::Session> for Host<'a> {
    fn from(session: &'a mut crate::tokio::Session) -> Self {
        Self(&mut session.driver)
    }
}

impl Host<'_> {
    /// From now on, the session's own verbs name this place and not their caller's.
    pub fn set_place(&mut self, place: Place) {
        self.0.log.set_place(place);
    }

    /// [`Session::type_secret`], with the value that the tool has for the variable.
    pub async fn type_secret(
        &mut self,
        at: Place,
        name: &str,
        value: Option<String>,
    ) -> Result<()> {
        input::type_secret(self.0, at, name, value).await
    }

    /// The masked screen: as soon as it matches the golden, or else when patience runs out. Only
    /// full patience makes a mismatch an error.
    pub async fn screen(
        &mut self,
        at: Place,
        golden: Option<&Golden>,
        patience: Patience,
    ) -> Result<Screen> {
        look::screen(self.0, at, golden, patience).await
    }

    /// A step that fails whatever the settled screen shows.
    pub async fn refuse(&mut self, at: Place, label: &str, why: &str) -> Error {
        look::refuse(self.0, at, label, why).await
    }

    /// The masked screen as it is, settled or not. `None` if the emulator has broken down.
    pub fn peek(&self) -> Option<Screen> {
        self.0.peek().ok().map(|screen| self.0.masks.apply(&screen))
    }
}
