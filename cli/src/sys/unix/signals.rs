//! The signals that ask the command to end, and the one for a resize.

use std::io::{self, PipeReader};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::flag;
use signal_hook::low_level::pipe;

const ENDING: [i32; 3] = [SIGINT, SIGTERM, SIGHUP];

/// From now on they set the flag, and do not end the process.
pub(crate) fn stop_flag() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    ENDING.iter().try_for_each(|signal| flag::register(*signal, stop.clone()).map(drop))?;
    Ok(stop)
}

/// They end the process after all, while the flag is set.
pub(crate) fn let_end_while(is_set: &Arc<AtomicBool>) -> io::Result<()> {
    let register = |it: &i32| flag::register_conditional_default(*it, is_set.clone()).map(drop);
    ENDING.iter().try_for_each(register)
}

/// They write to the bell.
pub(crate) fn ring_at_stop(bell: &io::PipeWriter) -> io::Result<()> {
    ENDING.iter().try_for_each(|signal| pipe::register(*signal, bell.try_clone()?).map(drop))
}

/// For a command that has taken the person's terminal: the stop flag, and a pipe that never blocks
/// and has a byte after each of these signals and each resize.
pub(crate) fn for_a_console() -> io::Result<(Arc<AtomicBool>, PipeReader)> {
    let (stop, (wakeups, bell)) = (stop_flag()?, io::pipe()?);
    rustix::io::ioctl_fionbio(&wakeups, true)?;
    flag::register(SIGQUIT, stop.clone())?;
    ring_at_stop(&bell)?;
    for signal in [SIGQUIT, SIGWINCH] {
        pipe::register(signal, bell.try_clone()?)?;
    }
    Ok((stop, wakeups))
}
