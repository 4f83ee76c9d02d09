//! A child with all that it starts: a job object.
#![allow(unsafe_code)]

use std::io;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle, RawHandle};
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{self as codes, WAIT_OBJECT_0};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectBasicAccountingInformation, JobObjectExtendedLimitInformation,
    QueryInformationJobObject, SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    GetExitCodeProcess, OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION, PROCESS_SET_QUOTA,
    PROCESS_SYNCHRONIZE, PROCESS_TERMINATE, WaitForSingleObject,
};

use super::events::Handle;
use crate::sys::process::Reaped;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::sys::sync::poll_until;

/// The exit codes of a process that an exception has ended, and the signal that Unix has for each.
const CRASHES: [(i32, Signal); 8] = [
    (codes::STATUS_ACCESS_VIOLATION, Signal::SEGV),
    (codes::STATUS_STACK_OVERFLOW, Signal::SEGV),
    (codes::STATUS_IN_PAGE_ERROR, Signal::BUS),
    (codes::STATUS_ILLEGAL_INSTRUCTION, Signal::ILL),
    (codes::STATUS_INTEGER_DIVIDE_BY_ZERO, Signal::FPE),
    // Also what `abort` and other calls of `__fastfail` give.
    (codes::STATUS_STACK_BUFFER_OVERRUN, Signal::ABRT),
    (codes::STATUS_HEAP_CORRUPTION, Signal::ABRT),
    (codes::STATUS_CONTROL_C_EXIT, Signal::INT),
];

/// Its processes die when it is dropped, and when this process does.
pub(crate) struct ProcessTree {
    job: OwnedHandle,
    leader: OwnedHandle,
}

/// # Safety
///
/// The handle has to be null, or new and open.
unsafe fn owned(handle: RawHandle) -> io::Result<OwnedHandle> {
    // SAFETY: the caller has promised that.
    unsafe { HandleOrNull::from_raw_handle(handle) }
        .try_into()
        .map_err(|_| io::Error::last_os_error())
}

fn checked(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

impl ProcessTree {
    /// The caller has to hold the child open, so that the id is still that child's.
    pub(crate) fn attach(leader: u32) -> io::Result<Self> {
        const RIGHTS: u32 = PROCESS_QUERY_LIMITED_INFORMATION
            | PROCESS_SET_QUOTA
            | PROCESS_SYNCHRONIZE
            | PROCESS_TERMINATE;
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: both handles are new, and `limits` has the type and the size that its class needs.
        unsafe {
            let job = owned(CreateJobObjectW(null(), null()))?;
            let tree = Self { job, leader: owned(OpenProcess(RIGHTS, 0, leader))? };
            let (job, leader) = (tree.job.as_raw_handle(), tree.leader.as_raw_handle());
            checked(SetInformationJobObject(job, class, (&raw const limits).cast(), size))?;
            match checked(AssignProcessToJobObject(job, leader)) {
                // That is refused for a process that is ending.
                Err(error) if tree.exit_code().is_none() => Err(error),
                _ => Ok(tree),
            }
        }
    }

    fn exit_code(&self) -> Option<i32> {
        const STILL_ACTIVE: u32 = codes::STILL_ACTIVE as u32;
        let (leader, mut code) = (self.leader.as_raw_handle(), STILL_ACTIVE);
        // SAFETY: the handle is open, and the pointer is to a local.
        unsafe { GetExitCodeProcess(leader, &mut code) };
        (code != STILL_ACTIVE || self.has_ended()).then_some(code as i32)
    }

    fn has_ended(&self) -> bool {
        // SAFETY: the handle is open.
        unsafe { WaitForSingleObject(self.leader.as_raw_handle(), 0) == WAIT_OBJECT_0 }
    }

    pub(crate) fn status(&self) -> Option<Result<ExitStatus, Reaped>> {
        let code = self.has_ended().then(|| self.exit_code())??;
        let crash = CRASHES.iter().find(|it| it.0 == code);
        Some(Ok(crash.map_or(ExitStatus::Code(code), |it| ExitStatus::Signal(it.1))))
    }

    pub(crate) fn exit_notice(&self) -> Option<Handle> {
        None
    }

    pub(crate) fn has_leftovers(&self) -> bool {
        let mut counts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&counts) as u32);
        let (job, place) = (self.job.as_raw_handle(), (&raw mut counts).cast());
        // SAFETY: the handle is open, and `counts` has the type and the size that its class needs.
        let result = unsafe { QueryInformationJobObject(job, class, place, size, null_mut()) };
        result == 0 || counts.ActiveProcesses > 0
    }

    /// Waits for their end, since a directory cannot be removed while a process is in it.
    pub(crate) fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.as_raw_handle(), 1) };
        poll_until(|| !self.has_leftovers());
    }
}

pub(crate) fn signal_process(_: u32, _: Signal) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
