//! Systems on which a program cannot be given a clock.

use std::io;
use std::time::Duration;

use super::threads::{IdleMark, Threads, TracedProcesses};
use crate::clock_mode::ClockMode;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;

pub(crate) enum Clock {}

/// The methods of a value that cannot exist.
macro_rules! unreachable_methods {
    ($($name:ident($($argument:ty),*) -> $output:ty;)*) => {$(
        pub(crate) fn $name(&self, $(_: $argument),*) -> $output {
            match *self {}
        }
    )*};
}

#[cfg(windows)]
pub(super) use unreachable_methods;

impl Clock {
    pub(crate) const EXISTS: bool = false;

    #[cfg(unix)]
    pub(crate) fn start(
        _: std::process::Command,
        _: impl FnOnce(&mut std::process::Command) -> io::Result<std::process::Child>,
        _: ClockMode,
        _: Duration,
        _: bool,
        _: &super::test_start::TestStart,
        _: &super::unix::pty::PtyPair,
    ) -> io::Result<io::Result<Self>> {
        Err(io::Error::other("it needs Linux on x86-64 or aarch64"))
    }

    pub(crate) fn file_stamp() -> Duration {
        Duration::ZERO
    }

    pub(crate) fn end_program(self) -> Vec<Self> {
        match self {}
    }

    unreachable_methods! {
        join(Self) -> ();
        mode() -> ClockMode;
        leader() -> u32;
        status() -> Option<ExitStatus>;
        failure() -> Option<String>;
        signal(Signal) -> io::Result<()>;
        note_work() -> ();
        has_made_sockets() -> bool;
        has_clients() -> bool;
        holds_socket(u32) -> bool;
        now() -> Duration;
        next_timer() -> Option<Duration>;
        timer_ends() -> Vec<Duration>;
        processes() -> TracedProcesses;
        step(Duration) -> bool;
        jump(Duration) -> io::Result<()>;
        set_date(Duration) -> io::Result<()>;
        cpu_time() -> Duration;
        idle_mark() -> Option<IdleMark>;
        add_timers(&mut Threads) -> ();
    }
}
