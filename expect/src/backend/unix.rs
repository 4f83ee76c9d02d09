//! The Unix back end: a PTY of our own, with a child process or a closure on its slave side.

use std::io;
use std::process::Child;
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use ttyproof_vterm::Size;

use super::capability::Capability;
use super::interface::{Backend, Ending, no_terminal};
use crate::daemons::Daemons;
use crate::error::{ErrorKind, Fault};
use crate::sys::{
    self, Clock, DaemonTable, Depth, ExitStatus, Handle, Interest, LineDiscipline, OutsideSockets,
    ParentDeathPipe, Probe, PtyPair, ReadRules, ServerSockets, Settings, Signal, Subject, Threads,
    Written,
};

pub(crate) struct UnixBackend {
    pub(crate) pty: PtyPair,
    program: Program,
    probe: Probe,
    /// A closure has none.
    daemons: Option<Daemons>,
}

pub(crate) enum Program {
    Process {
        child: Child,
        death_pipe: Option<ParentDeathPipe>,
    },
    /// A process on a clock, whose tracer waits for it and ends it.
    Traced(Clock),
    /// `ending` gets the message of the closure's panic, if any, when the closure is over.
    Closure {
        thread: JoinHandle<()>,
        ending: Arc<OnceLock<Option<String>>>,
    },
}

impl UnixBackend {
    /// Opens a terminal, and has `start` put a program on it.
    pub(crate) fn start(
        size: Size,
        daemons: Option<Daemons>,
        start: impl FnOnce(&PtyPair) -> Result<(Program, Subject), Fault>,
    ) -> Result<Self, Fault> {
        let pty = PtyPair::open(size).map_err(no_terminal)?;
        let (program, subject) = start(&pty)?;
        Ok(Self { probe: Probe::new(subject, &pty), pty, program, daemons })
    }
}

impl Backend for UnixBackend {
    fn supports(&self, capability: Capability) -> bool {
        match capability {
            Capability::Signals => self.id().is_some(),
            Capability::BlockedCalls => self.clock().is_some() || sys::tells_calls(),
            Capability::Clock => self.clock().is_some(),
            _ => true,
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.pty.read(buffer)
    }

    fn write(&mut self, input: &[u8]) -> Written {
        self.pty.write(input)
    }

    fn resize(&mut self, size: Size) -> io::Result<()> {
        self.pty.resize(size)?;
        // The kernel tells a process, but a closure has no controlling terminal.
        if let Program::Closure { thread, .. } = &self.program {
            sys::signal_thread(thread, Signal::WINCH);
        }
        Ok(())
    }

    fn has_output(&self) -> bool {
        self.pty.has_output()
    }

    fn poll_handle(&self) -> &Arc<Handle> {
        &self.pty.master
    }

    fn interest(&self, has_unsent_input: bool) -> Interest {
        match () {
            () if self.pty.is_revoked() => Interest::Nothing,
            () if has_unsent_input => Interest::OutputOrRoom,
            () => Interest::Output,
        }
    }

    fn id(&self) -> Option<u32> {
        match &self.program {
            Program::Process { child, .. } => Some(child.id()),
            Program::Traced(clock) => Some(clock.leader()),
            Program::Closure { .. } => None,
        }
    }

    fn ending(&self) -> Option<Ending> {
        match &self.program {
            Program::Process { child, .. } => Ending::of(sys::process::status(child.id())),
            Program::Traced(clock) => clock.status().map(Ending::Known),
            Program::Closure { ending, .. } => {
                let code = if ending.get()?.is_some() { 101 } else { 0 };
                Some(Ending::Known(ExitStatus::Code(code)))
            }
        }
    }

    /// Processes die before the terminal closes, so none of them reads an end of input. On
    /// macOS, a leader that died later would revoke the device when another session has it.
    fn close(self: Box<Self>) {
        let Self { mut pty, program, probe, daemons } = *self;
        match program {
            Program::Process { mut child, death_pipe } => {
                sys::kill_process_tree(child.id(), pty.foreground_group());
                sys::poll_until(|| {
                    // There, its exit also waits until its output is read.
                    let is_alive = matches!(child.try_wait(), Ok(None));
                    if is_alive {
                        pty.read(&mut [0; 4096]);
                    }
                    !is_alive
                });
                drop((pty, death_pipe));
            }
            Program::Traced(clock) => {
                daemons.iter().zip([clock]).for_each(|(daemons, clock)| daemons.retire(clock));
                drop(pty);
            }
            // A thread cannot be killed. The hang-up ends its reads and fails its writes.
            Program::Closure { thread, .. } => {
                drop(pty);
                sys::join_with_timeout(thread);
            }
        }
        #[allow(clippy::drop_non_drop, reason = "only Linux's holds anything")]
        drop(probe);
        daemons.iter().filter_map(Daemons::guarded_table).for_each(|it| it.guard());
    }

    fn has_running_helpers(&self) -> bool {
        self.daemons.as_ref().is_some_and(|it| it.table().has_helper_processes())
    }

    fn guarded_daemons(&self) -> Option<Arc<DaemonTable>> {
        self.daemons.as_ref()?.guarded_table().cloned()
    }

    fn exit_notice(&self) -> Option<Handle> {
        sys::exit_notice(self.id().filter(|_| self.clock().is_none())?)
    }

    fn panic(&self) -> Option<&str> {
        let Program::Closure { ending, .. } = &self.program else { return None };
        ending.get()?.as_deref()
    }

    fn line_discipline(&self) -> Result<&dyn LineDiscipline<Settings>, Capability> {
        Ok(&self.pty)
    }

    fn signal(&self, signal: Signal) -> Result<(), Fault> {
        match &self.program {
            Program::Process { child, .. } => Ok(sys::signal_process(child.id(), signal)?),
            Program::Traced(clock) => Ok(clock.signal(signal)?),
            Program::Closure { .. } => {
                Err(Fault::new(ErrorKind::Invalid, "a closure has no process to signal"))
            }
        }
    }

    fn hang_up(&mut self) -> Result<(), Fault> {
        Ok(self.pty.hang_up()?)
    }

    fn scan(&mut self, rules: ReadRules, depth: Depth) -> Option<Threads> {
        if let Program::Traced(clock) = &self.program {
            self.probe.adopt(clock.processes());
        }
        self.probe.scan(rules, depth)
    }

    fn outside_sockets(&mut self) -> OutsideSockets {
        self.probe.outside_sockets()
    }

    fn set_server_sockets(&mut self, sockets: ServerSockets) {
        self.probe.set_server_sockets(sockets);
    }

    fn has_closed_terminal(&mut self) -> bool {
        self.id().is_some() && self.probe.has_closed_terminal()
    }

    fn clock(&self) -> Option<&Clock> {
        if let Program::Traced(clock) = &self.program { Some(clock) } else { None }
    }

    fn clock_mut(&mut self) -> Option<&mut Clock> {
        if let Program::Traced(clock) = &mut self.program { Some(clock) } else { None }
    }
}
