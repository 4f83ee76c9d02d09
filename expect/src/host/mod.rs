//! For tools that run sessions on a user's behalf: the script interpreter, the snapshot macro and
//! the recorder. A test needs none of this, and it may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Start a program for a line of a script, tied to a run | [`spawn`], [`Hooks`] |
//! | Name that line in errors, and compare goldens | [`Host`] |
//! | Let a person drive, from a loop of your own | [`Live`] |
//! | Show the screen from another thread | [`Window`] |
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

mod beside;
mod live;
mod window;

use std::time::Duration;

use ttyproof_trace::Secrets;
use ttyproof_vterm::{Excerpt, Golden, Screen};

pub use self::beside::{check_file, folders, has_leftovers, is_outlived, run, write_file};
pub use self::live::{Live, Moment};
pub use self::window::Window;
pub use crate::camera::{Beat, Camera, Cue, Director, Occasion};
use crate::command::Command;
pub use crate::command::UNCONFINABLE;
pub use crate::command::environment::WITHHELD;
pub use crate::command::setup::{DEFAULT_TIMEOUT, Hooks, is_switched_on};
use crate::driver::{Driver, Lens};
pub use crate::driver::{Filter, Sent, TtyMode, block_on};
pub use crate::epoch::Epoch;
pub use crate::error::Place;
use crate::error::{Error, ErrorKind, Result};
pub use crate::file_text::FileText;
pub use crate::folders::Folders;
pub use crate::mouse::Gesture;
use crate::part::Part;
use crate::session::Session;
pub use crate::sys::{Source, await_readable};
pub use crate::verbs::crash::hangs;
pub use crate::verbs::files::{FileCheck, Wish};
use crate::verbs::{files, film, golden, input, look};
pub use crate::waiting::Weakness;
pub use crate::wording::duration;

/// [`Command::spawn`], for this place.
pub fn spawn(command: &mut Command, place: Place, hooks: Hooks) -> Result<Session> {
    command.setup.hooks = hooks;
    command.start(place).map(|driver| Session { driver })
}

/// The weakest way in which the session has waited, unless the kernel's word was always enough.
pub fn weakness(session: &Session) -> Option<Weakness> {
    session.driver.weakness()
}

/// A session of either kind, with the verbs that only tools need. Await them, or for a blocking
/// session pass them to [`block_on`].
#[derive(Debug)]
pub struct Host<'a>(&'a mut Driver, Lens);

impl<'a> From<&'a mut Session> for Host<'a> {
    fn from(session: &'a mut Session) -> Self {
        Self(&mut session.driver, Lens::default())
    }
}

#[cfg(feature = "tokio")]
impl<'a> From<&'a mut crate::tokio::Session> for Host<'a> {
    fn from(session: &'a mut crate::tokio::Session) -> Self {
        Self(&mut session.driver, Lens::default())
    }
}

impl<'a> From<Part<'a>> for Host<'a> {
    fn from(Part { driver, excerpt }: Part<'a>) -> Self {
        Self(driver, Lens { excerpt, filter: None })
    }
}

impl Host<'_> {
    /// From now on, the session's own verbs name this place and not their caller's.
    pub fn set_place(&mut self, place: Place) {
        self.0.log.set_place(place);
    }

    /// From now on, a screen is at rest when its filtered text is.
    pub fn set_filter(&mut self, filter: Filter) {
        self.1.filter = Some(filter);
    }

    /// From now on, goldens are of this part of the screen.
    pub fn set_excerpt(&mut self, excerpt: Excerpt) {
        self.1.excerpt = excerpt;
    }

    /// Fails if the part cannot be compared on this terminal.
    pub fn check_excerpt(&self, at: &Place, styled: bool) -> Result<()> {
        let size = self.0.link.with(|state| state.view.terminal().size());
        self.1
            .excerpt
            .check(size, styled)
            .map_err(|it| at.error(ErrorKind::Invalid, it.to_string()))
    }

    /// Lets the program deal with its input, before something happens beside it.
    pub async fn catch_up(&mut self, at: &Place) -> Result<()> {
        look::let_catch_up(self.0, at.clone()).await
    }

    /// For a demo: takes the frame that a look has found.
    pub async fn film_look(&mut self, at: &Place) -> Result<()> {
        film::shoot(self.0, Occasion::Look).await.map_err(|fault| fault.at(at.clone()))
    }

    /// For a demo: takes the last frame before steps that are left out.
    pub async fn film_cut(&mut self, at: &Place) -> Result<()> {
        let filmed = async {
            film::shoot(self.0, Occasion::Passing).await?;
            film::linger(self.0, Beat::Other).await
        };
        filmed.await.map_err(|fault| fault.at(at.clone()))
    }

    /// For a demo: takes this program's last frame. One that `is_behind` first deals with its input.
    pub async fn film_end(&mut self, at: &Place, is_behind: bool) -> Result<()> {
        if is_behind {
            self.catch_up(at).await?;
        }
        film::shoot(self.0, Occasion::Answer).await.map_err(|fault| fault.at(at.clone()))
    }

    /// Retries until the check holds. Gives the masked text, unless the check is of a pattern or of absence.
    pub async fn check_file(&mut self, at: Place, check: &FileCheck) -> Result<FileText> {
        files::check_file(self.0, at, check, self.0.is_quick).await
    }

    /// The same, but it gives up once the program is idle, in quick mode or not.
    pub async fn check_file_until_idle(&mut self, at: Place, check: &FileCheck) -> Result<()> {
        files::check_file(self.0, at, check, true).await.map(drop)
    }

    /// The masked text of a file, once it and the program are at rest.
    pub async fn file_at_rest(&mut self, at: Place, check: &FileCheck) -> Result<FileText> {
        files::rest(self.0, at, check).await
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

    /// Hides a value from now on, as if it had been typed as a secret.
    pub fn hide(&mut self, secret: &str) {
        self.0.masks.secrets.add(secret);
    }

    /// What the program is doing, such as "is waiting for input".
    pub fn activity(&self) -> String {
        crate::driver::usual_activity(|| Some(self.0.link.with(crate::driver::activity)))
            .unwrap_or_default()
    }

    /// The time since the program's start, if it is on a clock.
    pub fn clock_time(&self) -> Option<Duration> {
        self.0.clock_time()
    }

    /// Whether the program is on a clock, and has a timer that is yet to fire.
    pub fn has_timers(&self) -> bool {
        self.0
            .link
            .with(|state| state.life.program.clock().is_some_and(|it| it.next_timer().is_some()))
    }

    /// Whether some input has not reached the program.
    pub fn has_unread_input(&self) -> bool {
        self.0.link.with(|state| state.wire.pty.has_unread_input())
    }

    /// Whether the terminal hands input over a line at a time.
    pub fn reads_lines(&self) -> bool {
        let settings = self.0.link.with(|state| state.wire.pty.settings());
        settings.is_ok_and(|it| it.is_line_mode())
    }

    /// The screen as it is, with the masks applied.
    pub fn glance(&self) -> Option<Screen> {
        self.0.peek().ok().map(|screen| self.0.masks.apply(&screen))
    }

    /// The first settled screen, with the masks applied.
    pub async fn settled(&mut self, at: Place) -> Result<Screen> {
        look::screen(self.0, at, self.1.excerpt).await
    }

    /// Retries until a settled screen is the golden one.
    pub async fn compare(&mut self, at: Place, golden: &Golden) -> Result<Screen> {
        self.compare_by(at, golden, |screen| golden.matches(screen)).await
    }

    /// The same, by a comparison of the tool's own. The golden is for the message.
    pub async fn compare_by(
        &mut self,
        at: Place,
        golden: &Golden,
        matches: impl Fn(&Screen) -> bool,
    ) -> Result<Screen> {
        golden::compare(self.0, at, golden, self.1.excerpt, matches, self.0.is_quick).await
    }

    /// The same, but it gives up once the program is idle, in quick mode or not.
    pub async fn compare_until_idle(&mut self, at: Place, golden: &Golden) -> Result<Screen> {
        golden::compare(self.0, at, golden, self.1.excerpt, |screen| golden.matches(screen), true)
            .await
    }

    /// The masked screen at rest, for a new golden. An error if it changes beyond the timeout.
    pub async fn at_rest(&mut self, at: Place, styled: bool) -> Result<Screen> {
        let screen = self.0.peek().map_err(|fault| fault.at(at.clone()))?;
        golden::rest(
            self.0,
            at,
            &if styled { screen.styled() } else { screen.plain() },
            self.1,
            false,
        )
        .await
    }

    /// The masked screen at rest. It gives up on one that still changes after `patience`, and then
    /// gives its last few showings.
    pub async fn try_rest(
        &mut self,
        at: Place,
        patience: Duration,
    ) -> Result<Result<Screen, Vec<Golden>>> {
        golden::try_rest(self.0, patience).await.map_err(|fault| fault.at(at))
    }

    /// The screen as it is, settled or not, with the masks applied.
    pub fn peek(&self, at: Place) -> Result<Screen> {
        self.0.peek().map(|screen| self.0.masks.apply(&screen)).map_err(|fault| fault.at(at))
    }

    /// What was sent since the last call. Nothing is kept before the first.
    pub fn take_inputs(&mut self) -> Vec<Sent> {
        self.0.link.with(|state| state.inputs.replace(Default::default()).unwrap_or_default().sent)
    }

    /// [`at_rest`](Self::at_rest), in the place of a golden whose comparison has just failed.
    pub async fn instead_of(&mut self, at: Place, outdated: &Golden) -> Result<Screen> {
        golden::rest(self.0, at, outdated, self.1, true).await
    }

    /// A step that fails whatever the settled screen shows.
    pub async fn refuse(&mut self, at: Place, label: &str, why: &str) -> Error {
        golden::refuse(self.0, at, label, why).await
    }
}

/// Whether the error is that of a comparison which found another screen than the golden.
pub fn is_other_screen(error: &Error) -> bool {
    ttyproof_trace::Failure::from(error).screens.is_some()
}

/// Where the error is.
pub fn place_of(error: &Error) -> &Place {
    error.place()
}

/// The same error, with one more line at its end.
pub fn with_remark(error: Error, remark: &str) -> Error {
    error.with_remark(remark)
}

/// The same error, without these secrets. The errors of a session are without its own already.
pub fn redact(error: Error, secrets: &Secrets) -> Error {
    error.redacted(secrets)
}
