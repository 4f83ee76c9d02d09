use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{lookup, name_of};

/// A Unix signal, written without `SIG`: `TERM`. Any other than the constants comes from `parse`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signal(pub(crate) i32);

/// Each has its name, libc's constant, and its number on Linux, which stands in on Windows.
macro_rules! signals {
    ($($visibility:vis $name:ident $constant:ident $number:literal,)*) => {
        impl Signal {
            $(
                #[doc = concat!("`", stringify!($constant), "`")]
                #[cfg(unix)]
                $visibility const $name: Self = Self(libc::$constant);
                #[doc = concat!("`", stringify!($constant), "`")]
                #[cfg(windows)]
                $visibility const $name: Self = Self($number);
            )*
        }

        const NAMES: &[(&str, Signal)] = &[$((stringify!($name), Signal::$name),)*];
    };
}

signals! {
    pub HUP SIGHUP 1, pub INT SIGINT 2, pub QUIT SIGQUIT 3, pub ABRT SIGABRT 6, pub KILL SIGKILL 9,
    pub SEGV SIGSEGV 11, pub PIPE SIGPIPE 13, pub TERM SIGTERM 15, pub USR1 SIGUSR1 10, pub USR2 SIGUSR2 12,
    pub STOP SIGSTOP 19, pub TSTP SIGTSTP 20, pub CONT SIGCONT 18, pub WINCH SIGWINCH 28,
    pub(super) ILL SIGILL 4, pub(super) BUS SIGBUS 7, pub(super) FPE SIGFPE 8,
    TRAP SIGTRAP 5, ALRM SIGALRM 14, CHLD SIGCHLD 17, TTIN SIGTTIN 21, TTOU SIGTTOU 22, URG SIGURG 23,
    XCPU SIGXCPU 24, XFSZ SIGXFSZ 25, VTALRM SIGVTALRM 26, PROF SIGPROF 27, IO SIGIO 29, SYS SIGSYS 31,
}

/// The highest number that a signal has on any supported system.
pub(crate) const LAST_SIGNAL: i32 = 64;

impl Signal {
    /// Whether it tells of a fault in the program that gets it.
    pub(crate) fn is_a_crash(self) -> bool {
        [Self::SEGV, Self::BUS, Self::ILL, Self::FPE, Self::ABRT].contains(&self)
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
