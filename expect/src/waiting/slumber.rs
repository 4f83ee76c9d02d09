//! The threads tier. It cannot tell a sleep from a read, so it takes a program for ready that has
//! read all input and has slept for as long as the timers that matter could have lasted.

use std::time::Duration;

use super::goal::Goal;
use super::observation::Observation;
use super::own_time::ms;
use super::timers::{ESCAPE_TIMER, SHORT_TIMER};
use crate::sys::{Activity, Threads};

/// Before an input that no timer matters to.
const MOMENT: Duration = ms(1);
/// Before the first input: for a program that has printed and is still in line mode, and for one
/// that has not printed.
const OPENING: [Duration; 2] = [ms(400), ms(1000)];
/// What a program that is never silent gets on top.
const NOISE: Duration = ms(300);

#[derive(Default)]
pub(super) struct Slumber {
    last: Option<Sample>,
    /// The time asleep since the last input or output, and since the last input.
    silent: Duration,
    unasked: Duration,
    /// It has woken by itself since the last input.
    has_woken: bool,
    has_printed: bool,
    /// Output has come, and no counter has moved so far.
    is_suspect: bool,
    /// A process that we do not see draws for it, as tmux's server does.
    has_stranger: bool,
}

struct Sample {
    time: Duration,
    is_asleep: bool,
    counters: Vec<(u32, u64)>,
    cpu: Duration,
}

impl Sample {
    fn of(threads: &Threads, seen: &Observation, time: Duration) -> Self {
        Self {
            time,
            is_asleep: threads.steady && !seen.unread_input && !threads.any(Activity::Stopped),
            counters: threads.all.iter().map(|it| (it.id, it.runs)).collect(),
            cpu: threads.all.iter().map(|it| it.cpu).sum(),
        }
    }
}

impl Slumber {
    pub(super) fn note_input(&mut self) {
        *self = Self {
            has_printed: self.has_printed,
            has_stranger: self.has_stranger,
            ..Self::default()
        };
    }

    /// `time` is the program's own.
    pub(super) fn note(&mut self, seen: &Observation, time: Duration) {
        let threads = seen.threads.as_ref().filter(|_| !seen.tells_calls);
        let last = std::mem::replace(&mut self.last, threads.map(|it| Sample::of(it, seen, time)));
        if let Some((last, now)) = last.zip(self.last.as_ref()) {
            let is_running = threads.is_some_and(|it| it.any(Activity::Running));
            let has_moved = is_running || last.counters != now.counters;
            // Output is read after the scan, so only the next one can clear the program.
            self.has_stranger |= self.is_suspect && !has_moved;
            self.is_suspect = seen.output && last.is_asleep && !has_moved && !seen.line_mode;
            self.has_woken |= last.is_asleep && has_moved;
            if last.is_asleep && now.is_asleep {
                let slept = (now.time - last.time).saturating_sub(now.cpu.saturating_sub(last.cpu));
                (self.silent, self.unasked) = (self.silent + slept, self.unasked + slept);
            }
        }
        if seen.output {
            (self.silent, self.has_printed) = (Duration::ZERO, true);
        }
    }

    /// Whether this tier can judge the last observation. If not, that is left to the fallback.
    pub(super) fn applies(&self) -> bool {
        !self.has_stranger && self.last.as_ref().is_some_and(|it| it.is_asleep)
    }

    /// `horizon` is the longest timer that matters, and `waited` the length of the wait so far.
    pub(super) fn holds(
        &self,
        (goal, waited): (Goal, Duration),
        horizon: Option<Duration>,
        line_mode: bool,
    ) -> bool {
        let needed = match horizon {
            Some(horizon) if goal == Goal::Rested => return waited >= horizon,
            _ if goal == Goal::Opening && (line_mode || !self.has_printed) => {
                OPENING[usize::from(!self.has_printed)]
            }
            // The timer that has woken it was most likely the one for Esc.
            Some(ESCAPE_TIMER) if self.has_woken => SHORT_TIMER,
            Some(horizon) => horizon,
            None => return self.unasked >= MOMENT,
        };
        self.silent >= needed || self.unasked >= needed + NOISE
    }
}
