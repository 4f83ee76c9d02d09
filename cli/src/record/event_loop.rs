//! The loop between the person and the program.
//!
//! Each input is held until the moment that a replay would wait for, and is then encoded as a
//! replay would encode it. So the program gets the same bytes in the same states both times.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ttyproof_expect::ExitStatus;
use ttyproof_expect::host::{Basis, Live, Moment};
use ttyproof_script::recording::{InputEvent, InputLog, Stability};
use ttyproof_vterm::{Decoded, KeyPress, Screen, Variance, decode};

use crate::Problem;
use crate::console::Console;

/// How long the rest of an escape sequence may take to arrive.
const ESCAPE_TIME: Duration = Duration::from_millis(40);
/// The longest paste.
const MAX_UNDECODED: usize = 1 << 20;

enum Action {
    Send(InputEvent),
    AssertScreen,
    ToggleSecret,
    Stop,
}

#[derive(Clone, Copy)]
enum Wait {
    For(Moment),
    ForRest,
}

struct EventLoop<'a> {
    program: Live<'a>,
    console: Console,
    hotkey: KeyPress,
    follows_size: bool,
    log: InputLog,
    undecoded: Vec<u8>,
    last_typed: Instant,
    queue: VecDeque<Action>,
    after_hotkey: bool,
    notice: Option<String>,
    /// The screen has settled since the last input.
    is_answered: bool,
    /// The program's own time at the last input, and when it was last seen with nothing new.
    silence: Range<Duration>,
    last_event: Instant,
}

/// Runs until the program ends or the recorder is told to stop. Whatever goes wrong, the log
/// comes back.
pub(super) fn run(
    program: Live<'_>,
    console: Console,
    hotkey: KeyPress,
    follows_size: bool,
) -> (InputLog, Option<Problem>) {
    let (now, (log, undecoded, queue, notice)) = (Instant::now(), Default::default());
    let mut state = EventLoop {
        program,
        console,
        hotkey,
        follows_size,
        log,
        undecoded,
        last_typed: now,
        queue,
        after_hotkey: false,
        notice,
        is_answered: false,
        silence: Range::default(),
        last_event: now,
    };
    let outcome = state.run();
    let exit = outcome.as_ref().ok().copied().flatten();
    let stability = if exit.is_some() { Stability::AtRest } else { state.end_hold() };
    state.log.end(state.program.screen().ok(), exit, stability);
    (state.log, outcome.err())
}

impl EventLoop<'_> {
    fn run(&mut self) -> Result<Option<ExitStatus>, Problem> {
        let (stop, mut reads) = (self.console.stop_flag(), 0);
        let mut start = Some(Instant::now());
        loop {
            let (now_reads, ended) =
                self.program.drain().map_err(|error| error.summary().to_owned())?;
            if std::mem::replace(&mut reads, now_reads) != now_reads {
                self.log.note_output(self.silence.end - self.silence.start);
                self.last_event = Instant::now();
            } else {
                self.silence.end = self.program.own_time();
            }
            self.read_console()?;
            let marking = self
                .log
                .is_marking()
                .then(|| format!(" Secret: {} p or Enter ends it ", self.hotkey));
            let screen = self.screen()?;
            if let Some(start) = start.take_if(|_| !screen.text().trim().is_empty()) {
                self.log.note_first_frame(start.elapsed());
            }
            self.console.show(&screen, self.notice.as_deref().or(marking.as_deref()));
            if ended.is_some() || stop.load(Ordering::Relaxed) {
                return Ok(ended);
            }
            let wait = self.next_wait()?;
            match wait {
                Some(Wait::For(moment)) if self.program.is_at(moment)? => {
                    if self.program.drain()?.1.is_none() && !self.act(moment)? {
                        return Ok(None);
                    }
                    continue;
                }
                Some(Wait::ForRest) => {
                    self.program.watch()?;
                    self.log.masks.extend(self.program.mask_clock());
                    if self.is_at_rest() {
                        continue;
                    }
                }
                _ => {}
            }
            let watch = (self.last_event.elapsed() / 4)
                .clamp(Duration::from_micros(200), Duration::from_millis(20));
            let pause = match () {
                () if wait.is_some() => watch,
                () if !self.undecoded.is_empty() => ESCAPE_TIME,
                () => Duration::from_secs(3600),
            };
            self.program.pause_beside(&self.console.sources(), reads, pause);
        }
    }

    fn screen(&self) -> Result<Screen, Problem> {
        Ok(self.program.screen().map_err(|error| error.summary().to_owned())?)
    }

    fn is_at_rest(&self) -> bool {
        self.program.golden_basis() == Some(Basis::AtRest)
    }

    /// An input is held back until the screen that it answers is at rest, or plainly will not be.
    /// It does not wait for a reply, which the person may mean to cancel.
    fn holds_input(&mut self) -> bool {
        self.program.set_awaited(true);
        let is_input = matches!(self.queue.front(), Some(Action::Send(_)));
        self.program.golden_basis().is_none() && !(is_input && self.program.awaits_reply())
    }

    fn end_hold(&mut self) -> Stability {
        let stability = match self.program.golden_basis() {
            Some(Basis::AtRest) => {
                self.log.warnings.extend(self.program.golden_warning());
                Stability::AtRest
            }
            Some(Basis::Unstable(frames)) if !frames.is_empty() => {
                let recent = &frames[frames.len().saturating_sub(3)..];
                Stability::Changing(Variance::among(recent).to_string().replace('\n', "; "))
            }
            _ => Stability::Unknown,
        };
        self.program.set_awaited(false);
        stability
    }

    /// What the first action in the queue waits for. With none, a screen at rest is still of use.
    fn next_wait(&mut self) -> Result<Option<Wait>, Problem> {
        let screen = self.screen()?;
        let modes = screen.modes();
        let is_signal = |action: &Action| matches!(action, Action::Send(InputEvent::Key(key)) if key.text().is_none() && self.program.is_signal(&modes.encode_key(*key)));
        // The kernel throws type-ahead away at a signal key, and a stuck program must get that key.
        let is_stuck = self.last_event.min(self.last_typed).elapsed() > Duration::from_millis(500);
        if let Some(at) = self.queue.iter().position(is_signal).filter(|at| *at == 0 || is_stuck) {
            self.queue.drain(..at);
            return Ok(Some(Wait::For(Moment::Still)));
        }
        let wants_golden = match self.queue.front() {
            Some(Action::Send(input)) if self.is_answered => {
                self.log.wants_golden(input, &screen, self.program.is_ticking())
            }
            // The person has not waited for an answer, but a line is judged by how it ends.
            Some(Action::Send(input)) => input.is_enter() || !self.log.has_inputs(),
            Some(Action::ToggleSecret) => false,
            Some(Action::AssertScreen | Action::Stop) | None => true,
        };
        Ok(match self.queue.is_empty() {
            _ if wants_golden && !self.is_answered => Some(Wait::For(Moment::Settled)),
            true => (!self.is_at_rest()).then_some(Wait::ForRest),
            _ if wants_golden && self.holds_input() => Some(Wait::ForRest),
            _ => Some(Wait::For(match self.queue.front() {
                Some(Action::Send(InputEvent::Key(key))) => {
                    self.program.moment_before(&modes.encode_key(*key))
                }
                _ => Moment::Ready,
            })),
        })
    }

    /// Does what waited for this moment. False if that is to stop.
    fn act(&mut self, moment: Moment) -> Result<bool, Problem> {
        let screen = self.screen()?;
        if moment == Moment::Settled {
            self.log.note_settled(&screen);
            self.is_answered = true;
            return Ok(true);
        }
        match self.queue.pop_front() {
            Some(Action::Send(input)) => self.send(input, screen)?,
            Some(Action::AssertScreen) => {
                let stability = self.end_hold();
                let notice = match stability {
                    Stability::AtRest => " The screen is asserted ",
                    Stability::Changing(_) => " The screen keeps changing, so it is not asserted ",
                    Stability::Unknown => " The screen is still changing, so it is not asserted ",
                };
                self.notice = Some(notice.to_owned());
                self.log.check_screen(screen, stability)?;
            }
            Some(Action::ToggleSecret) => self.log.toggle_secret(),
            Some(Action::Stop) => return Ok(false),
            None => {}
        }
        Ok(true)
    }

    fn send(&mut self, input: InputEvent, screen: Screen) -> Result<(), Problem> {
        let (modes, mode) = (screen.modes(), self.program.tty_mode()?);
        let is_ticking = self.is_answered && self.program.is_ticking();
        let stability = self.end_hold();
        let sent = match &input {
            InputEvent::Resize(size) if *size == screen.size() => return Ok(()),
            InputEvent::Resize(size) => self.program.set_size(*size),
            input => match input.encode(&modes, screen.size()) {
                Some(bytes) => self.program.write(&bytes),
                None => return Ok(()),
            },
        };
        match sent {
            Ok(()) => self.log.add(input, screen, mode, stability, is_ticking)?,
            Err(error) => self.notice = Some(format!(" Not sent: {} ", error.summary())),
        }
        self.silence = self.program.own_time()..self.program.own_time();
        (self.is_answered, self.last_event) = (false, Instant::now());
        Ok(())
    }

    /// Turns what the person did into actions.
    fn read_console(&mut self) -> Result<(), Problem> {
        if self.console.was_signalled() && self.follows_size {
            self.queue
                .extend(Console::size().ok().map(|size| Action::Send(InputEvent::Resize(size))));
        }
        let typed = self.console.read();
        if !typed.is_empty() {
            self.undecoded.extend(typed);
            self.last_typed = Instant::now();
        }
        let (bytes, complete) =
            (std::mem::take(&mut self.undecoded), self.last_typed.elapsed() >= ESCAPE_TIME);
        let mut rest = bytes.as_slice();
        while let Some((decoded, length)) = decode(rest, complete) {
            self.interpret(decoded);
            rest = &rest[length..];
        }
        self.undecoded = rest.to_vec();
        if rest.len() > MAX_UNDECODED {
            Err("a paste was longer than the limit of 1 MiB".into())
        } else {
            Ok(())
        }
    }

    fn interpret(&mut self, decoded: Decoded) {
        let input = match decoded {
            Decoded::Key(key) => return self.key(key),
            Decoded::Mouse(event) => InputEvent::Mouse(event),
            Decoded::Paste(text) => InputEvent::Paste(text),
            Decoded::Focus(focused) => InputEvent::Focus(focused),
            Decoded::Unknown(bytes) => InputEvent::Bytes(bytes),
            Decoded::Report => return,
        };
        self.queue.push_back(Action::Send(input));
    }

    fn key(&mut self, key: KeyPress) {
        self.notice = None;
        let action = match (std::mem::take(&mut self.after_hotkey), key == self.hotkey) {
            (false, true) => {
                self.after_hotkey = true;
                self.notice =
                    Some(format!(" s screen | p secret | q stop | {key} itself | Esc back "));
                return;
            }
            (false, false) | (true, true) => Action::Send(InputEvent::Key(key)),
            (true, false) => match key.text().map(|c| c.to_ascii_lowercase()) {
                Some('s') => Action::AssertScreen,
                Some('p') => Action::ToggleSecret,
                Some('q') => Action::Stop,
                _ => return,
            },
        };
        self.queue.push_back(action);
    }
}
