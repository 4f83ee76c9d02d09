//! What macOS tells of the user's own processes, through libproc.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::io;
use std::mem::MaybeUninit;
use std::sync::LazyLock;
use std::time::Duration;

use super::process_states::{self, ASLEEP, Answer, ProcessState, System};
use super::threads::{Activity, Threads};

// From XNU's `sys/proc_info.h`.
const PROC_PGRP_ONLY: u32 = 2;
const PROC_TTY_ONLY: u32 = 3;
const PROC_PPID_ONLY: u32 = 6;
const PROC_PIDLISTTHREADS: c_int = 6;
const NO_DEVICE: u32 = u32::MAX;
/// A longer list than this is cut.
const MAX_LISTED: usize = 1 << 17;

struct Libproc;

/// `None` if the system's answers make no sense, or a process is closed to us.
pub(super) fn scan(leader: u32) -> Option<Threads> {
    static IS_SANE: LazyLock<bool> = LazyLock::new(|| {
        process_states::makes_sense(&Libproc, std::os::unix::process::parent_id())
    });
    IS_SANE.then(|| process_states::scan(&Libproc, leader)).flatten()
}

pub(super) fn process_tree(leader: u32) -> Vec<u32> {
    let is_alive = |id: &u32| !matches!(Libproc.ask(*id), Answer::Gone);
    process_states::process_tree(&Libproc, leader).into_iter().filter(is_alive).collect()
}

/// Calls `fill` with ever more room, until some is left. It answers with a length in bytes.
fn list<T: Copy + Default>(fill: impl Fn(*mut c_void, c_int) -> c_int) -> Vec<T> {
    let mut room = 64;
    loop {
        let mut items = vec![T::default(); room];
        let bytes = fill(items.as_mut_ptr().cast(), size_of_val(&*items) as c_int);
        items.truncate(usize::try_from(bytes).unwrap_or(0) / size_of::<T>());
        if items.len() < room || room >= MAX_LISTED {
            return items;
        }
        room *= 8;
    }
}

fn processes(kind: u32, of: u32) -> Vec<u32> {
    // SAFETY: `list` gives a buffer with its length.
    let mut ids = list(|buffer, length| unsafe { libc::proc_listpids(kind, of, buffer, length) });
    ids.retain(|id| *id > 1);
    ids
}

/// # Safety
///
/// `T` has to be the plain structure that this flavour fills.
unsafe fn info<T>(process: u32, flavour: c_int, argument: u64) -> io::Result<T> {
    let (mut value, length) = (MaybeUninit::<T>::uninit(), size_of::<T>() as c_int);
    let place = value.as_mut_ptr().cast();
    // SAFETY: `place` has room for `length` bytes, and is read only if all were written.
    unsafe {
        match libc::proc_pidinfo(process as c_int, flavour, argument, place, length) == length {
            true => Ok(value.assume_init()),
            false => Err(io::Error::last_os_error()),
        }
    }
}

fn description(process: u32) -> io::Result<libc::proc_bsdinfo> {
    // SAFETY: that is this flavour's structure.
    unsafe { info(process, libc::PROC_PIDTBSDINFO, 0) }
}

/// Whether a thread waits for the disk, after which it goes on by itself.
fn awaits_disk(process: u32) -> bool {
    // SAFETY: `list` gives a buffer with its length.
    let threads: Vec<u64> = list(|buffer, length| unsafe {
        libc::proc_pidinfo(process as c_int, PROC_PIDLISTTHREADS, 0, buffer, length)
    });
    threads.into_iter().any(|thread| {
        // SAFETY: that is this flavour's structure.
        let info = unsafe { info(process, libc::PROC_PIDTHREADINFO, thread) };
        info.is_ok_and(|it: libc::proc_threadinfo| {
            it.pth_run_state == libc::TH_STATE_UNINTERRUPTIBLE
        })
    })
}

/// A task's times are in the ticks of `mach_absolute_time`.
#[allow(deprecated, reason = "the crate that libc names instead would serve this one call")]
fn from_ticks(ticks: u64) -> Duration {
    static RATIO: LazyLock<(u32, u32)> = LazyLock::new(|| {
        let mut base = libc::mach_timebase_info { numer: 1, denom: 1 };
        // SAFETY: the pointer is to a local.
        unsafe { libc::mach_timebase_info(&mut base) };
        (base.numer, base.denom.max(1))
    });
    Duration::from_nanos(ticks).saturating_mul(RATIO.0) / RATIO.1
}

fn vitals(process: u32) -> io::Result<Option<ProcessState>> {
    let status = description(process)?.pbi_status;
    if status == libc::SZOMB {
        return Ok(None);
    }
    // SAFETY: that is this flavour's structure.
    let task: libc::proc_taskinfo = unsafe { info(process, libc::PROC_PIDTASKINFO, 0) }?;
    let activity = match status {
        libc::SSTOP => Activity::Stopped,
        libc::SIDL => Activity::Running,
        _ if task.pti_numrunning > 0 || awaits_disk(process) => Activity::Running,
        _ => ASLEEP,
    };
    let counters = [task.pti_csw, task.pti_syscalls_unix, task.pti_syscalls_mach];
    let counter = counters.into_iter().map(|it| u64::from(it as u32)).sum();
    let cpu = from_ticks(task.pti_total_user.saturating_add(task.pti_total_system));
    Ok(Some(ProcessState { activity, counter, cpu }))
}

impl System for Libproc {
    fn children(&self, process: u32) -> Vec<u32> {
        processes(PROC_PPID_ONLY, process)
    }

    fn session_members(&self, leader: u32) -> Vec<u32> {
        // It is our own terminal only until the leader has made its session.
        let leads = |it: &libc::proc_bsdinfo| it.pbi_pgid == leader && it.e_tdev != NO_DEVICE;
        let terminal = description(leader).ok().filter(leads).map(|it| it.e_tdev);
        let mut all = processes(PROC_PGRP_ONLY, leader);
        all.extend(terminal.into_iter().flat_map(|it| processes(PROC_TTY_ONLY, it)));
        all
    }

    fn ask(&self, process: u32) -> Answer {
        match vitals(process) {
            Ok(Some(vitals)) => Answer::Alive(vitals),
            Err(error) if error.raw_os_error() != Some(libc::ESRCH) => Answer::Refused,
            _ => Answer::Gone,
        }
    }
}
