//! All that a session knows of its program, and what keeps the parts in step. Nothing here sleeps.

use std::time::{Duration, Instant};

use ttyproof_vterm::Size;

use super::delivery::Delivery;
use super::inputs::{Inputs, TtyMode};
use super::life::Life;
use super::program::Program;
use super::time::Progress;
use super::timekeeper::{Movement, Timekeeper, no_clock};
use super::view::View;
use super::wire::Wire;
use crate::error::{ErrorKind, Fault};
use crate::observer::{FrameReason, RunEvent};
use crate::sys::{self, Clock, Depth, IdleMark, Probe, ReadRules, Threads};
use crate::waiting::{Goal, Observation, Reader, Stability, Tier, Waiter};

/// How long one round of reading may go on, so that a flood cannot outlast a timeout.
const SLICE: Duration = Duration::from_millis(5);
const READ_SIZE: usize = 4096;

pub(crate) struct State {
    pub(crate) wire: Wire,
    pub(crate) view: View,
    pub(crate) life: Life,
    pub(crate) probe: Probe,
    pub(crate) waiter: Waiter,
    /// Kept only for a tool that has asked.
    pub(crate) inputs: Option<Inputs>,
    /// The best that may be tried.
    tier: Tier,
    keeper: Timekeeper,
    /// On a clock: the last input, if it may still be on its way.
    delivery: Option<Delivery>,
}

impl State {
    pub(crate) fn new(wire: Wire, view: View, life: Life, probe: Probe, tier: Tier) -> Self {
        let tier = match tier {
            // Sleep says nothing about a program whose time stands still.
            Tier::Threads if life.program.clock().is_some() => Tier::Fallback,
            Tier::Kernel if life.program.clock().is_none() && !sys::tells_calls() => Tier::Threads,
            tier => tier,
        };
        Self {
            wire,
            view,
            life,
            probe,
            waiter: Waiter::default(),
            inputs: None,
            tier,
            keeper: Timekeeper::default(),
            delivery: None,
        }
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
        // The program may change the mode as soon as it has the bytes.
        let settings = self.inputs.as_ref().and_then(|_| self.wire.pty.settings().ok());
        let is_watched = self.life.program.clock().is_some() && !bytes.is_empty();
        let delivery = is_watched.then(|| Delivery::behind_unread(&self.wire, bytes)).flatten();
        self.wire.send(bytes)?;
        self.delivery = delivery.or(self.delivery.take());
        if let (Some(inputs), Some(settings)) = (&mut self.inputs, settings) {
            inputs.add(bytes, TtyMode::of(&settings), self.view.screen()?);
        }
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
        self.keeper.note_input();
        self.view.note_input(bytes)
    }

    /// Looks at the program once, and asks the state machine. An ended program has reached every goal.
    pub(crate) fn is_at(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        if self.life.ended().is_some() {
            return Ok(true);
        } else if let Some(now) = self.clock_time() {
            return self.is_at_on_clock(goal, now, timeout);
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
            _ if self.wire.is_signal(bytes) => Goal::BLOCKED,
            None => Goal::FIRST_INPUT,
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

    /// What the threads are doing, for a message.
    pub(crate) fn threads(&mut self) -> Option<Threads> {
        let clock = self.life.program.clock();
        clock.iter().for_each(|clock| self.probe.adopt(clock.processes()));
        let mut threads = self.probe.scan(ReadRules::default(), Depth::Reader)?;
        clock.iter().for_each(|clock| clock.add_timers(&mut threads));
        Some(threads)
    }

    pub(crate) fn own_time(&self) -> Duration {
        self.waiter.own_time()
    }

    pub(crate) fn is_idle(&mut self, timeout: Duration) -> bool {
        // The signal of a hang-up comes after all that we can see of it.
        let may_go_on = self.life.ended().is_none() && !self.wire.pty.is_hung_up();
        may_go_on && self.is_at(Goal::IDLE, timeout).unwrap_or(false)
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
        let (unread_input, rules) = (self.has_unread_input(), self.read_rules()?);
        let mut threads = match self.tier {
            Tier::Kernel => self.probe.scan(rules, self.waiter.depth(goal)),
            Tier::Threads => self.probe.scan(rules, Depth::States),
            Tier::Fallback => None,
        };
        let is_drained = !self.read();
        if let Some(threads) = &mut threads {
            threads.steady &= is_drained;
        }
        if threads.as_ref().and_then(|threads| threads.get(self.life.program.id()?)).is_none() {
            self.life.notice_exit();
        }
        Ok(self.observation(unread_input, rules, threads))
    }

    fn has_unread_input(&self) -> bool {
        self.wire.unsent() > 0 || self.wire.pty.has_unread_input()
    }

    fn read_rules(&self) -> Result<ReadRules, Fault> {
        Ok(self.wire.pty.settings()?.read_rules())
    }

    fn observation(
        &mut self,
        unread_input: bool,
        rules: ReadRules,
        threads: Option<Threads>,
    ) -> Observation {
        let (now, clock) = (Instant::now(), self.clock_time());
        Observation {
            now,
            age: if clock.is_some() { Duration::ZERO } else { now - self.life.start() },
            clock,
            output: self.wire.take_news(),
            unread_input,
            synchronized_update: self.view.terminal().modes().synchronized_update,
            line_mode: rules.line_mode,
            threads,
            tells_calls: self.tier == Tier::Kernel,
        }
    }

    /// Hands the screen to the observer. On a clock, no wait has seen a synchronized update out.
    pub(crate) fn report_frame(&mut self, reason: FrameReason) {
        if let Some(observer) = self.view.observer.clone()
            && let Ok(screen) = self.view.screen()
            && let (terminal, clock) = (observer.terminal, self.clock_time())
            && (!screen.modes().synchronized_update || clock.is_none() || self.life.has_exited())
        {
            observer.notify(RunEvent::Frame { terminal, screen, clock, reason });
        }
    }

    /// Whether the screen shows a whole frame, as far as the last look could tell.
    pub(crate) fn is_between_frames(&self) -> bool {
        match self.clock_time() {
            Some(_) => self.keeper.is_calm() && !self.view.terminal().modes().synchronized_update,
            None => self.waiter.is_between_frames(),
        }
    }
}

/// A program on a clock. Each round of a wait is `await_calm`, the verb's check, and `move_time`.
impl State {
    pub(crate) fn clock_time(&self) -> Option<Duration> {
        self.life.program.clock().map(Clock::now)
    }

    /// The time until the next timer on the program's clock.
    pub(crate) fn next_timer(&self) -> Option<Duration> {
        let clock = self.life.program.clock()?;
        Some(clock.next_timer()?.saturating_sub(clock.now()))
    }

    /// The time since the program's start, on its clock if it has one.
    pub(crate) fn age(&self) -> Duration {
        self.clock_time().unwrap_or_else(|| self.life.start().elapsed())
    }

    /// Reads and writes for a moment, or until all is done that can be at the present time.
    pub(super) fn await_calm(&mut self) -> Result<(), Fault> {
        let (mut spinner, mut calm) = (std::mem::take(&mut self.keeper.spinner), None);
        let mut is_over = || {
            calm = self.look_for_calm();
            calm.is_some() || self.life.ended().is_some()
        };
        if !spinner.spin(SLICE, &mut is_over) {
            is_over();
        }
        self.keeper.spinner = spinner;
        self.keeper.set_calm(calm);
        if calm.is_some() || self.life.ended().is_some() {
            self.report_frame(FrameReason::Passing);
        }
        let trouble = self.life.program.clock().and_then(Clock::failure);
        trouble.map_or(Ok(()), |why| Err(no_clock(ErrorKind::Spawn, why)))
    }

    fn look_for_calm(&mut self) -> Option<IdleMark> {
        self.delivery.take_if(|delivery| delivery.is_over(&self.wire));
        self.wire.pty.finish_delivery();
        let Program::Traced(clock) = &mut self.life.program else { return None };
        let (mark, reads, unsent) = (clock.idle_mark(), self.wire.reads(), self.wire.unsent());
        if mark.is_some() || self.wire.pty.has_output() || self.life.has_exited() {
            self.read();
        }
        self.life.notice_exit();
        let is_quiet = (reads, unsent) == (self.wire.reads(), self.wire.unsent());
        let mark =
            mark.filter(|_| is_quiet && self.delivery.is_none() && !self.life.has_exited())?;
        let Program::Traced(clock) = &mut self.life.program else { return None };
        let has_fired = clock.next_timer() == Some(clock.now()) && clock.step(Duration::ZERO);
        (!has_fired).then_some(mark)
    }

    fn is_at_on_clock(
        &mut self,
        goal: Goal,
        now: Duration,
        timeout: Duration,
    ) -> Result<bool, Fault> {
        let earliest = |state: &Self| state.waiter.earliest(goal).filter(|time| *time > now);
        if !self.keeper.is_calm() {
            let is_busy = |clock| self.keeper.is_busy(clock);
            let takes_a_busy_one =
                matches!(goal.reader, Reader::NotNeeded | Reader::OrBetweenFrames);
            return Ok(takes_a_busy_one && self.life.program.clock().is_some_and(is_busy));
        } else if goal.reader == Reader::OrBetweenFrames {
            return Ok(true);
        } else if earliest(self).is_none() {
            let (unread_input, rules) = (self.has_unread_input(), self.read_rules()?);
            let Self { life, keeper, probe, .. } = self;
            let threads =
                life.program.clock().and_then(|clock| keeper.picture(clock, probe, rules));
            let seen = self.observation(
                unread_input,
                rules,
                threads.filter(|_| self.tier == Tier::Kernel),
            );
            if self.keeper.is_calm() && self.waiter.observe(goal, seen, timeout) {
                return Ok(true);
            }
        }
        if goal.stability != Stability::Idle {
            self.keeper.look_again(earliest(self));
        }
        Ok(false)
    }

    pub(super) fn move_time(&mut self, end: Duration) -> Result<Movement, Fault> {
        let rules = self.read_rules()?;
        let Program::Traced(clock) = &mut self.life.program else { return Ok(Movement::None) };
        Ok(self.keeper.move_time(clock, &mut self.probe, rules, end))
    }
}
