//! The virtual clock's state, and what it does at each of the tracer's stops.

use std::collections::{BTreeMap, VecDeque};
use std::ffi::c_int;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;
use std::{fs, io};

use super::blocked_calls::TimedCall;
use super::calls::{SET_TIME_CALLS, SUBSCRIPTIONS, TIME};
use super::clocks::Clocks;
use super::file_calls::{self, FileCall};
use super::file_times::FileTimes;
use super::set_time::{set_date, set_time};
use super::sockets::{self, SocketTimeouts};
use super::terminal::Terminal;
use super::timers::{self, Timers};
use super::uptime;
use super::vdso::{Vdso, replace as replace_vdso};
use super::waits::{Wait, read_clock};
use crate::sys::linux::task::Call;
use crate::sys::linux::tracer::{Action, Stopped, Subscriber, Subscriptions, Tracees, has_handler};
use crate::sys::test_start::TestStart;
use crate::timeline::{Owner, Timeline, Timer};

/// For older ones, the kernel is asked.
const MAX_SOCKET_PAIRS: usize = 1024;

pub(super) struct ClockState {
    pub(super) timeline: Timeline,
    pub(super) clocks: Clocks,
    pub(super) files: FileTimes,
    timers: Timers,
    terminal: Terminal,
    sockets: SocketTimeouts,
    threads: BTreeMap<u32, ThreadState>,
    /// The inodes of the latest ones.
    pub(super) socket_pairs: VecDeque<[u32; 2]>,
    pub(super) has_made_sockets: bool,
}

#[derive(Default)]
struct ThreadState {
    /// With none, each read of the time is a stop.
    vdso: Option<Vdso>,
    file_calls: u32,
    call: Option<PendingCall>,
    /// A call that the kernel is about to make again.
    restarting: Option<Wait>,
    timed_call: Option<TimedCall>,
}

/// A call whose exit needs attention.
#[derive(Clone, Copy)]
enum PendingCall {
    Wait(Wait),
    TerminalSettings,
    SocketTimeout,
    /// `sigwaitinfo`, which may take a timer's signal.
    SignalWait,
    /// With the address of the two descriptors.
    SocketPair(u64),
    File(FileCall),
    /// With its first argument.
    Uptime(u64),
}

impl ThreadState {
    fn wait(&self) -> Option<Wait> {
        if let Some(PendingCall::Wait(wait)) = self.call { Some(wait) } else { None }
    }
}

impl ClockState {
    pub(super) fn new(clocks: Clocks, terminal: Terminal, test: &TestStart) -> Self {
        let files = FileTimes::new(test, &clocks);
        let (timers, sockets, threads, socket_pairs, has_made_sockets) = Default::default();
        let timeline = clocks.new_timeline();
        Self {
            timeline,
            clocks,
            files,
            timers,
            terminal,
            sockets,
            threads,
            socket_pairs,
            has_made_sockets,
        }
    }

    /// The timed call that a thread is in.
    pub(super) fn wait_of(&self, id: u32) -> Option<Wait> {
        self.threads.get(&id)?.wait()
    }

    /// Moves on to the next timer and fires it, or else to `limit`. Returns whose it was.
    pub(super) fn step(
        &mut self,
        limit: Duration,
        tracees: &mut Tracees,
    ) -> io::Result<Option<Owner>> {
        self.timers.notice_date(&mut self.timeline, tracees)?;
        let fired = self.timeline.step(limit);
        self.publish()?;
        match fired {
            Some((Owner::Thread(id), _)) => self.time_out(id, tracees)?,
            Some(fired) => self.timers.fire(fired, &tracees.processes(), &mut self.timeline)?,
            None => {}
        }
        Ok(fired.map(|(owner, _)| owner))
    }

    fn time_out(&mut self, id: u32, tracees: &mut Tracees) -> io::Result<()> {
        let timed_call = &mut self.threads.entry(id).or_default().timed_call;
        let has_left = timed_call.take_if(|it| !it.still_holds(id)).is_some();
        if has_left { Ok(()) } else { tracees.interrupt(id) }
    }

    /// Moves on to a time, and leaves the timers that end then for the next step.
    pub(super) fn move_to(&mut self, time: Duration) -> io::Result<()> {
        self.timeline.move_to(time);
        self.publish()
    }

    pub(super) fn set_date(&mut self, date: Duration, tracees: &mut Tracees) -> io::Result<()> {
        set_date(date, &mut self.clocks, &mut self.timeline)?;
        self.files.note_move(&mut self.clocks, self.timeline.now())?;
        self.timers.notice_date(&mut self.timeline, tracees)
    }

    fn publish(&mut self) -> io::Result<()> {
        self.files.note_move(&mut self.clocks, self.timeline.now())?;
        let mut waits = self.threads.values().filter_map(|it| it.wait());
        let has_spinner = self.clocks.is_spinning() && waits.any(|it| it.is_spin());
        self.clocks.publish(self.timeline.now(), has_spinner)
    }

    /// Starts the timeout of a call that does not stop, if the thread is newly blocked in one.
    pub(super) fn time_blocked_call(&mut self, id: u32, call: Call, runs: u64) {
        let (now, owner) = (self.timeline.now(), Owner::Thread(id));
        let state = self.threads.entry(id).or_default();
        if !state.timed_call.is_some_and(|it| it.holds_at(runs)) {
            let new = TimedCall::of(id, call, runs, &self.terminal, &self.sockets);
            if std::mem::replace(&mut state.timed_call, new.map(|it| it.0)).is_some()
                || new.is_some()
            {
                self.timeline
                    .set(owner, new.map(|(_, time)| Timer::once(now.saturating_add(time))));
            }
        } else if self.timeline.get(owner).is_none() {
            // Its interrupt came between two stops of its restart.
            self.timeline.set(owner, Some(Timer::once(now)));
        }
    }

    /// Lets a thread's timed call go on or end. `update` is told whether its timeout is over.
    fn update_timed_call(
        &mut self,
        id: u32,
        update: impl FnOnce(TimedCall, bool) -> io::Result<Option<TimedCall>>,
    ) -> io::Result<()> {
        let (owner, state) = (Owner::Thread(id), self.threads.entry(id).or_default());
        if let Some(call) = state.timed_call.take() {
            state.timed_call = update(call, self.timeline.get(owner).is_none())?;
            if state.timed_call.is_none() {
                self.timeline.set(owner, None);
            }
        }
        Ok(())
    }

    fn note_socket_pair(&mut self, thread: &Stopped, address: u64) {
        if let (0, Ok([both])) = (thread.result(), thread.read(address)) {
            let file = |descriptor| fs::metadata(format!("/proc/{}/fd/{descriptor}", thread.id));
            // Another thread may have closed them already.
            if let [Ok(a), Ok(b)] = [both as u32, (both >> 32) as u32].map(file) {
                self.socket_pairs.truncate(MAX_SOCKET_PAIRS - 1);
                self.socket_pairs.push_front([a, b].map(|it| it.ino() as u32));
            }
        }
    }
}

impl Subscriber for ClockState {
    const SUBSCRIPTIONS: Subscriptions = SUBSCRIPTIONS;

    fn on_entry(&mut self, thread: &mut Stopped, process: u32) -> io::Result<Action> {
        let Self { timeline, clocks, .. } = self;
        let (now, state) = (timeline.now(), self.threads.entry(thread.id).or_default());
        let restarted = state.restarting.take().filter(|it| it.is_same_call(thread));
        state.timed_call = None;
        timeline.set(Owner::Thread(thread.id), None);
        let call = match thread.number() {
            // The date may have changed, so a timeout that is one is read again.
            _ if restarted.is_some_and(|it| !it.is_realtime()) => restarted.map(PendingCall::Wait),
            libc::SYS_clock_gettime | libc::SYS_gettimeofday | TIME => {
                let clock = match thread.number() {
                    libc::SYS_clock_gettime => thread.arguments()[0] as i32,
                    _ => libc::CLOCK_REALTIME,
                };
                let page = state.vdso.as_ref().and_then(|it| it.page.as_deref());
                let Some(step) = clocks.count_read(page, clock, timeline.next())? else {
                    let (number, arguments) = (thread.number(), thread.arguments());
                    return read_clock(thread, number, arguments, clocks, now).map(Action::Return);
                };
                Some(PendingCall::Wait(Wait::until(thread, now + step)))
            }
            libc::SYS_ioctl => {
                self.terminal.needs_exit(thread).then_some(PendingCall::TerminalSettings)
            }
            libc::SYS_setsockopt => {
                return Ok(self
                    .sockets
                    .set(thread, process)
                    .map_or(Action::Run, |()| Action::Return(0)));
            }
            libc::SYS_getsockopt => sockets::option(thread).map(|_| PendingCall::SocketTimeout),
            libc::SYS_socket => {
                self.has_made_sockets = true;
                None
            }
            libc::SYS_socketpair => Some(PendingCall::SocketPair(thread.arguments()[3])),
            // Its timeouts are out of our reach. Runtimes make do without it, as on older kernels.
            libc::SYS_io_uring_setup => return Ok(Action::Return(-i64::from(libc::ENOSYS))),
            number if SET_TIME_CALLS.contains(&number) => {
                let result = set_time(thread, clocks, timeline)?;
                return self.files.note_move(clocks, now).map(|()| Action::Return(result));
            }
            number if file_calls::CALLS.contains(&number) => {
                if file_calls::serve_stub(thread, &mut self.files, clocks)? {
                    return Ok(Action::Return(0));
                }
                FileCall::begin(thread, &mut self.files).map(PendingCall::File)
            }
            number if uptime::CALLS.contains(&number) => {
                Some(PendingCall::Uptime(thread.arguments()[0]))
            }
            number if timers::CALLS.contains(&number) => {
                let result = self.timers.emulate(thread, process, timeline, clocks)?;
                return Ok(result.map_or(Action::Run, Action::Return));
            }
            number => Wait::of(thread, clocks, now)
                .map(|it| it.among(timeline.count(), clocks.mode, now))
                .map(PendingCall::Wait)
                .or((number == libc::SYS_rt_sigtimedwait).then_some(PendingCall::SignalWait)),
        };
        if let Some(PendingCall::Wait(wait)) = call {
            wait.begin(thread)?;
            let timer = Timer { is_realtime: wait.is_realtime(), ..Timer::once(wait.end) };
            timeline.set(Owner::Thread(thread.id), Some(timer));
        }
        state.call = call;
        Ok(call.map_or(Action::Run, |_| Action::RunAndStop))
    }

    fn on_exit(&mut self, thread: &mut Stopped) -> io::Result<()> {
        let (now, state) = (self.timeline.now(), self.threads.entry(thread.id).or_default());
        match state.call.take() {
            Some(PendingCall::Wait(mut wait)) => {
                // A change of the date may have moved its end.
                let timer = self.timeline.set(Owner::Thread(thread.id), None);
                wait.end = timer.map_or(now, |timer| timer.end);
                state.restarting = wait.finish(thread, &self.clocks, now)?.then_some(wait);
            }
            Some(PendingCall::TerminalSettings) => self.terminal.on_exit(thread)?,
            Some(PendingCall::SocketPair(address)) => self.note_socket_pair(thread, address),
            Some(PendingCall::File(call)) => {
                call.finish(thread, &mut self.files, &mut self.clocks)?;
            }
            Some(PendingCall::Uptime(address)) => {
                uptime::replace(thread, address, self.clocks.origin(libc::CLOCK_BOOTTIME) + now)?;
            }
            Some(PendingCall::SocketTimeout) => sockets::correct_answer(thread)?,
            Some(PendingCall::SignalWait) => thread.restart_if_interrupted()?,
            None => {}
        }
        self.timers.posix.on_exit(thread)
    }

    fn on_exec(&mut self, thread: &Stopped) -> io::Result<()> {
        self.timeline.set(Owner::Thread(thread.id), None);
        self.threads.remove(&thread.id);
        self.threads.entry(thread.id).or_default().vdso = replace_vdso(thread, &mut self.clocks)?;
        Ok(())
    }

    /// A child that has got as far as an `exec` has a vDSO of its own.
    fn on_clone(&mut self, parent: u32, child: u32) {
        self.clocks.drift.iter_mut().for_each(|it| it.note_clone(parent, child));
        let vdso = self.threads.get(&parent).and_then(|it| it.vdso.clone());
        let child = self.threads.entry(child).or_default();
        child.vdso = child.vdso.take().or(vdso);
    }

    /// After a handler the call is over, and the same one again starts its timeout anew.
    fn on_wake(&mut self, thread: &mut Stopped, signal: Option<c_int>) -> io::Result<()> {
        let id = thread.id;
        let is_handled = || signal.is_some_and(|it| has_handler(id, it));
        self.threads.entry(id).or_default().restarting.take_if(|_| is_handled());
        self.update_timed_call(id, |call, is_due| match is_handled() {
            true => Ok(None),
            false => call.on_wake(thread, is_due),
        })?;
        signal.map_or(Ok(()), |_| self.timers.posix.on_delivery(thread))?;
        self.timers.descriptors.report_cancellation(thread)
    }

    fn on_suspend(&mut self, id: u32, has_call_failed: bool) {
        let state = self.threads.entry(id).or_default();
        state.restarting.take_if(|it| has_call_failed || it.writes_time_left());
        let _ = self.update_timed_call(id, |_, _| Ok(None));
    }

    fn follows(&self, id: u32) -> bool {
        let timed_call = self.threads.get(&id).and_then(|it| it.timed_call);
        timed_call.is_some_and(|it| it.is_followed()) || self.timers.descriptors.has_cancelled()
    }

    fn on_step(&mut self, thread: &mut Stopped) -> io::Result<()> {
        self.update_timed_call(thread.id, |call, is_due| call.on_step(thread, is_due))?;
        self.timers.descriptors.report_cancellation(thread)
    }

    fn after_entry(&mut self, thread: &Stopped, tracees: &mut Tracees) -> io::Result<()> {
        if let Some(state) = self.threads.get_mut(&thread.id)
            && let (Some(PendingCall::File(_)), Some(vdso)) = (state.call, &state.vdso)
        {
            state.file_calls = state.file_calls.wrapping_add(1);
            file_calls::speed_up(thread, state.file_calls, vdso, &self.files, tracees);
        }
        self.timers.notice_date(&mut self.timeline, tracees)
    }

    fn on_end(&mut self, id: u32) {
        self.clocks.drift.iter_mut().for_each(|it| it.note_end(id));
        self.threads.remove(&id);
        self.timers.posix.forget_process(id);
        self.timeline.forget(id);
    }
}
