//! What a run prints: a line for each script, and on a terminal a progress line below them.

use std::env;
use std::io::{self, IsTerminal};
use std::path::Path;

use super::github;
use super::verdict::{Failure, Verdict};
use crate::{print, shown};

const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const BAR_WIDTH: usize = 20;

pub(super) struct Console {
    total: usize,
    repeat: u32,
    passed: usize,
    failed: usize,
    skipped: usize,
    is_live: bool,
    has_color: bool,
}

impl Console {
    pub(super) fn new(total: usize, repeat: u32) -> Self {
        let is_live =
            io::stdout().is_terminal() && env::var_os("TERM").is_some_and(|term| term != "dumb");
        let has_color = is_live && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { total, repeat, passed: 0, failed: 0, skipped: 0, is_live, has_color }
    }

    fn paint(&self, color: &str, text: &str) -> String {
        if self.has_color { format!("\x1b[{color}m{text}\x1b[m") } else { text.to_owned() }
    }

    /// Prints whole lines in the place of the progress line.
    fn say(&self, lines: &str) {
        print(format_args!("{}{lines}\n", if self.is_live { "\r\x1b[K" } else { "" }));
    }

    pub(super) fn show_progress(&self) {
        if self.is_live {
            let done = self.passed + self.failed + self.skipped;
            let bar = "=".repeat(BAR_WIDTH * done / self.total.max(1));
            print(format_args!("[{bar:BAR_WIDTH$}] {done}/{}", self.total));
        }
    }

    pub(super) fn add(&mut self, verdict: &Verdict) {
        let notes = [
            verdict.skip.clone(),
            (verdict.updated > 0).then(|| {
                format!(
                    "updated {} screen{}",
                    verdict.updated,
                    if verdict.updated == 1 { "" } else { "s" }
                )
            }),
            (self.repeat > 1).then(|| format!("run {} of {}", verdict.runs, self.repeat)),
            verdict.weakness.map(|weakness| weakness.to_string()),
        ];
        let notes: String = notes
            .into_iter()
            .flatten()
            .chain(verdict.remarks.clone())
            .map(|note| format!(" ({note})"))
            .collect();
        let (count, color, word) = match verdict.failure {
            None if verdict.skip.is_some() => (&mut self.skipped, YELLOW, "SKIP"),
            None => (&mut self.passed, GREEN, "PASS"),
            Some(_) => (&mut self.failed, RED, "FAIL"),
        };
        *count += 1;
        let mut text = format!(
            "{} {:7.3}s {}{notes}",
            self.paint(color, word),
            verdict.duration.as_secs_f64(),
            verdict.name
        );
        if let Some(Failure { file, line, message }) = &verdict.failure {
            let colored = |line: &str| match line.chars().next() {
                Some('-') => self.paint(RED, line),
                Some('+') => self.paint(GREEN, line),
                _ => line.to_owned(),
            };
            text +=
                &format!("\n\n{}\n", message.lines().map(colored).collect::<Vec<_>>().join("\n"));
            if github::is_running() {
                text = github::annotated(&text, file, *line, message);
            }
        }
        self.say(&text);
        self.show_progress();
    }

    pub(super) fn finish(&self, verdicts: &[Verdict], page: Option<&Path>) {
        let failed = verdicts.iter().filter(|verdict| verdict.failure.is_some() && self.total > 1);
        let mut lines: Vec<_> = failed.map(|verdict| format!("failed: {}", verdict.name)).collect();
        if verdicts.len() < self.total {
            lines.push(format!(
                "interrupted: {} of {} scripts did not start",
                self.total - verdicts.len(),
                self.total
            ));
        }
        lines.extend(page.map(|page| format!("report: {}", shown(page))));
        let mut totals = format!("{} passed, {} failed", self.passed, self.failed);
        totals.extend((self.skipped > 0).then(|| format!(", {} skipped", self.skipped)));
        lines.push(self.paint(if self.failed == 0 { GREEN } else { RED }, &totals));
        self.say(&lines.join("\n"));
    }
}
