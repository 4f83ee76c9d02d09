//! Translates between the real stamps of files on disk and dates on the program's clock.
//!
//! A file that was written during the test has the date that the clock showed then. Files of one
//! instant get dates a little apart, in the order of their stamps, so that `make` can tell which is
//! newer. None lies in the program's future, and none changes once it has been shown.

use std::collections::BTreeMap;
use std::io;
use std::sync::Mutex;
use std::time::Duration;

use rustix::time::ClockId;

use super::clocks::Clocks;
use super::file_stamp::{self, boundary};
use crate::clock_mode::ClockMode;
use crate::sys::sync::lock;
use crate::sys::test_start::TestStart;

/// For each table. Beyond it, the oldest entries are thinned out or forgotten.
const MAX_ENTRIES: usize = 1 << 17;
const SECOND: Duration = Duration::from_secs(1);
/// A time that a program gives to a file is taken to come from its clock if it is this near to it.
const NEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// The dates that programs have given to files, by the stamps that stand for them on disk.
static ALIASES: Mutex<BTreeMap<Duration, Duration>> = Mutex::new(BTreeMap::new());

pub(super) struct FileTimes {
    pub(super) test_start: Duration,
    /// Files from the test's start up to this stamp count as written at once.
    setup_end: Duration,
    /// Each date that the clock has shown, after the stamp from which it did.
    moves: Vec<(Duration, Duration)>,
    earliest: Duration,
    latest: Duration,
    /// The date at the last exact boundary, and when a new file was last looked at.
    last_exact: Duration,
    last_look: Duration,
    dates: BTreeMap<Duration, Duration>,
    stamps: BTreeMap<Duration, Duration>,
    /// How far the dates of one instant are apart, and how much room is set aside for them.
    gap: Duration,
    room: Duration,
    /// The clock shows this date or a later one.
    room_end: Duration,
    /// The epoch of a `clock` before and after room was made. The next move takes that back.
    raised: Option<(Duration, Duration)>,
}

impl FileTimes {
    pub(super) fn new(test: &TestStart, clocks: &Clocks) -> Self {
        let (start, epoch) = (boundary(false), clocks.origin(libc::CLOCK_REALTIME));
        let is_stepped = clocks.mode == ClockMode::Stepped;
        // Stored goldens depend on the exact times of `clock`. So its room is too small to show in
        // microseconds or in a float, and the files that a test starts with need none.
        let (gap, room) = if is_stepped { (16, 96) } else { (4_000, 256_000) };
        let mut times = Self {
            test_start: test.stamp.or_else(file_stamp::process_start).unwrap_or(start),
            setup_end: Duration::ZERO,
            moves: vec![(Duration::ZERO, epoch)],
            earliest: epoch,
            latest: epoch,
            last_exact: epoch,
            last_look: epoch,
            dates: BTreeMap::new(),
            stamps: BTreeMap::new(),
            gap: Duration::from_nanos(gap),
            room: Duration::from_nanos(room),
            room_end: epoch,
            raised: None,
        };
        if test.is_first_program() && is_stepped {
            times.setup_end = start.saturating_sub(Duration::from_nanos(1));
            times.remember(times.setup_end, epoch);
        }
        times
    }

    /// Call it whenever time has moved or the date was set, before the program can see that.
    pub(super) fn note_move(&mut self, clocks: &mut Clocks, now: Duration) -> io::Result<()> {
        let mut epoch = clocks.origin(libc::CLOCK_REALTIME);
        let original = self.raised.filter(|it| it.1 == epoch).map_or(epoch, |it| it.0);
        if self.moves.last().is_some_and(|it| it.1 == original + now) {
            return Ok(());
        } else if self.raised.take().is_some() {
            epoch = original;
            clocks.set_epoch(epoch)?;
        }
        let date = epoch + now;
        self.room_end = date;
        // Where it costs a wait, a long `advance` is exact less and less often.
        let is_exact =
            date.abs_diff(self.last_exact) >= SECOND + date.abs_diff(self.last_look) / 16;
        self.last_exact = if is_exact { date } else { self.last_exact };
        if self.moves.len() >= MAX_ENTRIES {
            let mut index = 0..;
            self.moves
                .retain(|_| index.next().is_some_and(|it| it % 2 == 0 || it > MAX_ENTRIES / 2));
        }
        self.moves.push((boundary(is_exact), date));
        (self.earliest, self.latest) = (self.earliest.min(date), self.latest.max(date));
        Ok(())
    }

    /// The date to show for a stamp. With `is_ordered`, it gets a place among those of its instant.
    pub(super) fn date_of(&mut self, stamp: Duration, is_ordered: bool) -> Option<Duration> {
        if let Some(date) = lock(&ALIASES).get(&stamp) {
            return Some(*date);
        } else if stamp < self.test_start || stamp > file_stamp::read(ClockId::Realtime) + SECOND {
            return None;
        }
        let stamp = stamp.max(self.setup_end);
        if let Some(date) = self.dates.get(&stamp) {
            return Some(*date);
        }
        let instant = self.moves[self.moves.partition_point(|it| it.0 <= stamp).max(1) - 1].1;
        // The room lies before the instant, unless files would then show an earlier second.
        let floor = instant.saturating_sub(self.room).max(Duration::from_secs(instant.as_secs()));
        if !is_ordered {
            return Some(floor);
        }
        let older = self.dates.range(..stamp).next_back().map(|it| *it.1);
        let low = older.filter(|it| (floor..instant + SECOND).contains(it)).unwrap_or(floor);
        let newer = self.dates.range(stamp..).next().and_then(|it| it.1.checked_sub(low));
        let date = low + newer.map_or(self.gap, |space| self.gap.min(space / 2));
        self.last_look = self.moves.last().map_or(instant, |it| it.1);
        self.remember(stamp, date);
        Some(date)
    }

    /// Sets the clock ahead if a file that was just shown would otherwise lie in its future. It moves
    /// by a whole room, so that the result does not depend on which files share a stamp.
    pub(super) fn make_room(&mut self, date: Duration, clocks: &mut Clocks) -> io::Result<()> {
        let lead = date.saturating_sub(self.room_end);
        // More than that comes from a date that was set back, or that the program has given the file.
        if lead.is_zero() || lead > self.room || !self.stamps.contains_key(&date) {
            return Ok(());
        }
        self.room_end += self.room;
        if let Some(drift) = &clocks.drift {
            drift.add(self.room);
            return Ok(());
        }
        let epoch = clocks.origin(libc::CLOCK_REALTIME);
        self.raised = Some((self.raised.map_or(epoch, |it| it.0), epoch + self.room));
        clocks.set_epoch(epoch + self.room)
    }

    /// The stamp to store, in whole `unit`s of nanoseconds, when the program gives a file this date.
    /// It is as old in real time, and never in the future. `None` for a date to store as it is.
    pub(super) fn stamp_for(&mut self, date: Duration, unit: u32) -> Option<Duration> {
        let fits = |stamp: &&Duration| stamp.subsec_nanos().is_multiple_of(unit);
        if let Some(stamp) = self.stamps.get(&date).filter(fits) {
            return Some(*stamp);
        } else if date < self.test_start || date + NEAR < self.earliest || date > self.latest + NEAR
        {
            return None;
        }
        let age = self.moves.last()?.1.saturating_sub(date);
        let exact = file_stamp::read(ClockId::Realtime).saturating_sub(age);
        let mut stamp = exact - Duration::from_nanos((exact.subsec_nanos() % unit).into());
        let mut aliases = lock(&ALIASES);
        while aliases.get(&stamp).is_some_and(|it| *it != date) {
            stamp = stamp.checked_sub(Duration::from_nanos(unit.into()))?;
        }
        insert(&mut aliases, stamp, date);
        Some(stamp)
    }

    fn remember(&mut self, stamp: Duration, date: Duration) {
        insert(&mut self.dates, stamp, date);
        insert(&mut self.stamps, date, stamp);
    }
}

fn insert(table: &mut BTreeMap<Duration, Duration>, key: Duration, value: Duration) {
    if table.len() >= MAX_ENTRIES {
        table.pop_first();
    }
    table.insert(key, value);
}
