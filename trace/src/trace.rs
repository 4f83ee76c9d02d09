use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use ttyproof_vterm::{Engine, Golden, Screen, Size};

use crate::{Message, Secrets};

/// The most steps in a trace. Beyond it, the newest takes the last place.
const MAX_STEPS: usize = 10_000;
/// The most cells in a trace's screens. Later steps have none, but for the failure.
const MAX_CELLS: usize = 20_000_000;
/// The most output in a trace, in bytes.
const MAX_OUTPUT: usize = 8 << 20;
/// The most requests and replies in a trace, in bytes.
const MAX_MESSAGES: usize = 8 << 20;
/// The most credentials that are searched for in a trace.
const MAX_CREDENTIALS: usize = 100;

/// What happened in one script or test.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The script's path, or the test's name.
    pub name: String,
    /// The statements or calls, in order.
    pub steps: Vec<Step>,
    /// What reached the terminal, and when.
    pub events: Vec<(Duration, Event)>,
    /// The mock server's requests and replies, in order.
    pub messages: Vec<Message>,
    /// Whether a limit was reached, so that steps, screens or output are missing.
    pub cut_short: bool,
    /// Why it failed, if it did.
    pub failure: Option<Failure>,
    /// Why a pass may be hollow. Each is a whole message, with secrets hidden.
    pub warnings: Vec<String>,
    /// How waits went where the kernel's word was not enough, such as "used the fallback".
    pub weaknesses: BTreeSet<String>,
    /// What has to be hidden when this is written out.
    pub secrets: Secrets,
    /// From the start to the end.
    pub duration: Duration,
}

/// One statement or call.
#[derive(Clone, Debug)]
pub struct Step {
    /// As a script would write it.
    pub label: String,
    /// Its line in the script or the test.
    pub line: u32,
    /// When it began.
    pub start: Duration,
    /// How long it took.
    pub duration: Duration,
    /// The time on the program's clock at its end, if the program has one.
    pub clock: Option<Duration>,
    /// The screen after the program had dealt with it.
    pub screen: Option<Screen>,
    /// Whether it failed.
    pub failed: bool,
}

/// Something that changed the terminal.
#[derive(Clone, Debug)]
pub enum Event {
    /// A program started, on a new screen.
    Spawn(Size, Engine),
    /// It wrote this.
    Output(Vec<u8>),
    /// The size changed.
    Resize(Size),
    /// A secret starts (true) or stops being typed. Frames in between would spell it out.
    Secret(bool),
    /// The events that follow are of the terminal with this number. At first that is 0.
    From(usize),
    /// The script turns to this terminal.
    Focus(usize),
}

/// Why a run failed.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The whole message.
    pub message: String,
    /// The golden and the actual screen, if they differed.
    pub screens: Option<(Golden, Golden)>,
}

/// Writes to one [`Trace`]. Clones share it.
#[derive(Clone, Debug)]
pub struct Tracer {
    start: Instant,
    terminal: usize,
    recording: Arc<Mutex<Recording>>,
}

/// A [`Tracer`] that does not keep its trace alive.
#[derive(Clone, Debug)]
pub struct WeakTracer {
    start: Instant,
    recording: Weak<Mutex<Recording>>,
}

impl WeakTracer {
    /// `None` once the test has let go of the trace.
    pub fn upgrade(&self) -> Option<Tracer> {
        Some(Tracer { start: self.start, terminal: 0, recording: self.recording.upgrade()? })
    }
}

#[derive(Debug, Default)]
struct Recording {
    trace: Trace,
    output: usize,
    cells: usize,
    messages: usize,
    credentials: Secrets,
    /// Of the last event.
    terminal: usize,
}

impl Tracer {
    /// Starts the clock.
    pub fn start() -> Self {
        Self { start: Instant::now(), terminal: 0, recording: Arc::default() }
    }

    /// A clone whose events are those of another terminal.
    pub fn for_terminal(&self, terminal: usize) -> Self {
        Self { terminal, ..self.clone() }
    }

    /// For a writer that may outlive the test.
    pub fn downgrade(&self) -> WeakTracer {
        WeakTracer { start: self.start, recording: Arc::downgrade(&self.recording) }
    }

    /// Whether one is a clone of the other.
    pub fn shares_trace_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recording, &other.recording)
    }

    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.recording.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds an event.
    pub fn event(&self, event: Event) {
        let recording = &mut *self.lock();
        // An event costs memory even when it is small.
        recording.output += size_of::<(Duration, Event)>();
        if let Event::Output(bytes) = &event {
            recording.output += bytes.len();
        }
        if recording.output > MAX_OUTPUT {
            recording.trace.cut_short = true;
        } else {
            let is_other =
                std::mem::replace(&mut recording.terminal, self.terminal) != self.terminal;
            let events = is_other.then_some(Event::From(self.terminal)).into_iter().chain([event]);
            recording.trace.events.extend(events.map(|event| (self.start.elapsed(), event)));
        }
    }

    /// Adds a request or a reply.
    pub fn message(&self, message: Message) {
        let Recording { trace, messages, .. } = &mut *self.lock();
        *messages += size_of::<Message>() + message.title.len() + message.details.len();
        match *messages > MAX_MESSAGES {
            true => trace.cut_short = true,
            false => trace.messages.push(Message { time: self.start.elapsed(), ..message }),
        }
    }

    /// Adds a token or a cookie, which becomes a secret if the trace turns out to show it. Hiding
    /// the parts of others would only hide innocent words.
    pub fn credential(&self, value: &str) {
        let credentials = &mut self.lock().credentials;
        if credentials.values().len() < MAX_CREDENTIALS {
            credentials.add(value);
        }
    }

    /// Adds a step that began at `start` and ends now.
    pub fn step(&self, label: &str, line: u32, start: Instant, failed: bool) {
        let trace = &mut self.lock().trace;
        if trace.steps.len() == MAX_STEPS {
            trace.steps.pop();
            trace.cut_short = true;
        }
        let (duration, start) = (start.elapsed(), start.saturating_duration_since(self.start));
        trace.steps.push(Step {
            label: label.to_owned(),
            line,
            start,
            duration,
            clock: None,
            screen: None,
            failed,
        });
    }

    /// Gives this screen to the latest steps that have none yet.
    pub fn screen(&self, screen: &Screen) {
        let Recording { trace, cells, .. } = &mut *self.lock();
        let cost = usize::from(screen.size().cols()) * usize::from(screen.size().rows());
        for step in trace.steps.iter_mut().rev().take_while(|step| step.screen.is_none()) {
            if *cells + cost > MAX_CELLS && !step.failed {
                trace.cut_short = true;
                break;
            }
            *cells += cost;
            step.screen = Some(screen.clone());
        }
    }

    /// Forgets all so far, for a script that runs again.
    pub fn restart(&self) {
        *self.lock() = Recording::default();
    }

    /// Changes the trace.
    pub fn edit(&self, edit: impl FnOnce(&mut Trace)) {
        edit(&mut self.lock().trace);
    }

    /// Stops the clock, and takes the trace out.
    pub fn finish(&self, name: &str) -> Trace {
        let Recording { trace, credentials, .. } = &mut *self.lock();
        trace.hide_shown(credentials);
        Trace { name: name.to_owned(), duration: self.start.elapsed(), ..std::mem::take(trace) }
    }
}
