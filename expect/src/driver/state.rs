//! All that a session knows of its program, and what keeps the parts in step. Nothing here sleeps.

use std::time::{Duration, Instant};

use ttyproof_vterm::Size;

use super::life::Life;
use super::time::Progress;
use super::view::View;
use super::wire::Wire;
use crate::error::Fault;
use crate::sys::{Probe, ReadRules};
use crate::waiting::{Goal, Observation, Waiter};

/// How long one round of reading may go on, so that a flood cannot outlast a timeout.
const SLICE: Duration = Duration::from_millis(5);
const READ_SIZE: usize = 4096;

pub(crate) struct State {
    pub(crate) wire: Wire,
    pub(crate) view: View,
    pub(crate) life: Life,
    pub(crate) probe: Probe,
    pub(super) waiter: Waiter,
    forced_fallback: bool,
}

impl State {
    pub(crate) fn new(wire: Wire, view: View, life: Life, probe: Probe, fallback: bool) -> Self {
        Self { wire, view, life, probe, waiter: Waiter::default(), forced_fallback: fallback }
    }

    /// Reads output and writes input, as far as that goes at once, and notices the exit.
    pub(crate) fn pump(&mut self) {
        let start = Instant::now();
        self.wire.forget_flood();
        while self.read() && self.wire.is_flooded() && start.elapsed() < SLICE {
            self.wire.await_refill();
        }
        if !self.life.has_backlog() || self.wire.is_flooded() {
            self.life.notice_exit();
        }
    }

    /// One read. False if there was nothing.
    fn read(&mut self) -> bool {
        // A few bytes can fill a whole screen, so a larger screen takes smaller bites.
        let size = self.view.terminal().size();
        let bite = (READ_SIZE * 10_000 / (usize::from(size.cols()) * usize::from(size.rows())))
            .clamp(32, READ_SIZE);
        let mut buffer = [0; READ_SIZE];
        let output = self.wire.read(&mut buffer[..bite]);
        self.life.note_read(output.len());
        if !output.is_empty() {
            self.wire.reply(self.view.feed(output));
        }
        !output.is_empty()
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.wire.send(bytes)?;
        self.note_input(bytes)
    }

    pub(crate) fn resize(&mut self, size: Size) -> Result<(), Fault> {
        self.view.resize(size);
        self.note_input(&[])?;
        self.wire.pty.resize(size)?;
        self.life.program.resized();
        Ok(())
    }

    pub(crate) fn note_input(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.waiter.input_sent(bytes);
        self.view.note_input(bytes)
    }

    /// Looks at the program once, and asks the state machine. An ended program has reached every goal.
    pub(crate) fn is_at(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        if self.life.ended().is_some() {
            return Ok(true);
        }
        if self.wire.await_answer() {
            self.read();
        }
        let seen = self.observe(goal)?;
        // An exit that has yet to be drained is not a wait that is over.
        Ok(!self.life.has_exited() && self.waiter.observe(goal, seen, timeout))
    }

    /// What these bytes have to wait for. The first input waits for a first frame.
    pub(crate) fn goal_before(&self, bytes: &[u8], usual: Goal) -> Goal {
        match self.view.before_input() {
            _ if self.wire.is_signal(bytes) => Goal::Still,
            None => Goal::Opening,
            Some(_) => usual,
        }
    }

    /// The same, and a goal that is reached ends the frame.
    pub(crate) fn has_reached(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        let reached = self.is_at(goal, timeout)?;
        if reached {
            self.view.end_frame()?;
        }
        Ok(reached)
    }

    pub(crate) fn is_idle(&mut self, timeout: Duration) -> bool {
        self.life.ended().is_none() && self.is_at(Goal::Idle, timeout).unwrap_or(false)
    }

    /// For a verb that has judged all the output so far, and needs more. It fails if none can come:
    /// after the end, or with `is_quick` once the program is idle.
    pub(crate) fn await_output<T>(
        &mut self,
        is_quick: bool,
        timeout: Duration,
    ) -> Result<Progress<T>, Fault> {
        self.life.check_alive()?;
        if !is_quick {
            return Ok(Progress::Listen);
        }
        let judged = self.wire.reads();
        match self.is_idle(timeout) && self.wire.reads() == judged {
            true => Err(Fault::idle()),
            false => Ok(Progress::Watch),
        }
    }

    /// The order matters: input is pushed through before the scan, and output collected after it.
    fn observe(&mut self, goal: Goal) -> Result<Observation, Fault> {
        let unread_input = self.wire.unsent() > 0 || self.wire.pty.has_unread_input();
        let rules = ReadRules::of(&self.wire.pty.settings()?);
        let may_scan = !self.forced_fallback;
        let mut threads =
            may_scan.then(|| self.probe.scan(rules, self.waiter.depth(goal))).flatten();
        let is_drained = !self.read();
        if let Some(threads) = &mut threads {
            threads.steady &= is_drained;
        }
        if threads.as_ref().and_then(|threads| threads.get(self.life.program.id()?)).is_none() {
            self.life.notice_exit();
        }
        let now = Instant::now();
        Ok(Observation {
            now,
            age: now - self.life.start(),
            output: self.wire.take_news(),
            unread_input,
            synchronized_update: self.view.terminal().modes().synchronized_update,
            line_mode: rules.line_mode,
            threads,
        })
    }
}
