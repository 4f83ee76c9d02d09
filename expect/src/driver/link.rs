//! The session's lock, and the polling loop under every verb. Verbs are written once, as
//! futures; the blocking and the tokio session differ only in how they pause.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::clock_control::Movement;
use super::drain::{DrainThread, Registration, Shared};
use super::state::State;
use super::time::{Countdown, Progress};
use crate::error::{ErrorKind, Fault};
#[cfg(feature = "tokio")]
use crate::sys::Reactor;
use crate::sys::{self, Handle, Interest, Source, lock};
use crate::waiting::{ClockWait, Purpose};

/// Dropping it ends the program.
pub(crate) struct Link {
    #[cfg(feature = "tokio")]
    reactor: Option<Reactor>,
    registration: Option<Registration>,
    exit_notice: Option<Handle>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Link {
    pub(crate) fn new(
        drain_thread: Arc<DrainThread>,
        state: State,
        interrupt: Option<Arc<AtomicBool>>,
    ) -> std::io::Result<Self> {
        let link = Self {
            #[cfg(feature = "tokio")]
            reactor: None,
            registration: Some(Registration::new(drain_thread, state)),
            exit_notice: None,
            interrupt,
        };
        link.registration().start().map(|()| link)
    }

    fn registration(&self) -> &Registration {
        self.registration.as_ref().expect("the registration is taken only on drop")
    }

    /// From now on, pauses yield to the runtime.
    #[cfg(feature = "tokio")]
    pub(crate) fn join_runtime(&mut self) -> Result<(), Fault> {
        self.with(|state| state.connection.never_spin());
        self.reactor = Some(Reactor::new(self.registration().handle.clone())?);
        Ok(())
    }

    /// From now on, pauses block again.
    #[cfg(feature = "tokio")]
    pub(crate) fn leave_runtime(&mut self) {
        self.reactor = None;
    }

    /// After a hang-up. The terminal closes when the last holder of its old handle lets go.
    pub(crate) fn release_terminal(&mut self) -> Result<(), Fault> {
        let stand_in = self.with(|state| state.backend().poll_handle().clone());
        self.registration
            .iter_mut()
            .for_each(|registration| registration.replace_handle(stand_in.clone()));
        #[cfg(feature = "tokio")]
        if self.reactor.is_some() {
            self.join_runtime()?;
        }
        Ok(())
    }

    /// Whether pauses end when the program exits. False if the system cannot do that.
    pub(crate) fn listen_for_exit(&mut self, is_wanted: bool) -> bool {
        self.exit_notice =
            is_wanted.then(|| self.with(|state| state.backend().exit_notice())).flatten();
        self.exit_notice.is_some()
    }

    pub(crate) fn share(&self) -> std::sync::Weak<Shared> {
        Arc::downgrade(&self.registration().shared)
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let shared = &self.registration().shared;
        shared.lease(Duration::ZERO);
        work(lock(&shared.state).as_mut().expect("the state is taken only on drop"))
    }

    /// Calls `check` after each piece of output and each pause, until it is done or time is up.
    /// Whenever a caller drops this future, all that was read is already in the state.
    ///
    /// On a program's clock, `limit` counts there, and time may stand still for `patience`.
    pub(crate) async fn until<T>(
        &self,
        limit: Duration,
        patience: Duration,
        check: impl FnMut(&mut State) -> Result<Progress<T>, Fault>,
    ) -> Result<T, Fault> {
        self.wait(Purpose::Condition, limit, patience, check).await
    }

    /// The same, for any purpose.
    pub(crate) async fn wait<T>(
        &self,
        purpose: Purpose,
        limit: Duration,
        patience: Duration,
        mut check: impl FnMut(&mut State) -> Result<Progress<T>, Fault>,
    ) -> Result<T, Fault> {
        let start = self.with(|state| {
            state.waiter.end_wait();
            state.overrun = None;
            state.clock_time()
        });
        let mut on_clock = start.map(|now| ClockWait::new(purpose, now, limit, patience));
        let mut time = Countdown::start(if start.is_some() { patience } else { limit });
        loop {
            if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Fault::new(ErrorKind::Interrupted, "interrupted"));
            }
            let is_late = time.is_up();
            let (progress, movement, activity, backlog, interest) = self.with(|state| {
                // Most waits are over at first sight, or begin with a pause that output ends.
                if on_clock.is_some() {
                    state.await_quiescence()?;
                } else if time.has_paused() || is_late {
                    state.pump();
                }
                state.view.check_emulator()?;
                let (progress, movement) = match (check(state)?, &mut on_clock) {
                    (progress @ Progress::Done(_), _) | (progress, None) => {
                        (progress, Movement::None)
                    }
                    (_, Some(wait)) => {
                        let movement = state.move_time(wait)?;
                        let now = state.clock_time().unwrap_or_default();
                        if !matches!(movement, Movement::TimeIsUp) {
                            state.overrun = wait.overrun(now, Instant::now());
                        }
                        if state.overrun.is_some() {
                            return Err(Fault::new(ErrorKind::Timeout, ""));
                        }
                        (Progress::Watch, movement)
                    }
                };
                let (connection, backlog) = (&state.connection, state.lifecycle.has_backlog());
                Ok::<_, Fault>((
                    progress,
                    movement,
                    connection.reads() + state.timers_fired(),
                    backlog,
                    connection.interest(),
                ))
            })?;
            let (pause, is_watching) = match (progress, movement) {
                (Progress::Done(value), _) => return Ok(value),
                (_, Movement::Made) => {
                    time = Countdown::start(patience);
                    self.pause(Duration::ZERO, interest).await;
                    continue;
                }
                (_, Movement::TimeIsUp) => return Err(Fault::new(ErrorKind::Timeout, "")),
                // Its length bounds a sleep, and `overrun` an advance.
                (_, Movement::Throttled) if is_late && purpose != Purpose::Condition => {
                    time = Countdown::start(patience);
                    continue;
                }
                _ if is_late => return Err(Fault::new(ErrorKind::Timeout, "")),
                (progress, _) => {
                    // On a clock, a look at a program that is still at work costs little.
                    let part = if on_clock.is_some() { 16 } else { 4 };
                    (
                        time.next_pause(&progress, activity, part),
                        matches!(progress, Progress::Watch),
                    )
                }
            };
            let is_due = backlog && is_watching;
            // A spin notices nothing but output.
            let may_spin = interest == Interest::Output && self.exit_notice.is_none();
            let spin = if is_due { Duration::ZERO } else { pause };
            if !(may_spin && self.with(|state| state.connection.spin(spin))) {
                self.pause(if backlog { Duration::ZERO } else { pause }, interest).await;
            }
        }
    }

    /// Returns early when there is output.
    async fn pause(&self, longest: Duration, interest: Interest) {
        self.registration().shared.lease(longest);
        #[cfg(feature = "tokio")]
        if let Some(reactor) = &self.reactor {
            return reactor.pause(longest, interest).await;
        }
        if !longest.is_zero() {
            self.poll(&[], longest, interest);
        }
    }

    /// Blocks until there is output beyond the count `reads`, or one of `others` is readable.
    pub(crate) fn pause_beside(&self, others: &[Source<'_>], reads: u64, longest: Duration) {
        let shared = &self.registration().shared;
        shared.lease(longest);
        let now = lock(&shared.state)
            .as_ref()
            .map(|it| (it.connection.reads(), it.connection.interest()));
        if let Some((_, interest)) = now.filter(|now| now.0 == reads) {
            self.poll(others, longest, interest);
        }
    }

    fn poll(&self, others: &[Source<'_>], longest: Duration, interest: Interest) {
        let others = others.iter().copied().chain(self.exit_notice.iter().map(sys::source));
        sys::await_any((&self.registration().handle, interest), others, longest);
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // The handle has to close with the state, or a closure would never see the hang-up.
        #[cfg(feature = "tokio")]
        self.leave_runtime();
        let state = self
            .registration
            .take()
            .and_then(|registration| lock(&registration.shared.state).take());
        if let Some(state) = state {
            state.connection.backend.close();
        }
    }
}
