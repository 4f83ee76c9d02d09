//! Which timers the last input has made important.

use std::time::Duration;

use ttyproof_vterm::{Decoded, Key, Modifiers, decode};

use super::goal::Goal;
use super::input_kind::InputKind;
use super::observation::LONG_SLEEP;
use super::own_time::ms;
use super::timers::{ESCAPE_TIMER, LONG_TIMER, SHORT_TIMER};
use crate::sys::{Reading, Thread, Threads};

/// The longest poll of a reader that is waited out when it may have been told to stop.
const HANDOVER_TIMER: Duration = ms(300);

/// In virtual time, the least time between two inputs. It shows in a time of milliseconds.
pub(crate) const INPUT_GAP: Duration = ms(1);

#[derive(Default)]
pub(super) struct PostInputTimers {
    pub(super) keeps_inputs_apart: bool,
    /// The last input, until a wait has dealt with it.
    sent: Option<Sent>,
    /// Nothing has been sent or read since a wait ended settled.
    settled: bool,
    /// Text has been sent, and no wait has seen its short timers out.
    has_text: bool,
    /// The reading process, and where its main thread was blocked when a wait last ended.
    main_spot: Option<(u32, u64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Sent {
    /// With the program's time.
    Escape(Duration),
    /// What it sets off may be a short timer away: the next question, or an editor. Until then, an
    /// event loop goes on reading, and drops what it gets.
    Command,
    Other,
}

impl PostInputTimers {
    pub(super) fn note_input(&mut self, bytes: &[u8], kind: InputKind, now: Duration) {
        self.settled = false;
        self.has_text |= kind == InputKind::Text;
        self.sent = Some(match bytes {
            [.., 0x1b] => Sent::Escape(now),
            _ if is_command(bytes) => Sent::Command,
            _ => Sent::Other,
        });
    }

    pub(super) fn note_output(&mut self) {
        self.settled = false;
    }

    pub(super) fn note_reached(&mut self, goal: Goal, ready: Option<(&Threads, &Thread)>) {
        self.has_text &= self.horizon(goal).is_none();
        self.sent = None;
        self.settled |= goal.whole_frame;
        self.main_spot = ready.and_then(|(threads, reader)| main_spot(threads, reader));
    }

    pub(super) fn escape_sent(&self) -> Option<Duration> {
        if let Some(Sent::Escape(at)) = self.sent { Some(at) } else { None }
    }

    /// The longest timer that any thread is given for this goal.
    pub(super) fn horizon(&self, goal: Goal) -> Option<Duration> {
        match self.sent {
            _ if !goal.needs_a_reader() => None,
            _ if goal.needs_stability() => Some(LONG_TIMER),
            Some(Sent::Escape(_)) => Some(ESCAPE_TIMER),
            Some(Sent::Command) => Some(SHORT_TIMER),
            _ if goal.text_timers && self.has_text => Some(SHORT_TIMER),
            _ => (goal.whole_frame && !self.settled).then_some(SHORT_TIMER),
        }
    }

    /// The same for one thread, which may have a reason of its own to be given more.
    pub(super) fn horizons(
        &self,
        goal: Goal,
        threads: &Threads,
        reader: Option<&Thread>,
    ) -> impl Fn(&Thread) -> Option<Duration> {
        let (all, has_input) = (self.horizon(goal), self.sent.is_some());
        // A main thread that has left its usual wait may be waiting for the reader to stop.
        let is_stopping = |reader: &&Thread| {
            let now = main_spot(threads, reader);
            has_input && goal.no_handover && reader.id != reader.process && now != self.main_spot
        };
        let (has_reader, stopping) = (reader.is_some(), reader.filter(is_stopping).map(|it| it.id));
        move |thread| match thread.block() {
            block if has_input && block.holds_input => Some(Duration::MAX),
            block if !has_reader && block.sleeps => Some(LONG_SLEEP),
            _ if stopping == Some(thread.id) => all.max(Some(HANDOVER_TIMER)),
            _ => all,
        }
    }

    /// How far a clock moves instead. A fixed span keeps the time independent of the program.
    pub(super) fn span_on_a_clock(
        &self,
        goal: Goal,
        threads: &Threads,
        reader: Option<&Thread>,
    ) -> Duration {
        let horizons = self.horizons(goal, threads, reader);
        // A runtime that polls edge-triggered may move its main thread by chance.
        let counts = |thread: &&Thread| goal.needs_rest() || thread.block().reading == Reading::Yes;
        let timer =
            |thread: &Thread| thread.block().timer.filter(|it| Some(*it) <= horizons(thread));
        let longest = threads.all.iter().filter(counts).filter_map(timer).max();
        let gap = (self.keeps_inputs_apart && self.sent.is_some()).then_some(INPUT_GAP);
        longest.max(self.horizon(goal).filter(|_| !goal.needs_rest())).max(gap).unwrap_or_default()
    }
}

fn main_spot(threads: &Threads, reader: &Thread) -> Option<(u32, u64)> {
    Some((reader.process, threads.get(reader.process)?.block().spot))
}

/// Whether the input ends in Enter, or is one key that neither types, erases nor moves.
pub(crate) fn is_command(bytes: &[u8]) -> bool {
    let press = match bytes {
        [.., b'\r' | b'\n'] => return true,
        [] | [b' '..=0xff, ..] => return false,
        _ => match decode(bytes, true) {
            Some((Decoded::Key(press), length)) if length == bytes.len() => press,
            _ => return false,
        },
    };
    match press.key() {
        Key::Char(_) => ![Modifiers::NONE, Modifiers::SHIFT].contains(&press.modifiers()),
        Key::Enter | Key::Esc | Key::F(_) | Key::Keypad('\r') => true,
        _ => false,
    }
}
