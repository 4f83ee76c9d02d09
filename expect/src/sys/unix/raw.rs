//! The portable calls that have no safe wrapper.
#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::os::unix::thread::JoinHandleExt;
use std::process::Command;
use std::thread::JoinHandle;

use polling::{Event, Poller};
use rustix::event::{self, FdSetElement, FdSetIter, Timespec, fd_set_insert, fd_set_num_elements};

use crate::sys::signal::{LAST_SIGNAL, Signal};

pub(crate) fn checked(result: libc::c_int) -> io::Result<()> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Starts the program as a terminal emulator would: in a session of its own, on this terminal if
/// there is one, with default signal handling and none of our descriptors.
pub(crate) fn start_in_new_session(
    command: &mut Command,
    terminal: Option<OwnedFd>,
    close_all_on_exec: fn() -> bool,
) {
    const DESCRIPTORS_SWEPT: libc::c_int = 4096;
    let prepare = move || {
        // SAFETY: these calls are async-signal-safe, and the one pointer is to a local.
        unsafe {
            for signal in 1..=LAST_SIGNAL {
                libc::signal(signal, libc::SIG_DFL);
            }
            let mut none = std::mem::zeroed();
            libc::sigemptyset(&mut none);
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
            checked(libc::setsid())?;
            if let Some(terminal) = &terminal {
                checked(libc::ioctl(terminal.as_raw_fd(), libc::TIOCSCTTY as _, 0))?;
            }
            // Closing them here instead would close the pipe that reports a failed exec.
            if !close_all_on_exec() {
                for descriptor in 3..DESCRIPTORS_SWEPT {
                    libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
                }
            }
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor locks, so it may run between fork and exec.
    unsafe { command.pre_exec(prepare) };
}

/// The kernel discards a child's status while SIGCHLD is ignored or has `SA_NOCLDWAIT`. This undoes
/// both, and leaves a handler in place.
pub(crate) fn keep_exit_statuses() {
    // SAFETY: the pointers are to a local, and a handler is put back as it was found.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGCHLD, std::ptr::null(), &mut action);
        let is_ignored = action.sa_sigaction == libc::SIG_IGN;
        if is_ignored || action.sa_flags & libc::SA_NOCLDWAIT != 0 {
            action.sa_sigaction = if is_ignored { libc::SIG_DFL } else { action.sa_sigaction };
            action.sa_flags &= !libc::SA_NOCLDWAIT;
            libc::sigaction(libc::SIGCHLD, &action, std::ptr::null_mut());
        }
    }
}

/// Which of the sources can be read, or written where that is asked for.
pub(super) fn select(sources: &[(BorrowedFd<'_>, bool)], longest: Option<&Timespec>) -> Vec<bool> {
    let end = sources.iter().map(|(it, _)| it.as_raw_fd() + 1).max().unwrap_or(0);
    let empty = || vec![FdSetElement::default(); fd_set_num_elements(sources.len(), end)];
    let (mut reads, mut writes) = (empty(), empty());
    for (source, wants_room) in sources {
        fd_set_insert(&mut reads, source.as_raw_fd());
        if *wants_room {
            fd_set_insert(&mut writes, source.as_raw_fd());
        }
    }
    // SAFETY: the sets hold only descriptors that are borrowed, and so open.
    let count = unsafe { event::select(end, Some(&mut reads), Some(&mut writes), None, longest) };
    let ready: Vec<_> = FdSetIter::new(&reads).chain(FdSetIter::new(&writes)).collect();
    sources.iter().map(|(it, _)| count.is_ok() && ready.contains(&it.as_raw_fd())).collect()
}

pub(crate) fn signal_process(process: u32, signal: Signal) -> io::Result<()> {
    kill(valid_id(process)?, signal)
}

pub(crate) fn signal_group(group: u32, signal: Signal) -> io::Result<()> {
    kill(-valid_id(group)?, signal)
}

/// All of a program that can be reached without a list of its processes.
pub(crate) fn kill_groups(leader: u32, foreground: Option<u32>) {
    for group in [Some(leader), foreground].into_iter().flatten() {
        let _ = signal_group(group, Signal::KILL);
    }
}

/// 0 and 1 would address our own group, or everyone.
fn valid_id(id: u32) -> io::Result<libc::pid_t> {
    id.try_into().ok().filter(|id| *id > 1).ok_or(io::ErrorKind::InvalidInput.into())
}

fn kill(target: libc::pid_t, signal: Signal) -> io::Result<()> {
    // SAFETY: takes no pointers.
    checked(unsafe { libc::kill(target, signal.0) })
}

pub(crate) fn signal_thread<T>(thread: &JoinHandle<T>, signal: Signal) {
    // SAFETY: the handle shows that the thread is neither joined nor detached, so its id is valid.
    unsafe { libc::pthread_kill(thread.as_pthread_t() as libc::pthread_t, signal.0) };
}

/// Asks for one event when there is something to read. Call `delete` before closing `source`.
pub(super) fn watch(poller: &Poller, source: &OwnedFd, key: usize) -> io::Result<()> {
    // SAFETY: the one caller, the drain thread's registration, owns the descriptor and deletes it on drop.
    unsafe { poller.add(source, Event::readable(key)) }
}

#[cfg(feature = "tokio")]
pub(super) fn register(
    source: std::sync::Arc<OwnedFd>,
) -> io::Result<tokio::io::unix::AsyncFd<std::sync::Arc<OwnedFd>>> {
    // SAFETY: the `Arc` keeps one descriptor open, and gives that one, for as long as it is held.
    Ok(unsafe { tokio::io::unix::AsyncFd::register(source) }?)
}
