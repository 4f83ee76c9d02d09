//! The value of each clock id, and the shared pages from which programs read them.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::calls::{CLOCK_COUNT, is_realtime, is_time_clock};
use super::drift::{Drift, TIMER_SLACK};
use crate::clock_mode::ClockMode;
use crate::timeline::Timeline;

/// How long the machine seems to have been up at the program's start.
const UPTIME: Duration = Duration::from_secs(1000);
pub(super) const LEAP_SECONDS: Duration = Duration::from_secs(37);

/// A time page's file has a page of code, and then this: a count of the reads that are left, and the
/// nanoseconds on each clock. Zero sends a read to the kernel. The words of the [`Drift`] follow.
pub(super) const DATA: u64 = 4096;

/// A program that reads the time this often without blocking is spinning on it. From then on, it
/// gets fewer reads for each step.
const READS_BEFORE_SPIN: i64 = 100_000;
const READS_WHILE_SPINNING: i64 = 1000;
/// A read through the kernel takes about as long as this many others.
const READS_PER_CALL: i64 = 100;
/// Until the first spin it counts for less, since a framework's start makes thousands.
const READS_PER_EARLY_CALL: i64 = 5;
const SHORTEST_SPIN_STEP: Duration = Duration::from_millis(1);
const LONGEST_SPIN_STEP: Duration = Duration::from_millis(16);

/// The file that a process has mapped since its `exec`, and shares with its threads and forks.
pub(super) type TimePage = Arc<File>;

pub(super) struct Clocks {
    pub(super) mode: ClockMode,
    /// The program has the seccomp filter of `confine`, which allows all that the clock needs.
    pub(super) is_confined: bool,
    /// Only virtual time has one. Its page then stands in for all others.
    pub(super) drift: Option<Drift>,
    /// Without the drift.
    epoch: Duration,
    /// The `struct timezone` of `settimeofday`.
    pub(super) zone: u64,
    now: Duration,
    pages: Vec<Weak<File>>,
    /// The reads that are left to the processes with no page.
    reads_left: i64,
    has_spun: bool,
    /// When the present spin began.
    spin_start: Option<Duration>,
}

impl Clocks {
    pub(super) fn new(mode: ClockMode, epoch: Duration, is_confined: bool) -> io::Result<Self> {
        let mut clocks = Self {
            mode,
            is_confined,
            drift: (mode == ClockMode::VirtualTime).then(Drift::new).transpose()?,
            epoch,
            zone: 0,
            now: Duration::ZERO,
            pages: Vec::new(),
            reads_left: READS_BEFORE_SPIN,
            has_spun: false,
            spin_start: None,
        };
        clocks.publish(Duration::ZERO, false).map(|()| clocks)
    }

    pub(super) fn new_timeline(&self) -> Timeline {
        Timeline::with_slack(if self.drift.is_some() { TIMER_SLACK } else { Duration::ZERO })
    }

    /// What a clock shows, less the time on the timeline.
    pub(super) fn origin(&self, clock: i32) -> Duration {
        self.start(clock) + self.drifted()
    }

    fn drifted(&self) -> Duration {
        self.drift.as_ref().map_or(Duration::ZERO, Drift::get)
    }

    /// What a clock showed at the program's start.
    fn start(&self, clock: i32) -> Duration {
        match clock {
            libc::CLOCK_TAI => self.epoch + LEAP_SECONDS,
            _ if is_realtime(clock) => self.epoch,
            _ => UPTIME,
        }
    }

    /// Changes the date, and leaves each process its count of reads.
    pub(super) fn set_epoch(&mut self, epoch: Duration) -> io::Result<()> {
        self.epoch = epoch.saturating_sub(self.drifted());
        self.drift.iter().for_each(|it| it.publish_clocks(self.nanos()));
        let data = self.data();
        let mut pages = self.pages.iter().filter_map(Weak::upgrade);
        pages.try_for_each(|it| it.write_all_at(&data[8..], DATA + 8))
    }

    /// Keeps the time in this file up to date for as long as the result is held.
    pub(super) fn add_page(&mut self, file: File) -> io::Result<TimePage> {
        file.write_all_at(&self.data(), DATA)?;
        let page = Arc::new(file);
        self.pages.push(Arc::downgrade(&page));
        Ok(page)
    }

    pub(super) fn count_pages(&mut self) -> usize {
        self.pages.retain(|page| page.strong_count() > 0);
        self.pages.len()
    }

    pub(super) fn publish(&mut self, now: Duration, has_spinner: bool) -> io::Result<()> {
        self.spin_start.take_if(|_| !has_spinner);
        (self.now, self.reads_left) = (now, self.reads_per_step());
        self.drift.iter().for_each(|it| it.publish_clocks(self.nanos()));
        self.drift.iter_mut().for_each(|it| it.renew_reads(self.reads_left));
        let data = self.data();
        self.pages.iter().filter_map(Weak::upgrade).try_for_each(|it| it.write_all_at(&data, DATA))
    }

    pub(super) fn is_spinning(&self) -> bool {
        self.spin_start.is_some()
    }

    fn reads_per_step(&self) -> i64 {
        if self.is_spinning() { READS_WHILE_SPINNING } else { READS_BEFORE_SPIN }
    }

    fn nanos(&self) -> impl Iterator<Item = i64> {
        let nanos = |clock| match is_time_clock(clock) {
            true => (self.start(clock) + self.now).as_nanos() as i64,
            false => 0,
        };
        (0..CLOCK_COUNT).map(nanos)
    }

    fn data(&self) -> Vec<u8> {
        [self.reads_per_step()].into_iter().chain(self.nanos()).flat_map(i64::to_ne_bytes).collect()
    }

    /// Counts a read through the kernel. Returns the time that it has to take, if it is part of a spin
    /// or has to let a timer go first.
    pub(super) fn count_read(
        &mut self,
        page: Option<&File>,
        clock: i32,
        next_timer: Option<Duration>,
    ) -> io::Result<Option<Duration>> {
        self.drift.iter().for_each(|it| it.note_read(clock));
        let common = self.drift.as_ref().map(Drift::reads_left);
        let mut reads = common.map_or(self.reads_left, |it| it.load(SeqCst)).to_ne_bytes();
        page.map_or(Ok(()), |page| page.read_exact_at(&mut reads, DATA))?;
        let reads = i64::from_ne_bytes(reads);
        if reads > 0 {
            let left = reads - if self.has_spun { READS_PER_CALL } else { READS_PER_EARLY_CALL };
            match (common, page) {
                (Some(common), _) => common.store(left, SeqCst),
                (None, Some(page)) => page.write_all_at(&left.to_ne_bytes(), DATA)?,
                (None, None) => self.reads_left = left,
            }
            return Ok(None);
        }
        if let Some(drift) = self.drift.as_mut().filter(|_| self.spin_start.is_none()) {
            // A loop that polls up to a deadline must not reach it ahead of an earlier timer.
            let left = next_timer.map(|it| it.saturating_sub(self.now));
            if left.is_some_and(|it| drift.has_passed(it)) {
                return Ok(left.max(Some(TIMER_SLACK)));
            } else if drift.refill_reads() {
                return Ok(None);
            }
        }
        self.has_spun = true;
        // Longer steps get a long spin over with, and overshoot it by little.
        let spun = self.now - *self.spin_start.get_or_insert(self.now);
        Ok(Some((spun / 64).clamp(SHORTEST_SPIN_STEP, LONGEST_SPIN_STEP)))
    }
}
