//! Ctrl+C and Ctrl+Break.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGBREAK, SIGINT};
use signal_hook::flag;

const ENDING: [i32; 2] = [SIGINT, SIGBREAK];

/// From now on they set the flag, and do not end the process.
pub(crate) fn stop_flag() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    ENDING.iter().try_for_each(|signal| flag::register(*signal, stop.clone()).map(drop))?;
    Ok(stop)
}

/// They end the process after all, while the flag is set.
pub(crate) fn let_end_while(is_set: &Arc<AtomicBool>) -> io::Result<()> {
    let register = |it: &i32| {
        flag::register_conditional_shutdown(*it, crate::INTERRUPTED.into(), is_set.clone())
            .map(drop)
    };
    ENDING.iter().try_for_each(register)
}

/// Nothing waits for a pipe here. The client gets the same key, and closes our input.
pub(crate) fn ring_at_stop(_: &io::PipeWriter) -> io::Result<()> {
    Ok(())
}
