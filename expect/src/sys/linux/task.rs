//! What the files under `/proc/PID/task/TID` say.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;
use std::time::Duration;

use super::task_files::{Entry, Files, ParseCache};

pub(super) struct Task {
    files: Files,
    last_stat: ParseCache<Stat>,
    last_call: ParseCache<(Option<Call>, Option<u64>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Stat {
    pub(super) state: u8,
    pub(super) parent: u32,
    pub(super) group: u32,
    /// The device number of its controlling terminal.
    pub(super) terminal: u64,
    pub(super) threads: usize,
    cpu_ticks: u64,
}

impl Stat {
    fn parse(text: &str) -> Option<Self> {
        // The name before the fields may hold anything, brackets too.
        let [state, rest @ ..] = text.as_bytes().get(text.rfind(')')? + 2..)? else { return None };
        let [parent, group, _, terminal, _, _, _, _, _, _, user, system, _, _, _, _, threads] =
            numbers(rest, 10)?;
        let (parent, group, threads) = (parent as u32, group as u32, threads as usize);
        Some(Self { state: *state, parent, group, terminal, threads, cpu_ticks: user + system })
    }

    pub(super) fn is_dead(&self) -> bool {
        matches!(self.state, b'Z' | b'X')
    }

    /// A wait for the disk counts: the program goes on by itself.
    pub(super) fn can_run(&self) -> bool {
        matches!(self.state, b'R' | b'D')
    }
}

/// A system call in progress.
#[derive(Clone, Copy, PartialEq)]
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
        Self::with(Files::new(process, id, false))
    }

    /// For reading again and again.
    pub(super) fn watched(process: u32, id: u32) -> Self {
        Self::with(Files::new(process, id, true))
    }

    fn with(files: Files) -> Self {
        Self { files, last_stat: ParseCache::EMPTY, last_call: ParseCache::EMPTY }
    }

    pub(super) fn stat(&mut self) -> io::Result<Stat> {
        let stat = self.files.read(Entry::Stat, |text| self.last_stat.parse(text, Stat::parse))?;
        Ok(if stat.state == b'D' && self.is_in_vfork() {
            Stat { state: b'S', ..stat }
        } else {
            stat
        })
    }

    /// The kernel shows a wait for a child's `exec` as one for the disk. Only its place differs.
    fn is_in_vfork(&self) -> bool {
        let place = fs::read(format!("/proc/{}/task/{}/wchan", self.files.process, self.files.id));
        let places = ["wait_for_vfork_done", "kernel_clone", "_do_fork"];
        place.is_ok_and(|place| places.iter().any(|it| place.starts_with(it.as_bytes())))
    }

    /// For a process's first thread, which may end before the others.
    pub(super) fn is_process_alive(&mut self) -> bool {
        self.stat().is_ok_and(|stat| !stat.is_dead() || stat.threads > 1)
    }

    pub(super) fn schedule(&mut self) -> io::Result<Schedule> {
        let schedule = self.files.read(Entry::Schedstat, |text| {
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
        let status =
            fs::read(format!("/proc/{}/task/{}/status", self.files.process, self.files.id))?;
        let switches = |line: &str| line.split_once("ctxt_switches:")?.1.trim().parse::<u64>().ok();
        Ok(Schedule {
            runs: String::from_utf8_lossy(&status).lines().skip(1).filter_map(switches).sum(),
            cpu: Duration::from_millis(self.stat()?.cpu_ticks * 10),
            queued: Duration::ZERO,
        })
    }

    /// The call that it is blocked in; `None` if it can run.
    pub(super) fn syscall(&mut self) -> io::Result<Option<Call>> {
        let (call, stack) =
            self.files.read(Entry::Syscall, |text| self.last_call.parse(text, call_and_stack))?;
        // A 32-bit program numbers its calls differently. Few others have their stack that low.
        let is_low = cfg!(target_pointer_width = "64") && stack.is_some_and(|it| it >> 32 == 0);
        if is_low && self.is_32_bit()? { Err(io::ErrorKind::Unsupported.into()) } else { Ok(call) }
    }

    fn is_32_bit(&self) -> io::Result<bool> {
        let mut header = [0; 5];
        File::open(format!("/proc/{}/exe", self.files.id))?.read_exact_at(&mut header, 0)?;
        Ok(header == *b"\x7fELF\x01")
    }

    /// Whether its process has a timer that sends a signal. The kernel does not tell if it is set.
    pub(super) fn has_posix_timers(&mut self) -> bool {
        let signals = |text: &str| {
            Some(text.lines().any(|it| it.starts_with("notify:") && !it.contains("none")))
        };
        self.files.read(Entry::Timers, signals).unwrap_or_else(|error| !is_gone(&error))
    }

    pub(super) fn children(&mut self) -> io::Result<Vec<u32>> {
        self.files.read(Entry::Children, |text| {
            text.split_ascii_whitespace().map(|id| id.parse().ok()).collect()
        })
    }
}

fn call_and_stack(text: &str) -> Option<(Option<Call>, Option<u64>)> {
    let Ok(number) = text.split(' ').next()?.parse() else { return Some((None, None)) };
    // Outside a call, there are only the last two fields.
    let [_, arguments @ .., stack] = numbers::<8>(text.as_bytes(), 16).unwrap_or_default();
    Some((Some(Call { number, arguments }), (number >= 0).then_some(stack)))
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

/// The rest of the line that starts with this name, in a file of `/proc`.
pub(super) fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(name)).map(str::trim)
}

pub(super) fn status_field(thread: u32, name: &str) -> Option<String> {
    let status = fs::read(format!("/proc/{thread}/status")).ok()?;
    field(&String::from_utf8_lossy(&status), name).map(str::to_owned)
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn process_of(thread: u32) -> Option<u32> {
    status_field(thread, "Tgid:")?.parse().ok()
}

/// The entries of a directory whose names are numbers.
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
        let field = |name| field(&status, name);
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
