//! The totals of a whole run.

use std::cmp::Reverse;
use std::fmt;
use std::time::Duration;

use super::verdict::Verdict;
use crate::counted;

/// From this length on, a run names its slowest tests.
const LONG_RUN: Duration = Duration::from_secs(10);
const SLOWEST_SHOWN: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The tests that the run has set out to make.
    pub(super) planned: usize,
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) skipped: usize,
    /// Of those that have passed.
    pub(super) warned: usize,
}

impl Totals {
    pub(super) fn add(&mut self, verdict: &Verdict) {
        match (&verdict.failure, &verdict.skip) {
            (Some(_), _) => self.failed += 1,
            (None, Some(_)) => self.skipped += 1,
            (None, None) => {
                self.passed += 1;
                self.warned += usize::from(!verdict.warnings.is_empty());
            }
        }
    }

    pub(super) fn done(&self) -> usize {
        self.passed + self.failed + self.skipped
    }

    /// A line of its own, since programs read the summary line.
    pub(super) fn warnings(&self) -> Option<String> {
        let tests = counted(self.warned, "test");
        (self.warned > 0).then(|| {
            format!("warning: {tests} passed with warnings; --strict turns warnings into failures")
        })
    }

    /// For a run that has ended early.
    pub(super) fn interruption(&self) -> Option<String> {
        let (left, planned) = (self.planned - self.done(), self.planned);
        (left > 0).then(|| format!("interrupted: {left} of {planned} scripts did not start"))
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)?;
        if self.skipped > 0 { write!(f, ", {} skipped", self.skipped) } else { Ok(()) }
    }
}

/// The slowest first. There are none if the run was short, or of one test.
pub(super) fn slowest(verdicts: &[Verdict], run: Duration) -> Vec<&Verdict> {
    if run < LONG_RUN || verdicts.len() < 2 {
        return Vec::new();
    }
    let mut ran: Vec<_> = verdicts.iter().filter(|verdict| verdict.skip.is_none()).collect();
    ran.sort_by_key(|verdict| Reverse(verdict.duration));
    ran.truncate(SLOWEST_SHOWN);
    ran
}

#[test]
fn only_a_long_run_names_its_slowest() {
    let verdict = |it| Verdict { duration: Duration::from_secs(it), ..Verdict::default() };
    let verdicts = [2, 7, 1, 4, 9, 3].map(verdict);
    let seconds: Vec<_> =
        slowest(&verdicts, LONG_RUN).iter().map(|it| it.duration.as_secs()).collect();
    assert_eq!(seconds, [9, 7, 4, 3, 2]);
    assert!(slowest(&verdicts, LONG_RUN / 2).is_empty());
    assert!(slowest(&verdicts[..1], LONG_RUN).is_empty());
}
