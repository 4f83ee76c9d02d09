//! What the tracing thread does at each stop. It never moves time.

use std::ffi::c_int;
use std::os::unix::fs::MetadataExt;
use std::{fs, io};

use super::calls::{TIME, is_endless, is_fragile};
use super::raw::{self, IN_CALL, Order};
use super::set_time;
use super::thread::{Stopped, as_result};
use super::timers::is_their_call;
use super::vdso::replace as replace_vdso;
use super::waits::{Wait, tell_time};
use super::world::{Errand, Tracee, World};
use crate::sys::linux::task::Task;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::timeline::{Owner, Timer};

pub(super) const OPTIONS: c_int = libc::PTRACE_O_EXITKILL
    | libc::PTRACE_O_TRACESECCOMP
    | libc::PTRACE_O_TRACESYSGOOD
    | libc::PTRACE_O_TRACEEXEC
    | libc::PTRACE_O_TRACECLONE
    | libc::PTRACE_O_TRACEFORK
    | libc::PTRACE_O_TRACEVFORK;
const EVENT_STOP: c_int = 128;
/// For older ones, the kernel is asked.
const MAX_PAIRS: usize = 1024;

fn status_field(thread: u32, name: &str) -> Option<String> {
    let status = fs::read(format!("/proc/{thread}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    status.lines().find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned()))
}

impl World {
    /// Deals with what `wait` has said of a thread.
    pub(super) fn handle(&mut self, id: u32, status: c_int, leader: u32) -> io::Result<()> {
        self.events += 1;
        if !libc::WIFSTOPPED(status) {
            if id == leader {
                self.status.get_or_init(|| match libc::WIFEXITED(status) {
                    true => ExitStatus::Code(libc::WEXITSTATUS(status)),
                    false => ExitStatus::Signal(Signal(libc::WTERMSIG(status))),
                });
            }
            self.remove(id);
            return Ok(());
        }
        self.admit(id);
        self.tracee(id).suspended = None;
        let mut delivered = 0;
        match (status >> 16, libc::WSTOPSIG(status)) {
            (libc::PTRACE_EVENT_SECCOMP, _) => self.enter_call(Stopped::load(id)?)?,
            (0, IN_CALL) => self.leave_call(id)?,
            (0, signal) => delivered = self.screen_signal(id, signal)?,
            (libc::PTRACE_EVENT_EXEC, _) => self.note_exec(id)?,
            (EVENT_STOP, libc::SIGTRAP) => {}
            (EVENT_STOP, _) => {
                // Asking for the registers waits until the thread is off its core.
                Stopped::load(id)?;
                self.tracee(id).suspended = Some(Task::new(id, id).schedule()?.runs);
                return raw::order(Order::Listen, id, 0);
            }
            // Until a new thread is counted, its parent has to stay stopped, or time would run ahead.
            _ => self.note_birth(id, raw::event_subject(id)?),
        }
        let has_errand = self.tracee(id).errand.is_some();
        raw::order(if has_errand { Order::UntilCall } else { Order::Continue }, id, delivered)
    }

    fn tracee(&mut self, id: u32) -> &mut Tracee {
        self.tracees.entry(id).or_insert_with(|| Tracee { process: id, ..Tracee::default() })
    }

    /// Its own first stop and its parent's event come in either order, and it may be over by then.
    fn admit(&mut self, id: u32) {
        if !self.tracees.contains_key(&id)
            && status_field(id, "TracerPid:").is_some_and(|it| it != "0")
        {
            self.tracee(id).process =
                status_field(id, "Tgid:").and_then(|it| it.parse().ok()).unwrap_or(id);
            if self.is_ending {
                self.end();
            }
        }
    }

    /// A child that has got as far as an `exec` has a face of its own.
    fn note_birth(&mut self, parent: u32, child: u32) {
        self.admit(child);
        let face = self.tracee(parent).face.clone();
        if let Some(child) = self.tracees.get_mut(&child) {
            child.face = child.face.take().or(face);
        }
    }

    fn remove(&mut self, id: u32) {
        self.tracees.remove(&id);
        for owner in self.timeline.owners() {
            if matches!(owner, Owner::Thread(own) | Owner::Alarm(own) | Owner::Posix { process: own, .. } if own == id)
            {
                self.timeline.set(owner, None);
            }
        }
    }

    fn note_exec(&mut self, id: u32) -> io::Result<()> {
        // The thread that called it has taken the process's id.
        let caller = raw::event_subject(id)?;
        if caller != id {
            self.remove(caller);
        }
        self.set_timeout(id, None);
        *self.tracee(id) = Tracee { process: id, errand: Some(Errand::Exec), ..Tracee::default() };
        let link = format!("/proc/{id}/exe");
        let refuse = |why| {
            let program = fs::read_link(&link).unwrap_or_default();
            Err(io::Error::other(format!("`{}` is {why}", program.display())))
        };
        let (file, user, group) =
            (fs::metadata(&link)?, rustix::process::geteuid(), rustix::process::getegid());
        let gains = |bit, owner, ours| file.mode() & bit != 0 && owner != ours;
        if gains(libc::S_ISUID, file.uid(), user.as_raw())
            || !user.is_root() && gains(libc::S_ISGID, file.gid(), group.as_raw())
        {
            return refuse("a setuid or setgid program, which would lose its rights when traced");
        }
        match Stopped::load(id) {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => refuse("a 32-bit program"),
            loaded => loaded.map(drop),
        }
    }

    fn enter_call(&mut self, mut thread: Stopped) -> io::Result<()> {
        match self.emulate(&mut thread) {
            Ok(result) => result.map_or(Ok(()), |result| thread.answer(result)),
            Err(error) => thread.answer(as_result(&error).ok_or(error)?),
        }
    }

    /// Returns the call's result, unless the kernel is to make the call.
    fn emulate(&mut self, thread: &mut Stopped) -> io::Result<Option<i64>> {
        let (now, tracee) = (self.timeline.now(), self.tracee(thread.id));
        let (process, resumed) = (tracee.process, tracee.interrupted.take());
        let face = tracee.face.clone();
        tracee.timed_read = None;
        self.set_timeout(thread.id, None);
        let wait = match thread.number() {
            _ if resumed.is_some_and(|it| it.is_same_call(thread) && !it.is_realtime()) => resumed,
            number if set_time::CALLS.contains(&number) => {
                return set_time::emulate(thread, &mut self.dial, &mut self.timeline).map(Some);
            }
            libc::SYS_clock_gettime | libc::SYS_gettimeofday | TIME => match self
                .dial
                .count_read(face.as_deref())?
            {
                Some(step) => Some(Wait::until(thread, now + step)),
                None => {
                    return tell_time(thread, thread.number(), thread.arguments(), &self.dial, now)
                        .map(Some);
                }
            },
            libc::SYS_ioctl => {
                self.tracee(thread.id).errand =
                    self.terminal.minds(thread).then_some(Errand::Settings);
                None
            }
            libc::SYS_socketpair => {
                self.tracee(thread.id).errand = Some(Errand::SocketPair(thread.arguments()[3]));
                None
            }
            // Its timeouts are out of our reach. Runtimes make do without it, as on older kernels.
            libc::SYS_io_uring_setup => return Ok(Some(-i64::from(libc::ENOSYS))),
            libc::SYS_ptrace => {
                return Err(io::Error::other(
                    "the program is a debugger, and a process can have one tracer only",
                ));
            }
            number if is_their_call(number) => {
                return self.timers.call(thread, process, &mut self.timeline, &self.dial);
            }
            number if is_endless(number, thread.arguments()) => {
                self.tracee(thread.id).errand = Some(Errand::Restart);
                None
            }
            _ => Wait::of(thread, &self.dial, now)?,
        };
        if let Some(wait) = wait {
            wait.begin(thread)?;
            let timer = Timer { is_realtime: wait.is_realtime(), ..Timer::once(wait.end) };
            self.timeline.set(Owner::Thread(thread.id), Some(timer));
            self.tracee(thread.id).errand = Some(Errand::Wait(wait));
        }
        Ok(None)
    }

    fn leave_call(&mut self, id: u32) -> io::Result<()> {
        let mut thread = Stopped::load(id)?;
        match self.tracee(id).errand.take() {
            Some(Errand::Wait(mut wait)) => {
                // A change of the date may have moved its end.
                let timer = self.timeline.set(Owner::Thread(id), None);
                wait.end = timer.map_or(self.timeline.now(), |timer| timer.end);
                let goes_on = wait.finish(&mut thread, &self.dial, self.timeline.now())?;
                self.tracee(id).interrupted = goes_on.then_some(wait);
                Ok(())
            }
            Some(Errand::Restart) => thread.restart_if_interrupted(),
            Some(Errand::Settings) => self.terminal.after_call(&thread),
            Some(Errand::SocketPair(address)) => {
                self.note_pair(&thread, address);
                Ok(())
            }
            Some(Errand::Exec) => {
                self.tracee(id).face = replace_vdso(&thread, &mut self.dial)?;
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn note_pair(&mut self, thread: &Stopped, address: u64) {
        if let (0, Ok([both])) = (thread.result(), thread.read(address)) {
            let file = |descriptor| fs::metadata(format!("/proc/{}/fd/{descriptor}", thread.id));
            // Another thread may have closed them already.
            if let [Ok(a), Ok(b)] = [both as u32, (both >> 32) as u32].map(file) {
                self.pairs.truncate(MAX_PAIRS - 1);
                self.pairs.push_front([a, b].map(|it| it.ino() as u32));
            }
        }
    }

    /// Returns the signal that the thread is to get, if any.
    fn screen_signal(&mut self, id: u32, signal: c_int) -> io::Result<c_int> {
        let tracee = self.tracee(id);
        if signal == libc::SIGSTOP && tracee.is_kicked && raw::signal_code(id)? == libc::SI_TKILL {
            tracee.is_kicked = false;
            if tracee.timed_read.take().is_some() {
                Stopped::load(id)?.finish_interrupted(0)?;
            }
            return Ok(0);
        }
        // After a handler the call is over, and the same one again starts its timeout anew.
        tracee.interrupted.take_if(|_| {
            let handled =
                status_field(id, "SigCgt:").and_then(|it| u64::from_str_radix(&it, 16).ok());
            handled.is_some_and(|signals| signals >> (signal - 1) & 1 == 1)
        });
        if cfg!(target_arch = "x86_64") {
            let mut thread = Stopped::load(id)?;
            if is_fragile(thread.number()) {
                thread.restart_if_interrupted()?;
            }
        }
        Ok(signal)
    }
}
