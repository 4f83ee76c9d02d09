//! A statement that is parsed once its variables have values. So a value is never taken for syntax.

use std::cell::Cell;
use std::fmt;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{BLANKS, Values, is_name};

use super::effect::Effect;
use crate::block::{self, BlockKind};
use crate::variables::guess;

/// The text of a statement and of its block.
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    text: String,
    pub(super) kind: Option<BlockKind>,
    pub(super) effect: Effect,
    block: Vec<String>,
}

/// A mistake that has shown once the values were in.
#[derive(Debug)]
pub(crate) struct Unresolved {
    /// The part of the line that the error's offset counts in.
    pub(crate) text: String,
    /// The index in the block, unless it is in the statement's own line.
    pub(crate) row: Option<usize>,
    pub(crate) error: Error,
}

impl Unresolved {
    pub(crate) fn new(text: &str, row: Option<usize>, error: Error) -> Self {
        Self { text: text.to_owned(), row, error }
    }
}

impl Template {
    pub(super) fn new(text: &str, kind: Option<BlockKind>, effect: Effect) -> Self {
        Self { text: text.to_owned(), kind, effect, block: Vec::new() }
    }

    pub(super) fn attach(&mut self, lines: &[&str]) {
        self.block = lines.iter().map(|line| line.trim_start_matches(BLANKS).to_owned()).collect();
    }

    /// What follows the statement's name, if it has this one.
    pub(crate) fn arguments_of(&self, name: &str) -> Option<&str> {
        let (own, rest) = self.text.split_once(BLANKS)?;
        own.eq_ignore_ascii_case(name).then(|| rest.trim_start())
    }

    /// The first `${NAME}` of its line that is no variable.
    pub(crate) fn undeclared(&self, values: &dyn Values) -> Option<&str> {
        let names = self.text.split("${").skip(1).filter_map(|it| Some(it.split_once('}')?.0));
        names.filter(|it| is_name(it)).find(|it| values.value(it).is_ok_and(|it| it.is_none()))
    }

    /// `parse` takes the text and the block.
    pub(super) fn resolve<T>(
        &self,
        parse: impl FnOnce(&str, &[&str]) -> Result<T, (Option<usize>, Error)>,
    ) -> Result<T, Unresolved> {
        let block: Vec<_> = self.block.iter().map(String::as_str).collect();
        parse(&self.text, &block).map_err(|(row, error)| {
            Unresolved::new(row.map_or(&self.text, |row| &self.block[row]), row, error)
        })
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        block::print(f, self.block.iter().cloned())
    }
}

/// Notes whether a name stands where a variable could.
#[derive(Debug, Default)]
pub(super) struct VariableDetector(Cell<bool>);

impl VariableDetector {
    pub(super) fn has_seen_a_name(&self) -> bool {
        self.0.get()
    }
}

impl Values for VariableDetector {
    fn value(&self, name: &str) -> Result<Option<&str>, Error> {
        self.0.set(true);
        Ok(Some(guess(name)))
    }
}
