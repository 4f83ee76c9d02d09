//! One wait on a program's clock: how far time may move in it, and how much real time it may take.

use std::fmt;
use std::time::{Duration, Instant};

use super::timers::SHORT_TIMER;

/// A clock that runs this many times slower than real time is given up.
const SLOWEST: u32 = 4;
/// For how long an `advance` goes at real time for a peer from which no reply is awaited.
const IDLE_PEER_TIME: Duration = Duration::from_secs(1);
/// The last part of a timeout that is kept for an event from outside, as a divisor.
const RESERVE: u32 = 4;

/// Why time has to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Something has to hold before a timeout.
    Condition,
    /// Time has to pass, as it would without a clock.
    Sleep,
    /// Time has to pass on the clock, which may be far more than anyone would wait.
    Advance,
}

/// Why a wait has run out of real time although the program's time was moving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overrun {
    SlowClock,
    AwaitsReply,
}

impl fmt::Display for Overrun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SlowClock => {
                "it runs far slower than real time, since the program's timers are very short or cause a lot of work"
            }
            Self::AwaitsReply => {
                "it goes no faster than real time while the program awaits a reply; `jump` moves it immediately"
            }
        })
    }
}

/// A move of the clock that a wait wants to make.
#[derive(Clone, Copy)]
pub(crate) struct TimeStep {
    pub(crate) now: Duration,
    pub(crate) target: Duration,
    /// When the next timer fires.
    pub(crate) timer: Option<Duration>,
}

impl TimeStep {
    /// Whether it would use up much of a timer.
    fn nears_a_timer(self) -> bool {
        self.timer.is_some_and(|it| it < self.target + 2 * SHORT_TIMER)
    }
}

pub(crate) struct ClockWait {
    purpose: Purpose,
    start: Duration,
    limit: Duration,
    patience: Duration,
    real_start: Instant,
    /// How far time has moved at the pace of real time.
    pub(super) throttled: Duration,
}

impl ClockWait {
    /// `limit` counts on the clock, and time may stand still for `patience`.
    pub(crate) fn new(
        purpose: Purpose,
        now: Duration,
        limit: Duration,
        patience: Duration,
    ) -> Self {
        let (real_start, throttled) = (Instant::now(), Duration::ZERO);
        Self { purpose, start: now, limit, patience, real_start, throttled }
    }

    pub(crate) fn end(&self) -> Duration {
        self.start.saturating_add(self.limit)
    }

    pub(crate) fn patience(&self) -> Duration {
        self.patience
    }

    pub(crate) fn passes_time(&self) -> bool {
        self.purpose != Purpose::Condition
    }

    pub(crate) fn is_advance(&self) -> bool {
        self.purpose == Purpose::Advance
    }

    /// Whether this step is more than a look needs anyway, so that the test waits for something.
    pub(crate) fn is_past_settling(&self, step: TimeStep) -> bool {
        match self.purpose {
            Purpose::Condition => step.target > self.start + SHORT_TIMER,
            Purpose::Sleep => true,
            Purpose::Advance => false,
        }
    }

    /// Whether this step need not wait for a peer from which no reply is awaited.
    pub(crate) fn may_skip_idle_peer(&self, step: TimeStep, is_virtual_time: bool) -> bool {
        match self.purpose {
            Purpose::Advance => self.throttled >= IDLE_PEER_TIME.min(self.patience / 2),
            // A timer may be the timeout of a request that we do not know for one. The goldens of
            // `clock` may hold what came while the screen settled.
            _ => is_virtual_time && !self.is_past_settling(step) && !step.nears_a_timer(),
        }
    }

    /// How far time may have moved by now, if an event from outside may yet make the wait hold.
    /// The last part of the timeout is spread over all of it in real time, so the program still has
    /// time to deal with an event that comes late.
    pub(super) fn limit_for_events(&self, real: Instant) -> Duration {
        let spent = real.saturating_duration_since(self.real_start);
        match self.limit.checked_sub(spent).filter(|it| !it.is_zero() && !self.passes_time()) {
            Some(left) => self.end() - left / RESERVE,
            None => Duration::MAX,
        }
    }

    pub(crate) fn overrun(&self, now: Duration, real: Instant) -> Option<Overrun> {
        let (moved, spare) = (now.saturating_sub(self.start), self.patience.saturating_mul(2));
        let allowed = moved.saturating_mul(SLOWEST).saturating_add(spare);
        // One that is not much longer than the timeout is seen out.
        let is_held = self.is_advance() && self.throttled >= self.patience && self.limit > spare;
        if real.saturating_duration_since(self.real_start) > allowed {
            Some(Overrun::SlowClock)
        } else {
            is_held.then_some(Overrun::AwaitsReply)
        }
    }
}
