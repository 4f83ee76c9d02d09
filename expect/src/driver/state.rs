//! All that a session knows of its program, and what keeps the parts in step. Nothing here sleeps.

use std::time::{Duration, Instant};

use ttyproof_vterm::{Found, Screen, Size, Theme};

use super::clock_control::ClockController;
use super::connection::Connection;
use super::delivery::InFlightInput;
use super::inputs::{Inputs, TtyMode};
use super::lifecycle::{ExitKnowledge, Lifecycle};
use super::observed::{ScreenMatch, keep};
use super::server_link::ServerLink;
use super::turn::Turn;
use super::view::View;
use crate::backend::{Backend, Capability};
use crate::clock_mode::ClockMode;
use crate::error::Fault;
use crate::observer::{FrameReason, RunEvent};
use crate::sys::{Clock, Confinement, Depth, Peer, ReadRules, Threads};
use crate::waiting::{
    Goal, InputKind, Observation, Overrun, PendingReply, Tier, Waiter, pending_reply,
};

/// How long one round of reading may go on, so that a flood cannot outlast a timeout.
pub(super) const SLICE: Duration = Duration::from_millis(5);
const READ_SIZE: usize = 4096;

pub(crate) struct State {
    pub(crate) connection: Connection,
    pub(crate) view: View,
    pub(crate) lifecycle: Lifecycle,
    pub(crate) exit: ExitKnowledge,
    pub(crate) waiter: Waiter,
    pub(crate) turn: Turn,
    /// Kept only for a tool that has asked.
    pub(crate) inputs: Option<Inputs>,
    /// Why the last wait on a clock has run out of real time, if it has.
    pub(crate) overrun: Option<Overrun>,
    pub(crate) server: Option<ServerLink>,
    pub(crate) confinement: Option<Confinement>,
    /// The best that may be tried.
    tier: Tier,
    pub(super) clock_control: ClockController,
    /// On a clock: the last input, if it may still be on its way.
    pub(super) delivery: Option<InFlightInput>,
}

impl State {
    pub(crate) fn new(backend: Box<dyn Backend>, view: View, tier: Tier) -> Self {
        let tier = match tier {
            _ if !backend.supports(Capability::ThreadStates) => Tier::Fallback,
            // Sleep says nothing about a program whose time stands still.
            Tier::Threads if backend.supports(Capability::Clock) => Tier::Fallback,
            Tier::Kernel if !backend.supports(Capability::BlockedCalls) => Tier::Threads,
            tier => tier,
        };
        Self {
            waiter: match backend.line_discipline() {
                Ok(_) => Waiter::new(backend.clock().map(Clock::mode)),
                Err(_) => Waiter::by_silence(),
            },
            connection: Connection::new(backend),
            view,
            lifecycle: Lifecycle::new(),
            exit: ExitKnowledge::default(),
            turn: Turn::default(),
            inputs: None,
            overrun: None,
            server: None,
            confinement: None,
            tier,
            clock_control: ClockController::default(),
            delivery: None,
        }
    }

    pub(crate) fn tier(&self) -> Tier {
        self.tier
    }

    pub(crate) fn backend(&self) -> &dyn Backend {
        &*self.connection.backend
    }

    pub(crate) fn backend_mut(&mut self) -> &mut dyn Backend {
        &mut *self.connection.backend
    }

    /// Reads output and writes input, as far as that goes at once, and notices the exit.
    pub(crate) fn pump(&mut self) {
        let start = Instant::now();
        self.connection.forget_flood();
        while self.read() && self.connection.is_flooded() && start.elapsed() < SLICE {
            self.connection.await_refill();
        }
        if !self.lifecycle.has_backlog() || self.connection.is_flooded() {
            self.notice_exit();
        }
    }

    /// One read. False if there was nothing.
    pub(super) fn read(&mut self) -> bool {
        // A few bytes can fill a whole screen, so a larger screen takes smaller bites.
        let size = self.view.terminal().size();
        let bite = (READ_SIZE * 10_000 / (usize::from(size.cols()) * usize::from(size.rows())))
            .clamp(32, READ_SIZE);
        let mut buffer = [0; READ_SIZE];
        let output = self.connection.read(&mut buffer[..bite]);
        self.lifecycle.note_read(output.len());
        if !output.is_empty() {
            self.turn.note_output();
            self.connection.reply(self.view.feed(output));
        }
        !output.is_empty()
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        // The program may change the mode as soon as it has the bytes.
        let settings = self.inputs.as_ref().and_then(|_| self.connection.settings().ok());
        let may_lag = self.backend().clock().is_some() && !bytes.is_empty();
        let delivery =
            may_lag.then(|| InFlightInput::behind_unread(&self.connection, bytes)).flatten();
        let modes = self.view.terminal().modes();
        self.connection.send(bytes, modes.bracketed_paste || modes.alternate_screen)?;
        self.delivery = delivery.or(self.delivery.take());
        if let (Some(inputs), Some(settings)) = (&mut self.inputs, settings) {
            inputs.add(bytes, TtyMode::of(&settings), self.view.screen()?);
        }
        self.note_input(bytes)
    }

    pub(crate) fn resize(&mut self, size: Size) -> Result<(), Fault> {
        let report = self.view.resize(size);
        self.note_input(&[])?;
        self.backend_mut().resize(size)?;
        // A program that gets the report may ask the kernel for the size at once.
        self.connection.reply(report);
        Ok(())
    }

    pub(crate) fn set_theme(&mut self, theme: Theme) -> Result<(), Fault> {
        let report = self.view.set_theme(theme);
        if report.is_empty() || self.lifecycle.has_exited() || self.connection.is_hung_up() {
            return Ok(());
        }
        self.send(&report)
    }

    pub(crate) fn note_input(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.waiter.input_sent(bytes, self.clock_time());
        self.clock_control.note_input();
        self.turn.note_input(bytes, self.view.stream.end());
        self.view.note_input(bytes)
    }

    /// Looks at the program once, and asks the state machine. An ended program has reached every goal.
    pub(crate) fn is_at(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        if self.lifecycle.ended().is_some() {
            return Ok(true);
        } else if let Some(now) = self.clock_time() {
            return self.is_at_on_clock(goal, now, timeout);
        }
        if self.connection.await_answer() {
            self.read();
        }
        let seen = self.observe(goal)?;
        // An exit that has yet to be drained is not a wait that is over.
        Ok(!self.lifecycle.has_exited() && self.waiter.observe(goal, seen, timeout))
    }

    /// What these bytes have to wait for. The first input waits for a first frame.
    pub(crate) fn goal_before(&self, bytes: &[u8], usual: Goal) -> Goal {
        match self.view.before_input() {
            _ if self.connection.is_signal(bytes) => Goal::BLOCKED,
            None => Goal::FIRST_INPUT,
            Some(_) if self.awaits_text_timers(bytes) => usual.before_command_key(),
            Some(_) => usual,
        }
    }

    /// Whether these bytes wait for the short timers that text has started. On a `clock` they do
    /// not, since stored goldens depend on its exact times.
    pub(crate) fn awaits_text_timers(&self, bytes: &[u8]) -> bool {
        self.clock_mode() != Some(ClockMode::Stepped)
            && InputKind::of(bytes) == InputKind::CommandKey
    }

    /// The same, and a goal that is reached ends the frame.
    pub(crate) fn has_reached(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        let reached = self.is_at(goal, timeout)?;
        if reached {
            self.view.end_frame()?;
        }
        Ok(reached)
    }

    /// Notes that an assertion has found this text on the present screen.
    pub(crate) fn note_match(&mut self, screen: Screen, found: Found) {
        let output = self.view.raw.since_input();
        keep(&mut self.view.observed.matches, ScreenMatch { screen, found, output });
    }

    /// Notes that a golden has matched this screen, or that the test is handed it.
    pub(crate) fn note_shown(&mut self, screen: &Screen) {
        if self.lifecycle.has_exited() {
            keep(&mut self.view.observed.screens, screen.clone());
        }
    }

    /// What the threads are doing, for a message.
    pub(crate) fn threads(&mut self) -> Option<Threads> {
        let mut threads = self.connection.backend.scan(ReadRules::default(), Depth::Reader)?;
        self.backend().clock().iter().for_each(|clock| clock.add_timers(&mut threads));
        Some(threads)
    }

    /// The reply that the program awaits, if any. The weaker tiers know of none.
    pub(crate) fn pending_reply(&mut self) -> Option<PendingReply> {
        if self.tier != Tier::Kernel || self.lifecycle.has_exited() {
            return None;
        }
        let mut sockets = self.backend_mut().outside_sockets();
        let own = self.server.as_ref().map(|it| Peer::Tcp(it.address()));
        sockets.all.retain(|it| Some(&it.peer) != own.as_ref());
        let sockets = Some(sockets).filter(|it| !it.all.is_empty())?;
        let (now, rules) = (self.view.screen().ok()?, self.connection.read_rules().ok()?);
        pending_reply(sockets, self.turn.clues(self.view.before_input(), &now, rules.line_mode))
    }

    /// True if nothing has moved between the program and the test's server since the last call.
    pub(crate) fn sync_server(&mut self) -> bool {
        let is_still = self.server.as_mut().is_none_or(|it| it.sync(&mut *self.connection.backend));
        if !is_still {
            self.clock_control.forget_scan();
        }
        is_still
    }

    /// Those of the tokens and cookies that the program has sent which are in its output or in this
    /// text. Hiding the parts of others would only hide innocent words.
    pub(super) fn shown_credentials(&self, text: &str) -> Vec<String> {
        let mut all = self.server.as_ref().map(|it| it.server.0.credentials()).unwrap_or_default();
        let output = if all.is_empty() { Vec::new() } else { self.view.raw.to_vec() };
        all.retain(|it| {
            text.contains(it) || memchr::memmem::find(&output, it.as_bytes()).is_some()
        });
        all
    }

    pub(crate) fn own_time(&self) -> Duration {
        self.waiter.own_time()
    }

    pub(crate) fn is_idle(&mut self, timeout: Duration) -> bool {
        // The signal of a hang-up comes after all that we can see of it.
        let may_go_on = self.lifecycle.ended().is_none() && !self.connection.is_hung_up();
        may_go_on && self.is_at(Goal::IDLE, timeout).unwrap_or(false)
    }

    /// Whether the program runs, has had no input, and shows nothing.
    pub(crate) fn is_blank_at_start(&mut self) -> bool {
        self.view.before_input().is_none()
            && self.lifecycle.ended().is_none()
            && self.view.screen().is_ok_and(|it| it.text().trim().is_empty())
    }

    /// The order matters: input is pushed through before the scan, and output collected after it.
    fn observe(&mut self, goal: Goal) -> Result<Observation, Fault> {
        let (unread_input, rules) = (self.has_unread_input(), self.connection.read_rules()?);
        let mut threads = match self.tier {
            Tier::Kernel => self.connection.backend.scan(rules, self.waiter.depth(goal)),
            Tier::Threads => self.connection.backend.scan(rules, Depth::States),
            Tier::Fallback => None,
        };
        let is_drained = !self.read() & self.sync_server();
        if let Some(threads) = &mut threads {
            threads.steady &= is_drained;
        }
        if threads.as_ref().and_then(|threads| threads.get(self.backend().id()?)).is_none() {
            self.notice_exit();
        }
        Ok(self.observation(unread_input, rules, threads))
    }

    pub(super) fn has_unread_input(&self) -> bool {
        self.connection.unsent() > 0 || self.connection.has_unread_input()
    }

    pub(super) fn notice_exit(&mut self) {
        self.lifecycle.notice_exit(&*self.connection.backend);
    }

    pub(super) fn observation(
        &mut self,
        unread_input: bool,
        rules: ReadRules,
        mut threads: Option<Threads>,
    ) -> Observation {
        let (now, clock) = (Instant::now(), self.clock_time());
        if let (Some(server), Some(threads)) = (&self.server, &mut threads) {
            server.add_timer(threads, clock);
        }
        Observation {
            now,
            age: if clock.is_some() { Duration::ZERO } else { now - self.lifecycle.start() },
            clock,
            output: self.connection.take_new_output(),
            unread_input,
            server_traffic: self.server.as_mut().is_some_and(ServerLink::take_news),
            unread_reply: self.server.as_ref().is_some_and(ServerLink::has_unread),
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
            && (!screen.modes().synchronized_update
                || clock.is_none()
                || self.lifecycle.has_exited())
        {
            observer.notify(RunEvent::Frame { terminal, screen, clock, reason });
        }
    }

    /// Whether the screen shows a whole frame, as far as the last look could tell.
    pub(crate) fn is_between_frames(&self) -> bool {
        match self.clock_time() {
            Some(_) => {
                self.clock_control.is_quiescent()
                    && !self.view.terminal().modes().synchronized_update
            }
            None => self.waiter.is_between_frames(),
        }
    }
}
