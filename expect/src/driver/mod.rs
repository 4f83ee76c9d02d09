//! The driver: the state and the polling loop that the blocking and the tokio session share.

mod activity;
mod clock_control;
mod computing;
mod connection;
mod delivery;
mod drain;
mod early_input;
mod explain;
mod fast_typing;
mod give_up;
mod inputs;
mod lifecycle;
mod link;
mod log;
mod masks;
mod near_miss;
mod observed;
mod raw_output;
mod replies;
mod scope_report;
mod server_link;
mod spin;
mod stability;
mod start_timeout;
mod state;
mod test_outcome;
mod test_report;
mod time;
mod turn;
mod view;
mod virtual_clock;
mod warnings;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tempfile::TempDir;
use ttyproof_vterm::{Screen, Size};

pub(crate) use self::activity::{activity, panic_message, usual_activity};
pub use self::clock_control::END_OF_TIME;
pub(crate) use self::clock_control::no_clock;
pub(crate) use self::drain::{DrainThread, Shared};
use self::explain::FailureContext;
use self::give_up::GiveUp;
pub use self::give_up::Preview;
pub(crate) use self::give_up::RestWatch;
pub(crate) use self::inputs::printable;
pub use self::inputs::{Sent, TtyMode};
pub(crate) use self::link::Link;
pub(crate) use self::log::{Log, Step};
pub(crate) use self::masks::Masks;
pub(crate) use self::observed::{ScreenMatch, keep};
pub(crate) use self::replies::ReplyWait;
pub(crate) use self::server_link::ServerLink;
pub use self::stability::Filter;
pub(crate) use self::stability::{Patience, StabilityWatcher, Verdict};
pub(crate) use self::start_timeout::Start;
pub(crate) use self::state::State;
pub(crate) use self::time::Progress;
pub(crate) use self::view::View;
pub(crate) use self::warnings::Warnings;
use crate::coverage::Coverage;
use crate::daemons::Daemons;
use crate::error::{Fault, Result};
use crate::finally::FinalSteps;
use crate::folders::Folders;
use crate::log_file::LogFile;
use crate::mouse::Pointer;
use crate::sandbox::Sandbox;
use crate::test_server::ServerHandle;
use crate::waiting::Weakness;

pub(crate) struct Driver {
    pub(crate) link: Link,
    pub(crate) log: Log,
    pub(crate) log_file: Option<LogFile>,
    pub(crate) masks: Masks,
    pub(crate) timeout: Duration,
    pub(crate) start: Start,
    /// Until the program has been asked to end.
    pub(crate) coverage: Option<Coverage>,
    pub(crate) final_steps: FinalSteps,
    /// Waits fail as soon as the program is idle.
    pub(crate) is_quick: bool,
    pub(crate) rest: RestWatch,
    pub(crate) warnings: Warnings,
    /// The session is a Rust test's, which has no other end than dropping it.
    pub(crate) ends_on_drop: bool,
    /// The end of the test has been judged.
    pub(crate) is_finished: bool,
    pub(crate) pointer: Pointer,
    /// What the command has set in the environment, or removed.
    pub(crate) variables: BTreeMap<OsString, Option<OsString>>,
    pub(crate) folders: Folders,
    /// Where standard error goes, unless that is the terminal.
    pub(crate) error_file: Option<PathBuf>,
    /// A closure has none.
    pub(crate) daemons: Option<Daemons>,
    /// After `link`, so that it outlives the program.
    pub(crate) sandbox: Option<Sandbox>,
    /// Other directories that have to outlive it.
    pub(crate) kept: Vec<Arc<TempDir>>,
}

impl Driver {
    /// [`Link::until`], for at most the timeout.
    pub(crate) async fn until<T>(
        &self,
        check: impl FnMut(&mut State) -> Result<Progress<T>, Fault>,
    ) -> Result<T, Fault> {
        self.link.until(self.timeout, self.timeout, check).await
    }

    fn give_up(&self) -> GiveUp<'_> {
        GiveUp { rest: &self.rest, masks: &self.masks, timeout: self.timeout }
    }

    /// For a quick wait: whether the program is idle, or at rest if that is enough.
    pub(crate) fn gives_up(&self, state: &mut State) -> bool {
        self.give_up().gives_up(state)
    }

    /// For a verb that has judged all the output so far, and needs more. It fails if none can come:
    /// after the end, or with `is_quick` once the wait [gives up](Self::gives_up).
    pub(crate) fn await_output<T>(
        &self,
        state: &mut State,
        is_quick: bool,
    ) -> Result<Progress<T>, Fault> {
        self.give_up().await_output(state, is_quick)
    }

    /// The screen as it is, settled or not, and without masks.
    pub(crate) fn peek(&self) -> Result<Screen, Fault> {
        self.link.with(|state| state.view.screen())
    }

    pub(crate) fn size(&self) -> Size {
        self.link.with(|state| state.view.terminal().size())
    }

    /// The time since the program's start, if it is on a clock.
    pub(crate) fn clock_time(&self) -> Option<Duration> {
        self.link.with(|state| state.clock_time())
    }

    pub(crate) fn weakness(&self) -> Option<Weakness> {
        self.link.with(|state| state.waiter.weakness())
    }

    pub(crate) fn server(&self) -> Option<ServerHandle> {
        self.link.with(|state| state.server.as_ref().map(|it| it.server.clone()))
    }

    /// Closes a step: logs it, and turns its fault into a full message.
    pub(crate) fn finish<T>(&mut self, step: Step, outcome: Result<T, Fault>) -> Result<T> {
        // A test may go on after its end was judged, as in a fixture's teardown.
        self.is_finished = false;
        self.rest.end();
        let gives_up_at_rest = self.rest.gives_up;
        let logged = self.write_log_file();
        let outcome = outcome.and_then(|it| logged.map(|()| it)).map_err(|fault| {
            let Self { log, masks, timeout, is_quick, pointer, .. } = &*self;
            let context = FailureContext {
                log,
                masks,
                pointer,
                timeout: *timeout,
                is_quick: *is_quick,
                gives_up_at_rest,
            };
            self.link.with(|state| {
                // The message tells the test how the program has ended.
                state.exit.is_reported |= state.lifecycle.ended().is_some();
                context.explain(state, step.place.clone(), fault)
            })
        });
        self.link.with(|state| {
            state.view.close_baseline();
            if outcome.is_ok() {
                state.view.note_step(step.input_label());
            }
        });
        if step.is_assertion() {
            self.start.end(&mut self.timeout);
        }
        // An input's screen comes later, when the program has answered.
        let has_its_screen = step.input_label().is_none() || outcome.is_err();
        self.log.add(step, outcome.as_ref().err());
        if let Some(tracer) = self.log.tracer() {
            let clock = self.clock_time();
            tracer.edit(|trace| trace.steps.last_mut().into_iter().for_each(|it| it.clock = clock));
        }
        if has_its_screen {
            self.trace_screen();
        }
        outcome.map_err(|error| self.log.tie_to_report(error))
    }

    fn write_log_file(&self) -> Result<(), Fault> {
        let Some(log_file) = &self.log_file else { return Ok(()) };
        let mut secrets = self.masks.secrets.clone();
        self.link.with(|state| state.shown_credentials("")).iter().for_each(|it| secrets.add(it));
        log_file.write(&secrets)
    }

    /// The latest steps, oldest first, as a message may show them.
    pub(crate) fn last_steps(&self) -> Vec<String> {
        let (steps, mut secrets) = (self.log.steps(), self.masks.secrets.clone());
        let text: String = steps.iter().map(String::as_str).collect();
        self.link
            .with(|state| state.shown_credentials(&text))
            .iter()
            .for_each(|it| secrets.add(it));
        steps.iter().map(|it| secrets.redact_label(it)).collect()
    }

    pub(crate) fn trace_screen(&self) {
        if let Some(tracer) = self.log.tracer()
            && let Ok(screen) = self.peek()
        {
            tracer.screen(&screen);
        }
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // Only what has come since the last step can be lost, and no step is left to fail.
        let _ = self.write_log_file();
        self.daemons.iter().for_each(|it| it.hide(&self.masks.secrets));
        if let Some(tracer) = self.log.tracer() {
            self.trace_screen();
            let mut labels = String::new();
            if self.server().is_some() {
                tracer.edit(|trace| labels = trace.steps.iter().map(|it| &*it.label).collect());
            }
            let shown = self.link.with(|state| state.shown_credentials(&labels));
            tracer.edit(|trace| shown.iter().for_each(|it| trace.secrets.add(it)));
            let weakness = self.weakness().map(|it| it.to_string());
            tracer.edit(|trace| trace.weaknesses.extend(weakness));
            if self.ends_on_drop {
                let warnings = self.warnings.given(&self.masks.secrets);
                tracer.edit(|trace| {
                    trace.warnings = warnings.iter().map(|it| it.to_string()).collect()
                });
            }
            self.log.leave_report();
        }
    }
}

impl fmt::Debug for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver")
            .field("program", &self.masks.secrets.redact(self.log.name()))
            .finish_non_exhaustive()
    }
}

/// Runs a verb of a blocking session. Its pauses block, so it is done when first polled.
///
/// # Panics
///
/// If the verb is a tokio session's.
pub fn block_on<T>(verb: impl Future<Output = T>) -> T {
    match pin!(verb).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => panic!("a tokio session needs `ttyproof::tokio::assert_screen!(…).await`"),
    }
}
