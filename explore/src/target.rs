//! The fuzz target: one process of the program, checked for bugs after every input.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ttyproof_expect::host::{Host, hangs};
use ttyproof_expect::{Error, ErrorKind};
use ttyproof_script::{Assertion, Check, Endpoint, Halt, Interpreter, Options, Setting, Statement};
use ttyproof_vterm::{Key, Screen, Size};

use crate::input::Input;
use crate::inputs::press;
use crate::preamble::Preamble;

/// What a blocked program gets to show that it only waits, and does not hang.
const LIVENESS_TIMEOUT: Duration = Duration::from_millis(1500);
pub(crate) const NO_CRASH: Statement = Statement::Assertion(Assertion::Check(Check::NoCrash));

pub(crate) struct Target<'a> {
    preamble: &'a Preamble,
    interpreter: Interpreter,
    /// The longest that the program has taken over an input.
    pub(crate) slowest: Duration,
}

pub(crate) enum StartError {
    Failed(Error),
    Skipped(String),
}

#[derive(Clone)]
pub(crate) enum State {
    Ready,
    /// The input cannot be made, as a click outside the window cannot.
    Refused,
    /// The program has ended well, or is of no more use.
    Over,
    Faulty(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    /// Tells it from others.
    pub(crate) cause: String,
    pub(crate) kind: FaultKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    Crash,
    Hang,
    Unrestored,
    /// With its index.
    Rule(usize),
}

impl Fault {
    /// The statements that fail on it.
    pub(crate) fn checks(&self, preamble: &Preamble) -> Vec<Statement> {
        match self.kind {
            FaultKind::Crash | FaultKind::Hang => vec![NO_CRASH],
            FaultKind::Unrestored => {
                vec![Assertion::Exit(None).into(), Assertion::Check(Check::Restored).into()]
            }
            FaultKind::Rule(index) => vec![preamble.rules[index].clone()],
        }
    }

    /// The same as text.
    pub(crate) fn ending(&self, preamble: &Preamble) -> String {
        self.checks(preamble).iter().map(|it| format!("{it}\n")).collect()
    }
}

/// A run that has ended in a bug.
pub(crate) struct FailingRun {
    pub(crate) fault: Fault,
    pub(crate) inputs: Vec<Input>,
    /// Shorter sequences that may end in it too.
    pub(crate) guesses: Vec<Vec<Input>>,
    pub(crate) size: Size,
    pub(crate) slowest: Duration,
    /// Of the whole search.
    pub(crate) inputs_before: u64,
    /// It was made without the clock that the search has.
    pub(crate) is_real_time: bool,
}

pub(crate) fn options(interrupt: Arc<AtomicBool>) -> Options {
    let mut options = Options { quick: true, coverage: Some(false), ..Options::default() };
    options.hooks.interrupt = Some(interrupt);
    options
}

impl<'a> Target<'a> {
    /// With `short_timeout`, that is the timeout once the program has started, if it is shorter.
    pub(crate) fn start(
        preamble: &'a Preamble,
        interrupt: Arc<AtomicBool>,
        short_timeout: Option<Duration>,
    ) -> Result<(Self, State), StartError> {
        let file = &preamble.file;
        let interpreter = match Interpreter::after(options(interrupt), file, &file.variants()[0]) {
            Ok(Ok(interpreter)) => interpreter,
            Ok(Err(Halt::Skip(why))) => return Err(StartError::Skipped(why)),
            Ok(Err(Halt::CutShort)) => return Err(StartError::Skipped("was cut short".to_owned())),
            Err(error) => return Err(StartError::Failed(error)),
        };
        let mut target = Self { preamble, interpreter, slowest: Duration::ZERO };
        let state = target.judge();
        short_timeout.into_iter().for_each(|it| target.shorten_timeout(it));
        Ok((target, state))
    }

    fn step(&mut self, statement: &Statement) -> Result<(), Error> {
        self.interpreter.step(statement, 1).map(drop)
    }

    fn shorten_timeout(&mut self, time: Duration) {
        let _ = self.step(&Setting::Timeout(time.min(self.interpreter.timeout())).into());
    }

    pub(crate) fn take(&mut self, input: &Input) -> State {
        let start = Instant::now();
        let is_delay = matches!(input, Input::Route(_)) && input.needs_clock();
        if is_delay && !self.preamble.has_clock {
            return State::Refused;
        }
        if self.step(&input.clone().into()).is_err_and(|it| it.kind() == ErrorKind::Invalid) {
            return State::Refused;
        }
        let state = self.judge();
        // A crash counts, since a framework can take far longer over its report than over a key.
        if matches!(state, State::Ready | State::Faulty(Fault { kind: FaultKind::Crash, .. })) {
            self.slowest = self.slowest.max(start.elapsed());
        }
        state
    }

    /// As a script makes them, with no look in between.
    pub(crate) fn take_all(&mut self, inputs: &[Input]) -> State {
        let made = inputs.iter().try_for_each(|it| self.step(&it.clone().into()));
        made.map_or(State::Over, |()| self.judge())
    }

    fn judge(&mut self) -> State {
        let faulty = |kind, cause: &str| State::Faulty(Fault { kind, cause: cause.to_owned() });
        if let Err(error) = self.step(&NO_CRASH) {
            return match error.summary() {
                _ if error.kind() != ErrorKind::Mismatch => State::Over,
                hangs::STOPPED => State::Over,
                hangs::BLOCKED if self.only_waits() => State::Over,
                cause @ (hangs::BLOCKED | hangs::COMPUTES) => faulty(FaultKind::Hang, cause),
                cause => faulty(FaultKind::Crash, cause),
            };
        }
        let is_alive = self.is_alive();
        // It may have died since that check.
        if !is_alive && let Err(error) = self.step(&NO_CRASH) {
            let is_crash = error.kind() == ErrorKind::Mismatch;
            return if is_crash { faulty(FaultKind::Crash, error.summary()) } else { State::Over };
        }
        for (index, rule) in self.preamble.rules.iter().enumerate() {
            // What has to be on the screen may go with the program.
            let counts = is_alive
                || matches!(
                    rule,
                    Statement::Assertion(Assertion::SeeNo(..)) | Statement::FileStep(_)
                );
            if counts && self.step(rule).is_err_and(|it| is_verdict(&it)) {
                let line = rule.to_string().lines().next().unwrap_or_default().to_owned();
                return faulty(FaultKind::Rule(index), &format!("the rule `{line}` is broken"));
            }
        }
        if is_alive {
            return State::Ready;
        }
        match self.step(&Assertion::Check(Check::Restored).into()) {
            Err(error) if is_verdict(&error) => faulty(FaultKind::Unrestored, error.summary()),
            _ => State::Over,
        }
    }

    /// Whether a program that is not seen reading takes a key after all, or comes back at Ctrl+C,
    /// as one does that follows a file or runs a command.
    fn only_waits(&mut self) -> bool {
        self.shorten_timeout(LIVENESS_TIMEOUT);
        let mut answers = |input: Input| {
            let is_back = self.step(&input.into()).and_then(|()| self.step(&NO_CRASH)).is_ok();
            let has_read = self.host().is_some_and(|it| !it.has_unread_input());
            (is_back, has_read, self.is_alive())
        };
        let (is_back, has_read, _) = answers(Input::SendNow(b"\r".to_vec()));
        is_back || has_read || matches!(answers(press(Key::Char('c').ctrl())), (true, _, true))
    }

    fn is_alive(&mut self) -> bool {
        self.interpreter.session().is_some_and(|it| it.is_alive())
    }

    pub(crate) fn host(&mut self) -> Option<Host<'_>> {
        self.interpreter.session().map(Host::from)
    }

    pub(crate) fn may_have_requested(&self, endpoint: &Endpoint) -> bool {
        self.interpreter.may_have_received(endpoint)
    }

    pub(crate) fn activity(&mut self) -> String {
        self.host().map_or("is not there".to_owned(), |it| it.activity())
    }

    /// With no secret on it.
    pub(crate) fn screen(&mut self) -> Option<Screen> {
        let screen = self.host()?.peek()?;
        let secrets = self.interpreter.secrets_on(&screen);
        Some(if secrets.is_empty() { screen } else { secrets.redact_screen(&screen) })
    }

    /// In virtual time: whether a timer is pending, now or after Esc.
    pub(crate) fn has_timers(&mut self) -> bool {
        let after_escape = [Input::SendNow(vec![0x1b]), Input::Advance(Duration::ZERO)];
        self.host().is_some_and(|it| it.has_timers())
            || after_escape.into_iter().all(|it| self.step(&it.into()).is_ok())
                && self.host().is_some_and(|it| it.has_timers())
    }
}

fn is_verdict(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Timeout | ErrorKind::Ended)
}
