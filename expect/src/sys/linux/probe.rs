//! Takes a picture of every thread of the program.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use super::calls::{Decoder, awaits_libc_lock};
use super::mark::{Membership, membership};
use super::task::{Stat, Task, is_gone, numbered, thread_id, threads_of};
use crate::sys::pty::PtyPair;
use crate::sys::threads::{Activity, Subject, Thread, Threads};

pub(crate) struct Probe {
    subject: Subject,
    terminal: PathBuf,
    device: u64,
    watched: BTreeMap<u32, Watched>,
    /// For a closure: which of this process's threads are its.
    membership: BTreeMap<u32, Membership>,
    /// Some kernels do not list a task's children, and then no picture is whole.
    usable: bool,
}

struct Watched {
    task: Task,
    /// A call that a stop interrupted shows as `restart_syscall` from then on.
    last_call: libc::c_long,
}

/// A scan in progress.
#[derive(Default)]
struct Picture {
    tasks: Vec<(Watched, Stat, Thread)>,
    processes: Vec<u32>,
    /// A task ended while we looked.
    changed: bool,
}

impl Probe {
    pub(crate) fn new(subject: Subject, pty: &PtyPair) -> Self {
        let device = fs::metadata(&pty.path).map_or(0, |metadata| metadata.rdev());
        let (process, thread) = (std::process::id(), thread_id());
        let usable = fs::exists(format!("/proc/{process}/task/{thread}/children")).unwrap_or(false);
        let (watched, membership) = Default::default();
        Self { subject, terminal: pty.path.clone(), device, watched, membership, usable }
    }

    /// `None` if `/proc` is closed to us. `read_timeout` is what the terminal's settings give a
    /// plain read.
    ///
    /// The first pass lists the threads with their run counts. The second asks each what it is
    /// blocked in. If none can run then, and none has run in between, all were blocked at once.
    pub(crate) fn scan(&mut self, read_timeout: Option<Duration>) -> Option<Threads> {
        let mut picture = self.list().ok()?;
        let mut steady =
            !picture.changed && !picture.tasks.iter().any(|(_, stat, _)| stat.can_run());
        let mut all = Vec::with_capacity(picture.tasks.len());
        for (mut watched, stat, mut thread) in picture.tasks.drain(..) {
            if steady && thread.activity != Activity::Stopped {
                let activity = self.activity(&mut watched, &stat, read_timeout);
                // A thread that is still on a core can show as asleep, and then go on in the same run.
                let unmoved = watched
                    .task
                    .schedule()
                    .is_ok_and(|now| (now.runs, now.cpu) == (thread.runs, thread.cpu));
                thread.activity = activity.filter(|_| unmoved).unwrap_or(Activity::Running);
                steady = thread.activity != Activity::Running;
            }
            self.watched.insert(thread.id, watched);
            all.push(thread);
        }
        all.sort_by_key(|thread| thread.id);
        Some(Threads { all, steady })
    }

    fn activity(
        &self,
        watched: &mut Watched,
        stat: &Stat,
        read_timeout: Option<Duration>,
    ) -> Option<Activity> {
        let (number, arguments) = match watched.task.syscall() {
            Ok(call) => call?,
            Err(_) => {
                return watched
                    .task
                    .stat()
                    .ok()
                    .filter(|stat| !stat.can_run())
                    .map(|_| Activity::Hidden);
            }
        };
        // A closure shares libc's locks with threads that we do not watch.
        if matches!(self.subject, Subject::Threads { .. }) && awaits_libc_lock(number, arguments) {
            return None;
        }
        if number != libc::SYS_restart_syscall {
            watched.last_call = number;
        }
        let controls = stat.terminal == self.device;
        let decoder =
            Decoder { task: watched.task.id, terminal: &self.terminal, controls, read_timeout };
        Some(
            decoder
                .decode(watched.last_call, arguments)
                .map_or(Activity::Hidden, Activity::Blocked),
        )
    }

    fn list(&mut self) -> io::Result<Picture> {
        if !self.usable {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let mut picture = Picture::default();
        match self.subject {
            Subject::Process(process) => picture.processes.push(process),
            Subject::Threads { .. } => {
                let threads = self.closure_threads()?;
                for &id in &threads {
                    self.add(&mut picture, std::process::id(), id)?;
                }
                // Unlike a process, these have no count of their own to show a newcomer.
                picture.changed |= threads != self.closure_threads()?;
            }
        }
        while let Some(process) = picture.processes.pop() {
            if self.add(&mut picture, process, process)? > 1 {
                let threads = threads_of(process).or_else(|error| picture.tolerate(error))?;
                for &id in threads.iter().filter(|id| **id != process) {
                    self.add(&mut picture, process, id)?;
                }
                let count =
                    picture.tasks.last_mut().and_then(|(watched, ..)| watched.task.stat().ok());
                picture.changed |= count.is_none_or(|stat| stat.threads != threads.len());
            }
        }
        self.watched.clear();
        Ok(picture)
    }

    /// Adds one task, and returns the number of threads in its process.
    fn add(&mut self, picture: &mut Picture, process: u32, id: u32) -> io::Result<usize> {
        let new = || Watched { task: Task::watched(process, id), last_call: -1 };
        let mut watched = self.watched.remove(&id).unwrap_or_else(new);
        let task = &mut watched.task;
        let (schedule, stat, children) =
            match (|| Ok((task.schedule()?, task.stat()?, task.children()?)))() {
                Ok(read) => read,
                Err(error) => return picture.tolerate(error),
            };
        picture.processes.extend(children);
        let threads = stat.threads;
        let activity = match stat.state {
            _ if stat.is_dead() => return Ok(threads),
            _ if stat.can_run() => Activity::Running,
            b'T' | b't' => Activity::Stopped,
            _ => Activity::Blocked(Default::default()),
        };
        let thread = Thread {
            id,
            process,
            activity,
            runs: schedule.runs,
            cpu: schedule.cpu,
            queued: schedule.queued,
        };
        picture.tasks.push((watched, stat, thread));
        Ok(threads)
    }

    fn closure_threads(&mut self) -> io::Result<Vec<u32>> {
        let Subject::Threads { first, number } = self.subject else { return Ok(Vec::new()) };
        let known = |id| match self.membership.get(&id) {
            _ if id == first => Membership::Member,
            None | Some(Membership::Unknown { .. }) => membership(id, number),
            Some(known) => *known,
        };
        self.membership =
            threads_of(std::process::id())?.into_iter().map(|id| (id, known(id))).collect();
        let counts = |it: &Membership| {
            matches!(it, Membership::Member | Membership::Unknown { can_run: true })
        };
        Ok(self.membership.iter().filter(|(_, it)| counts(it)).map(|(id, _)| *id).collect())
    }

    /// Whether the program lives on with no descriptor for the terminal.
    pub(crate) fn has_closed_terminal(&mut self) -> bool {
        let Ok(picture) = self.list() else { return false };
        let lacks_it = |(watched, stat, _): &(Watched, Stat, Thread)| {
            let (task, controls) = (watched.task.process, stat.terminal == self.device);
            let decoder = Decoder { task, terminal: &self.terminal, controls, read_timeout: None };
            numbered(&format!("/proc/{task}/fd"))
                .is_ok_and(|all| !all.into_iter().any(|fd| decoder.is_terminal(fd)))
        };
        !picture.tasks.is_empty() && picture.tasks.iter().all(lacks_it)
    }
}

impl Picture {
    fn tolerate<T: Default>(&mut self, error: io::Error) -> io::Result<T> {
        self.changed = true;
        if is_gone(&error) { Ok(T::default()) } else { Err(error) }
    }
}
