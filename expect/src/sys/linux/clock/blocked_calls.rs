//! Calls whose timeout is a setting of their terminal or socket. They are too common to stop, so
//! the timeout starts when a thread is first seen blocked in one.

use std::io;
use std::time::Duration;

use super::sockets::SocketTimeouts;
use super::terminal::Terminal;
use crate::sys::linux::task::{Call, Task};
use crate::sys::linux::tracer::Stopped;

#[derive(Clone, Copy)]
pub(super) struct TimedCall {
    call: Call,
    /// What it gives when its timeout is over.
    result: i64,
    progress: Progress,
}

/// How we know that a thread is still in the same call, and not in the next one like it.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// It has not run since it had this run count.
    Asleep(u64),
    /// It was woken for nothing, and we follow its stops: the next is the entry of the restart.
    Woken,
    Restarted,
}

impl TimedCall {
    /// With its timeout, if it has one.
    pub(super) fn of(
        id: u32,
        call: Call,
        runs: u64,
        terminal: &Terminal,
        sockets: &SocketTimeouts,
    ) -> Option<(Self, Duration)> {
        let is_read = matches!(call.number, libc::SYS_read | libc::SYS_readv);
        let of_terminal =
            terminal.read_timeout().filter(|_| is_read && terminal.is(id, call.arguments[0]));
        let (timeout, result) = of_terminal.map(|it| (it, 0)).or_else(|| sockets.of(id, call))?;
        Some((Self { call, result, progress: Progress::Asleep(runs) }, timeout))
    }

    pub(super) fn is_followed(&self) -> bool {
        !matches!(self.progress, Progress::Asleep(_))
    }

    /// Whether a thread that is blocked with this run count is in it.
    pub(super) fn holds_at(&self, runs: u64) -> bool {
        self.is_followed() || self.progress == Progress::Asleep(runs)
    }

    pub(super) fn still_holds(&self, id: u32) -> bool {
        Task::new(id, id).schedule().is_ok_and(|it| self.holds_at(it.runs))
    }

    /// At a stop for a signal or an interrupt. `None` once the call is over.
    pub(super) fn on_wake(self, thread: &mut Stopped, is_due: bool) -> io::Result<Option<Self>> {
        if !thread.is_interrupted_in(self.call) {
            return Ok(None);
        } else if is_due {
            return thread.finish_interrupted(self.result).map(|()| None);
        }
        Ok(Some(Self { progress: Progress::Woken, ..self }))
    }

    /// At the entry or the exit of the restarted call.
    pub(super) fn on_step(self, thread: &mut Stopped, is_due: bool) -> io::Result<Option<Self>> {
        match self.progress {
            Progress::Woken if thread.number() == self.call.number => {
                Ok(Some(Self { progress: Progress::Restarted, ..self }))
            }
            Progress::Restarted if thread.was_interrupted() => {
                thread.set_call(self.call.number, self.call.arguments)?;
                thread.set_result(if is_due { self.result } else { thread.restart_code() });
                thread.store()?;
                Ok((!is_due).then_some(Self { progress: Progress::Woken, ..self }))
            }
            _ => Ok(None),
        }
    }
}
