//! The tracer's calls that have no safe wrapper.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_long};
use std::io;
use std::os::fd::RawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::sys::unix::raw::checked;

/// The signal of a stop at a call's entry or exit.
pub(super) const SYSCALL_STOP: c_int = libc::SIGTRAP | 0x80;

/// The requests whose data is a number.
#[derive(Clone, Copy)]
pub(super) enum Request {
    Continue = 7,
    Syscall = 24,
    Seize = 0x4206,
    Interrupt = 0x4207,
    Listen = 0x4208,
}

/// A part of a thread's state.
#[derive(Clone, Copy)]
pub(super) enum RegisterSet {
    Registers,
    #[cfg(target_arch = "aarch64")]
    CallNumber,
    /// By the kernel's number for it.
    Other(usize),
}

fn done(result: c_long) -> io::Result<()> {
    checked(result.clamp(-1, 0) as c_int)
}

pub(super) fn request(request: Request, thread: u32, data: c_int) -> io::Result<()> {
    // SAFETY: none of these requests takes a pointer.
    done(unsafe {
        libc::syscall(libc::SYS_ptrace, request as c_long, thread as c_long, 0usize, data as c_long)
    })
}

/// Reads or writes a part of a stopped thread. Returns how many bytes it has.
pub(super) fn exchange(
    thread: u32,
    part: RegisterSet,
    words: &mut [u64],
    writes: bool,
) -> io::Result<usize> {
    let kind: usize = match part {
        RegisterSet::Registers => 1,
        #[cfg(target_arch = "aarch64")]
        RegisterSet::CallNumber => 0x404,
        RegisterSet::Other(kind) => kind,
    };
    let mut buffer =
        libc::iovec { iov_base: words.as_mut_ptr().cast(), iov_len: size_of_val(words) };
    let request = if writes { libc::PTRACE_SETREGSET } else { libc::PTRACE_GETREGSET } as c_long;
    // SAFETY: the kernel stays within the buffer, and any bytes are valid words.
    done(unsafe {
        libc::syscall(libc::SYS_ptrace, request, thread as c_long, kind, &raw mut buffer)
    })?;
    Ok(buffer.iov_len)
}

/// The thread that the present event is about: the new one, or the one that called `exec`.
pub(super) fn event_subject(thread: u32) -> io::Result<u32> {
    let (request, mut id) = (libc::PTRACE_GETEVENTMSG as c_long, 0 as libc::c_ulong);
    // SAFETY: the kernel writes one word.
    done(unsafe {
        libc::syscall(libc::SYS_ptrace, request, thread as c_long, 0usize, &raw mut id)
    })?;
    Ok(id as u32)
}

/// Reads or writes the `siginfo_t` of the signal that the thread has stopped for.
pub(super) fn exchange_signal(thread: u32, info: &mut [c_int; 32], writes: bool) -> io::Result<()> {
    let request = if writes { libc::PTRACE_SETSIGINFO } else { libc::PTRACE_GETSIGINFO } as c_long;
    // SAFETY: the kernel reads or writes one `siginfo_t`, which has 128 bytes.
    done(unsafe {
        libc::syscall(libc::SYS_ptrace, request, thread as c_long, 0usize, info.as_mut_ptr())
    })
}

/// A `siginfo_t` as `sigqueue` fills it in.
#[derive(Default)]
#[repr(C)]
pub(super) struct QueuedSignal {
    number_and_errno: [c_int; 2],
    pub(super) code: c_int,
    sender: [c_int; 3],
    pub(super) value: u64,
    rest: [u64; 12],
}

/// Gives the handler the last real-time signal that is not in use, and returns that.
pub(super) fn handle_unused_signal(
    handler: extern "C" fn(c_int, &QueuedSignal, usize),
) -> Option<c_int> {
    // SAFETY: all zeros are a valid `sigaction`, and the handler has the form for `SA_SIGINFO`.
    (libc::SIGRTMIN()..=libc::SIGRTMAX()).rev().find(|&signal| unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        let is_unused = action.sa_sigaction == libc::SIG_DFL;
        action.sa_sigaction = handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        is_unused && libc::sigaction(signal, &action, std::ptr::null_mut()) == 0
    })
}

/// Lets the calling thread take this signal.
pub(super) fn unblock(signal: c_int) {
    // SAFETY: all zeros are an empty set, and the one pointer is to it.
    unsafe {
        let mut set: libc::sigset_t = std::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, std::ptr::null_mut());
    }
}

/// Sends a signal with a value to a thread of ours.
pub(super) fn queue_own_signal(thread: u32, signal: c_int, value: u64) -> io::Result<()> {
    let info = QueuedSignal { code: libc::SI_QUEUE, value, ..QueuedSignal::default() };
    let (process, thread) = (std::process::id() as c_long, thread as c_long);
    // SAFETY: the kernel reads one `siginfo_t`, which has 128 bytes.
    done(unsafe {
        libc::syscall(
            libc::SYS_rt_tgsigqueueinfo,
            process,
            thread,
            signal as c_long,
            &raw const info,
        )
    })
}

/// For a signal handler, which may run between a failed call and the look at its error.
pub(super) fn keeping_errno(work: impl FnOnce()) {
    // SAFETY: the pointer is to this thread's own `errno`.
    let errno = unsafe { *libc::__errno_location() };
    work();
    // SAFETY: as above.
    unsafe { *libc::__errno_location() = errno };
}

/// Waits for a stop or an end of any thread that the calling one traces, and gives its id and its
/// status. Other threads' children are left alone.
pub(super) fn next_event() -> io::Result<(u32, c_int)> {
    let mut status = 0;
    // SAFETY: the one pointer is to a local.
    retried(|| unsafe { libc::waitpid(-1, &mut status, libc::__WALL | libc::__WNOTHREAD) })
        .map(|id| (id as u32, status))
}

/// Waits for this thread's next stop, and gives its event and signal. Its end is left for `next_event`.
#[cfg(target_arch = "x86_64")]
pub(super) fn next_stop(thread: u32) -> io::Result<c_int> {
    let options = libc::WEXITED | libc::WSTOPPED | libc::WNOWAIT | libc::__WALL | libc::__WNOTHREAD;
    // SAFETY: all zeros are a valid `siginfo_t`, and `waitid` fills in a child's fields.
    unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        retried(|| libc::waitid(libc::P_PID, thread, &mut info, options))?;
        (info.si_code == libc::CLD_TRAPPED)
            .then(|| info.si_status())
            .ok_or(io::Error::from_raw_os_error(libc::ESRCH))
    }
}

fn retried(mut call: impl FnMut() -> c_int) -> io::Result<c_int> {
    loop {
        let result = call();
        match checked(result) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map(|()| result),
        }
    }
}

/// Reads or writes another process's memory.
pub(super) fn transfer(
    thread: u32,
    address: u64,
    bytes: &mut [u8],
    writes: bool,
) -> io::Result<()> {
    let ours = libc::iovec { iov_base: bytes.as_mut_ptr().cast(), iov_len: bytes.len() };
    let theirs = libc::iovec { iov_base: address as *mut _, iov_len: bytes.len() };
    let call = if writes { libc::process_vm_writev } else { libc::process_vm_readv };
    // SAFETY: in this process, only `bytes` is touched.
    let length = unsafe { call(thread as libc::pid_t, &ours, 1, &theirs, 1, 0) };
    done(length as c_long)?;
    if length as usize == bytes.len() {
        Ok(())
    } else {
        Err(io::Error::from_raw_os_error(libc::EFAULT))
    }
}

pub(super) fn signal_thread(process: u32, thread: u32, signal: c_int) -> io::Result<()> {
    // SAFETY: takes no pointers.
    done(unsafe {
        libc::syscall(libc::SYS_tgkill, process as c_long, thread as c_long, signal as c_long)
    })
}

/// Before its `exec`, the child sends its id on `ours`, waits for a byte that says that it is
/// traced, and takes on the filter. `theirs` is the tracer's end.
pub(super) fn trace_from_exec(
    command: &mut Command,
    ours: RawFd,
    theirs: RawFd,
    mut filter: Vec<libc::sock_filter>,
) {
    let attach = move || {
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        // SAFETY: these calls are async-signal-safe, and the pointers are to locals.
        unsafe {
            let (id, mut answer) = (libc::getpid(), 0u8);
            libc::close(theirs);
            libc::write(ours, (&raw const id).cast(), size_of_val(&id));
            if libc::read(ours, (&raw mut answer).cast(), 1) != 1 || answer != 1 {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            checked(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1usize, 0usize, 0usize, 0usize))?;
            let (mode, flags) =
                (libc::SECCOMP_SET_MODE_FILTER as c_long, libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW);
            done(libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program))
        }
    };
    // SAFETY: the closure neither allocates nor locks, so it may run between fork and exec.
    unsafe { command.pre_exec(attach) };
}
