//! The virtual clock: time for the program that only the test moves.
//!
//! It subscribes to the system calls that read, set or wait for time, and emulates them. When to
//! move time is decided elsewhere.

mod blocked_calls;
mod burst;
mod calls;
mod clocks;
mod common_page;
mod drift;
mod file_calls;
mod file_stamp;
mod file_times;
mod kernel_vdso;
mod posix_timers;
mod raw;
mod set_time;
mod sockets;
#[cfg(target_arch = "x86_64")]
mod stat_patch;
mod state;
mod terminal;
mod timer_descriptors;
mod timer_setting;
mod timers;
mod uptime;
mod vdso;
#[cfg(target_arch = "x86_64")]
mod vdso_image;
mod waits;

use std::io;
use std::process::{Child, Command};
use std::time::Duration;

use self::burst::Bursts;
use self::clocks::Clocks;
use self::state::ClockState;
use self::terminal::Terminal;
use super::tracer::{Traced, Tracer};
use crate::clock_mode::ClockMode;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::sys::test_start::TestStart;
use crate::sys::threads::{Activity, IdleMark, Threads, TracedProcesses};
use crate::sys::unix::pty::PtyPair;
use crate::timeline::Owner;

/// A program on the virtual clock. Dropping it kills all of its processes.
pub(crate) struct Clock {
    /// The program's own comes first. The others are the daemons of earlier programs.
    members: Vec<Member>,
}

/// A traced program with its own timeline.
struct Member {
    tracer: Tracer<ClockState>,
    /// How far that is ahead of the first member's.
    lead: Duration,
    bursts: Bursts,
}

impl Clock {
    pub(crate) const EXISTS: bool = true;

    /// Starts the program with `spawn`. The outer error is the clock's, and the inner one its own.
    pub(crate) fn start(
        mut command: Command,
        spawn: impl FnOnce(&mut Command) -> io::Result<Child>,
        mode: ClockMode,
        epoch: Duration,
        is_confined: bool,
        test: &TestStart,
        pty: &PtyPair,
    ) -> io::Result<io::Result<Self>> {
        raw::drop_right_to_set_time(&mut command);
        let state =
            ClockState::new(Clocks::new(mode, epoch, is_confined)?, Terminal::new(pty)?, test);
        Ok(Tracer::start(command, spawn, state)?.map(Self::of))
    }

    /// The least time that the kernel will give to a file from now on.
    pub(crate) fn file_stamp() -> Duration {
        file_stamp::boundary(false)
    }

    fn of(tracer: Tracer<ClockState>) -> Self {
        Self { members: vec![Member { tracer, lead: Duration::ZERO, bursts: Bursts::default() }] }
    }

    fn own(&self) -> &Tracer<ClockState> {
        &self.members[0].tracer
    }

    fn tracers(&self) -> impl Iterator<Item = &Tracer<ClockState>> {
        self.members.iter().map(|it| &it.tracer)
    }

    /// Ends the program, and returns the clocks that still have daemons on them.
    pub(crate) fn end_program(self) -> Vec<Self> {
        self.own().kill_program();
        let tracers = self.members.into_iter().map(|it| it.tracer);
        tracers.filter(Tracer::has_processes).map(Self::of).collect()
    }

    /// Moves the time of an earlier program's daemons along with ours, which has not moved yet.
    pub(crate) fn join(&mut self, earlier: Self) {
        for Member { tracer, .. } in earlier.members {
            let lead = tracer.lock().subscriber.timeline.now();
            self.members.push(Member { tracer, lead, bursts: Bursts::default() });
        }
    }

    pub(crate) fn mode(&self) -> ClockMode {
        self.own().lock().subscriber.clocks.mode
    }

    pub(crate) fn leader(&self) -> u32 {
        self.own().leader()
    }

    pub(crate) fn status(&self) -> Option<ExitStatus> {
        self.own().status()
    }

    pub(crate) fn failure(&self) -> Option<String> {
        self.tracers().find_map(Tracer::failure)
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        self.own().signal(signal)
    }

    pub(crate) fn cpu_time(&self) -> Duration {
        self.tracers().map(Tracer::cpu_time).sum()
    }

    /// Lets work take time, in virtual time. Call it now and then while the program computes.
    pub(crate) fn note_work(&self) {
        for tracer in self.tracers() {
            let cpu = tracer.cpu_time();
            tracer.lock().subscriber.clocks.drift.iter_mut().for_each(|it| it.note_work(cpu));
        }
    }

    /// The time since the program's start.
    pub(crate) fn now(&self) -> Duration {
        self.own().lock().subscriber.timeline.now()
    }

    pub(crate) fn timer_ends(&self) -> Vec<Duration> {
        let ends = |it: &Member| -> Vec<_> {
            it.tracer.lock().subscriber.timeline.ends().map(|end| end - it.lead).collect()
        };
        self.members.iter().flat_map(ends).collect()
    }

    pub(crate) fn next_timer(&self) -> Option<Duration> {
        let next = |it: &Member| Some(it.tracer.lock().subscriber.timeline.next()? - it.lead);
        self.members.iter().filter_map(next).min()
    }

    /// Pairs do not count.
    pub(crate) fn has_made_sockets(&self) -> bool {
        self.tracers().any(|it| it.lock().subscriber.has_made_sockets)
    }

    /// Whether the program has a connection that it has accepted from outside.
    pub(crate) fn has_clients(&self) -> bool {
        self.has_made_sockets() && super::sockets::has_clients(&self.processes().processes)
    }

    pub(crate) fn holds_socket(&self, inode: u32) -> bool {
        super::sockets::holds_socket(&self.processes().processes, inode)
    }

    pub(crate) fn processes(&self) -> TracedProcesses {
        let (mut processes, mut pairs) = (Vec::new(), Vec::new());
        for tracer in self.tracers() {
            let Traced { tracees, subscriber } = &*tracer.lock();
            processes.extend(tracees.processes());
            pairs.extend(&subscriber.socket_pairs);
        }
        TracedProcesses { processes, pairs }
    }

    /// Moves on to the next timer and fires it, or else to `limit`. True if one fired.
    pub(crate) fn step(&mut self, limit: Duration) -> bool {
        let time = self.next_timer().map_or(limit, |next| next.min(limit)).max(self.now());
        let mut has_fired = false;
        for Member { tracer, lead, bursts } in &mut self.members {
            let fired = {
                let Traced { tracees, subscriber } = &mut *tracer.lock();
                let moved = match has_fired {
                    true => subscriber.move_to(time + *lead).map(|()| None),
                    false => subscriber.step(time + *lead, tracees),
                };
                moved.inspect_err(|error| tracees.fail(error))
            };
            let woken = if let Ok(Some(Owner::Thread(id))) = fired { Some(id) } else { None };
            woken.into_iter().for_each(|id| tracer.expect_running(id));
            bursts.note_step(woken);
            has_fired |= !matches!(fired, Ok(None));
        }
        has_fired
    }

    /// Moves every clock on, past any timers. They fire at the next steps.
    pub(crate) fn jump(&mut self, by: Duration) -> io::Result<()> {
        let time = self.now() + by;
        let jump = |it: &Member| it.tracer.lock().subscriber.move_to(time + it.lead);
        self.members.iter().try_for_each(jump)
    }

    /// Sets the date, as the time since 1970. Monotonic clocks go on.
    pub(crate) fn set_date(&mut self, date: Duration) -> io::Result<()> {
        self.tracers().try_for_each(|tracer| {
            let Traced { tracees, subscriber } = &mut *tracer.lock();
            subscriber.set_date(date, tracees)
        })
    }

    /// If every thread is blocked: a mark that stays the same until one has run.
    pub(crate) fn idle_mark(&mut self) -> Option<IdleMark> {
        let mark = self.sum_of_marks()?;
        // One member may have woken another that we had asked already.
        (self.members.len() == 1 || self.sum_of_marks()? == mark).then_some(mark)
    }

    fn sum_of_marks(&mut self) -> Option<IdleMark> {
        self.members.iter_mut().try_fold(IdleMark::default(), |sum, member| {
            let IdleMark { events, cpu_time, is_partial } = member.idle_mark()?;
            let (events, cpu_time) = (sum.events + events, sum.cpu_time + cpu_time);
            Some(IdleMark { events, cpu_time, is_partial: sum.is_partial || is_partial })
        })
    }

    /// Gives the threads the timers that the kernel knows nothing of.
    pub(crate) fn add_timers(&self, threads: &mut Threads) {
        self.members.iter().for_each(|it| it.add_timers(threads));
    }
}

impl Member {
    fn idle_mark(&mut self) -> Option<IdleMark> {
        let Self { tracer, bursts, .. } = self;
        let mark = tracer.if_idle(
            |state| bursts.only_thread(state.timeline.next()),
            |state, (id, call, runs)| state.time_blocked_call(id, call, runs),
        )?;
        if !mark.is_partial {
            let timeline = &tracer.lock().subscriber.timeline;
            bursts.note_all_blocked(timeline.now(), timeline.count());
        }
        Some(mark)
    }

    fn add_timers(&self, threads: &mut Threads) {
        let Traced { tracees, subscriber: state } = &*self.tracer.lock();
        let left = |owner| state.timeline.get(owner).map(|timer| state.timeline.left(timer));
        let owners = state.timeline.owners().into_iter();
        let mut of_no_thread =
            owners.filter(|it| !matches!(it, Owner::Thread(_))).filter_map(left).min();
        for thread in threads.all.iter_mut().filter(|it| tracees.contains(it.id)) {
            if let Activity::Blocked(block) = &mut thread.activity {
                let wait = state.wait_of(thread.id);
                block.sleeps = wait.is_some_and(|wait| wait.is_sleep());
                block.spins = wait.is_some_and(|wait| wait.is_spin());
                block.timer =
                    left(Owner::Thread(thread.id)).into_iter().chain(of_no_thread.take()).min();
                block.unseen = None;
            }
        }
    }
}
