//! For a back end that tells nothing but output. The fallback still sees unread input and running
//! threads. This does not, so it waits for each input's answer, and its quiet periods are longer.

use std::time::Duration;

use super::goal::Goal;
use super::input_kind::InputKind;
use super::observation::Observation;
use super::own_time::ms;
use super::timers::SHORT_TIMER;

/// What a program gets to start, and to tell Esc from the start of another key.
const PATIENCE: Duration = ms(1000);
/// The silence before an assertion, and after Enter.
const LONG_QUIET: Duration = ms(500);
/// How long an answer to an input is awaited.
const ANSWER: Duration = ms(250);
/// The silence after the answer to a key, and to a character of text.
const QUIET: Duration = ms(25);
const QUIET_IN_TEXT: Duration = ms(1);

#[derive(Default)]
pub(super) struct Silence {
    now: Duration,
    last_traffic: Duration,
    last_input: InputKind,
    has_entered: bool,
    /// The inputs since the last output.
    unanswered: u32,
}

impl Silence {
    pub(super) fn note(&mut self, seen: &Observation, now: Duration) {
        self.now = now;
        self.unanswered = if seen.output { 0 } else { self.unanswered };
        if seen.output || seen.server_traffic || seen.unread_input {
            self.last_traffic = now;
        }
    }

    pub(super) fn note_input(&mut self, bytes: &[u8], kind: InputKind) {
        (self.last_traffic, self.last_input) = (self.now, kind);
        self.has_entered = matches!(bytes.last(), Some(b'\r' | b'\n'));
        self.unanswered = self.unanswered.saturating_add(1);
    }

    /// Whether a wait that began at `start` is over. Each time is cut to fit inside `timeout`.
    pub(super) fn holds(
        &self,
        (goal, start): (Goal, Duration),
        escape_sent: Option<Duration>,
        timeout: Duration,
    ) -> bool {
        let is_in_text = self.last_input == InputKind::Text;
        let quiet = match self.unanswered {
            _ if goal.whole_frame || self.has_entered => LONG_QUIET,
            1 => ANSWER,
            _ if is_in_text && goal.text_timers => SHORT_TIMER,
            0 if is_in_text => QUIET_IN_TEXT,
            // More than one is unanswered at a prompt for a password.
            _ => QUIET,
        };
        let has_passed = |time: Duration, since| self.now - since >= time.min(timeout / 4 * 3);
        has_passed(PATIENCE, Duration::ZERO)
            && escape_sent.is_none_or(|sent| has_passed(PATIENCE, sent))
            // A program that is never silent gets twice as long.
            && (has_passed(quiet, self.last_traffic) || has_passed(2 * quiet, start))
    }
}
