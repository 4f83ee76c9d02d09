//! The two ways in which a program's virtual clock can run.

use std::fmt;

/// How time passes on a virtual clock. It prints as the statement that chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockMode {
    /// `clock`: time stands still between steps. Stored goldens depend on its exact times.
    Stepped,
    /// `virtual-time`: work and inputs take a little time too, as on a real machine.
    VirtualTime,
}

impl fmt::Display for ClockMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stepped => "clock",
            Self::VirtualTime => "virtual-time",
        })
    }
}
