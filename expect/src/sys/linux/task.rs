//! The files under `/proc/PID/task/TID`.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rustix::process::{Resource, getrlimit};

/// Keeping files open makes a scan several times quicker, but descriptors are few. The whole process
/// keeps an eighth of its limit, and at most 1,024.
static MAX_KEPT: LazyLock<u64> =
    LazyLock::new(|| (getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX) / 8).min(1024));
static KEPT: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy)]
enum Entry {
    Stat,
    Schedstat,
    Syscall,
    Children,
    Timers,
}

pub(super) struct Task {
    pub(super) process: u32,
    pub(super) id: u32,
    kept: Option<[Option<File>; 5]>,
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

/// A system call in progress.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) number: libc::c_long,
    pub(super) arguments: [u64; 6],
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
        Self { process, id, kept: Some(Default::default()) }
    }

    fn read<T>(&mut self, entry: Entry, parse: impl FnOnce(&str) -> Option<T>) -> io::Result<T> {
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

    pub(super) fn stat(&mut self) -> io::Result<Stat> {
        self.read(Entry::Stat, |text| {
            // The name before the fields may hold anything, brackets too.
            let [state, rest @ ..] = text.as_bytes().get(text.rfind(')')? + 2..)? else {
                return None;
            };
            let [_, _, _, terminal, _, _, _, _, _, _, user, system, _, _, _, _, threads] =
                numbers(rest, 10)?;
            let (state, cpu_ticks) = (*state, user + system);
            Some(Stat { state, terminal, threads: threads as usize, cpu_ticks })
        })
    }

    pub(super) fn schedule(&mut self) -> io::Result<Schedule> {
        let schedule = self.read(Entry::Schedstat, |text| {
            let [cpu, queued, runs] = numbers(text.as_bytes(), 10)?;
            Some(Schedule {
                cpu: Duration::from_nanos(cpu),
                queued: Duration::from_nanos(queued),
                runs,
            })
        });
        // A kernel without scheduler statistics has no such file, or one of zeros. It still counts
        // switches, and CPU time in hundredths of a second.
        if let Ok(schedule @ Schedule { runs: 1.., .. }) = schedule {
            return Ok(schedule);
        }
        let status = fs::read(format!("/proc/{}/task/{}/status", self.process, self.id))?;
        let switches = |line: &str| line.split_once("ctxt_switches:")?.1.trim().parse::<u64>().ok();
        Ok(Schedule {
            runs: String::from_utf8_lossy(&status).lines().skip(1).filter_map(switches).sum(),
            cpu: Duration::from_millis(self.stat()?.cpu_ticks * 10),
            queued: Duration::ZERO,
        })
    }

    /// The call that it is blocked in; `None` if it can run.
    pub(super) fn syscall(&mut self) -> io::Result<Option<Call>> {
        let (call, stack) = self.read(Entry::Syscall, |text| {
            let Ok(number) = text.split(' ').next()?.parse() else { return Some((None, None)) };
            // Outside a call, there are only the last two fields.
            let [_, arguments @ .., stack] = numbers::<8>(text.as_bytes(), 16).unwrap_or_default();
            Some((Some(Call { number, arguments }), (number >= 0).then_some(stack)))
        })?;
        // A 32-bit program numbers its calls differently. Few others have their stack that low.
        let is_low = cfg!(target_pointer_width = "64") && stack.is_some_and(|it| it >> 32 == 0);
        if is_low && self.is_32_bit()? { Err(io::ErrorKind::Unsupported.into()) } else { Ok(call) }
    }

    fn is_32_bit(&self) -> io::Result<bool> {
        let mut header = [0; 5];
        File::open(format!("/proc/{}/exe", self.id))?.read_exact_at(&mut header, 0)?;
        Ok(header == *b"\x7fELF\x01")
    }

    /// Whether its process has a timer that sends a signal. The kernel does not tell if it is set.
    pub(super) fn has_posix_timers(&mut self) -> bool {
        let signals = |text: &str| {
            Some(text.lines().any(|it| it.starts_with("notify:") && !it.contains("none")))
        };
        self.read(Entry::Timers, signals).unwrap_or_else(|error| !is_gone(&error))
    }

    pub(super) fn children(&mut self) -> io::Result<Vec<u32>> {
        self.read(Entry::Children, |text| {
            text.split_ascii_whitespace().map(|id| id.parse().ok()).collect()
        })
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        KEPT.fetch_sub(self.kept.iter().flatten().flatten().count() as u64, Ordering::Relaxed);
    }
}

/// The first numbers of a line, less their signs and any `0x`. A plain loop, since tests run
/// unoptimised and every input waits for this.
fn numbers<const N: usize>(mut line: &[u8], radix: u64) -> Option<[u64; N]> {
    let (mut numbers, mut count, mut is_in_one) = ([0u64; N], 0, false);
    while let [byte, rest @ ..] = line
        && count < N
    {
        let digit = match *byte {
            b'0'..=b'9' => *byte - b'0',
            b'a'..=b'f' => *byte - b'a' + 10,
            b' ' | b'\n' => {
                (line, count, is_in_one) = (rest, count + is_in_one as usize, false);
                continue;
            }
            _ => 0,
        };
        numbers[count] = numbers[count].wrapping_mul(radix).wrapping_add(digit as u64);
        (line, is_in_one) = (rest, true);
    }
    (count + is_in_one as usize == N).then_some(numbers)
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

/// Whether the ids in `/proc` are those of our own PID namespace.
pub(super) fn proc_is_ours() -> bool {
    static IS_OURS: LazyLock<bool> = LazyLock::new(|| {
        let status = fs::read("/proc/self/status").unwrap_or_default();
        let status = String::from_utf8_lossy(&status);
        let field = |name| status.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
        // Seen from an outer namespace, we have one id for each level.
        field("NStgid:").or(field("Tgid:")) == Some(&std::process::id().to_string())
    });
    *IS_OURS
}

/// Whether `/proc` tells the calls of our children. Some sandboxes leave that file out, and Yama can
/// close it to all but root.
pub(crate) fn tells_calls() -> bool {
    static TELLS: LazyLock<bool> = LazyLock::new(|| {
        let scope = fs::read_to_string("/proc/sys/kernel/yama/ptrace_scope").unwrap_or_default();
        let is_closed = match scope.trim() {
            "2" => !rustix::process::geteuid().is_root(),
            scope => scope == "3",
        };
        !is_closed && fs::exists("/proc/thread-self/syscall").unwrap_or(true)
    });
    *TELLS
}
