//! What a back end may offer beyond input, output, resizing and the program's exit.

use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{lookup, name_of};

use super::choice::Kind;
use crate::error::{ErrorKind, Fault};
use crate::sys;
use crate::sys::Confinement;

/// Something that not every back end or system can do. A step that needs a missing one fails with its name.
///
/// ```
/// use ttyproof_expect::{Capability, Command};
///
/// let mut app = Command::new("cat").spawn()?;
/// if Capability::Signals.is_available() {
///     app.signal("TERM")?;
///     app.exit_signal("TERM")?;
/// }
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Reading the terminal's settings, as `check_restored` and the recorder do.
    TerminalSettings,
    /// Sending a signal.
    Signals,
    /// Closing the terminal under a running program.
    HangUp,
    /// Giving a program on a terminal a file as a standard stream.
    Redirection,
    /// Telling which threads can run, for the `threads` tier.
    ThreadStates,
    /// Telling what each of the others is blocked in, for the `kernel` tier.
    BlockedCalls,
    /// Virtual time and `clock`.
    Clock,
    /// Confining a program's writes, TCP and signals.
    Confine,
    /// Command stubs.
    Stubs,
}

const NAMES: [(&str, Capability); 9] = [
    ("terminal-settings", Capability::TerminalSettings),
    ("signals", Capability::Signals),
    ("hang-up", Capability::HangUp),
    ("redirection", Capability::Redirection),
    ("thread-states", Capability::ThreadStates),
    ("blocked-calls", Capability::BlockedCalls),
    ("clock", Capability::Clock),
    ("confine", Capability::Confine),
    ("stubs", Capability::Stubs),
];

impl Capability {
    /// Whether a spawned program has it, on this system and with the back end that `TTYPROOF_BACKEND` selects.
    pub fn is_available(self) -> bool {
        // A wrong selection skips no test: the spawn reports it.
        let is_native = Kind::selected().map_or(true, Kind::is_native);
        match self {
            Self::Stubs => cfg!(unix),
            _ if !is_native => false,
            Self::TerminalSettings | Self::Signals | Self::HangUp | Self::Redirection => true,
            Self::ThreadStates => cfg!(target_os = "macos") || sys::tells_calls(),
            Self::BlockedCalls => sys::tells_calls(),
            Self::Clock => sys::Clock::EXISTS,
            Self::Confine => {
                let (mut unused, null) = (std::process::Command::new(""), sys::launch::NULL_DEVICE);
                sys::confine(&mut unused, &[], null.as_ref(), None, Confinement::Full).is_ok()
            }
        }
    }
}

impl fmt::Display for Capability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &NAMES))
    }
}

impl FromStr for Capability {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        lookup("capability", word, &NAMES)
    }
}

/// The message for a capability that is missing.
pub fn lacks(missing: Capability) -> String {
    format!(
        "this back end lacks the capability `{missing}`; \
         `require capability={missing}` skips a script on systems that lack it"
    )
}

impl From<Capability> for Fault {
    fn from(missing: Capability) -> Self {
        Self::new(ErrorKind::Invalid, lacks(missing))
    }
}
