//! What each of the system's clocks shows, and the file from which programs read that.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::time::Duration;

use rustix::fs::{MemfdFlags, memfd_create};

use super::calls::is_time_clock;

/// How long the machine seems to have been up at the program's start.
const UPTIME: Duration = Duration::from_secs(1000);
const LEAP_SECONDS: Duration = Duration::from_secs(37);
const CLOCKS: i32 = 12;

/// The file has a page of code, and then this: a count of the reads that are left, and the
/// nanoseconds on each clock. Zero sends a read to the kernel.
pub(super) const DATA: u64 = 4096;

/// A program that reads the time this often without blocking is spinning on it. From then on, it
/// gets fewer reads for each step.
const READS_BEFORE_SPIN: i64 = 100_000;
const READS_WHILE_SPINNING: i64 = 1000;
/// A read through the kernel takes about as long as this many others.
const READS_PER_CALL: i64 = 100;
const SHORTEST_SPIN_STEP: Duration = Duration::from_millis(1);
const LONGEST_SPIN_STEP: Duration = Duration::from_millis(16);

pub(super) struct Dial {
    epoch: Duration,
    pub(super) file: File,
    /// When the present spin began.
    spin_start: Option<Duration>,
}

impl Dial {
    pub(super) fn new(epoch: Duration) -> io::Result<Self> {
        let file = File::from(memfd_create("ttyproof-clock", MemfdFlags::CLOEXEC)?);
        file.set_len(2 * DATA)?;
        let mut dial = Self { epoch, file, spin_start: None };
        dial.show(Duration::ZERO, false).map(|()| dial)
    }

    /// What a clock showed at the program's start.
    pub(super) fn origin(&self, clock: i32) -> Duration {
        match clock {
            libc::CLOCK_REALTIME | libc::CLOCK_REALTIME_COARSE | libc::CLOCK_REALTIME_ALARM => {
                self.epoch
            }
            libc::CLOCK_TAI => self.epoch + LEAP_SECONDS,
            _ => UPTIME,
        }
    }

    /// Call it only while every thread is blocked.
    pub(super) fn show(&mut self, now: Duration, has_spinner: bool) -> io::Result<()> {
        self.spin_start.take_if(|_| !has_spinner);
        let reads =
            if self.spin_start.is_some() { READS_WHILE_SPINNING } else { READS_BEFORE_SPIN };
        let nanos = |clock| {
            if is_time_clock(clock) { (self.origin(clock) + now).as_nanos() as i64 } else { 0 }
        };
        let words = [reads].into_iter().chain((0..CLOCKS).map(nanos));
        self.file.write_all_at(&words.flat_map(i64::to_ne_bytes).collect::<Vec<_>>(), DATA)
    }

    /// Counts a read through the kernel. Returns the time that it has to take, if it is part of a spin.
    pub(super) fn count_read(&mut self, now: Duration) -> io::Result<Option<Duration>> {
        let mut reads = [0; 8];
        self.file.read_exact_at(&mut reads, DATA)?;
        let left = i64::from_ne_bytes(reads);
        if left > 0 {
            return self
                .file
                .write_all_at(&(left - READS_PER_CALL).to_ne_bytes(), DATA)
                .map(|()| None);
        }
        // Longer steps get a long spin over with, and overshoot it by little.
        let spun = now - *self.spin_start.get_or_insert(now);
        Ok(Some((spun / 64).clamp(SHORTEST_SPIN_STEP, LONGEST_SPIN_STEP)))
    }
}
