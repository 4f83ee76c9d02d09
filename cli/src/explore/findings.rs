//! The faults that have been met: told apart, saved and reported.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use ttyproof_script::Input;
use ttyproof_vterm::Size;

use super::confirm::{CONFIRMATIONS, Case, make_case, patience};
use super::progress::Progress;
use super::trial::{Fault, FaultKind};
use super::{Expedition, Options, inputs};
use crate::{Problem, counted, save, shown};

/// The most causes that are followed up.
const MAX_FINDINGS: usize = 50;
/// How many runs that end in one cause are replayed, while it does not come back.
const MAX_ATTEMPTS: usize = 3;

/// A run that has ended in a fault.
pub(super) struct Lead {
    pub(super) fault: Fault,
    pub(super) inputs: Vec<Input>,
    /// Shorter ways that may end in it too.
    pub(super) guesses: Vec<Vec<Input>>,
    pub(super) size: Size,
    pub(super) slowest: Duration,
    /// Of the whole search.
    pub(super) inputs_before: u64,
}

pub(super) struct Finding {
    pub(super) fault: Fault,
    pub(super) case: Case,
    pub(super) path: PathBuf,
    /// It is confirmed, or Ctrl+C came before it could be.
    pub(super) counts: bool,
    attempts: usize,
}

pub(super) struct Findings<'a> {
    expedition: &'a Expedition,
    options: &'a Options,
    progress: &'a Progress,
    pub(super) all: Vec<Finding>,
    patience: Option<Duration>,
}

impl<'a> Findings<'a> {
    pub(super) fn new(
        expedition: &'a Expedition,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Self {
        Self { expedition, options, progress, all: Vec::new(), patience: None }
    }

    fn counted(&self) -> impl Iterator<Item = &Finding> {
        self.all.iter().filter(|it| it.counts)
    }

    pub(super) fn has_any(&self) -> bool {
        self.counted().next().is_some()
    }

    pub(super) fn count(&self) -> String {
        counted(self.counted().count(), "finding")
    }

    /// Once a hang is known, the search does not sit out the full timeout again.
    pub(super) fn patience(&self) -> Option<Duration> {
        self.patience
    }

    /// Shrinks, confirms and saves it, unless its cause is known. True if it is a new finding.
    pub(super) fn pursue(&mut self, lead: Lead) -> Result<bool, Problem> {
        let known = self.all.iter().position(|it| it.fault == lead.fault);
        let is_settled = |it: &Finding| it.counts || it.attempts >= MAX_ATTEMPTS;
        if known.map_or(self.all.len() >= MAX_FINDINGS, |at| is_settled(&self.all[at])) {
            return Ok(false);
        }
        let case = make_case(self.expedition, &lead, self.progress);
        let counts = case.is_confirmed() || self.expedition.is_interrupted();
        let earlier = known.map(|at| self.all.remove(at));
        let attempts = earlier.as_ref().map_or(0, |it| it.attempts) + 1;
        let path = match earlier {
            Some(earlier) if !counts && earlier.case.failures.len() >= case.failures.len() => {
                self.all.push(Finding { attempts, ..earlier });
                return Ok(false);
            }
            Some(earlier) if !counts => earlier.path,
            _ => {
                earlier.into_iter().for_each(|it| _ = std::fs::remove_file(it.path));
                self.next_path(counts)
            }
        };
        save(&path, &case.script)?;
        let finding = Finding { fault: lead.fault.clone(), case, path, counts, attempts };
        if counts {
            self.patience =
                self.patience.or((lead.fault.kind == FaultKind::Hang).then(|| patience(&lead)));
            self.progress.say(&self.describe(&finding, lead.inputs_before));
        }
        self.all.push(finding);
        Ok(counts)
    }

    /// What is not confirmed gets the ending that `ttyproof run` passes over.
    fn next_path(&self, counts: bool) -> PathBuf {
        let first = &self.options.output;
        if counts && !self.has_any() {
            return first.clone();
        }
        let stem = first.file_stem().unwrap_or_default().to_string_lossy();
        let name = |number: usize| match counts {
            true => format!("{stem}-{}.proof", number + 2),
            false => format!("{stem}-unconfirmed-{}.steps", number + 1),
        };
        let is_free = |path: &PathBuf| {
            !self.all.iter().any(|it| it.path == *path)
                && (self.options.force || path.symlink_metadata().is_err())
        };
        (0..).map(|number| first.with_file_name(name(number))).find(is_free).unwrap_or_default()
    }

    fn describe(&self, finding: &Finding, inputs_before: u64) -> String {
        let Finding { fault, case, path, .. } = finding;
        let mut text = format!(
            "\nFOUND after {}: {}\n\n",
            counted(inputs_before as usize, "input"),
            fault.cause
        );
        let lines = inputs::lines(&case.inputs) + &fault.ending(&self.expedition.opening);
        text.extend(lines.lines().map(|line| format!("  {line}\n")));
        if let Some(error) = case.failures.first() {
            let details =
                error.to_string().split_once('\n').map(|it| it.1.to_owned()).unwrap_or_default();
            let is_refusal = ["Permission denied", "not permitted", "EACCES"]
                .iter()
                .any(|it| details.contains(it));
            text += details.trim_end();
            text += "\n\n";
            if is_refusal && self.expedition.opening.is_confined {
                text += "The program was confined, so that refusal may be ours.\n";
            }
        }
        text + &match case.is_confirmed() {
            true => format!(
                "Saved {}, which has failed {CONFIRMATIONS} times of {CONFIRMATIONS}.\n",
                shown(path)
            ),
            false => format!("Saved {} as it was at the interrupt, unconfirmed.\n", shown(path)),
        }
    }
}

/// The last lines of the output.
impl fmt::Display for Findings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Finding { fault, case, path, .. } in self.all.iter().filter(|it| !it.counts) {
            let (times, path) = (case.failures.len(), shown(path));
            writeln!(
                f,
                "unconfirmed: {path}: {}; it came back in {times} of {CONFIRMATIONS} replays",
                fault.cause
            )?;
        }
        self.counted()
            .try_for_each(|it| writeln!(f, "found: {}: {}", shown(&it.path), it.fault.cause))?;
        f.write_str(&self.count())
    }
}
