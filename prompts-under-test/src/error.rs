use std::{fmt, io};

/// The result of asking.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The person pressed Esc.
    Cancelled,
    /// The person pressed Ctrl+C.
    Interrupted,
    /// The person pressed Ctrl+D, the terminal hung up, or the answers ran out.
    EndOfInput,
    /// There is no terminal to ask on. See [`NoTerminal`](crate::NoTerminal).
    NoTerminal,
    /// The prompt's time ran out.
    TimedOut,
    /// A [`Canceller`](crate::Canceller) ended the prompt.
    Aborted,
    /// An answer was refused, for this reason, and could not be asked for again.
    Invalid(String),
    /// The program set the prompt up wrongly.
    Setup(String),
    /// The system refused something.
    Io(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("cancelled"),
            Self::Interrupted => f.write_str("interrupted"),
            Self::EndOfInput => f.write_str("the input has ended"),
            Self::NoTerminal => f.write_str("there is no terminal to ask on"),
            Self::TimedOut => f.write_str("no answer came in time"),
            Self::Aborted => f.write_str("the question was withdrawn"),
            Self::Invalid(reason) => write!(f, "invalid answer: {reason}"),
            Self::Setup(fault) => write!(f, "wrong prompt set-up: {fault}"),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if crate::sys::is_hang_up(&error) { Self::EndOfInput } else { Self::Io(error) }
    }
}
