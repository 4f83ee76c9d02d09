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
/// In place of the short timers, before an input and before a look, for a program that has never
/// woken by itself.
const UNTIMED: [Duration; 2] = [ms(10), ms(50)];
/// Before an input in line mode, if that is the first or the program has read keys before. It is
/// then likely to be at work.
const LINE_MODE: Duration = ms(400);
/// Before the first input, if it has not printed.
const UNPRINTED: Duration = ms(1000);
/// What a program that is never silent gets on top.
const NOISE: Duration = ms(300);

#[derive(Default)]
pub(super) struct ThreadsTier {
    since_input: Period,
    /// A daemon's whole answer may come before the first sample of a period.
    before_input: Option<Sample>,
    has_printed: bool,
    has_read_keys: bool,
    has_timers: bool,
    /// A process that we do not see draws for it, as tmux's server does.
    has_unseen_writer: bool,
}

#[derive(Default)]
struct Period {
    last: Option<Sample>,
    /// The time asleep, and that part of it which has followed the last output.
    asleep: Duration,
    silent: Duration,
    has_woken: bool,
    /// Output has come, and no counter has moved so far.
    has_unexplained_output: bool,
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

impl ThreadsTier {
    pub(super) fn note_input(&mut self) {
        self.before_input = std::mem::take(&mut self.since_input).last.or(self.before_input.take());
    }

    /// `time` is the program's own.
    pub(super) fn note(&mut self, seen: &Observation, time: Duration) {
        let Some(threads) = seen.threads.as_ref().filter(|_| !seen.tells_calls) else {
            self.since_input.last = None;
            return;
        };
        let (period, now) = (&mut self.since_input, Sample::of(threads, seen, time));
        let has_moved =
            |last: &Sample| threads.any(Activity::Running) || last.counters != now.counters;
        if let Some(last) = period.last.as_ref().or(self.before_input.as_ref()) {
            // Output is read after the scan, so only the next one can clear the program.
            self.has_unseen_writer |= period.has_unexplained_output && !has_moved(last);
            period.has_unexplained_output =
                seen.output && last.is_asleep && !has_moved(last) && !seen.line_mode;
        }
        if let Some(last) = &period.last {
            period.has_woken |= last.is_asleep && has_moved(last);
            if last.is_asleep && now.is_asleep {
                let slept = (now.time - last.time).saturating_sub(now.cpu.saturating_sub(last.cpu));
                (period.asleep, period.silent) = (period.asleep + slept, period.silent + slept);
            }
        }
        if seen.output {
            (period.silent, self.has_printed) = (Duration::ZERO, true);
        }
        self.has_read_keys |= !seen.line_mode;
        self.has_timers |= period.has_woken;
        period.last = Some(now);
    }

    /// Whether this tier can judge the last observation. If not, that is left to the fallback.
    pub(super) fn applies(&self) -> bool {
        !self.has_unseen_writer && self.since_input.last.as_ref().is_some_and(|it| it.is_asleep)
    }

    /// `horizon` is the longest timer that matters, and `waited` the length of the wait so far.
    pub(super) fn holds(
        &self,
        (goal, waited): (Goal, Duration),
        horizon: Option<Duration>,
        line_mode: bool,
    ) -> bool {
        let Period { asleep, silent, has_woken, .. } = self.since_input;
        let is_first_input = goal.precedes_input && goal.whole_frame;
        let may_be_at_work =
            is_first_input || goal.precedes_input && goal.no_handover && self.has_read_keys;
        let needed = match horizon {
            Some(horizon) if goal.needs_rest() => return waited >= horizon,
            _ if is_first_input && !self.has_printed => UNPRINTED,
            Some(ESCAPE_TIMER) if !has_woken => ESCAPE_TIMER,
            _ if line_mode && may_be_at_work => LINE_MODE,
            // After Esc, the timer that has woken it was most likely the one for that.
            Some(_) if self.has_timers => SHORT_TIMER,
            Some(_) => UNTIMED[usize::from(goal.whole_frame)],
            None => return asleep >= MOMENT,
        };
        silent >= needed || asleep >= needed + NOISE
    }
}
