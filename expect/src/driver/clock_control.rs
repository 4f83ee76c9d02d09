//! Moves a program's clock: as a rule only while every thread is blocked and all output is read, one timer at
//! a time, and no further than the present wait needs.

use std::time::{Duration, Instant};

use super::computing::Computing;
use super::spin::SpinWait;
use crate::backend::Backend;
use crate::clock_mode::ClockMode;
use crate::error::{ErrorKind, Fault};
use crate::sys::{Clock, Depth, IdleMark, ReadRules, Threads};
use crate::waiting::{ClockWait, Throttle};

/// A program that has computed for this long on end is not going to block for a signal's sake.
const BUSY: Duration = Duration::from_secs(1);
/// The end of every clock. With the latest start, its nanoseconds still fit in 64 bits.
pub const END_OF_TIME: Duration = Duration::from_secs(50 * 365 * 24 * 60 * 60);
/// The step in which time moves while a wait has not yet seen the program ready.
const STRIDE: Duration = Duration::from_millis(25);

#[derive(Default)]
pub(super) struct ClockController {
    /// Set while the program is quiescent: it was found blocked and drained, and nothing has happened since.
    quiescence: Option<IdleMark>,
    last_quiescence: IdleMark,
    scan: Option<(IdleMark, Option<Threads>)>,
    pub(super) throttle: Throttle,
    /// In virtual time, for as long as the program is not quiescent.
    pub(super) computing: Option<Computing>,
    has_forced_time: bool,
    /// The count of timers that have fired without a move of the clock.
    pub(super) fired: u64,
    /// The program usually blocks again very soon after an input or a timer.
    pub(super) spin_wait: SpinWait,
    next_look: Option<NextLook>,
}

#[derive(Clone, Copy)]
enum NextLook {
    /// The wait ends then, even beyond its timeout.
    At(Duration),
    Soon,
}

pub(super) enum Movement {
    /// The program is at work.
    None,
    /// Real time has to catch up.
    Throttled,
    Made,
    TimeIsUp,
}

impl ClockController {
    pub(super) fn is_quiescent(&self) -> bool {
        self.quiescence.is_some()
    }

    /// Whether timers of very many threads are firing, between which a scan costs too much.
    pub(super) fn is_in_burst(&self) -> bool {
        self.quiescence.is_some_and(|mark| mark.is_partial)
    }

    pub(super) fn set_quiescence(&mut self, quiescence: Option<IdleMark>) {
        self.computing.take_if(|_| quiescence.is_some());
        (self.quiescence, self.last_quiescence, self.next_look) =
            (quiescence, quiescence.unwrap_or(self.last_quiescence), None);
    }

    pub(super) fn note_input(&mut self) {
        (self.quiescence, self.scan, self.throttle) = (None, None, Throttle::Unknown);
        self.computing.iter_mut().for_each(Computing::note_input);
        self.spin_wait.open_window(Instant::now());
    }

    /// The server's connections have changed, and with them what a scan shows.
    pub(super) fn forget_scan(&mut self) {
        self.scan = None;
    }

    pub(super) fn is_busy(&self, clock: &Clock) -> bool {
        clock.cpu_time().saturating_sub(self.last_quiescence.cpu_time) >= BUSY
    }

    /// Says when the wait wants to look again: at a time, or else soon.
    pub(super) fn look_again(&mut self, at: Option<Duration>) {
        self.next_look = Some(at.map_or(NextLook::Soon, NextLook::At));
    }

    /// The quiescent program's threads. If the scan is not steady, it is quiescent no longer.
    pub(super) fn scan(&mut self, backend: &mut dyn Backend, rules: ReadRules) -> Option<Threads> {
        let mark = self.quiescence?;
        self.scan.take_if(|(taken_at, _)| *taken_at != mark);
        let (_, threads) =
            self.scan.get_or_insert_with(|| (mark, backend.scan(rules, Depth::Ends)));
        let mut threads = threads.clone()?;
        if !threads.steady {
            (self.quiescence, self.scan) = (None, None);
        }
        backend.clock()?.add_timers(&mut threads);
        Some(threads)
    }

    /// How far the quiescent program's time is to move before the next look. `None` if it is up.
    pub(super) fn next_stop(&self, now: Duration, wait: &ClockWait) -> Option<Duration> {
        let end = wait.end().min(END_OF_TIME);
        match self.next_look {
            Some(NextLook::At(time)) => Some(time),
            _ if now >= end => None,
            Some(NextLook::Soon) => Some(end.min(now + STRIDE)),
            None => Some(end),
        }
    }

    /// Moves on to the next timer and fires it, or else to `limit`.
    pub(super) fn step(&mut self, clock: &mut Clock, limit: Duration) {
        self.quiescence = None;
        if clock.step(limit) {
            self.spin_wait.open_window(Instant::now());
        }
    }

    /// For a program that is not quiescent. True if its time has had to move all the same.
    pub(super) fn force_time(&mut self, clock: &mut Clock, wait: &ClockWait) -> bool {
        if clock.mode() != ClockMode::VirtualTime {
            return false;
        }
        let computing = self.computing.get_or_insert_with(|| Computing::new(self.last_quiescence));
        clock.note_work();
        let (now, cpu) = (clock.now(), clock.cpu_time());
        let reach = computing.reach(now, cpu, wait.patience(), self.has_forced_time);
        let end = wait.passes_time().then(|| wait.end()).filter(|end| *end > now);
        let Some(reach) = reach else { return false };
        let timers = clock.timer_ends();
        let is_overdue = computing.is_overdue(&timers, now, reach);
        let due = match timers.into_iter().min().filter(|next| end.is_none_or(|end| *next <= end)) {
            Some(next) => is_overdue.then_some(next),
            None => end.filter(|end| *end <= reach),
        };
        let Some(due) = due else { return false };
        clock.step(due);
        self.has_forced_time = true;
        true
    }
}

pub(crate) fn no_clock(kind: ErrorKind, why: impl std::fmt::Display) -> Fault {
    Fault::new(kind, format!("the program cannot have a clock: {why}"))
}
