//! The loop under every verb. Verbs are written once, as futures; the blocking and the tokio
//! session differ only in how they pause.

use std::collections::VecDeque;
use std::fmt;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};
use ttyproof_trace::{Failure, Secrets, Tracer};
use ttyproof_vterm::{Pattern, Screen};

use crate::error::{Fault, Place};
use crate::janitor::{Shared, Ticket, lock};
use crate::state::State;
use crate::verbs::Pointer;
use crate::{Error, ErrorKind, Result, Sandbox};

/// The longest pause between two scans, and between two looks for an exit.
const LONGEST_WATCH: Duration = Duration::from_millis(20);
const LONGEST_LISTEN: Duration = Duration::from_millis(50);
const SHORTEST_WATCH: Duration = Duration::from_micros(10);
const SHORTEST_LISTEN: Duration = Duration::from_millis(2);

/// What a verb says after each look at the state.
pub(crate) enum Progress<T> {
    Done(T),
    /// It waits for something that only another scan can show.
    Watch,
    /// It waits for output, for room to write, or for the exit.
    Listen,
}

/// What both kinds of session are made of.
pub struct Driver {
    pub(crate) shared: Arc<Shared>,
    #[cfg(feature = "tokio")]
    pub(crate) reactor: Option<crate::tokio::Reactor>,
    ticket: Option<Ticket>,
    pub(crate) exit_notice: Option<OwnedFd>,
    pub(crate) name: String,
    pub(crate) timeout: Duration,
    pub(crate) masks: Vec<Pattern>,
    pub(crate) secrets: Secrets,
    pub(crate) inputs: VecDeque<String>,
    pub(crate) pointer: Pointer,
    pub(crate) tracer: Option<Tracer>,
    /// Where to leave the trace of a Rust test that fails, and the test's name.
    pub(crate) report: Option<(PathBuf, String)>,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    pub(crate) sandbox: Option<Sandbox>,
}

/// A verb in progress, for messages and the trace.
pub(crate) struct Step {
    pub(crate) place: Place,
    pub(crate) label: String,
    pub(crate) start: Instant,
    pub(crate) is_input: bool,
}

impl Driver {
    pub(crate) fn new(ticket: Ticket, name: String, timeout: Duration) -> Self {
        Self {
            shared: ticket.shared.clone(),
            #[cfg(feature = "tokio")]
            reactor: None,
            ticket: Some(ticket),
            exit_notice: None,
            name,
            timeout,
            masks: Vec::new(),
            secrets: Secrets::default(),
            inputs: VecDeque::new(),
            pointer: Pointer::default(),
            tracer: None,
            report: None,
            interrupt: None,
            sandbox: None,
        }
    }

    pub(crate) fn ticket(&self) -> &Ticket {
        self.ticket.as_ref().expect("the ticket is taken only on drop")
    }

    /// The terminal closes when the last of its master's holders lets go.
    pub(crate) fn release_master(&mut self) -> Result<(), Fault> {
        let stand_in = self.with(|state| state.pty.master.clone());
        #[cfg(feature = "tokio")]
        if self.reactor.is_some() {
            self.reactor = Some(crate::tokio::Reactor::new(stand_in.clone())?);
        }
        self.ticket.iter_mut().for_each(|ticket| ticket.swap_master(stand_in.clone()));
        Ok(())
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        self.shared.lease(Duration::ZERO);
        work(lock(&self.shared.state).as_mut().expect("the state is taken only on drop"))
    }

    /// Calls `check` after each piece of output and each pause, until it is done or time is up.
    /// Whenever a caller drops this future, all that was read is already in the state.
    pub(crate) async fn until<T>(
        &self,
        timeout: Duration,
        mut check: impl FnMut(&mut State) -> Result<Progress<T>, Fault>,
    ) -> Result<T, Fault> {
        let start = Instant::now();
        let (mut last_output, mut reads) = (start, None);
        self.with(|state| state.waiter.end_wait());
        loop {
            if self.is_interrupted() {
                return Err(Fault::new(ErrorKind::Interrupted, "interrupted"));
            }
            let is_late = start.elapsed() >= timeout;
            let (progress, backlog, writing) = self.with(|state| {
                // Most waits are over at first sight, or begin with a pause that output ends.
                if reads.is_some() || is_late {
                    state.pump();
                }
                state.check_emulator()?;
                let progress = check(state)?;
                if reads.replace(state.reads) != Some(state.reads) {
                    last_output = Instant::now();
                }
                Ok::<_, Fault>((progress, state.backlog, state.unsent() > 0))
            })?;
            // The longer the silence, the longer it is likely to last.
            let backoff = last_output.elapsed() / 4;
            let pause = match progress {
                Progress::Done(value) => return Ok(value),
                _ if is_late => return Err(Fault::new(ErrorKind::Timeout, "")),
                Progress::Watch if backlog => Duration::ZERO,
                Progress::Watch => backoff.clamp(SHORTEST_WATCH, LONGEST_WATCH),
                Progress::Listen => backoff.clamp(SHORTEST_LISTEN, LONGEST_LISTEN),
            };
            let pause = pause.min(timeout.saturating_sub(start.elapsed()));
            // A spin notices nothing but output.
            let may_spin = !writing && self.exit_notice.is_none();
            if !(may_spin && self.with(|state| state.spin(pause))) {
                self.pause(if backlog { Duration::ZERO } else { pause }, writing).await;
            }
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Returns early when there is output.
    async fn pause(&self, longest: Duration, writing: bool) {
        self.shared.lease(longest);
        #[cfg(feature = "tokio")]
        if let Some(reactor) = &self.reactor {
            return reactor.pause(longest, writing).await;
        }
        if !longest.is_zero() {
            let wanted = if writing { PollFlags::IN | PollFlags::OUT } else { PollFlags::IN };
            let mut sources = vec![PollFd::new(&*self.ticket().master, wanted)];
            sources
                .extend(self.exit_notice.iter().map(|notice| PollFd::new(notice, PollFlags::IN)));
            let _ = poll(&mut sources, longest.try_into().ok().as_ref());
        }
    }

    pub(crate) fn masked(&self, screen: &Screen) -> Screen {
        self.masks.iter().fold(self.secrets.mask(screen), |screen, mask| screen.mask(mask))
    }

    /// Closes a step: traces it, and turns its fault into a full message.
    pub(crate) fn finish<T>(&mut self, step: Step, outcome: Result<T, Fault>) -> Result<T> {
        const INPUTS_SHOWN: usize = 8;
        let outcome = outcome.map_err(|fault| self.explain(step.place.clone(), fault));
        if let Some(tracer) = &self.tracer {
            tracer.step(&step.label, step.place.line(), step.start, outcome.is_err());
            tracer.edit(|trace| trace.failure = outcome.as_ref().err().map(Error::to_failure));
            // An input's screen comes later, when the program has answered.
            if !step.is_input || outcome.is_err() {
                self.trace_screen();
            }
        }
        if step.is_input && outcome.is_ok() {
            self.inputs.drain(..(self.inputs.len() + 1).saturating_sub(INPUTS_SHOWN));
            self.inputs.push_back(step.label);
        }
        outcome
    }

    fn trace_screen(&self) {
        if let (Some(tracer), Ok(screen)) = (&self.tracer, self.with(State::screen)) {
            tracer.screen(&screen);
        }
    }

    fn leave_report(&self, tracer: &Tracer) {
        let Some((folder, test)) = &self.report else { return };
        let mut trace = tracer.finish(test);
        if std::thread::panicking() && trace.failure.is_none() {
            trace.failure = Some(Failure {
                message: "The test panicked after this step.".to_owned(),
                screens: None,
            });
        }
        if trace.failure.is_some() {
            ttyproof_trace::leave_report(folder, trace);
        }
    }

    /// Whether some wait has used the quiet period rather than the kernel.
    pub fn used_fallback(&self) -> bool {
        self.with(|state| state.waiter.used_fallback())
    }
}

impl Step {
    /// A step that sends nothing.
    pub(crate) fn look(place: Place, label: String) -> Self {
        Self {
            place,
            label: crate::explain::shorten(label),
            start: Instant::now(),
            is_input: false,
        }
    }

    pub(crate) fn input(place: Place, label: String) -> Self {
        Self { is_input: true, ..Self::look(place, label) }
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        if let Some(tracer) = &self.tracer {
            self.trace_screen();
            let used_fallback = self.used_fallback();
            tracer.edit(|trace| trace.used_fallback |= used_fallback);
            self.leave_report(tracer);
        }
        // The master has to close with the state, or a closure would never see the hang-up.
        #[cfg(feature = "tokio")]
        drop(self.reactor.take());
        let state = lock(&self.shared.state).take();
        drop(self.ticket.take());
        if let Some(State { program, pty, .. }) = state {
            program.end(pty);
        }
    }
}

impl fmt::Debug for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver").field("program", &self.name).finish_non_exhaustive()
    }
}

/// Runs a verb of a blocking session. Its pauses block, so it is done when first polled.
pub fn block_on<T>(verb: impl Future<Output = T>) -> T {
    match pin!(verb).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => panic!("a tokio session needs `ttyproof::tokio::assert_screen!(…).await`"),
    }
}
