//! All that a session knows, and the I/O that keeps it up to date. Nothing here sleeps.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rustix::io::Errno;
use rustix::termios::Termios;
use ttyproof_trace::{Event, Tracer};
use ttyproof_vterm::{Screen, Size, Terminal};

use crate::error::Fault;
use crate::program::Program;
use crate::spin::Spinner;
use crate::stream::Stream;
use crate::sys::{Probe, PtyPair};
use crate::waiting::{Goal, Observation, Waiter};
use crate::{ErrorKind, ExitStatus, line_discipline};

/// How long one round of reading may go on, so that a flood cannot outlast a timeout.
const SLICE: Duration = Duration::from_millis(5);
/// More than a PTY can hold. Output beyond it after the exit is from a child that lingers.
const AFTER_EXIT: usize = 256 << 10;
/// Replies are dropped while this much input waits for a program that does not read.
const MAX_QUEUED_REPLIES: usize = 64 << 10;
/// What the program gets to answer an input before the first scan, which would be in vain sooner.
const HEAD_START: Duration = Duration::from_micros(200);
/// What the kernel gets to refill the queue during a flood.
const REFILL: Duration = Duration::from_micros(60);
const READ_SIZE: usize = 4096;

pub(crate) struct State {
    pub(crate) pty: PtyPair,
    pub(crate) program: Program,
    pub(crate) terminal: Terminal,
    pub(crate) stream: Stream,
    pub(crate) probe: Probe,
    pub(crate) waiter: Waiter,
    pub(crate) spinner: Spinner,
    /// There has been neither output nor a scan since the last input.
    is_unanswered: bool,
    pub(crate) forced_fallback: bool,
    pub(crate) settings_at_start: Termios,
    pub(crate) tracer: Option<Tracer>,
    /// The screen at the last input, against which text counts as new.
    pub(crate) before_input: Option<Screen>,
    /// Goes up with each read.
    pub(crate) reads: u64,
    reads_observed: u64,
    /// Output comes faster than anyone could watch it.
    pub(crate) is_flooded: bool,
    /// There may be more to read.
    pub(crate) backlog: bool,
    /// Input and replies that the PTY has not taken yet.
    outbox: VecDeque<u8>,
    line_length: usize,
    exited: Option<ExitStatus>,
    read_since_exit: usize,
    /// Set once the program has exited and all of its output is read.
    pub(crate) ended: Option<ExitStatus>,
}

impl State {
    pub(crate) fn new(
        pty: PtyPair,
        settings: Termios,
        program: Program,
        terminal: Terminal,
        probe: Probe,
    ) -> Self {
        Self {
            pty,
            program,
            terminal,
            probe,
            settings_at_start: settings,
            stream: Stream::default(),
            waiter: Waiter::default(),
            spinner: Spinner::default(),
            is_unanswered: false,
            forced_fallback: false,
            tracer: None,
            before_input: None,
            reads: 0,
            reads_observed: 0,
            is_flooded: false,
            backlog: false,
            outbox: VecDeque::new(),
            line_length: 0,
            exited: None,
            read_since_exit: 0,
            ended: None,
        }
    }

    /// Reads output and writes input, as far as that goes at once, and notices the exit.
    pub(crate) fn pump(&mut self) {
        let start = Instant::now();
        self.is_flooded = false;
        while self.read() && self.is_flooded && start.elapsed() < SLICE {
            // A read that comes before the kernel has refilled the queue goes to sleep.
            self.spinner.open_window(Instant::now());
            self.spin(REFILL);
        }
        if !self.backlog || self.is_flooded {
            self.notice_exit();
        }
    }

    fn notice_exit(&mut self) {
        if self.exited.is_none() {
            // Only an empty read after the exit shows that nothing was left behind.
            self.exited = self.program.status().inspect(|_| self.backlog = true);
        }
        if !self.backlog || self.read_since_exit > AFTER_EXIT {
            self.ended = self.exited;
        }
    }

    /// One read. False if there was nothing.
    fn read(&mut self) -> bool {
        // A few bytes can fill a whole screen, so a larger screen takes smaller bites.
        let size = self.terminal.size();
        let bite = (READ_SIZE * 10_000 / (usize::from(size.cols()) * usize::from(size.rows())))
            .clamp(32, READ_SIZE);
        let mut buffer = [0; READ_SIZE];
        self.flush();
        let length =
            rustix::io::retry_on_intr(|| rustix::io::read(&self.pty.master, &mut buffer[..bite]))
                .unwrap_or(0);
        self.backlog = length > 0;
        if length == 0 {
            return false;
        }
        self.is_flooded = length > bite / 4;
        self.reads += 1;
        self.is_unanswered = false;
        self.read_since_exit += if self.exited.is_some() { length } else { 0 };
        self.trace(|| Event::Output(buffer[..length].to_vec()));
        self.stream.push(self.terminal.feed(&buffer[..length]));
        let replies = self.terminal.take_replies();
        if self.outbox.len() < MAX_QUEUED_REPLIES {
            self.outbox.extend(replies);
        }
        self.flush();
        true
    }

    fn flush(&mut self) {
        while !self.outbox.is_empty() {
            match rustix::io::write(&self.pty.master, self.outbox.as_slices().0) {
                Ok(0) | Err(Errno::AGAIN) => break,
                Ok(length) => drop(self.outbox.drain(..length)),
                Err(Errno::INTR) => {}
                Err(_) => self.outbox.clear(),
            }
        }
    }

    pub(crate) fn unsent(&self) -> usize {
        self.outbox.len()
    }

    pub(crate) fn drop_unsent(&mut self) {
        self.outbox.clear();
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.pty.is_hung_up() {
            return Err(Fault::new(
                ErrorKind::Invalid,
                "the terminal is hung up, so it takes no input",
            ));
        }
        self.line_length =
            line_discipline::line_length_after(&self.pty.settings()?, self.line_length, bytes)?;
        // An empty queue starts afresh, so that the input is one piece and goes in one write.
        if self.outbox.is_empty() {
            self.outbox.clear();
        }
        self.outbox.extend(bytes);
        self.flush();
        self.spinner.open_window(Instant::now());
        self.is_unanswered = true;
        self.note_input(bytes)
    }

    pub(crate) fn resize(&mut self, size: Size) -> Result<(), Fault> {
        self.terminal.resize(size);
        self.trace(|| Event::Resize(size));
        self.note_input(&[])?;
        self.pty.resize(size)?;
        self.program.resized();
        Ok(())
    }

    pub(crate) fn note_input(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.before_input = Some(self.screen()?);
        self.waiter.input_sent(bytes);
        Ok(())
    }

    /// Looks at the program once, and asks the state machine. An ended program has reached every goal.
    pub(crate) fn is_at(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        if self.ended.is_some() {
            return Ok(true);
        }
        if std::mem::take(&mut self.is_unanswered) && self.spin(HEAD_START) {
            self.read();
        }
        let seen = self.observe()?;
        // An exit that has yet to be drained is not a wait that is over.
        Ok(self.exited.is_none() && self.waiter.observe(goal, seen, timeout))
    }

    /// Takes a pause awake, if output is due at any moment. False if it did not.
    pub(crate) fn spin(&mut self, pause: Duration) -> bool {
        self.spinner.spin(pause, || self.pty.has_output())
    }

    /// The same, and a goal that is reached ends the frame.
    pub(crate) fn has_reached(&mut self, goal: Goal, timeout: Duration) -> Result<bool, Fault> {
        let reached = self.is_at(goal, timeout)?;
        if reached {
            self.end_frame()?;
        }
        Ok(reached)
    }

    pub(crate) fn end_frame(&mut self) -> Result<(), Fault> {
        let screen = self.terminal.end_frame().map_err(emulator_fault)?;
        self.tracer.iter().for_each(|tracer| tracer.screen(&screen));
        Ok(())
    }

    /// The order matters: input is pushed through before the scan, and output collected after it.
    fn observe(&mut self) -> Result<Observation, Fault> {
        let unread_input = !self.outbox.is_empty() || self.pty.has_unread_input();
        let settings = self.pty.settings()?;
        let may_scan = !self.forced_fallback;
        let mut threads =
            may_scan.then(|| self.probe.scan(line_discipline::read_timeout(&settings))).flatten();
        let is_drained = !self.read();
        if let Some(threads) = &mut threads {
            threads.steady &= is_drained;
        }
        if threads.as_ref().and_then(|threads| threads.get(self.program.id()?)).is_none() {
            self.notice_exit();
        }
        Ok(Observation {
            now: Instant::now(),
            output: std::mem::replace(&mut self.reads_observed, self.reads) != self.reads,
            unread_input,
            synchronized_update: self.terminal.modes().synchronized_update,
            line_mode: line_discipline::is_line_mode(&settings),
            threads,
        })
    }

    pub(crate) fn screen(&mut self) -> Result<Screen, Fault> {
        self.terminal.screen().map_err(emulator_fault)
    }

    pub(crate) fn check_emulator(&self) -> Result<(), Fault> {
        self.terminal.fault().cloned().map(emulator_fault).map_or(Ok(()), Err)
    }

    pub(crate) fn check_alive(&self) -> Result<(), Fault> {
        self.ended.map_or(Ok(()), |_| Err(Fault::new(ErrorKind::Ended, "")))
    }

    pub(crate) fn trace(&self, event: impl FnOnce() -> Event) {
        if let Some(tracer) = &self.tracer {
            tracer.event(event());
        }
    }
}

fn emulator_fault(error: ttyproof_vterm::Error) -> Fault {
    Fault::new(ErrorKind::Emulator, error.to_string())
}
