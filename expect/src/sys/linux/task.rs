//! The files under `/proc/PID/task/TID`.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// Keeping the files open halves the cost of a scan, but descriptors are few. This many tasks
/// in the whole process keep theirs.
const MAX_KEPT: usize = 32;
static KEPT: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy)]
enum Entry {
    Stat,
    Schedstat,
    Syscall,
    Children,
}

pub(super) struct Task {
    pub(super) process: u32,
    pub(super) id: u32,
    kept: Option<[Option<File>; 4]>,
}

pub(super) struct Stat {
    pub(super) state: u8,
    /// The device number of its controlling terminal.
    pub(super) terminal: u64,
    pub(super) threads: usize,
    cpu_ticks: u64,
}

impl Stat {
    pub(super) fn is_dead(&self) -> bool {
        matches!(self.state, b'Z' | b'X')
    }

    /// A wait for the disk counts: the program goes on by itself.
    pub(super) fn can_run(&self) -> bool {
        matches!(self.state, b'R' | b'D')
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Schedule {
    pub(super) cpu: Duration,
    pub(super) queued: Duration,
    pub(super) runs: u64,
}

impl Task {
    /// For reading once.
    pub(super) fn new(process: u32, id: u32) -> Self {
        Self { process, id, kept: None }
    }

    /// For reading again and again.
    pub(super) fn watched(process: u32, id: u32) -> Self {
        let room = KEPT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| {
            (n < MAX_KEPT).then_some(n + 1)
        });
        Self { process, id, kept: room.is_ok().then(Default::default) }
    }

    fn read<T>(&mut self, entry: Entry, parse: impl FnOnce(&str) -> Option<T>) -> io::Result<T> {
        let mut once = None;
        let slot = self.kept.as_mut().map_or(&mut once, |files| &mut files[entry as usize]);
        let file = match slot {
            Some(file) => file,
            None => {
                let name = ["stat", "schedstat", "syscall", "children"][entry as usize];
                slot.insert(File::open(format!("/proc/{}/task/{}/{name}", self.process, self.id))?)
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

    pub(super) fn stat(&mut self) -> io::Result<Stat> {
        self.read(Entry::Stat, |text| {
            // The name before the fields may hold anything, brackets too.
            let fields: Vec<_> =
                text[text.rfind(')')? + 1..].split_ascii_whitespace().take(18).collect();
            let number =
                |index: usize| fields.get(index)?.parse::<i64>().ok().map(|number| number as u64);
            let (state, cpu_ticks) =
                (*fields.first()?.as_bytes().first()?, number(11)? + number(12)?);
            Some(Stat { state, terminal: number(4)?, threads: number(17)? as usize, cpu_ticks })
        })
    }

    pub(super) fn schedule(&mut self) -> io::Result<Schedule> {
        let schedule = self.read(Entry::Schedstat, |text| {
            let mut numbers = text.split_ascii_whitespace().map_while(|field| field.parse().ok());
            let (cpu, queued) =
                (Duration::from_nanos(numbers.next()?), Duration::from_nanos(numbers.next()?));
            Some(Schedule { cpu, queued, runs: numbers.next()? })
        });
        // A kernel without scheduler statistics still counts CPU time, in hundredths of a second.
        schedule.or_else(|_| {
            let ticks = self.stat()?.cpu_ticks;
            Ok(Schedule {
                cpu: Duration::from_millis(ticks * 10),
                queued: Duration::ZERO,
                runs: ticks,
            })
        })
    }

    /// The number and arguments of the call that it is blocked in; `None` if it can run.
    pub(super) fn syscall(&mut self) -> io::Result<Option<(libc::c_long, [u64; 6])>> {
        self.read(Entry::Syscall, |text| {
            let mut fields = text.split_ascii_whitespace();
            let Ok(number) = fields.next()?.parse() else { return Some(None) };
            let mut argument = || u64::from_str_radix(fields.next()?.strip_prefix("0x")?, 16).ok();
            Some(Some((number, [(); 6].map(|()| argument().unwrap_or(0)))))
        })
    }

    pub(super) fn children(&mut self) -> io::Result<Vec<u32>> {
        self.read(Entry::Children, |text| {
            text.split_ascii_whitespace().map(|id| id.parse().ok()).collect()
        })
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if self.kept.is_some() {
            KEPT.fetch_sub(1, Ordering::Relaxed);
        }
    }
}

/// The entries of a folder whose names are numbers.
pub(super) fn numbered(folder: &str) -> io::Result<Vec<u32>> {
    Ok(fs::read_dir(folder)?
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        .collect())
}

pub(super) fn threads_of(process: u32) -> io::Result<Vec<u32>> {
    numbered(&format!("/proc/{process}/task"))
}

/// Whether the error only means that the task has ended.
pub(super) fn is_gone(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::ENOENT | libc::ESRCH))
}

pub(super) fn thread_id() -> u32 {
    rustix::thread::gettid().as_raw_pid() as u32
}
