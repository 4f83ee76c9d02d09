//! The line at the bottom of a terminal that shows the progress of a long job.

use std::io::{self, IsTerminal};

use crate::sys::streams::window;

pub(crate) const ERASE_LINE: &str = "\r\x1b[K";
/// For a terminal that does not tell.
const USUAL_WIDTH: usize = 80;

pub(crate) fn is_wanted() -> bool {
    io::stdout().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}

/// For the window as it is now. A line that wrapped could not be erased.
pub(crate) fn width() -> usize {
    let columns = window(io::stdout()).map_or(0, |(cols, _)| cols.into());
    // The echo of Ctrl+C has to fit as well.
    (if columns == 0 { USUAL_WIDTH } else { columns }).saturating_sub("^C".len())
}
