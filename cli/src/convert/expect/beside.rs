//! Checks of text that Tcl has whole, and the files and helpers that go with them.

use ttyproof_script::FileStep;
use ttyproof_vterm::Pattern;

use super::{Exporter, word};
use crate::convert::subject::NO_BLOCK;

const MASK: char = '▒';

impl Exporter {
    pub(super) fn beside(&mut self, beside: &FileStep) {
        let (path, wish) = match beside {
            FileStep::File(path, rows) => {
                return self
                    .line(format!("write_file {}", self.words([path, &FileStep::contents(rows)])));
            }
            FileStep::Run(words) => return self.line(format!("run {}", self.words(words))),
            FileStep::CheckAbsent(path) => {
                return self.line(format!("check_no_file {}", self.word(path)));
            }
            FileStep::CheckText(_, None) => return self.line(format!("fail {}", word(NO_BLOCK))),
            FileStep::CheckText(path, Some(text)) if text.to_string().contains(MASK) => {
                self.unchecked(format_args!("the masked text of {path}"));
                (path, None)
            }
            FileStep::CheckText(path, Some(text)) => {
                (path, Some(format!("is_text {}", word(text.lines().join("\n")))))
            }
            FileStep::CheckPattern(path, pattern) => (path, self.search(pattern, beside)),
        };
        let wish = wish.as_deref().unwrap_or("is_any_text");
        self.line(format!("check_file {} {wish}", self.word(path)));
    }

    /// The start of a command that tells whether a text has the pattern.
    pub(super) fn search(
        &mut self,
        pattern: &Pattern,
        step: impl std::fmt::Display,
    ) -> Option<String> {
        Some(match pattern.as_regex() {
            Some(_) => format!("has_match {}", self.regex(pattern, step)?),
            None => format!("has_text [list {}]", self.spellings(pattern.as_str())),
        })
    }
}
