//! Makes system calls in a stopped thread, on x86-64.

use std::ffi::c_long;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use super::raw::{self, Request};
use super::thread::Stopped;

/// Makes a call, and gives its result unless it has failed.
type Inject<'a> = dyn FnMut(c_long, [u64; 6]) -> io::Result<Option<u64>> + 'a;

/// Lets `work` make calls in a process's only thread, and then puts all back as it was. `None` if the
/// program's code cannot be written to.
pub(crate) fn with_injected_calls<T>(
    thread: &Stopped,
    work: impl FnOnce(&mut Inject<'_>) -> io::Result<Option<T>>,
) -> io::Result<Option<T>> {
    const SYSCALL: [u8; 2] = [0x0f, 0x05];
    let path = format!("/proc/{}/mem", thread.id);
    let Ok(memory) = File::options().read(true).write(true).open(path) else { return Ok(None) };
    let (mut code, mut signals) = ([0; 2], Vec::new());
    memory.read_exact_at(&mut code, thread.counter())?;
    if memory.write_all_at(&SYSCALL, thread.counter()).is_err() {
        return Ok(None);
    }
    let outcome = work(&mut |number, arguments| {
        let mut caller = thread.clone();
        caller.set_call(-1, arguments)?;
        caller.set_result(number);
        caller.store()?;
        // It stops at the call's entry, and at its exit. Signals that come meanwhile are sent again.
        let mut stops = 0;
        while stops < 2 {
            raw::request(Request::Syscall, thread.id, 0)?;
            match raw::next_stop(thread.id)? {
                raw::SYSCALL_STOP => stops += 1,
                signal @ ..0x80 => signals.push(signal),
                _ => {}
            }
        }
        Ok(u64::try_from(Stopped::load(thread.id)?.result()).ok())
    })?;
    memory.write_all_at(&code, thread.counter())?;
    thread.clone().store()?;
    signals.into_iter().try_for_each(|signal| raw::signal_thread(thread.id, thread.id, signal))?;
    Ok(outcome)
}
