//! Regexes, which may contain variables.

use std::fmt::Display;

use ttyproof_script::Piece;
use ttyproof_vterm::Pattern;

use super::{Exporter, word};
use crate::text::Declarations;
use crate::to_tcl_regex::{length_of_match, translate};

/// Stands for a value while a regex is translated. It comes out in one piece only where a value is
/// plain text too: not in a class, nor where letter case is ignored.
fn stand_in(index: usize) -> String {
    format!("\u{f8ff}value{index}\u{f8ff}")
}

impl Exporter {
    fn source(&self, pattern: &Pattern) -> String {
        let source = |(index, piece)| match piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Variable(_) => stand_in(index),
        };
        self.pieces(pattern.as_str()).into_iter().enumerate().map(source).collect()
    }

    /// A word with the expression in Tcl's terms. If there is none, the step is left unchecked.
    pub(super) fn regex(&mut self, pattern: &Pattern, step: impl Display) -> Option<String> {
        let regex = self.translated(pattern);
        if regex.is_none() {
            self.unchecked(step);
        }
        regex
    }

    fn translated(&mut self, pattern: &Pattern) -> Option<String> {
        // Its braces pair up.
        let regex = translate(&self.source(pattern), &mut self.classes)?;
        let mut values = String::new();
        for (index, piece) in self.pieces(pattern.as_str()).into_iter().enumerate() {
            let Piece::Variable(name) = piece else { continue };
            let mark = translate(&stand_in(index), &mut self.classes)?;
            values += &regex.contains(&mark).then(|| format!(" {{{mark}}} {}", word(name)))?;
        }
        Some(match values.is_empty() {
            true => format!("{{{regex}}}"),
            false => format!("[with_values {{{regex}}}{values}]"),
        })
    }

    /// For a message.
    pub(super) fn named(&self, pattern: &Pattern) -> String {
        word(self.shown(&pattern.to_string()))
    }

    pub(super) fn expect_regex(&mut self, pattern: &Pattern, step: impl Display) {
        let Some(regex) = self.regex(pattern, step) else { return };
        let length = length_of_match(&self.source(pattern)).unwrap_or_else(|| {
            self.unchecked(format_args!("where the match of {pattern} ends"));
            "shortest"
        });
        self.line(format!("next_re {} {length} {regex}", self.named(pattern)));
    }
}
