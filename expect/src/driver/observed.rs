//! What the test has learnt of the program's answer to the last input. If that answer is a crash,
//! this tells whether the test expected it.

use std::collections::VecDeque;

use ttyproof_vterm::{Found, Pattern, Screen};

/// Of each kind, only the latest are kept.
const KEPT: usize = 32;

#[derive(Default)]
pub(crate) struct Observed {
    pub(crate) matches: VecDeque<ScreenMatch>,
    /// The position in the stream up to which `expect` has matched.
    pub(crate) consumed: Option<u64>,
    /// `expect raw` has matched.
    pub(crate) has_raw_match: bool,
    /// What `check file` has found in the file that is standard error.
    pub(crate) in_errors: VecDeque<Pattern>,
    /// Screens of the ended program that a golden has matched, or that the test was handed.
    pub(crate) screens: VecDeque<Screen>,
    /// The test was handed all of the output, or has compared all of standard error.
    pub(crate) has_all_output: bool,
}

pub(crate) struct ScreenMatch {
    pub(crate) screen: Screen,
    pub(crate) found: Found,
    /// The bytes of output between the last input and this screen.
    pub(crate) output: usize,
}

pub(crate) fn keep<T>(list: &mut VecDeque<T>, item: T) {
    list.drain(..(list.len() + 1).saturating_sub(KEPT));
    list.push_back(item);
}
