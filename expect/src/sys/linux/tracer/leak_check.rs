//! Stands in for `ptrace` in a sanitizer's leak check.
//!
//! The check starts a child that shares the program's memory and asks not to be traced. That child
//! attaches to each thread, to hold it still and read its registers. A thread can have one tracer
//! only, so we trace the child after all, and do these things for it.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::c_int;
use std::io;

use super::raw::{self, RegisterSet, Request};
use super::thread::Stopped;
use crate::sys::linux::task::{process_of, status_field};

const GETREGS: u64 = 12;
const ATTACH: u64 = 16;
const DETACH: u64 = 17;
const GETREGSET: u64 = 0x4204;
/// More than any set of registers has.
const MAX_REGISTER_WORDS: u64 = 1 << 15;

#[derive(Default)]
pub(super) struct LeakChecks {
    /// The processes that have started such a child.
    processes: BTreeSet<u32>,
    held: BTreeMap<u32, Hold>,
}

struct Hold {
    holder: u32,
    /// Once the thread has stopped: how it is to go on, and with which signal.
    resumption: Option<(Request, c_int)>,
}

impl LeakChecks {
    /// At the entry of `ptrace`, or of a `clone` or `wait4` that may belong to a check.
    pub(super) fn on_entry(&mut self, thread: &mut Stopped) -> io::Result<()> {
        let mut arguments = thread.arguments();
        let result = match thread.number() {
            libc::SYS_clone => {
                self.processes.extend(process_of(thread.id));
                arguments[0] &= !(libc::CLONE_UNTRACED as u64);
                return thread.set_call(libc::SYS_clone, arguments).and_then(|()| thread.store());
            }
            libc::SYS_wait4 => match self.held.get(&(arguments[0] as u32)) {
                Some(hold) if hold.holder == thread.id => wait(thread, hold),
                _ => return Ok(()),
            },
            _ => self.ptrace(thread),
        };
        thread.skip_call(
            result.or_else(|it| it.raw_os_error().map(|code| -i64::from(code)).ok_or(it))?,
        )
    }

    fn ptrace(&mut self, thread: &Stopped) -> io::Result<i64> {
        let [request, target, kind, data, ..] = thread.arguments();
        let (target, refuse) = (target as u32, |code| Err(io::Error::from_raw_os_error(code)));
        // LLVM's sanitizers ask for no thread, to see whether the call is allowed.
        if (request, target) == (ATTACH, 0) {
            return refuse(libc::ESRCH);
        }
        let parent = status_field(thread.id, "PPid:").and_then(|it| it.parse().ok());
        let is_known = matches!(request, ATTACH | DETACH | GETREGS | GETREGSET);
        let Some(parent) = parent.filter(|it| is_known && self.processes.contains(it)) else {
            let why = "the program is a debugger, and a process can have only one tracer";
            return Err(io::Error::other(why));
        };
        let is_holder = self.held.get(&target).map(|it| it.holder == thread.id);
        match (request, is_holder) {
            _ if process_of(target) != Some(parent) => refuse(libc::ESRCH),
            (ATTACH, None) if !has_ended(target) => {
                raw::request(Request::Interrupt, target, 0)?;
                self.held.insert(target, Hold { holder: thread.id, resumption: None });
                Ok(0)
            }
            (ATTACH, _) => refuse(libc::EPERM),
            (DETACH, Some(true)) => self.release(target).map(|()| 0),
            (GETREGS, Some(true)) => {
                copy_registers(thread, target, RegisterSet::Registers, [data, u64::MAX]).map(|_| 0)
            }
            (_, Some(true)) => {
                let set = RegisterSet::Other(kind as usize);
                let length = copy_registers(thread, target, set, thread.read(data)?)?;
                thread.write(data + 8, &[length]).map(|()| 0)
            }
            _ => refuse(libc::ESRCH),
        }
    }

    /// Lets a stopped thread go on, now or when its holder lets go.
    pub(super) fn resume(&mut self, id: u32, request: Request, signal: c_int) -> io::Result<()> {
        let Some(hold) = self.held.get_mut(&id) else { return raw::request(request, id, signal) };
        hold.resumption = Some((request, signal));
        Ok(())
    }

    fn release(&mut self, id: u32) -> io::Result<()> {
        let resumption = self.held.remove(&id).and_then(|it| it.resumption);
        resumption.map_or(Ok(()), |(request, signal)| raw::request(request, id, signal))
    }

    pub(super) fn on_end(&mut self, id: u32) {
        self.processes.remove(&id);
        self.held.remove(&id);
        let own = self.held.iter().filter(|(_, it)| it.holder == id).map(|(id, _)| *id);
        own.collect::<Vec<_>>().into_iter().for_each(|id| _ = self.release(id));
    }
}

/// A main thread that has ended stays listed while others live, and never stops.
fn has_ended(id: u32) -> bool {
    status_field(id, "State:").is_none_or(|it| it.starts_with(['Z', 'X']))
}

/// The caller asks again after `EINTR`.
fn wait(thread: &Stopped, hold: &Hold) -> io::Result<i64> {
    const STOPPED: c_int = libc::SIGSTOP << 8 | 0x7f;
    let [target, status, ..] = thread.arguments();
    match hold.resumption {
        Some(_) => thread.write_bytes(status, &STOPPED.to_ne_bytes()).map(|()| target as i64),
        None if has_ended(target as u32) => Ok(-i64::from(libc::ECHILD)),
        None => Ok(-i64::from(libc::EINTR)),
    }
}

/// Copies them into the thread's buffer, and returns their size.
fn copy_registers(
    thread: &Stopped,
    from: u32,
    set: RegisterSet,
    [address, size]: [u64; 2],
) -> io::Result<u64> {
    let mut words = vec![0; (size / 8).min(MAX_REGISTER_WORDS) as usize];
    let length = raw::exchange(from, set, &mut words, false)?;
    thread.write(address, &words[..length / 8]).map(|()| length as u64)
}
