//! Reads a task's files under `/proc` again and again, at little cost.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rustix::process::{Resource, getrlimit};

/// Keeping files open makes a scan several times quicker, but descriptors are few. The whole process
/// keeps an eighth of its limit, and at most 1,024.
static MAX_KEPT: LazyLock<u64> =
    LazyLock::new(|| (getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX) / 8).min(1024));
static KEPT: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Stat,
    Schedstat,
    Syscall,
    Children,
    Timers,
}

pub(super) struct Files {
    pub(super) process: u32,
    pub(super) id: u32,
    kept: Option<[Option<File>; 5]>,
}

impl Files {
    pub(super) fn new(process: u32, id: u32, stay_open: bool) -> Self {
        Self { process, id, kept: stay_open.then(Default::default) }
    }

    pub(super) fn read<T>(
        &mut self,
        entry: Entry,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> io::Result<T> {
        let mut once = None;
        let file = match self.kept.as_mut().map(|files| &mut files[entry as usize]) {
            Some(Some(file)) => file,
            slot => {
                let name = ["stat", "schedstat", "syscall", "children", "timers"][entry as usize];
                let file = File::open(match entry {
                    Entry::Timers => format!("/proc/{}/{name}", self.process),
                    _ => format!("/proc/{}/task/{}/{name}", self.process, self.id),
                })?;
                let one_more = |count| (count < *MAX_KEPT).then_some(count + 1);
                let has_room =
                    || KEPT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, one_more).is_ok();
                slot.filter(|_| has_room()).unwrap_or(&mut once).insert(file)
            }
        };
        let mut buffer = [0; 1024];
        let length = file.read_at(&mut buffer, 0)?;
        if let Ok(text) = str::from_utf8(&buffer[..length])
            && length < buffer.len()
        {
            return parse(text).ok_or(io::ErrorKind::InvalidData.into());
        }
        let mut text = buffer[..length].to_vec();
        while text.len() >= buffer.len() {
            match file.read_at(&mut buffer, text.len() as u64)? {
                0 => break,
                length => text.extend(&buffer[..length]),
            }
        }
        parse(&String::from_utf8_lossy(&text)).ok_or(io::ErrorKind::InvalidData.into())
    }
}

impl Drop for Files {
    fn drop(&mut self) {
        KEPT.fetch_sub(self.kept.iter().flatten().flatten().count() as u64, Ordering::Relaxed);
    }
}

/// A line and what it was parsed to. A program that waits for keys shows the same ones again and
/// again, and unoptimised parsing takes longer than the kernel does to write them.
pub(super) struct ParseCache<T>(Option<(String, T)>);

impl<T: Copy> ParseCache<T> {
    pub(super) const EMPTY: Self = Self(None);

    pub(super) fn parse(&mut self, text: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
        match &self.0 {
            Some((known, value)) if known == text => Some(*value),
            _ => Some(self.0.insert((text.to_owned(), parse(text)?)).1),
        }
    }
}
