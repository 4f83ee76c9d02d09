//! Warnings: why a test that passes may have checked less than it seems to.

use std::fmt;

use crate::error::{Error, ErrorKind, Place};

/// Says why a passing test may have checked less than it seems to, and what to write instead. In a
/// [strict](crate::Command::strict) test it is a failure.
#[derive(Clone, Debug)]
pub struct Warning {
    place: Place,
    message: String,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: message.into() }
    }

    /// The text, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the test or script that it is about.
    pub fn line(&self) -> u32 {
        self.place.line()
    }

    #[doc(hidden)]
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The failure that it is in a strict test.
    #[doc(hidden)]
    pub fn to_error(&self) -> Error {
        self.place.error(ErrorKind::Mismatch, as_failure(&self.message))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "warning: {}: {}", self.place, self.message)
    }
}

pub(crate) fn as_failure(message: &str) -> String {
    format!("a warning fails this strict test: {message}")
}
