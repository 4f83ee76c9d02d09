//! What the generators and the selection know when they choose an action.

use ttyproof_vterm::{Screen, Size};

use crate::alphabet::Alphabet;
use crate::corpus::Corpus;
use crate::dictionary::Dictionary;
use crate::hints::Hints;
use crate::history::Location;
use crate::inputs::Action;

/// The most inputs of a repetition.
pub(crate) const LONGEST_BURST: usize = 200;

/// All that a choice depends on.
pub(crate) struct Context<'a> {
    pub(crate) alphabet: &'a Alphabet,
    /// An empty one, without guidance.
    pub(crate) corpus: &'a Corpus,
    pub(crate) location: Location,
    pub(crate) is_guided: bool,
    pub(crate) screen: &'a Screen,
    pub(crate) first_size: Size,
    pub(crate) hints: &'a Hints,
    pub(crate) actions: &'a [Action],
    /// Those that this run has entered.
    pub(crate) lines: &'a [String],
    pub(crate) typed: &'a str,
    pub(crate) field_length: Option<usize>,
    pub(crate) reads_lines: bool,
    pub(crate) has_timers: bool,
}

impl Context<'_> {
    pub(crate) fn dictionary(&self) -> &Dictionary {
        &self.corpus.feedback.dictionary
    }
}
