//! The part of a session's state that only a program with a virtual clock has.
//!
//! Each round of a wait is `await_quiescence`, the verb's check, and `move_time`. A program is
//! quiescent when all of its threads are blocked and all of its output has been read.

use std::time::{Duration, Instant};

use super::clock_control::{END_OF_TIME, Movement, no_clock};
use super::server_link::ServerLink;
use super::state::{SLICE, State};
use crate::clock_mode::ClockMode;
use crate::error::{ErrorKind, Fault};
use crate::observer::FrameReason;
use crate::sys::{Block, Clock, IdleMark, Threads};
use crate::waiting::{ClockWait, Goal, Outside, Reader, Stability, Tier, TimeStep, Weakness};

impl State {
    pub(crate) fn clock_time(&self) -> Option<Duration> {
        self.backend().clock().map(Clock::now)
    }

    pub(crate) fn clock_mode(&self) -> Option<ClockMode> {
        self.backend().clock().map(Clock::mode)
    }

    /// What was known of the program's waits no longer holds after such a change.
    pub(crate) fn change_clock(
        &mut self,
        change: impl FnOnce(&mut Clock) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        self.clock_control.note_input();
        self.backend_mut().clock_mut().map_or(Ok(()), change)
    }

    /// The time until the next timer on the program's clock.
    pub(crate) fn next_timer(&self) -> Option<Duration> {
        Some(self.next_due()?.saturating_sub(self.clock_time()?))
    }

    /// When the next timer fires, or the test's server sends a delayed reply.
    fn next_due(&self) -> Option<Duration> {
        let reply = self.server.as_ref().and_then(ServerLink::due_on_clock);
        self.backend().clock()?.next_timer().into_iter().chain(reply).min()
    }

    /// The time since the program's start, on its clock if it has one.
    pub(crate) fn age(&self) -> Duration {
        self.clock_time().unwrap_or_else(|| self.lifecycle.start().elapsed())
    }

    /// Reads and writes for a moment, or until all is done that can be at the present time.
    pub(super) fn await_quiescence(&mut self) -> Result<(), Fault> {
        let (start, mut quiescence) = (Instant::now(), None);
        // Each timer that ends at this instant gives the program new work to wait for.
        loop {
            let (mut spin_wait, fired) =
                (std::mem::take(&mut self.clock_control.spin_wait), self.timers_fired());
            let mut is_over = || {
                quiescence = self.check_quiescence();
                quiescence.is_some()
                    || self.lifecycle.ended().is_some()
                    || self.timers_fired() != fired
            };
            if !spin_wait.spin(SLICE, &mut is_over) {
                is_over();
            }
            self.clock_control.spin_wait = spin_wait;
            if self.timers_fired() == fired {
                break;
            }
            self.clock_control.spin_wait.open_window(Instant::now());
            if start.elapsed() >= SLICE {
                break;
            }
        }
        if quiescence.is_none() {
            self.sync_server();
        }
        self.clock_control.set_quiescence(quiescence);
        if quiescence.is_some() || self.lifecycle.ended().is_some() {
            self.report_frame(FrameReason::Passing);
        }
        let failure = self.backend().clock().and_then(Clock::failure);
        failure.map_or(Ok(()), |why| Err(no_clock(ErrorKind::Spawn, why)))
    }

    fn check_quiescence(&mut self) -> Option<IdleMark> {
        self.delivery.take_if(|delivery| delivery.is_over(&self.connection));
        self.backend().line_discipline().iter().for_each(|it| it.finish_delivery());
        let (mark, reads, unsent) = (
            self.backend_mut().clock_mut()?.idle_mark(),
            self.connection.reads(),
            self.connection.unsent(),
        );
        if mark.is_some() || self.backend().has_output() || self.lifecycle.has_exited() {
            self.read();
        }
        self.notice_exit();
        let is_quiet = (reads, unsent) == (self.connection.reads(), self.connection.unsent());
        let mark =
            mark.filter(|_| is_quiet && self.delivery.is_none() && !self.lifecycle.has_exited())?;
        if !self.sync_server() {
            return None;
        }
        let clock = self.backend_mut().clock_mut()?;
        let has_fired = clock.next_timer() == Some(clock.now()) && clock.step(Duration::ZERO);
        self.clock_control.fired += u64::from(has_fired);
        (!has_fired).then_some(mark)
    }

    /// How many timers have fired without a move of the clock.
    pub(super) fn timers_fired(&self) -> u64 {
        self.clock_control.fired
    }

    pub(super) fn is_at_on_clock(
        &mut self,
        goal: Goal,
        now: Duration,
        timeout: Duration,
    ) -> Result<bool, Fault> {
        let earliest = |state: &Self| state.waiter.earliest(goal).filter(|time| *time > now);
        if !self.clock_control.is_quiescent() {
            let is_busy = |clock| self.clock_control.is_busy(clock);
            let takes_a_busy_one =
                matches!(goal.reader, Reader::NotNeeded | Reader::OrBetweenFrames);
            let is_reached = takes_a_busy_one && self.backend().clock().is_some_and(is_busy);
            return Ok(is_reached || self.falls_back(goal, timeout));
        } else if goal.reader == Reader::OrBetweenFrames {
            return Ok(true);
        }
        let can_wait = self.clock_control.is_in_burst() && self.waiter.earliest(goal).is_none();
        if earliest(self).is_none() && !can_wait {
            let (unread_input, rules) = (self.has_unread_input(), self.connection.read_rules()?);
            let threads = self.clock_control.scan(&mut *self.connection.backend, rules);
            let seen = self.observation(
                unread_input,
                rules,
                threads.filter(|_| self.tier() == Tier::Kernel),
            );
            if self.clock_control.is_quiescent() && self.waiter.observe(goal, seen, timeout) {
                return Ok(true);
            }
        }
        if goal.stability != Stability::Idle {
            self.clock_control.look_again(earliest(self));
        }
        Ok(false)
    }

    /// In virtual time, lets this much time pass for a program that serves a client while no step
    /// waits on it. The client may be a helper, another terminal or the test itself.
    pub(super) fn serve_clients(&mut self, time: Duration) {
        let serves = |it: &&Clock| it.mode() == ClockMode::VirtualTime && it.has_clients();
        let Some(clock) = self.backend().clock().filter(serves) else { return };
        let (end, start) = ((clock.now() + time).min(END_OF_TIME), Instant::now());
        while start.elapsed() < SLICE && self.clock_time().is_some_and(|now| now < end) {
            let (mark, stop) =
                (self.check_quiescence(), self.next_due().map_or(end, |it| it.min(end)));
            match (mark, self.connection.backend.clock_mut()) {
                (Some(_), Some(clock)) => self.clock_control.step(clock, stop),
                _ => std::thread::yield_now(),
            }
        }
    }

    /// Whether a quiet period stands in, for a program that never stops computing.
    fn falls_back(&mut self, goal: Goal, timeout: Duration) -> bool {
        let computing = self.clock_control.computing.as_ref();
        let falls_back =
            computing.is_some_and(|it| it.falls_back(goal, timeout)) && !self.has_unread_input();
        if falls_back {
            self.waiter.note_weakness(Weakness::Fallback);
        }
        falls_back
    }

    pub(super) fn move_time(&mut self, wait: &mut ClockWait) -> Result<Movement, Fault> {
        if !self.clock_control.is_quiescent() {
            let backend = &mut *self.connection.backend;
            let Some(clock) = backend.clock_mut() else { return Ok(Movement::None) };
            if self.clock_control.force_time(clock, wait) {
                self.waiter.note_weakness(Weakness::TimeMoved);
            }
            return Ok(Movement::None);
        }
        let rules = self.connection.read_rules()?;
        let Some(clock) = self.backend().clock() else { return Ok(Movement::None) };
        let (now, timer, has_sockets) = (clock.now(), self.next_due(), clock.has_made_sockets());
        let Some(limit) = self.clock_control.next_stop(now, wait) else {
            return Ok(Movement::TimeIsUp);
        };
        let step = TimeStep { now, target: timer.map_or(limit, |it| it.min(limit)), timer };
        let mut allowed = step.target;
        if self.clock_control.throttle.needs_a_look(step.target, has_sockets) {
            let threads = self.clock_control.scan(&mut *self.connection.backend, rules);
            if !self.clock_control.is_quiescent() {
                return Ok(Movement::None);
            }
            let outside = self.outside(threads.as_ref(), wait, step);
            allowed = self.clock_control.throttle.allow(step, wait, Instant::now(), outside);
        }
        if let Some(clock) = self.connection.backend.clock_mut() {
            self.clock_control.step(clock, allowed);
        }
        Ok(if allowed == step.target { Movement::Made } else { Movement::Throttled })
    }

    /// What the quiescent program awaits from outside. `None` shows nothing.
    fn outside(&mut self, threads: Option<&Threads>, wait: &ClockWait, step: TimeStep) -> Outside {
        let any = |is_so: fn(Block) -> bool| threads.is_none_or(|it| it.blocks().any(is_so));
        if any(|it| it.awaits_outside) {
            let is_virtual_time = self.clock_mode() == Some(ClockMode::VirtualTime);
            let reply =
                wait.may_skip_idle_peer(step, is_virtual_time).then(|| self.pending_reply());
            return match reply {
                Some(None) => Outside::IdlePeer,
                Some(Some(reply)) if wait.is_advance() && !reply.is_likely() => Outside::IdlePeer,
                _ => Outside::Peer,
            };
        }
        match any(|it| it.listens) {
            true if wait.is_past_settling(step) && self.backend().has_running_helpers() => {
                Outside::Peer
            }
            true => Outside::Events,
            false if any(|it| it.relays) => Outside::InnerTerminal,
            false => Outside::Nothing,
        }
    }
}
