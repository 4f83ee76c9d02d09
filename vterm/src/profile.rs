use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::syntax::{lookup, name_of};

/// The set of features that a terminal has, to test a program on an old terminal and on a new one.
///
/// ```
/// use ttyproof_vterm::{Engine, Profile, Size, Terminal};
///
/// let mut terminal = Terminal::new(Size::default(), Engine::default());
/// terminal.set_profile(Profile::Modern);
/// terminal.feed("\x1b[?2027h👩‍🚀".as_bytes());
/// assert_eq!(terminal.screen()?.cursor().position.col, 2);
/// # Ok::<(), ttyproof_vterm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// No kitty keyboard protocol, `modifyOtherKeys` or synchronized updates. It answers only a
    /// VT100's queries: primary device attributes, status and cursor position.
    Basic,
    /// xterm's features, with the kitty keyboard protocol and synchronized updates.
    #[default]
    Default,
    /// Also grapheme cluster widths (mode 2027), theme reports (2031) and resize reports (2048).
    Modern,
}

const PROFILES: [(&str, Profile); 3] =
    [("basic", Profile::Basic), ("default", Profile::Default), ("modern", Profile::Modern)];

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &PROFILES))
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        lookup("profile", word, &PROFILES)
            .map_err(|error| Error::new(format!("{error} (basic, default or modern)")))
    }
}
