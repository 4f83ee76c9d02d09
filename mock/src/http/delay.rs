//! The time of a route's `after`, which runs on the clock of the program that has asked.

use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use ttyproof_expect::host::ProgramClock;

pub(super) struct Delay {
    length: Duration,
    start: Instant,
    /// The programs on a clock that have yet to say whether the request is theirs. Once none is
    /// left, and none has claimed it, it runs in real time.
    candidates: BTreeSet<u64>,
    /// The program that has, and the time on its clock at which the reply is due.
    owner: Option<(u64, Duration)>,
}

impl Delay {
    pub(super) fn new(length: Duration, candidates: BTreeSet<u64>) -> Self {
        Self { length, start: Instant::now(), candidates, owner: None }
    }

    /// `None` if it does not run on this clock, or with no clock, if it does not run in real time.
    pub(super) fn left(
        &mut self,
        client: SocketAddr,
        clock: Option<ProgramClock<'_>>,
    ) -> Option<Duration> {
        if let Some(clock) = clock
            && self.candidates.remove(&clock.program)
            && (clock.owns)(client)
        {
            self.candidates.clear();
            self.owner = Some((clock.program, clock.now.saturating_add(self.length)));
        }
        match (self.owner, clock) {
            (Some((owner, due)), Some(it)) if it.program == owner => {
                Some(due.saturating_sub(it.now))
            }
            (_, None) if self.is_real() => Some(self.length.saturating_sub(self.start.elapsed())),
            _ => None,
        }
    }

    pub(super) fn is_real(&self) -> bool {
        self.owner.is_none() && self.candidates.is_empty()
    }

    pub(super) fn forget(&mut self, program: u64) {
        self.candidates.remove(&program);
        self.owner.take_if(|(owner, _)| *owner == program);
    }
}
