use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{lookup, name_of};

/// How much a wait asks of the system. A weaker tier stands in where that tells less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tier {
    /// The call that each thread is blocked in. Linux tells it.
    #[default]
    Kernel,
    /// That every thread sleeps and all input is read. macOS tells it.
    Threads,
    /// Nothing: a quiet period stands in.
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
