use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{lookup, name_of};

/// How a wait finds out that the program is ready. A less exact tier is used on a system that
/// reveals less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tier {
    /// Reads the system call that each thread is blocked in. It works on Linux.
    #[default]
    Kernel,
    /// Checks that every thread sleeps and all input has been read. It works on macOS too.
    Threads,
    /// Waits for a quiet period.
    Fallback,
}

const NAMES: [(&str, Tier); 3] =
    [("kernel", Tier::Kernel), ("threads", Tier::Threads), ("fallback", Tier::Fallback)];

impl fmt::Display for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &NAMES))
    }
}

impl FromStr for Tier {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        lookup("tier", word, &NAMES)
            .map_err(|error| Error::new(format!("{error} (kernel, threads or fallback)")))
    }
}
