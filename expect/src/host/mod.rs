//! For tools that run sessions on a user's behalf: the script interpreter, the snapshot macro and
//! the recorder. A test needs none of this, and it may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Start a program for a line of a script, tied to a run | [`spawn`], [`Hooks`] |
//! | Name that line in errors, and compare or choose goldens | [`Host`] |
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

mod files;
mod live;
mod window;

use std::time::Duration;

use ttyproof_trace::Secrets;
use ttyproof_vterm::{Golden, Scope, Screen};

pub use self::files::{
    check_file, executable, folders, has_leftovers, is_outlived, output_of, overlay_path, run,
    set_test_start, share_daemons, test_start_now, write_file,
};
pub use self::live::{Live, Moment};
pub use self::window::Window;
pub use crate::backend::lacks;
pub use crate::clock_mode::ClockMode;
use crate::command::Command;
pub use crate::command::environment::WITHHELD;
pub use crate::command::setup::{
    DEFAULT_TIMEOUT, Hooks, is_quick_at_rest_by_default, is_strict_by_default, is_switched_on,
};
pub use crate::command::{PathOverlay, UNCONFINABLE};
pub use crate::daemons::Daemons;
pub use crate::driver::END_OF_TIME;
use crate::driver::{Driver, Masks, ServerLink, Step};
pub use crate::driver::{Filter, Preview, Sent, TtyMode, block_on};
pub use crate::epoch::Epoch;
pub use crate::error::Place;
use crate::error::{Error, Result};
pub use crate::file_text::FileText;
pub use crate::folders::Folders;
pub use crate::log_file::LogFile;
pub use crate::mouse::Gesture;
pub use crate::observer::{FrameReason, InputEvent, Observer, ObserverHandle, RunEvent};
use crate::part::Part;
use crate::scoped::Scoped;
use crate::session::Session;
pub use crate::sys::FILES_ALONE;
pub use crate::sys::TestStart;
pub use crate::sys::files::canonicalize;
pub use crate::sys::{Source, await_readable};
use crate::test_server::ServerHandle;
pub use crate::test_server::{ProgramClock, ServerConnection, ServerStatus, TestServer};
pub use crate::verbs::candidate::Mismatch;
pub use crate::verbs::crash::hangs;
pub use crate::verbs::files::{FileCheck, HelperOutput, Wish};
pub use crate::verbs::golden::{Basis, Choice, GoldenPolicy, Steadiness, StoredGolden};
pub use crate::verbs::server::Refusal;
pub use crate::verbs::side_effects::SideEffect;
use crate::verbs::{self, candidate, frames, golden, input, screen, server};
pub use crate::waiting::Weakness;
pub use crate::wording::duration;

/// [`Command::spawn`], for this place.
pub fn spawn(command: &mut Command, place: Place, hooks: Hooks) -> Result<Session> {
    command.setup.hooks = hooks;
    command.start(place).map(|driver| Session { driver })
}

/// Under coverage, has the program end and write its counters. Dropping the session does that too,
/// but its warnings are gone then.
pub fn end_for_coverage(session: &mut Session) -> Result<()> {
    block_on(verbs::coverage::end_program(&mut session.driver))
}

/// The weakest way in which the session has waited, unless the kernel's word was always enough.
pub fn weakness(session: &Session) -> Option<Weakness> {
    session.driver.weakness()
}

/// A session of either kind, with the verbs that only tools need. Await them, or for a blocking
/// session pass them to [`block_on`].
#[derive(Debug)]
pub struct Host<'a>(&'a mut Driver, Scope);

impl<'a> From<&'a mut Session> for Host<'a> {
    fn from(session: &'a mut Session) -> Self {
        Self(&mut session.driver, Scope::new())
    }
}

#[cfg(feature = "tokio")]
impl<'a> From<&'a mut crate::tokio::Session> for Host<'a> {
    fn from(session: &'a mut crate::tokio::Session) -> Self {
        Self(&mut session.driver, Scope::new())
    }
}

impl<'a> From<Part<'a>> for Host<'a> {
    fn from(Part { driver, scope }: Part<'a>) -> Self {
        Self(driver, scope)
    }
}

impl<'a, S> From<Scoped<'a, S>> for Host<'a> {
    fn from(scoped: Scoped<'a, S>) -> Self {
        Self(scoped.driver, scoped.scope)
    }
}

impl Host<'_> {
    /// From now on, the session's own verbs name this place and not their caller's.
    pub fn set_place(&mut self, place: Place) {
        self.0.log.set_place(place);
    }

    /// Fails if the part cannot be compared on this terminal.
    fn scope(&self, at: &Place, styled: bool) -> Result<Scope> {
        screen::for_cells(self.0, at, &self.1, styled)
    }

    /// The first settled screen, with the masks applied.
    pub async fn settled(&mut self, at: Place, styled: bool) -> Result<Screen> {
        let scope = self.scope(&at, styled)?;
        screen::first_settled(self.0, at, &scope, Masks::for_reading).await
    }

    /// Retries until a settled screen is the golden one. With no golden, it fails. A failure comes
    /// with the screen that could take the golden's place.
    pub async fn compare(
        &mut self,
        at: Place,
        golden: Option<&Golden>,
        policy: GoldenPolicy,
    ) -> Result<(), Box<Mismatch>> {
        let scope = self.scope(&at, policy.styled);
        let scope =
            scope.map_err(|error| Mismatch { error, candidate: None, has_overrun: true })?;
        candidate::compare_or_offer(self.0, at, golden, &scope, policy).await
    }

    /// After this failure of a file's block: the text that could take its place.
    pub async fn file_candidate(&self, check: &FileCheck, error: &Error) -> Option<FileText> {
        candidate::of_file(self.0, check, error).await
    }

    /// The latest steps that have passed, oldest first, with secrets hidden.
    pub fn last_steps(&self) -> Vec<String> {
        self.0.last_steps()
    }

    /// Sets the timeout, for a start too, and gives the one to put back afterwards.
    pub fn replace_timeout(&mut self, timeout: Duration) -> Duration {
        std::mem::replace(self.0.start.end(&mut self.0.timeout), timeout)
    }

    /// The screen that matches the stored golden, or else the one to store in its place.
    pub async fn choose_golden(
        &mut self,
        at: Place,
        stored: Option<StoredGolden<'_>>,
        policy: GoldenPolicy,
    ) -> Result<Choice> {
        let scope = self.scope(&at, policy.styled)?;
        golden::choose(self.0, at, stored, &scope, policy).await
    }

    /// Runs `store` when the test asks for the exit: see [`Choice::awaits_exit`].
    pub fn defer_until_exit(&mut self, store: impl FnOnce() + Send + 'static) {
        self.0.link.with(|state| state.exit.deferred.push(Box::new(store)));
    }

    /// Gives the observer a frame, if it wants one. `is_behind` says that the program may not have
    /// dealt with its last input.
    pub async fn report_frame(
        &mut self,
        at: &Place,
        reason: FrameReason,
        is_behind: bool,
    ) -> Result<()> {
        frames::report(self.0, reason, is_behind).await.map_err(|fault| fault.at(at.clone()))
    }

    /// Retries until the check holds, or in an update until the program is idle. Gives the masked
    /// text, unless the check is of a pattern or of absence.
    pub async fn check_file(
        &mut self,
        at: Place,
        check: &FileCheck,
        is_update: bool,
    ) -> Result<FileText> {
        verbs::files::check_file(self.0, at, check, is_update || self.0.is_quick).await
    }

    /// Waits for it to happen, or with `is_wanted` false for the program to settle without it.
    pub async fn check_side_effect(
        &mut self,
        at: Place,
        label: String,
        effect: &mut dyn SideEffect,
        is_wanted: bool,
    ) -> Result<()> {
        verbs::side_effects::check(self.0, Step::look(at, label), effect, is_wanted).await
    }

    /// What no message of the session may show.
    pub fn secrets(&self) -> &Secrets {
        &self.0.masks.secrets
    }

    /// The masked text of a file, once it and the program are at rest.
    pub async fn file_at_rest(&mut self, at: Place, check: &FileCheck) -> Result<FileText> {
        verbs::files::rest(self.0, at, check).await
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
        self.0.link.with(|state| state.next_timer().is_some())
    }

    /// Whether some input has not reached the program.
    pub fn has_unread_input(&self) -> bool {
        self.0.link.with(|state| state.connection.has_unread_input())
    }

    /// Whether the terminal hands input over a line at a time.
    pub fn reads_lines(&self) -> bool {
        let settings = self.0.link.with(|state| state.connection.settings());
        settings.is_ok_and(|it| it.is_line_mode())
    }

    /// The screen as it is, with the masks applied.
    pub fn peek(&self) -> Option<Screen> {
        self.0.peek().ok().map(|screen| self.0.masks.apply(&screen))
    }

    /// What was sent since the last call. Nothing is kept before the first.
    pub fn take_inputs(&mut self) -> Vec<Sent> {
        self.0.link.with(|state| state.inputs.replace(Default::default()).unwrap_or_default().sent)
    }
}

/// What the test's own server does through a session.
impl Host<'_> {
    /// The place that the session's next verb would name.
    #[track_caller]
    pub fn place(&self) -> Place {
        self.0.log.place()
    }

    /// The server that the program was given.
    pub fn server(&self) -> Option<ServerHandle> {
        self.0.server()
    }

    /// Gives a running program a server. Its environment and confinement stay as they are.
    pub fn attach_server(&mut self, server: ServerHandle) {
        self.0.masks.add_server(&server);
        let link = ServerLink::new(server, self.0.clock_time().is_some());
        self.0.link.with(|state| state.server = Some(link));
    }

    /// At the end of a script: fails, at the last step, if the server has a complaint.
    pub fn judge_server(&mut self) -> Result<()> {
        let place = self.0.log.last_place().clone();
        match server::judge(self.0) {
            Ok(()) => Ok(()),
            fault => self.0.finish(Step::look(place, "end of test".into()), fault),
        }
    }

    /// Retries until `ask` has an answer. The words are the step's label, and what is awaited.
    pub async fn await_server<T>(
        &mut self,
        at: Place,
        words: (String, String),
        ask: impl FnMut() -> Result<Option<T>, Refusal>,
    ) -> Result<T> {
        server::wait(self.0, at, words, ask).await
    }

    /// Calls `send` once, as an input.
    pub async fn send_from_server(
        &mut self,
        at: Place,
        label: String,
        send: impl FnMut() -> Result<(), Refusal>,
    ) -> Result<()> {
        server::send(self.0, at, label, send).await
    }
}

/// Where the error is.
pub fn place_of(error: &Error) -> &Place {
    error.place()
}

/// The part of the error's message that shows how a screen or a text differs from its golden.
pub fn diff_of(error: &Error) -> Option<&str> {
    error.diff()
}

/// The same error, with one more line at its end.
pub fn with_remark(error: Error, remark: &str) -> Error {
    error.with_remark(remark)
}

/// The same error, without these secrets. The errors of a session are without its own already.
pub fn redact(error: Error, secrets: &Secrets) -> Error {
    error.redacted(secrets)
}
