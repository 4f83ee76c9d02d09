//! `file`, `run` and the checks of files.

use ttyproof_script::FileStep;
use ttyproof_vterm::Pattern;

use super::{Exporter, word};
use crate::text::NO_BLOCK;

const MASK: char = '▒';

impl Exporter {
    pub(super) fn file_step(&mut self, step: &FileStep) -> Result<(), &'static str> {
        let line = match step {
            FileStep::File(path, rows) => {
                format!("write_file {}", self.words([path, &FileStep::contents(rows)]))
            }
            FileStep::Run(words) => format!("run {}", self.words(words)),
            FileStep::CheckAbsent(path) => format!("check_no_file {}", self.word(path)),
            FileStep::CheckText(_, None) => format!("fail {}", word(NO_BLOCK)),
            FileStep::CheckText(path, Some(text)) if text.to_string().contains(MASK) => {
                self.unchecked(format_args!("the masked text of {path}"));
                self.check_file(path, None)
            }
            FileStep::CheckText(path, Some(text)) => {
                self.check_file(path, Some(format!("is_text {}", word(text.lines().join("\n")))))
            }
            FileStep::CheckPattern(path, pattern) => {
                let test = self.search(pattern, step);
                self.check_file(path, test)
            }
            other => return self.unsupported(other.clone()),
        };
        self.line(line);
        Ok(())
    }

    fn check_file(&self, path: &str, test: Option<String>) -> String {
        format!("check_file {} {}", self.word(path), test.as_deref().unwrap_or("is_any_text"))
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
