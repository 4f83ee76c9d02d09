//! In virtual time, reads of the clock and work make what the program reads run ahead of the
//! timeline. That lead is the drift.
//!
//! It only grows, so a later read is later, as on a real machine. Timers stay on the timeline, and
//! their ends are rounded, so that the number of reads does not decide when they fire.

use std::collections::BTreeSet;
use std::io;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use super::calls::{CLOCK_COUNT, is_realtime};
use super::common_page::CommonPage;

/// The page's words: the count of reads that are left and each clock, as on any time page, and then
/// the drift and what a read of each clock adds to it.
const DRIFT: usize = 1 + CLOCK_COUNT as usize;
const READ_TIMES: usize = DRIFT + 1;

/// It shows in a time of microseconds, and in a date that is held as a float.
const READ_TIME: Duration = Duration::from_micros(1);
/// For a monotonic clock while a process has several threads. Their scheduler reads it a number of
/// times that varies from run to run, which must not add up to a millisecond.
const THREADED_READ_TIME: Duration = Duration::from_nanos(1);
/// The CPU time between two reads, and what it adds. The first is for threaded programs only.
const SHORT_WORK: (Duration, Duration) = (Duration::from_millis(1), READ_TIME);
const LONG_WORK: (Duration, Duration) = (Duration::from_millis(100), Duration::from_millis(1));
/// After this many reads, we look whether the drift has passed a timer.
const READS_PER_LOOK: i64 = 1000;
/// Timers end at multiples of this. The kernel lets a timer be as late.
pub(super) const TIMER_SLACK: Duration = Duration::from_micros(50);

pub(super) struct Drift {
    pub(super) page: CommonPage,
    /// Those that are not the first of their process.
    threads: BTreeSet<u32>,
    work: Option<Work>,
    /// The reads that are left beyond those on the page, and the drift when they were renewed.
    spare_reads: i64,
    at_renewal: Duration,
}

/// The time since the last read.
struct Work {
    reads_left: i64,
    cpu_at_start: Duration,
    added: Duration,
}

impl Drift {
    pub(super) fn new() -> io::Result<Self> {
        let (threads, work, spare_reads, at_renewal) = Default::default();
        let drift = Self { page: CommonPage::new()?, threads, work, spare_reads, at_renewal };
        drift.publish_read_times();
        Ok(drift)
    }

    pub(super) fn get(&self) -> Duration {
        // The program can write to the page.
        Duration::from_nanos(self.page.words()[DRIFT].load(SeqCst).max(0) as u64)
    }

    pub(super) fn add(&self, time: Duration) {
        self.page.words()[DRIFT].fetch_add(time.as_nanos() as i64, SeqCst);
    }

    pub(super) fn reads_left(&self) -> &AtomicI64 {
        &self.page.words()[0]
    }

    pub(super) fn publish_clocks(&self, nanos: impl Iterator<Item = i64>) {
        self.page.words()[1..DRIFT].iter().zip(nanos).for_each(|(word, it)| word.store(it, SeqCst));
    }

    pub(super) fn renew_reads(&mut self, count: i64) {
        (self.spare_reads, self.at_renewal) = (count, self.get());
        self.refill_reads();
        let count = self.reads_left().load(SeqCst);
        self.work =
            Some(Work { reads_left: count, cpu_at_start: Duration::MAX, added: Duration::ZERO });
    }

    /// Puts more of the spare reads on the page. False if there are none.
    pub(super) fn refill_reads(&mut self) -> bool {
        let count = self.spare_reads.min(READS_PER_LOOK);
        self.spare_reads -= count;
        self.reads_left().store(count, SeqCst);
        count > 0
    }

    /// Whether the reads at this instant have taken as long as this.
    pub(super) fn has_passed(&self, time: Duration) -> bool {
        self.get().saturating_sub(self.at_renewal) >= time
    }

    fn read_time(&self, clock: i32) -> Duration {
        if is_realtime(clock) || self.threads.is_empty() { READ_TIME } else { THREADED_READ_TIME }
    }

    fn publish_read_times(&self) {
        for (word, clock) in self.page.words()[READ_TIMES..].iter().zip(0..CLOCK_COUNT) {
            word.store(self.read_time(clock).as_nanos() as i64, SeqCst);
        }
    }

    /// For a read through the kernel. The vDSO does the same by itself.
    pub(super) fn note_read(&self, clock: i32) {
        self.add(self.read_time(clock));
    }

    pub(super) fn note_clone(&mut self, parent: u32, child: u32) {
        if std::fs::exists(format!("/proc/{parent}/task/{child}")).unwrap_or(false) {
            self.threads.insert(child);
            self.publish_read_times();
        }
    }

    pub(super) fn note_end(&mut self, id: u32) {
        if self.threads.remove(&id) {
            self.publish_read_times();
        }
    }

    /// Call it now and then while the program computes, with its CPU time. Work counts only after a
    /// read at the present instant, since it is otherwise not all that lies between two reads.
    pub(super) fn note_work(&mut self, cpu: Duration) {
        let reads_left = self.reads_left().load(SeqCst);
        self.work.take_if(|it| it.reads_left != reads_left);
        let new = Work { reads_left, cpu_at_start: cpu, added: Duration::ZERO };
        let work = self.work.get_or_insert(new);
        let due = match cpu.saturating_sub(work.cpu_at_start) {
            done if done >= LONG_WORK.0 => LONG_WORK.1,
            done if done >= SHORT_WORK.0 && !self.threads.is_empty() => SHORT_WORK.1,
            _ => return,
        };
        let more = due.saturating_sub(work.added);
        work.added += more;
        self.add(more);
    }
}
