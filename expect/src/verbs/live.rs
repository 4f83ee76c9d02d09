//! For a caller with a loop of its own, which is the recorder. Only `pause_beside` blocks.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::termios::LocalModes;
use ttyproof_vterm::Size;

use crate::driver::Driver;
use crate::error::{Fault, Place};
use crate::janitor::lock;
use crate::state::State;
use crate::waiting::{Activity, Goal, LONG_TIMER};
use crate::{ExitStatus, Result, line_discipline};

/// How the kernel treats what is typed.
#[derive(Clone, Copy, Debug)]
pub struct TtyMode {
    /// It shows it.
    pub echoes: bool,
    /// It hands it over a line at a time.
    pub line_mode: bool,
}

/// The moments that a replay waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// For a signal key.
    Idle,
    /// For any other input.
    Ready,
    /// For a look.
    Settled,
}

impl Driver {
    #[track_caller]
    fn live<T>(&self, work: impl FnOnce(&mut State) -> Result<T, Fault>) -> Result<T> {
        let place = Place::caller();
        self.with(work).map_err(|fault| fault.at(place))
    }

    /// Reads what there is. Returns a number that grows with the output, and the program's end.
    pub fn drain(&self) -> Result<(u64, Option<ExitStatus>)> {
        self.live(|state| {
            state.pump();
            state.check_emulator().map(|()| (state.reads, state.ended))
        })
    }

    /// Looks at the program once.
    pub fn is_at(&self, moment: Moment) -> Result<bool> {
        let goal = [Goal::Idle, Goal::Ready, Goal::Settled][moment as usize];
        self.live(|state| state.has_reached(goal, self.timeout))
    }

    /// Whether the program may well change its screen again by itself, soon.
    pub fn is_ticking(&self) -> bool {
        self.with(|state| state.probe.scan(None)).is_none_or(|threads| {
            let wakes_soon = threads
                .all
                .iter()
                .filter_map(|thread| thread.block().timer)
                .any(|timer| timer <= LONG_TIMER);
            wakes_soon || threads.any(Activity::Running)
        })
    }

    /// Whether the kernel would turn these bytes into a signal.
    pub fn is_signal(&self, bytes: &[u8]) -> bool {
        self.with(|state| state.pty.settings())
            .is_ok_and(|settings| line_discipline::is_signal(&settings, bytes))
    }

    /// The terminal's settings.
    pub fn tty_mode(&self) -> Result<TtyMode> {
        let settings = self.live(|state| Ok(state.pty.settings()?))?;
        let line_mode = line_discipline::is_line_mode(&settings);
        Ok(TtyMode { echoes: settings.local_modes.contains(LocalModes::ECHO), line_mode })
    }

    /// Sends input at once.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.live(|state| state.send(bytes))
    }

    /// Resizes at once.
    pub fn set_size(&self, size: Size) -> Result<()> {
        self.live(|state| state.resize(size))
    }

    /// Waits for output beyond what [`drain`](Self::drain) counted as `reads`, for the program's
    /// end, or for one of `others` to be readable.
    pub fn pause_beside(&self, others: &[BorrowedFd<'_>], reads: u64, longest: Duration) {
        const WITHOUT_NOTICE: Duration = Duration::from_millis(200);
        self.shared.lease(longest);
        let look = |state: &State| (state.reads, state.unsent() > 0, state.program.exit_notice());
        let Some((_, writing, notice)) =
            lock(&self.shared.state).as_ref().map(look).filter(|now| now.0 == reads)
        else {
            return;
        };
        let wanted = if writing { PollFlags::IN | PollFlags::OUT } else { PollFlags::IN };
        let mut sources = vec![PollFd::new(&*self.ticket().master, wanted)];
        sources.extend(notice.iter().map(|notice| PollFd::new(notice, PollFlags::IN)));
        sources.extend(others.iter().map(|other| PollFd::new(other, PollFlags::IN)));
        let longest = if notice.is_some() { longest } else { longest.min(WITHOUT_NOTICE) };
        let _ = poll(&mut sources, longest.try_into().ok().as_ref());
    }
}
