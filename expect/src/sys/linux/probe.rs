//! Scans `/proc` for the state of every thread of the program.

use std::cell::LazyCell;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::Arc;

use super::calls::{awaits_shared_lock, decode};
use super::daemons::Lineage;
use super::descriptors::{Descriptors, Wait};
use super::endpoints::Endpoints;
use super::server_sockets::ServerWatch;
use super::sockets::SocketWatch;
use super::task::{numbered, proc_is_ours, thread_id};
use super::thread_list::{Entry, Listing, ThreadList};
use crate::sys::sockets::{OutsideSockets, ServerSockets};
use crate::sys::terminal::ReadRules;
use crate::sys::threads::{Activity, Block, Depth, Reading, Subject, Threads, TracedProcesses};
use crate::sys::unix::pty::{PtyPair, is_readable};

pub(crate) struct Probe {
    /// `None` where no scan would be complete: `/proc` lists no children, or has other ids than ours.
    thread_list: Option<ThreadList>,
    terminal: Terminal,
    sockets: SocketWatch,
    server: ServerWatch,
}

struct Terminal {
    path: PathBuf,
    device: u64,
    /// The socket pairs that a tracer has seen made. Not every kernel tells a socket's peer.
    pairs: Vec<[u32; 2]>,
}

impl Probe {
    pub(crate) fn new(subject: Subject<Arc<Lineage>>, pty: &PtyPair) -> Self {
        let device = fs::metadata(&pty.path).map_or(0, |metadata| metadata.rdev());
        let children = format!("/proc/{}/task/{}/children", std::process::id(), thread_id());
        let is_usable = proc_is_ours() && fs::exists(children).unwrap_or(false);
        let terminal = Terminal { path: pty.path.clone(), device, pairs: Vec::new() };
        Self {
            thread_list: is_usable.then(|| ThreadList::new(subject)),
            terminal,
            sockets: SocketWatch::default(),
            server: ServerWatch::default(),
        }
    }

    /// `None` if `/proc` does not tell.
    ///
    /// The first pass lists the threads with their run counts. The second asks each what it is
    /// blocked in. If none can run then, and none has run in between, all were blocked at once.
    pub(crate) fn scan(&mut self, rules: ReadRules, depth: Depth) -> Option<Threads> {
        let thread_list = self.thread_list.as_mut()?;
        let mut listing = thread_list.list().ok()?;
        let (mut steady, mut waits) = (listing.is_idle(), Vec::new());
        for (index, entry) in listing.entries.iter_mut().enumerate() {
            if steady && entry.thread.activity != Activity::Stopped {
                let descriptors = self.terminal.descriptors(entry, rules, depth);
                let wait = blocked_call(entry, &descriptors, thread_list.is_closure());
                // A thread that is still on a core can show as asleep, and then go on in the same run.
                let mut wait = wait.filter(|_| has_not_run(entry));
                wait.iter_mut().for_each(|it| self.server.classify(it));
                entry.thread.activity =
                    wait.as_ref().map_or(Activity::Running, |it| Activity::Blocked(it.block));
                steady = wait.is_some();
                waits.extend(wait.map(|wait| (index, wait)));
                // A blocked thread has run before, so this kernel does not count runs.
                if steady && entry.thread.runs == 0 {
                    return None;
                }
            }
        }
        steady = steady && self.terminal.follow_up(&mut listing, &waits, rules, depth);
        steady = steady && !self.server.is_connecting(waits.iter().map(|(_, wait)| wait));
        if steady {
            let process = |index: usize| listing.entries[index].thread.process;
            self.sockets.note_scan(waits.iter().map(|(index, wait)| (process(*index), wait)));
        }
        let mut all: Vec<_> = listing.entries.iter().map(|entry| entry.thread).collect();
        all.sort_by_key(|thread| thread.id);
        thread_list.keep(listing, steady);
        Some(Threads { all, steady })
    }

    /// Those that a thread waited on in the last steady scan.
    pub(crate) fn outside_sockets(&mut self) -> OutsideSockets {
        self.sockets.outside_sockets(&self.terminal.path)
    }

    pub(crate) fn set_server_sockets(&mut self, sockets: ServerSockets) {
        self.server.sockets = Some(sockets);
    }

    /// Takes a tracer's word for what it knows better than we do.
    pub(crate) fn adopt(&mut self, TracedProcesses { processes, pairs }: TracedProcesses) {
        self.thread_list.iter_mut().for_each(|thread_list| thread_list.adopt(processes.clone()));
        self.terminal.pairs = pairs;
    }

    /// Whether the program lives on with no descriptor for the terminal.
    pub(crate) fn has_closed_terminal(&mut self) -> bool {
        let Some(Ok(listing)) = self.thread_list.as_mut().map(ThreadList::list) else {
            return false;
        };
        let lacks_it = |entry: &Entry| {
            let descriptors = self.terminal.descriptors(entry, ReadRules::default(), Depth::Reader);
            numbered(&format!("/proc/{}/fd", entry.thread.id))
                .is_ok_and(|all| !all.into_iter().any(|fd| descriptors.is_terminal(fd)))
        };
        !listing.entries.is_empty() && listing.entries.iter().all(lacks_it)
    }
}

impl Terminal {
    fn descriptors(&self, entry: &Entry, rules: ReadRules, depth: Depth) -> Descriptors<'_> {
        let (process, task) = (entry.thread.process, entry.thread.id);
        let controls = entry.stat.terminal == self.device;
        Descriptors { process, task, terminal: &self.path, controls, rules, depth }
    }

    /// What needs all the waits at once, and then a third pass. False if something has moved.
    fn follow_up(
        &self,
        listing: &mut Listing,
        waits: &[(usize, Wait)],
        rules: ReadRules,
        depth: Depth,
    ) -> bool {
        let inner = || waits.iter().flat_map(|(_, wait)| &wait.inner_terminals);
        // Asking delivers what is queued. Input that is delivered may be echoed, so ask twice.
        if inner().chain(inner()).any(is_readable) {
            return false;
        }
        let is_in_doubt = |(_, wait): &(usize, Wait)| wait.block.reading == Reading::Perhaps;
        if depth == Depth::Ends || rules.line_mode && waits.iter().any(is_in_doubt) {
            let processes = listing.entries.iter().map(|entry| entry.thread.process).collect();
            let endpoints = LazyCell::new(|| Endpoints::of(processes, &self.path));
            for (index, wait) in waits {
                let mut block = wait.block;
                for &end in &wait.ends {
                    if !block.awaits_outside && !endpoints.has_other_end(end, &self.pairs) {
                        let is_listener = wait.is_listener(end);
                        block.listens |= is_listener;
                        block.awaits_outside = !is_listener;
                    }
                }
                listing.entries[*index].thread.activity = Activity::Blocked(block);
            }
        } else if inner().next().is_none() {
            return true;
        }
        let is_asleep = |entry: &mut Entry| entry.watched.task.stat().is_ok_and(|it| !it.can_run());
        listing.entries.iter_mut().all(|entry| is_asleep(entry) && has_not_run(entry))
    }
}

fn has_not_run(Entry { watched, thread, .. }: &mut Entry) -> bool {
    watched.task.schedule().is_ok_and(|now| (now.runs, now.cpu) == (thread.runs, thread.cpu))
}

/// What the thread is blocked in. `None` if it can run.
fn blocked_call(
    entry: &mut Entry,
    descriptors: &Descriptors<'_>,
    is_closure: bool,
) -> Option<Wait> {
    let hidden = || Wait { block: Block::HIDDEN, ..Wait::default() };
    let Entry { watched, thread, .. } = entry;
    let call = match (descriptors.depth > Depth::States).then(|| watched.task.syscall()) {
        Some(Ok(call)) => call?,
        _ => return watched.task.stat().ok().filter(|it| !it.can_run()).map(|_| hidden()),
    };
    // The lock's holder may be a thread that we do not watch.
    if is_closure && thread.process == std::process::id() && awaits_shared_lock(call) {
        return None;
    }
    let is_resumed = call.number == libc::SYS_restart_syscall;
    watched.last_call.take_if(|last| !is_resumed || last.arguments != call.arguments);
    let mut wait =
        decode(*watched.last_call.get_or_insert(call), descriptors).unwrap_or_else(|_| hidden());
    wait.block.awaits_outside |= is_closure && wait.is_on_lock;
    if descriptors.depth >= Depth::Timers
        && thread.id == thread.process
        && watched.task.has_posix_timers()
    {
        wait.block.unseen = Some("a POSIX timer");
    }
    Some(wait)
}
