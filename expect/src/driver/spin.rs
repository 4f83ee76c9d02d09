//! The answer to a key, or the next piece of a flood, often comes sooner than a sleeping core wakes
//! up. So the wait for it starts awake. This changes how soon a wait ends, never what it finds.

use std::time::{Duration, Instant};

/// For how long pauses are spun and not slept.
const WINDOW: Duration = Duration::from_millis(1);
/// The most windows in a row that stay shut, where spinning does not pay.
const MAX_REST: u8 = 64;

/// Decides which waits are worth a spin. On a busy machine or for a slow program, few are.
#[derive(Default)]
pub(crate) struct SpinWait {
    /// For a session that shares its thread with other tasks.
    pub(crate) is_off: bool,
    /// The end of the last window.
    until: Option<Instant>,
    /// The windows that stay shut after a spin in vain, and how many of them are still to come.
    rest: u8,
    resting: u8,
}

impl SpinWait {
    /// Says that output is due.
    pub(crate) fn open_window(&mut self, now: Instant) {
        if self.until.is_some() {
            self.rest /= 2;
        }
        self.until = (self.resting == 0 && !self.is_off).then(|| now + WINDOW);
        self.resting = self.resting.saturating_sub(1);
    }

    /// Waits awake for output, for at most `pause`. False if this pause is one to sleep.
    pub(crate) fn spin(&mut self, pause: Duration, mut has_output: impl FnMut() -> bool) -> bool {
        let start = Instant::now();
        let Some(until) = self.until.filter(|until| start < *until) else { return false };
        while !has_output() && start.elapsed() < pause {
            // The program may need this core.
            std::thread::yield_now();
            if Instant::now() >= until {
                self.spun_in_vain();
                break;
            }
        }
        true
    }

    fn spun_in_vain(&mut self) {
        self.rest = (self.rest * 2).clamp(1, MAX_REST);
        (self.until, self.resting) = (None, self.rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of the windows after these inputs open.
    fn windows(spin_wait: &mut SpinWait, inputs: usize, in_vain: bool) -> usize {
        let gets_one = |_: &usize| {
            spin_wait.open_window(Instant::now());
            let got = spin_wait.until.is_some();
            if got && in_vain {
                spin_wait.spun_in_vain();
            }
            got
        };
        (0..inputs).filter(gets_one).count()
    }

    #[test]
    fn spinning_is_rare_while_it_does_not_pay_and_comes_back_when_it_does() {
        let mut spin_wait = SpinWait::default();
        assert_eq!(windows(&mut spin_wait, 100, false), 100);
        assert!(windows(&mut spin_wait, 1000, true) < 25);
        windows(&mut spin_wait, MAX_REST.into(), false);
        assert_eq!(windows(&mut spin_wait, 100, false), 100);
    }
}
