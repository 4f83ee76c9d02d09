use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{lookup, name_of};

/// A Unix signal, written without `SIG`: `TERM`. Any other than the constants comes from `parse`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signal(pub(crate) i32);

macro_rules! signals {
    (constants: $($constant:ident $number:ident)*; others: $($name:ident $other:ident)*) => {
        impl Signal {
            $(
                #[doc = concat!("`", stringify!($number), "`")]
                pub const $constant: Self = Self(libc::$number);
            )*
        }

        const NAMES: &[(&str, Signal)] =
            &[$((stringify!($constant), Signal::$constant),)* $((stringify!($name), Signal(libc::$other)),)*];
    };
}

signals! {
    constants: HUP SIGHUP INT SIGINT QUIT SIGQUIT ABRT SIGABRT KILL SIGKILL SEGV SIGSEGV PIPE SIGPIPE TERM SIGTERM
        USR1 SIGUSR1 USR2 SIGUSR2 STOP SIGSTOP TSTP SIGTSTP CONT SIGCONT WINCH SIGWINCH;
    others: ILL SIGILL TRAP SIGTRAP BUS SIGBUS FPE SIGFPE ALRM SIGALRM CHLD SIGCHLD TTIN SIGTTIN TTOU SIGTTOU
        URG SIGURG XCPU SIGXCPU XFSZ SIGXFSZ VTALRM SIGVTALRM PROF SIGPROF IO SIGIO SYS SIGSYS
}

/// The highest number that a signal has on any supported system.
pub(crate) const LAST_SIGNAL: i32 = 64;

impl Signal {
    /// Whether it tells of a fault in the program that gets it.
    pub(crate) fn is_a_crash(self) -> bool {
        [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT].contains(&self.0)
    }

    /// Its number on this system.
    pub fn number(self) -> i32 {
        self.0
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match name_of(*self, NAMES) {
            "" => write!(f, "{}", self.0),
            name => f.write_str(name),
        }
    }
}

impl fmt::Debug for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Signal {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        if let Ok(number @ 1..=LAST_SIGNAL) = word.parse() {
            return Ok(Self(number));
        }
        let has_prefix = word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("SIG"));
        lookup("signal", if has_prefix { &word[3..] } else { word }, NAMES)
    }
}

/// A [`Signal`], or its name.
pub trait IntoSignal {
    /// The signal.
    fn into_signal(self) -> Result<Signal, Error>;
}

impl IntoSignal for Signal {
    fn into_signal(self) -> Result<Signal, Error> {
        Ok(self)
    }
}

impl IntoSignal for &str {
    fn into_signal(self) -> Result<Signal, Error> {
        self.parse()
    }
}
