//! The portable back end: a terminal of portable-pty's, which is ConPTY on Windows. It uses only
//! the reader, the writer, the resize and the child that this has on every system.

mod pipes;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtyPair, PtySize, native_pty_system};
use ttyproof_vterm::Size;

use self::pipes::Pipes;
use super::capability::Capability;
use super::interface::{Backend, Ending};
use crate::sys::{self, Handle, Interest, ProcessTree, Written};

/// After the exit, the output ends when the terminal closes. If other processes keep that open, it
/// counts as ended after this much silence.
const QUIET_AFTER_EXIT: Duration = Duration::from_millis(100);
/// The longest wait for either.
const LONGEST_DRAIN: Duration = Duration::from_secs(2);
/// A daemon that holds the terminal keeps the reader's thread, which is then left to end with it.
const LONGEST_JOIN: Duration = Duration::from_millis(500);

pub(crate) struct PortableBackend {
    /// Empty once the terminal is being closed.
    master: Cell<Option<Box<dyn MasterPty + Send>>>,
    child: Box<dyn Child + Send + Sync>,
    tree: ProcessTree,
    pipes: Pipes,
    exit: OnceCell<Exit>,
}

struct Exit {
    ending: Ending,
    seen_at: Instant,
    has_leftovers: bool,
    closing: Option<JoinHandle<()>>,
}

fn pty_size(size: Size) -> PtySize {
    let (pixel_width, pixel_height) = size.pixels();
    PtySize { rows: size.rows(), cols: size.cols(), pixel_width, pixel_height }
}

fn failed(error: impl Display) -> io::Error {
    io::Error::other(format!("{error:#}"))
}

/// Before Windows 11 24H2, closing a console blocks until its output is read.
fn close_terminal(master: Option<Box<dyn MasterPty + Send>>) -> Option<JoinHandle<()>> {
    let master = master?;
    thread::Builder::new().name("ttyproof-close".into()).spawn(move || drop(master)).ok()
}

impl PortableBackend {
    pub(crate) fn start(
        size: Size,
        words: Vec<OsString>,
        env: BTreeMap<OsString, OsString>,
        folder: &Path,
    ) -> io::Result<Self> {
        let mut command = CommandBuilder::from_argv(words);
        command.env_clear();
        env.iter().for_each(|(name, value)| command.env(name, value));
        command.cwd(folder);
        let PtyPair { slave, master } =
            native_pty_system().openpty(pty_size(size)).map_err(failed)?;
        sys::launch::use_utf8(&*master);
        let reader = master.try_clone_reader().map_err(failed)?;
        let pipes = Pipes::start(reader, master.take_writer().map_err(failed)?)?;
        // ConPTY holds the child until its query for the cursor is answered. The driver does that
        // later, so nothing is started outside the tree.
        let started = slave.spawn_command(command).map_err(failed).and_then(|mut child| {
            let id = child.process_id().ok_or(io::Error::other("the process has no id"));
            let tree = id.and_then(ProcessTree::attach).inspect_err(|_| _ = child.kill())?;
            Ok((child, tree))
        });
        drop(slave);
        match started {
            Ok((child, tree)) => Ok(Self {
                master: Cell::new(Some(master)),
                child,
                tree,
                pipes,
                exit: OnceCell::new(),
            }),
            Err(error) => {
                close_terminal(Some(master));
                Err(error)
            }
        }
    }

    fn exit(&self) -> Option<&Exit> {
        self.exit.get().or_else(|| {
            let ending = Ending::of(self.tree.status())?;
            let has_leftovers = !self.pipes.has_ended() && self.tree.has_leftovers();
            // ConPTY sends its last output, and the end of it, only when it is closed.
            let closing = if has_leftovers { None } else { close_terminal(self.master.take()) };
            Some(self.exit.get_or_init(|| Exit {
                ending,
                seen_at: Instant::now(),
                has_leftovers,
                closing,
            }))
        })
    }
}

impl Backend for PortableBackend {
    fn supports(&self, _: Capability) -> bool {
        false
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.pipes.read(buffer)
    }

    fn write(&mut self, input: &[u8]) -> Written {
        self.pipes.write(input)
    }

    fn resize(&mut self, size: Size) -> io::Result<()> {
        self.master
            .get_mut()
            .as_ref()
            .map_or(Ok(()), |it| it.resize(pty_size(size)).map_err(failed))
    }

    fn has_output(&self) -> bool {
        self.pipes.has_output()
    }

    fn poll_handle(&self) -> &Arc<Handle> {
        &self.pipes.handle
    }

    /// Room for input makes the handle readable too.
    fn interest(&self, _: bool) -> Interest {
        Interest::Output
    }

    fn id(&self) -> Option<u32> {
        self.child.process_id()
    }

    /// Output may be on its way through a thread, so the exit is told only after it.
    fn ending(&self) -> Option<Ending> {
        let Exit { ending, seen_at, has_leftovers, .. } = self.exit()?;
        let is_quiet = || self.pipes.silence().min(seen_at.elapsed()) >= QUIET_AFTER_EXIT;
        let is_drained = self.pipes.has_ended() || *has_leftovers && is_quiet();
        (is_drained || seen_at.elapsed() >= LONGEST_DRAIN).then_some(*ending)
    }

    fn close(self: Box<Self>) {
        let Self { master, mut child, tree, pipes, exit } = *self;
        pipes.discard_output();
        tree.kill();
        sys::poll_until(|| !matches!(child.try_wait(), Ok(None)));
        // Only now, since the writer's end sends an end of input on Unix.
        let mut threads = pipes.into_threads();
        threads.extend(close_terminal(master.take()).or_else(|| exit.into_inner()?.closing));
        let start = Instant::now();
        sys::poll_until(|| {
            threads.iter().all(JoinHandle::is_finished) || start.elapsed() >= LONGEST_JOIN
        });
        threads.into_iter().filter(JoinHandle::is_finished).for_each(|it| _ = it.join());
    }
}
