//! How far a program's clock may move at once. While the program awaits something outside it, time
//! goes no faster than real time, so that its network timeouts do not fire for nothing.

use std::time::{Duration, Instant};

use super::own_time::ms;
use super::timers::SHORT_TIMER;
use crate::sys::Threads;

/// Real time that nobody has used does not pile up beyond this.
const MAX_CREDIT: Duration = ms(25);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Throttle {
    #[default]
    Unknown,
    /// The program awaited nothing outside. That is taken to hold until this time on its clock.
    Free(Duration),
    /// It did, when time last moved or was asked to.
    Real(Instant),
}

impl Throttle {
    /// Whether the program has to be looked at before time moves to `target`.
    pub(crate) fn needs_a_look(self, target: Duration) -> bool {
        !matches!(self, Self::Free(until) if target <= until)
    }

    /// How far time may move from `now` towards `target`, after a look. `None` shows nothing.
    pub(crate) fn allow(
        &mut self,
        now: Duration,
        target: Duration,
        real: Instant,
        threads: Option<&Threads>,
    ) -> Duration {
        let any =
            |is_so: fn(crate::sys::Block) -> bool| threads.is_none_or(|it| it.blocks().any(is_so));
        if !any(|block| block.awaits_outside) {
            // Only a look shows the bytes that are on their way through an inner terminal.
            *self = if any(|block| block.relays) {
                Self::Unknown
            } else {
                Self::Free(now + SHORT_TIMER)
            };
            return target;
        }
        let credit = match std::mem::replace(self, Self::Real(real)) {
            Self::Real(then) => real.saturating_duration_since(then).min(MAX_CREDIT),
            _ => Duration::ZERO,
        };
        target.min(now + credit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sys::{Activity, Block, Thread};

    fn program(awaits_outside: bool) -> Threads {
        let activity = Activity::Blocked(Block { awaits_outside, ..Block::default() });
        let (cpu, queued) = Default::default();
        Threads {
            all: vec![Thread {
                id: 1,
                process: 1,
                in_daemon: false,
                activity,
                runs: 1,
                cpu,
                queued,
            }],
            steady: true,
        }
    }

    #[test]
    fn time_never_outruns_real_time_while_the_outside_is_awaited_and_is_free_otherwise() {
        for seed in 0..200 {
            let (rng, mut throttle) = (&mut fastrand::Rng::with_seed(seed), Throttle::default());
            let (mut now, mut real, mut since) = (Duration::ZERO, Instant::now(), None);
            for _ in 0..200 {
                real += Duration::from_micros(rng.u64(..40_000));
                let (target, is_outside) = (now + ms(rng.u64(..400)), rng.u8(..8) > 0);
                let allowed = throttle.allow(now, target, real, Some(&program(is_outside)));
                assert!((now..=target).contains(&allowed), "seed {seed}");
                since = is_outside.then(|| since.unwrap_or((now, real)));
                match since {
                    Some((start, then)) => assert!(
                        allowed - start <= real - then && throttle.needs_a_look(allowed),
                        "seed {seed}"
                    ),
                    None => assert!(
                        allowed == target && throttle.needs_a_look(now + ms(126)),
                        "seed {seed}"
                    ),
                }
                now = allowed;
            }
        }
    }
}
