use std::convert::Infallible;
use std::fmt;

/// Text that does not parse, input that a terminal cannot send, or an emulator that broke down.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    offset: usize,
}

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), offset: 0 }
    }

    /// Moves the place on, for an error that came from a part of a longer text.
    #[doc(hidden)]
    pub fn shifted(mut self, bytes: usize) -> Self {
        self.offset += bytes;
        self
    }

    /// Where the fault is in the text that was parsed, in bytes.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}
