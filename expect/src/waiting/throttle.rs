//! How far a program's clock may move at once. While the program awaits a peer outside it, time
//! goes no faster than real time, so that its network timeouts do not fire for nothing.

use std::time::{Duration, Instant};

use super::clock_wait::{ClockWait, TimeStep};
use super::own_time::ms;
use super::timers::SHORT_TIMER;

/// Real time that nobody has used does not pile up beyond this.
const MAX_CREDIT: Duration = ms(25);
/// For how long a look holds, in a program that has never made a socket.
const LOOK_HOLDS: Duration = SHORT_TIMER;
/// The same in any other, which may send a request at any timer. No timeout for a reply is as short.
const LOOK_HOLDS_WITH_SOCKETS: Duration = ms(2);

/// What a look has shown the program to await from outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    Nothing,
    /// Bytes on a terminal of its own, which only a look shows while they are on their way.
    InnerTerminal,
    /// A change of a file or a new connection, which nothing is known to be about to cause.
    Events,
    /// A peer that this step need not wait for.
    IdlePeer,
    Peer,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Throttle {
    #[default]
    Unknown,
    /// The program awaited nothing outside at this time on its clock.
    Free(Duration),
    /// It awaited a peer, when time last moved or was asked to.
    Real(Instant),
}

impl Throttle {
    /// Whether the program has to be looked at before time moves to `target`.
    pub(crate) fn needs_a_look(self, target: Duration, has_sockets: bool) -> bool {
        let holds = if has_sockets { LOOK_HOLDS_WITH_SOCKETS } else { LOOK_HOLDS };
        !matches!(self, Self::Free(then) if target <= then + holds)
    }

    /// How far this step may go, after a look.
    pub(crate) fn allow(
        &mut self,
        TimeStep { now, target, .. }: TimeStep,
        wait: &mut ClockWait,
        real: Instant,
        outside: Outside,
    ) -> Duration {
        let before = std::mem::take(self);
        match outside {
            Outside::Nothing => *self = Self::Free(now),
            Outside::InnerTerminal | Outside::IdlePeer => {}
            Outside::Events => return target.min(wait.limit_for_events(real)).max(now),
            Outside::Peer => {
                *self = Self::Real(real);
                let Self::Real(then) = before else { return now };
                let credit = real.saturating_duration_since(then).min(MAX_CREDIT);
                let allowed = target.min(now + credit);
                wait.throttled += allowed.saturating_sub(now);
                return allowed;
            }
        }
        target
    }
}

#[cfg(test)]
mod tests {
    use super::super::clock_wait::{Overrun, Purpose};
    use super::*;

    fn wait(purpose: Purpose, limit: u64) -> ClockWait {
        ClockWait::new(purpose, Duration::ZERO, ms(limit), ms(1000))
    }

    #[test]
    fn time_never_outruns_real_time_while_a_peer_is_awaited_and_is_free_otherwise() {
        for seed in 0..200 {
            let (rng, mut throttle) = (&mut fastrand::Rng::with_seed(seed), Throttle::default());
            let (mut now, mut real, mut since) = (Duration::ZERO, Instant::now(), None);
            let wait = &mut wait(Purpose::Condition, 100_000);
            for _ in 0..200 {
                real += Duration::from_micros(rng.u64(..40_000));
                let (target, is_outside) = (now + ms(rng.u64(..400)), rng.u8(..8) > 0);
                let outside = if is_outside { Outside::Peer } else { Outside::Nothing };
                let step = TimeStep { now, target, timer: None };
                let allowed = throttle.allow(step, wait, real, outside);
                assert!((now..=target).contains(&allowed), "seed {seed}");
                since = is_outside.then(|| since.unwrap_or((now, real)));
                match since {
                    Some((start, then)) => assert!(
                        allowed - start <= real - then && throttle.needs_a_look(allowed, false),
                        "seed {seed}"
                    ),
                    None => assert!(
                        allowed == target
                            && throttle.needs_a_look(now + ms(126), false)
                            && throttle.needs_a_look(now + ms(3), true),
                        "seed {seed}"
                    ),
                }
                now = allowed;
            }
        }
    }

    #[test]
    fn a_wait_for_an_event_runs_ahead_but_does_not_end_before_its_timeout_in_real_time() {
        let (before, wait) = (Instant::now(), &mut wait(Purpose::Condition, 8000));
        let step = TimeStep { now: Duration::ZERO, target: ms(8000), timer: None };
        let mut allowed = |real| Throttle::default().allow(step, wait, real, Outside::Events);
        assert_eq!(allowed(before), ms(6000));
        assert!(allowed(before + ms(7999)) < ms(8000));
        assert_eq!(allowed(Instant::now() + ms(8000)), ms(8000));
    }

    #[test]
    fn a_slow_clock_and_a_long_advance_beside_a_silent_server_are_given_up() {
        let (start, mut wait) = (Instant::now(), wait(Purpose::Advance, 3_600_000));
        assert_eq!(wait.overrun(ms(1000), start + ms(5000)), None);
        assert_eq!(wait.overrun(ms(10), Instant::now() + ms(5000)), Some(Overrun::SlowClock));
        wait.throttled = ms(1000);
        assert_eq!(wait.overrun(ms(1000), start + ms(1000)), Some(Overrun::AwaitsReply));
    }
}
