//! What a system call's arguments point to, read from the caller's memory.

use std::ffi::{c_long, c_ulong};
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::time::Duration;

use super::raw;

/// The most descriptors in one call. A thread that waits for more counts as hidden.
pub(super) const MAX_DESCRIPTORS: usize = 1 << 16;
const WORD: usize = size_of::<c_long>();

/// The memory of the task with this id.
pub(super) struct Memory(pub(super) u32);

/// The descriptors of one call.
#[derive(Default)]
pub(super) struct Sets {
    pub(super) to_read: Vec<u32>,
    /// It also waits for room to write, or for something rarer.
    pub(super) has_others: bool,
}

impl Memory {
    fn bytes(&self, address: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; if address == 0 { 0 } else { length }];
        if !bytes.is_empty() {
            File::open(format!("/proc/{}/mem", self.0))?.read_exact_at(&mut bytes, address)?;
        }
        Ok(bytes)
    }

    fn words(&self, address: u64, count: usize) -> io::Result<Vec<c_ulong>> {
        let bytes = self.bytes(address, count * WORD)?;
        Ok(bytes.as_chunks().0.iter().map(|word| c_ulong::from_ne_bytes(*word)).collect())
    }

    /// Reads seconds and a fraction that counts `unit` nanoseconds.
    pub(super) fn time(&self, address: u64, unit: u32) -> io::Result<Option<Duration>> {
        let [seconds, fraction] = self.words(address, 2)?[..] else { return Ok(None) };
        let fraction = Duration::from_nanos(u64::from(fraction as u32) * u64::from(unit));
        Ok(Some(Duration::from_secs(seconds as _).saturating_add(fraction)))
    }

    /// Reads an instant on this clock, and tells how far off it is.
    pub(super) fn time_until(&self, address: u64, clock: i32) -> io::Result<Option<Duration>> {
        let Some(end) = self.time(address, 1)? else { return Ok(None) };
        Ok(Some(end.saturating_sub(raw::read_clock(clock)?)))
    }

    pub(super) fn selected(&self, count: u64, to_read: u64, to_write: u64) -> io::Result<Sets> {
        let (count, bits) = (counted(count)? as u32, c_ulong::BITS);
        let members = |set| -> io::Result<Vec<u32>> {
            let words = self.words(set, count.div_ceil(bits) as usize)?;
            let is_set = |fd: &u32| {
                words.get((fd / bits) as usize).is_some_and(|word| word >> (fd % bits) & 1 == 1)
            };
            Ok((0..count).filter(is_set).collect())
        };
        Ok(Sets { to_read: members(to_read)?, has_others: !members(to_write)?.is_empty() })
    }

    pub(super) fn polled(&self, list: u64, count: u64) -> io::Result<Sets> {
        let mut sets = Sets::default();
        let entries = self.bytes(list, counted(count)? * size_of::<libc::pollfd>())?;
        for &[a, b, c, d, e, f, _, _] in entries.as_chunks().0 {
            let wanted = i16::from_ne_bytes([e, f]);
            match u32::try_from(i32::from_ne_bytes([a, b, c, d])) {
                Ok(fd) if wanted & (libc::POLLIN | libc::POLLRDNORM) != 0 => sets.to_read.push(fd),
                Ok(_) => sets.has_others |= wanted != 0,
                Err(_) => {}
            }
        }
        Ok(sets)
    }
}

fn counted(count: u64) -> io::Result<usize> {
    Some(count as u32 as usize)
        .filter(|count| *count <= MAX_DESCRIPTORS)
        .ok_or(io::ErrorKind::ArgumentListTooLong.into())
}
