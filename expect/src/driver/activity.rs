//! What the program is doing, in words.

use std::any::Any;
use std::time::Duration;

use ttyproof_vterm::syntax::visible;

use super::state::State;
use crate::backend::{Backend, Ending};
use crate::sys::ExitStatus;
use crate::sys::{Activity, Reading};

const RUNNING: &str = "is running";
/// A program that draws on a timer is caught running now and then, so it gets this many looks.
const LOOKS: usize = 25;
const BETWEEN_LOOKS: Duration = Duration::from_millis(2);

/// What `look` says, once that is something other than a moment's work.
pub(crate) fn usual_activity(look: impl Fn() -> Option<String>) -> Option<String> {
    for _ in 1..LOOKS {
        match look()? {
            doing if doing.ends_with(RUNNING) => std::thread::sleep(BETWEEN_LOOKS),
            doing => return Some(doing),
        }
    }
    look()
}

pub(super) fn early_end(backend: &dyn Backend, status: Ending) -> String {
    match backend.id() {
        Some(_) => format!("the program {}", ending(status)),
        None if backend.panic().is_some() => "the closure panicked".to_owned(),
        None => "the closure returned".to_owned(),
    }
}

fn ending(status: Ending) -> String {
    match status {
        Ending::Known(ExitStatus::Code(code)) => format!("exited with code {code}"),
        Ending::Known(ExitStatus::Signal(signal)) => format!("exited on signal {signal}"),
        Ending::Lost => "ended".to_owned(),
    }
}

pub(crate) fn activity(state: &mut State) -> String {
    let backend = state.backend();
    if let Some(panic) = backend.panic() {
        return format!("has panicked: {}", visible(panic));
    } else if let Some(status) = backend.ending() {
        return match backend.id() {
            Some(_) => format!("has {}", ending(status)),
            None => "has returned, and `join` gives its value".to_owned(),
        };
    }
    state.sync_server();
    let Some(threads) = state.threads() else { return "has not exited".to_owned() };
    let doing = match () {
        () if threads.compute() => RUNNING,
        () if threads.blocks().any(|it| it.reading != Reading::No) => "is waiting for input",
        () if threads.blocks().any(|it| it.awaits_server) => {
            "is waiting for the mock server's reply"
        }
        () if threads.any(Activity::Stopped) => "is stopped (signal CONT continues it)",
        () if threads.blocks().any(|it| it.unseen.is_some()) => {
            "is blocked, and the kernel does not say what it is waiting for"
        }
        () if threads.blocks().any(|it| it.sleeps) => "is sleeping",
        () => "is sleeping, waiting for something other than the terminal",
    };
    let closed = state.backend_mut().has_closed_terminal();
    if closed { format!("has closed the terminal, and {doing}") } else { doing.to_owned() }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    text.unwrap_or("no message").to_owned()
}
