//! Works out what a blocked system call is waiting for.

use std::ffi::{c_long, c_ulong};
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use crate::sys::threads::Block;

/// The most descriptors looked at in one call.
const MAX_DESCRIPTORS: usize = 4096;
/// How deep epoll sets inside epoll sets are followed.
const MAX_NESTING: u8 = 3;
const WORD: usize = size_of::<c_long>();

/// `select`, `poll` and `epoll_wait`. Newer architectures have only their successors.
#[cfg(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86"))]
const OLD_CALLS: [c_long; 3] = [libc::SYS_select, libc::SYS_poll, libc::SYS_epoll_wait];
#[cfg(not(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86")))]
const OLD_CALLS: [c_long; 3] = [-2, -3, -4];
const SELECT: c_long = OLD_CALLS[0];
const POLL: c_long = OLD_CALLS[1];
const EPOLL_WAIT: c_long = OLD_CALLS[2];

pub(super) struct Decoder<'a> {
    pub(super) task: u32,
    pub(super) terminal: &'a Path,
    /// Whether `/dev/tty` means our terminal to this task.
    pub(super) controls: bool,
    pub(super) read_timeout: Option<Duration>,
}

impl Decoder<'_> {
    pub(super) fn decode(&self, number: c_long, [a, b, c, d, e, _]: [u64; 6]) -> io::Result<Block> {
        let millis = |count: u64| u64::try_from(count as i32).ok().map(Duration::from_millis);
        let (descriptors, timer) = match number {
            libc::SYS_read | libc::SYS_readv | libc::SYS_splice => return Ok(self.read(a as u32)),
            libc::SYS_recvfrom | libc::SYS_recvmsg | libc::SYS_connect => {
                return Ok(self.read(a as u32));
            }
            SELECT => (self.selected(a, b)?, self.time(e, 1000)?),
            libc::SYS_pselect6 => (self.selected(a, b)?, self.time(e, 1)?),
            POLL => (self.polled(a, b)?, millis(c)),
            libc::SYS_ppoll => (self.polled(a, b)?, self.time(c, 1)?),
            EPOLL_WAIT | libc::SYS_epoll_pwait => (vec![a as u32], millis(d)),
            libc::SYS_epoll_pwait2 => (vec![a as u32], self.time(d, 1)?),
            libc::SYS_nanosleep => (Vec::new(), self.time(a, 1)?),
            libc::SYS_clock_nanosleep if b as i32 & libc::TIMER_ABSTIME != 0 => {
                (Vec::new(), self.time_until(c, a as i32 == libc::CLOCK_REALTIME)?)
            }
            libc::SYS_clock_nanosleep => (Vec::new(), self.time(c, 1)?),
            libc::SYS_futex => {
                return Ok(Block { timer: self.futex_timer(b as i32, d)?, ..Block::default() });
            }
            _ => return Ok(Block::default()),
        };
        let mut block =
            Block { timer, sleeps: descriptors.is_empty() && timer.is_some(), ..Block::default() };
        descriptors.into_iter().for_each(|descriptor| self.note(&mut block, descriptor, 0));
        Ok(block)
    }

    fn read(&self, descriptor: u32) -> Block {
        let mut block = Block::default();
        self.note(&mut block, descriptor, 0);
        if block.reads_terminal {
            block.timer = self.read_timeout;
        }
        block
    }

    fn futex_timer(&self, operation: i32, address: u64) -> io::Result<Option<Duration>> {
        match operation & libc::FUTEX_CMD_MASK {
            libc::FUTEX_WAIT => self.time(address, 1),
            libc::FUTEX_WAIT_BITSET => {
                self.time_until(address, operation & libc::FUTEX_CLOCK_REALTIME != 0)
            }
            _ => Ok(None),
        }
    }

    fn target(&self, descriptor: u32) -> PathBuf {
        fs::read_link(format!("/proc/{}/fd/{descriptor}", self.task)).unwrap_or_default()
    }

    fn names_terminal(&self, target: &Path) -> bool {
        target.as_os_str() == self.terminal || (self.controls && target.as_os_str() == "/dev/tty")
    }

    pub(super) fn is_terminal(&self, descriptor: u32) -> bool {
        self.names_terminal(&self.target(descriptor))
    }

    /// Adds what it means that the call waits for this descriptor to be readable.
    fn note(&self, block: &mut Block, descriptor: u32, nesting: u8) {
        let target = self.target(descriptor);
        let details = || {
            fs::read_to_string(format!("/proc/{}/fdinfo/{descriptor}", self.task))
                .unwrap_or_default()
        };
        match target.to_str().unwrap_or_default() {
            _ if self.names_terminal(&target) => block.reads_terminal = true,
            "anon_inode:[eventpoll]" if nesting < MAX_NESTING => {
                let members: Vec<_> =
                    details().lines().filter_map(readable_member).take(MAX_DESCRIPTORS).collect();
                members.into_iter().for_each(|member| self.note(block, member, nesting + 1));
            }
            "anon_inode:[timerfd]" => {
                block.timer = block.timer.into_iter().chain(time_left(&details())).min()
            }
            name => block.awaits_socket |= name.starts_with("socket:"),
        }
    }

    fn memory(&self, address: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; if address == 0 { 0 } else { length }];
        if !bytes.is_empty() {
            File::open(format!("/proc/{}/mem", self.task))?.read_exact_at(&mut bytes, address)?;
        }
        Ok(bytes)
    }

    fn words(&self, address: u64, count: usize) -> io::Result<Vec<c_ulong>> {
        Ok(self
            .memory(address, count * WORD)?
            .as_chunks()
            .0
            .iter()
            .map(|word| c_ulong::from_ne_bytes(*word))
            .collect())
    }

    /// Reads seconds and a fraction that counts `unit` nanoseconds.
    fn time(&self, address: u64, unit: u32) -> io::Result<Option<Duration>> {
        let [seconds, fraction] = self.words(address, 2)?[..] else { return Ok(None) };
        let fraction = Duration::from_nanos(u64::from(fraction as u32) * u64::from(unit));
        Ok(Some(Duration::from_secs(seconds as _).saturating_add(fraction)))
    }

    fn time_until(&self, address: u64, wall_clock: bool) -> io::Result<Option<Duration>> {
        let now = clock_gettime(if wall_clock { ClockId::Realtime } else { ClockId::Monotonic });
        Ok(self.time(address, 1)?.map(|end| end.saturating_sub(now.try_into().unwrap_or_default())))
    }

    fn selected(&self, count: u64, set: u64) -> io::Result<Vec<u32>> {
        let (count, bits) = ((count as u32).min(MAX_DESCRIPTORS as u32), c_ulong::BITS);
        let words = self.words(set, count.div_ceil(bits) as usize)?;
        let is_set = |fd: &u32| {
            words.get((fd / bits) as usize).is_some_and(|word| word >> (fd % bits) & 1 == 1)
        };
        Ok((0..count).filter(is_set).collect())
    }

    fn polled(&self, list: u64, count: u64) -> io::Result<Vec<u32>> {
        let entries = self.memory(
            list,
            (count as u32 as usize).min(MAX_DESCRIPTORS) * size_of::<libc::pollfd>(),
        )?;
        let readable = |&[a, b, c, d, e, f, _, _]: &[u8; 8]| {
            let wanted = i16::from_ne_bytes([e, f]) & (libc::POLLIN | libc::POLLRDNORM) != 0;
            u32::try_from(i32::from_ne_bytes([a, b, c, d])).ok().filter(|_| wanted)
        };
        Ok(entries.as_chunks().0.iter().filter_map(readable).collect())
    }
}

/// Whether this is how glibc waits for a lock, such as the allocator's: for as long as it is 2.
pub(super) fn awaits_libc_lock(number: c_long, [_, operation, value, time, ..]: [u64; 6]) -> bool {
    number == libc::SYS_futex
        && operation as i32 & libc::FUTEX_CMD_MASK == libc::FUTEX_WAIT
        && (value as u32, time) == (2, 0)
}

/// From a line `tfd: 5 events: 19 data: …`.
fn readable_member(line: &str) -> Option<u32> {
    let mut fields = line.strip_prefix("tfd:")?.split_ascii_whitespace();
    let descriptor = fields.next()?.parse().ok()?;
    (u32::from_str_radix(fields.nth(1)?, 16).ok()? & libc::EPOLLIN as u32 != 0)
        .then_some(descriptor)
}

/// From a line `it_value: (seconds, nanoseconds)`, in which zero means that it is not set.
fn time_left(details: &str) -> Option<Duration> {
    let (seconds, nanos) =
        details.split_once("it_value: (")?.1.split_once(')')?.0.split_once(", ")?;
    Some(Duration::new(seconds.parse().ok()?, nanos.parse().ok()?)).filter(|left| !left.is_zero())
}
