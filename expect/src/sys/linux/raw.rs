//! Linux's own calls that have no safe wrapper.
#![allow(unsafe_code)]

use std::io::{self, PipeReader};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::time::Duration;

use crate::sys::unix::raw::checked;

/// Has the kernel kill a process group when we die, however we die.
///
/// The reading end of a pipe asks for SIGKILL to the group when the writing end closes. The
/// parent-death signal would reach one process only, and comes when the spawning thread ends.
/// Under gVisor, a writing end that asked for it too would send it at once.
#[derive(Debug)]
pub(crate) struct ParentDeathPipe {
    _writer: OwnedFd,
    _reader: PipeReader,
}

impl ParentDeathPipe {
    /// For the group of a child that is not reaped yet.
    pub(crate) fn attach(group: u32) -> io::Result<Self> {
        Self::attach_if(group, || true)
    }

    /// `is_ours` is asked once the kernel holds the group itself, and not just its id.
    pub(super) fn attach_if(group: u32, is_ours: impl FnOnce() -> bool) -> io::Result<Self> {
        const F_SETSIG: libc::c_int = 10;
        let (reader, writer) = io::pipe()?;
        let (end, mut writer) = (reader.as_raw_fd(), OwnedFd::from(writer));
        // The files of a dying process are released from the highest descriptor down.
        if writer.as_raw_fd() < end {
            writer = rustix::io::fcntl_dupfd_cloexec(&writer, end)?;
        }
        // SAFETY: the descriptor is open, and these commands take integers.
        unsafe {
            checked(libc::fcntl(end, libc::F_SETOWN, -(group as libc::c_int)))?;
            if !is_ours() {
                return Err(io::ErrorKind::NotFound.into());
            }
            checked(libc::fcntl(end, F_SETSIG, libc::SIGKILL))?;
            checked(libc::fcntl(end, libc::F_SETFL, libc::O_ASYNC))?;
        }
        Ok(Self { _writer: writer, _reader: reader })
    }
}

/// Marks every descriptor above 2 close-on-exec, unless the kernel is too old for that.
pub(crate) fn close_all_on_exec() -> bool {
    const CLOSE_RANGE_CLOEXEC: libc::c_uint = 4;
    // SAFETY: takes no pointers, and is async-signal-safe.
    unsafe { libc::syscall(libc::SYS_close_range, 3, libc::c_uint::MAX, CLOSE_RANGE_CLOEXEC) == 0 }
}

/// Puts the program under a Landlock ruleset and a seccomp filter. The crate's own call may allocate, which a forked
/// child must not.
#[cfg(feature = "confine")]
pub(super) fn restrict_at_exec(
    command: &mut std::process::Command,
    rules: OwnedFd,
    filter: Vec<libc::sock_filter>,
) {
    let restrict = move || {
        let program =
            libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut() };
        let (mode, flags) =
            (libc::SECCOMP_SET_MODE_FILTER as libc::c_long, libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW);
        // SAFETY: these calls are async-signal-safe, and the kernel only reads the filter, which is alive.
        unsafe {
            checked(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1usize, 0usize, 0usize, 0usize))?;
            checked(libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program) as _)?;
            checked(libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) as _)
        }
    };
    // SAFETY: the closure neither allocates nor locks, so it may run between fork and exec.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, restrict) };
}

/// Sets the program's soft limit on file locks, if the hard one allows that.
pub(super) fn limit_locks_at_exec(command: &mut std::process::Command, limit: u64) {
    use rustix::process::{Resource, Rlimit, setrlimit};
    let set = move || {
        let maximum = rustix::process::getrlimit(Resource::Locks).maximum;
        let _ = setrlimit(Resource::Locks, Rlimit { current: Some(limit), maximum });
        Ok(())
    };
    // SAFETY: the closure neither allocates nor locks, so it may run between fork and exec.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, set) };
}

/// The soft limit on file locks of any process. rustix's `prlimit` cannot read without setting.
pub(super) fn lock_limit(process: u32) -> io::Result<u64> {
    let (mut limits, no_change) = ([0u64; 2], std::ptr::null::<u64>());
    // SAFETY: the one pointer that is not null is to a local of the size of the kernel's `rlimit64`.
    let result = unsafe {
        libc::syscall(libc::SYS_prlimit64, process, libc::RLIMIT_LOCKS, no_change, &raw mut limits)
    };
    checked(result as _).map(|()| limits[0])
}

/// The session of any process. rustix's version rejects the 0 of a kernel thread.
pub(super) fn session_of(process: u32) -> Option<u32> {
    // SAFETY: takes no pointers.
    unsafe { libc::getsid(process as libc::pid_t) }.try_into().ok()
}

/// Of the signals in `among`, the calling thread blocks those in `blocked`. Bit 0 is signal 1.
pub(super) fn set_blocked(among: u64, blocked: u64) {
    for (how, mask) in [(libc::SIG_UNBLOCK, among), (libc::SIG_BLOCK, blocked)] {
        // SAFETY: the set is a local, which `sigemptyset` initialises.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sigemptyset(&mut set);
            for bit in (0..64).filter(|bit| mask >> bit & 1 == 1) {
                libc::sigaddset(&mut set, bit + 1);
            }
            libc::pthread_sigmask(how, &set, std::ptr::null_mut());
        }
    }
}

/// The time on any clock that all processes share.
pub(super) fn read_clock(clock: libc::clockid_t) -> io::Result<Duration> {
    if clock < 0 || matches!(clock, libc::CLOCK_PROCESS_CPUTIME_ID | libc::CLOCK_THREAD_CPUTIME_ID)
    {
        return Err(io::ErrorKind::Unsupported.into());
    }
    read_any_clock(clock)
}

/// The time that a process has had on a core, by the clock that `clock_getcpuclockid` names.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn cpu_time(process: u32) -> io::Result<Duration> {
    read_any_clock((!(process as libc::clockid_t) << 3) | 2)
}

fn read_any_clock(clock: libc::clockid_t) -> io::Result<Duration> {
    // SAFETY: all zeros are a valid `timespec`, and the one pointer is to it.
    let now = unsafe {
        let mut now: libc::timespec = std::mem::zeroed();
        checked(libc::clock_gettime(clock, &mut now)).map(|()| now)
    }?;
    Ok(Duration::new(now.tv_sec as u64, now.tv_nsec as u32))
}

pub(super) fn receive_timeout(socket: &OwnedFd) -> io::Result<Option<Duration>> {
    // SAFETY: all zeros are a valid `timeval`, and the pointers are to it and to its length.
    let time = unsafe {
        let mut time: libc::timeval = std::mem::zeroed();
        let (value, mut length) = ((&raw mut time).cast(), size_of_val(&time) as libc::socklen_t);
        let socket = socket.as_raw_fd();
        checked(libc::getsockopt(socket, libc::SOL_SOCKET, libc::SO_RCVTIMEO, value, &mut length))
            .map(|()| time)
    }?;
    Ok(Some(Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
        .filter(|it| !it.is_zero()))
}

/// Whether a TCP socket puts off its acknowledgements, to send them with its next data.
pub(super) fn delays_acks(socket: &OwnedFd) -> io::Result<bool> {
    is_option_on(socket, libc::IPPROTO_TCP, libc::TCP_QUICKACK).map(|is_quick| !is_quick)
}

pub(super) fn is_listening(socket: &OwnedFd) -> io::Result<bool> {
    is_option_on(socket, libc::SOL_SOCKET, libc::SO_ACCEPTCONN)
}

fn is_option_on(socket: &OwnedFd, level: libc::c_int, name: libc::c_int) -> io::Result<bool> {
    let mut option: libc::c_int = 0;
    let (value, mut length) = ((&raw mut option).cast(), size_of_val(&option) as libc::socklen_t);
    let socket = socket.as_raw_fd();
    // SAFETY: the pointers are to an integer and to its length.
    checked(unsafe { libc::getsockopt(socket, level, name, value, &mut length) })?;
    Ok(option != 0)
}

/// A line to the kernel for questions about sockets. It never blocks.
pub(super) fn socket_diagnostics() -> io::Result<OwnedFd> {
    let kind = libc::SOCK_RAW | libc::SOCK_CLOEXEC | libc::SOCK_NONBLOCK;
    // SAFETY: takes no pointers, and a new descriptor has no other owner.
    unsafe {
        let socket = libc::socket(libc::AF_NETLINK, kind, libc::NETLINK_SOCK_DIAG);
        checked(socket).map(|()| OwnedFd::from_raw_fd(socket))
    }
}

/// Whether an address in this process belongs to the executable or to a library.
pub(super) fn is_static(address: u64) -> bool {
    // SAFETY: the address is only looked up, and all zeros are a valid `Dl_info`.
    unsafe { libc::dladdr(address as usize as *const _, &mut std::mem::zeroed()) != 0 }
}
