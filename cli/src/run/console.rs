//! What a run prints: a line for each test, and on a terminal a progress line below them.

use std::path::Path;
use std::time::Duration;

use ttyproof_script::review;

use super::progress::Progress;
use super::totals::Totals;
use super::verdict::Verdict;
use super::{Options, github, json};
use crate::paint::{GREEN, Painter, RED, YELLOW};
use crate::status_line::{self, ERASE_LINE};
use crate::{counted, print, shown, tell};

pub(super) struct Console {
    pub(super) totals: Totals,
    repeat: u32,
    is_json: bool,
    /// Only on a terminal.
    progress: Option<Progress>,
    painter: Painter,
}

impl Console {
    pub(super) fn new(planned: usize, options: &Options) -> Self {
        let is_live = !options.json && status_line::is_wanted();
        let totals = Totals { planned, ..Totals::default() };
        Self {
            totals,
            repeat: options.repeat,
            is_json: options.json,
            progress: is_live.then(Progress::start),
            painter: Painter::new(is_live),
        }
    }

    fn paint(&self, color: &str, text: &str) -> String {
        self.painter.paint(color, text)
    }

    /// Prints whole lines in the place of the progress line.
    fn say(&self, lines: &str) {
        print(format_args!("{}{lines}\n", if self.progress.is_some() { ERASE_LINE } else { "" }));
    }

    /// How soon the progress line has to be shown again, if there is one.
    pub(super) fn patience(&self) -> Option<Duration> {
        self.progress.as_ref().map(Progress::patience)
    }

    pub(super) fn show_progress(&self) {
        if let Some(progress) = &self.progress {
            print(format_args!("{ERASE_LINE}{}", progress.line(&self.totals)));
        }
    }

    pub(super) fn begin(&mut self, test: usize, name: String) {
        if let Some(progress) = &mut self.progress {
            progress.begin(test, name);
        }
    }

    /// The test runs no more, though its verdict may have to wait for others.
    pub(super) fn end(&mut self, test: usize) {
        self.progress.iter_mut().for_each(|progress| progress.end(test));
    }

    pub(super) fn add(&mut self, verdict: &Verdict) {
        self.end(verdict.number);
        self.totals.add(verdict);
        if self.is_json {
            return self.say(&json::result(verdict).to_string());
        }
        let notes = [
            verdict.skip.clone(),
            (verdict.updated > 0)
                .then(|| format!("updated {}", counted(verdict.updated, "screen"))),
            (self.repeat > 1).then(|| format!("run {} of {}", verdict.runs, self.repeat)),
            verdict.weakness.map(|weakness| weakness.to_string()),
        ];
        let notes: String = notes
            .into_iter()
            .flatten()
            .chain(verdict.remarks.clone())
            .map(|note| format!(" ({note})"))
            .collect();
        let word = match verdict.failure {
            None if verdict.skip.is_some() => self.paint(YELLOW, "SKIP"),
            None => self.paint(GREEN, "PASS"),
            Some(_) => self.paint(RED, "FAIL"),
        };
        let mut text = format!("{word} {}{notes}", timed(verdict));
        for warning in &verdict.warnings {
            text += &format!("\n  {}", self.paint(YELLOW, &warning.to_string()));
        }
        text.extend(verdict.notes.iter().map(|note| format!("\n  note: {note}")));
        text.extend(verdict.changes.iter().map(|it| format!("\n{}", self.painter.diff(it))));
        if let Some(failure) = &verdict.failure {
            text += &format!("\n\n{}\n", self.painter.diff(&failure.message));
        }
        if github::is_running() && (verdict.failure.is_some() || !verdict.warnings.is_empty()) {
            text = github::annotated(&text, verdict);
        }
        self.say(&text);
    }

    /// The diff of a golden that is still awaited.
    pub(super) fn preview(&self, text: &str) {
        self.say(&format!("{} {}\n", self.paint(YELLOW, "WAIT"), self.painter.diff(text)));
    }

    pub(super) fn warn(&self, warning: &str) {
        self.progress.iter().for_each(|_| print(ERASE_LINE));
        tell(format_args!("warning: {warning}"));
    }

    pub(super) fn finish(&self, verdicts: &[Verdict], slowest: &[&Verdict], page: Option<&Path>) {
        let totals = &self.totals;
        if self.is_json {
            return totals.interruption().into_iter().for_each(tell);
        }
        let slowest = slowest.iter().filter(|_| self.progress.is_some());
        let mut lines: Vec<_> = slowest.map(|it| format!("slow: {}", timed(it))).collect();
        let failed = verdicts.iter().filter(|it| it.failure.is_some() && totals.planned > 1);
        lines.extend(failed.map(|verdict| format!("failed: {}", verdict.name)));
        lines.extend(review::advice(verdicts.iter().map(|it| it.pending).sum()));
        lines.extend(totals.warnings());
        lines.extend(totals.interruption());
        lines.extend(page.map(|page| format!("report: {}", shown(page))));
        let color = match totals {
            Totals { failed: 1.., .. } => RED,
            Totals { passed: 0, skipped: 1.., .. } => YELLOW,
            _ => GREEN,
        };
        lines.push(self.paint(color, &totals.to_string()));
        self.say(&lines.join("\n"));
    }
}

fn timed(verdict: &Verdict) -> String {
    format!("{:7.3}s {}", verdict.duration.as_secs_f64(), verdict.name)
}
