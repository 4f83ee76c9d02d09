//! What a user of the tracer implements.

use std::ffi::c_int;
use std::io;

use super::filter::Subscriptions;
use super::thread::Stopped;

/// What is to become of a system call that has stopped at its entry.
pub(crate) enum Action {
    Run,
    /// Run it, and then call [`Subscriber::on_exit`].
    RunAndStop,
    /// Skip it, with this result.
    Return(i64),
}

/// A user of the tracer. Each method runs on the tracing thread, while the thread in blocked_call is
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
    /// Before a signal is delivered.
    fn on_signal(&mut self, id: u32, signal: c_int);
    /// Once `Tracees::interrupt` has got the thread out of its call.
    fn on_interrupt(&mut self, id: u32) -> io::Result<()>;
    fn on_end(&mut self, id: u32);
}
