//! What a user of the tracer implements.

use std::ffi::c_int;
use std::io;

use super::filter::Subscriptions;
use super::thread::Stopped;
use super::tracees::Tracees;

/// What is to become of a system call that has stopped at its entry.
pub(crate) enum Action {
    Run,
    /// Run it, and then call [`Subscriber::on_exit`].
    RunAndStop,
    /// Skip it, with this result.
    Return(i64),
}

/// A user of the tracer. Each method runs on the tracing thread, while the thread in question is
/// stopped. An error kills the program, and becomes the tracer's failure.
pub(crate) trait Subscriber: Send + 'static {
    const SUBSCRIPTIONS: Subscriptions;

    /// At the entry of a subscribed call. `EFAULT` and `EINVAL` become the call's result.
    fn on_entry(&mut self, thread: &mut Stopped, process: u32) -> io::Result<Action>;
    fn on_exit(&mut self, thread: &mut Stopped) -> io::Result<()>;
    /// Before the first instruction of a new program.
    fn on_exec(&mut self, thread: &Stopped) -> io::Result<()>;
    /// For a new thread or process, which may have run already.
    fn on_clone(&mut self, parent: u32, child: u32);
    /// When an interrupt, or this signal, has made the thread stop. The signal is yet to be delivered.
    fn on_wake(&mut self, thread: &mut Stopped, signal: Option<c_int>) -> io::Result<()>;
    /// When job control stops a thread. That makes some calls fail.
    fn on_suspend(&mut self, id: u32, has_call_failed: bool);
    /// Whether the thread is to stop at the entry and the exit of every call, for `on_step`.
    fn follows(&self, id: u32) -> bool;
    fn on_step(&mut self, thread: &mut Stopped) -> io::Result<()>;
    /// After a subscribed call's entry, for what it does to other threads.
    fn after_entry(&mut self, thread: &Stopped, tracees: &mut Tracees) -> io::Result<()>;
    fn on_end(&mut self, id: u32);
}
