//! Triage: bugs are deduplicated by their cause, shrunk, saved and reported.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use crate::campaign::Campaign;
use crate::inputs;
use crate::reproduce::{CONFIRMATIONS, Reproducer, make_reproducer, short_timeout};
use crate::target::{FailingRun, Fault, FaultKind};
use ttyproof_script::output::{Problem, counted, save, shown};

/// The most causes that are followed up.
const MAX_FINDINGS: usize = 50;
/// How many runs that end in one cause are replayed, while it does not come back.
const MAX_ATTEMPTS: usize = 3;

pub(crate) struct Finding {
    pub(crate) fault: Fault,
    pub(crate) reproducer: Reproducer,
    pub(crate) path: PathBuf,
    /// It is confirmed, or Ctrl+C came before it could be.
    pub(crate) counts: bool,
    attempts: usize,
}

pub(crate) struct Findings<'a> {
    campaign: &'a Campaign,
    pub(crate) all: Vec<Finding>,
    short_timeout: Option<Duration>,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(campaign: &'a Campaign) -> Self {
        Self { campaign, all: Vec::new(), short_timeout: None }
    }

    fn counted(&self) -> impl Iterator<Item = &Finding> {
        self.all.iter().filter(|it| it.counts)
    }

    pub(crate) fn has_any(&self) -> bool {
        self.counted().next().is_some()
    }

    pub(crate) fn count(&self) -> String {
        counted(self.counted().count(), "finding")
    }

    /// Once a hang is known, the search does not sit out the full timeout again.
    pub(crate) fn short_timeout(&self) -> Option<Duration> {
        self.short_timeout
    }

    /// Shrinks, confirms and saves it, unless its cause is known. True if it is a new finding.
    pub(crate) fn triage(&mut self, failing: FailingRun) -> Result<bool, Problem> {
        let known = self.all.iter().position(|it| it.fault == failing.fault);
        let is_settled = |it: &Finding| it.counts || it.attempts >= MAX_ATTEMPTS;
        if known.map_or(self.all.len() >= MAX_FINDINGS, |at| is_settled(&self.all[at])) {
            return Ok(false);
        }
        let reproducer = make_reproducer(self.campaign, &failing);
        let counts = reproducer.is_confirmed() || self.campaign.is_interrupted();
        let earlier = known.map(|at| self.all.remove(at));
        let attempts = earlier.as_ref().map_or(0, |it| it.attempts) + 1;
        let path = match earlier {
            Some(earlier)
                if !counts && earlier.reproducer.failures.len() >= reproducer.failures.len() =>
            {
                self.all.push(Finding { attempts, ..earlier });
                return Ok(false);
            }
            Some(earlier) if !counts => earlier.path,
            _ => {
                earlier.into_iter().for_each(|it| _ = std::fs::remove_file(it.path));
                self.next_path(counts)
            }
        };
        let finding = Finding { fault: failing.fault.clone(), reproducer, path, counts, attempts };
        if counts {
            self.short_timeout = self
                .short_timeout
                .or((failing.fault.kind == FaultKind::Hang).then(|| short_timeout(&failing)));
            self.campaign.progress.say(&self.describe(&finding, failing.inputs_before));
        }
        // It is printed first, so that a full disk does not lose it.
        self.save(&finding)?;
        self.all.push(finding);
        Ok(counts)
    }

    /// What is not confirmed gets the extension that `ttyproof run` skips.
    fn next_path(&self, counts: bool) -> PathBuf {
        let first = &self.campaign.options.output;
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
                && (self.campaign.options.force || path.symlink_metadata().is_err())
        };
        (0..).map(|number| first.with_file_name(name(number))).find(is_free).unwrap_or_default()
    }

    fn describe(&self, finding: &Finding, inputs_before: u64) -> String {
        let Finding { fault, reproducer, .. } = finding;
        let mut text = format!(
            "\nFOUND after {}: {}\n\n",
            counted(inputs_before as usize, "input"),
            fault.cause
        );
        let lines = inputs::lines(&reproducer.inputs) + &fault.ending(&self.campaign.preamble);
        text.extend(lines.lines().map(|line| format!("  {line}\n")));
        if let Some(error) = reproducer.failures.first() {
            let details =
                error.to_string().split_once('\n').map(|it| it.1.to_owned()).unwrap_or_default();
            text += details.trim_end();
            text += "\n\n";
        }
        text.trim_end_matches('\n').to_owned() + "\n"
    }

    fn save(&self, Finding { reproducer, path, counts, .. }: &Finding) -> Result<(), Problem> {
        let script = &reproducer.script;
        let lost = |_: &_| self.campaign.progress.say(&format!("This is its script:\n\n{script}"));
        save(path, script).inspect_err(lost)?;
        let path = shown(path);
        if *counts {
            self.campaign.progress.say(&match reproducer.is_confirmed() {
                true => format!(
                    "Saved {path}, which failed in {CONFIRMATIONS} of {CONFIRMATIONS} replays.\n"
                ),
                false => format!("Saved {path} as it was at the interrupt, unconfirmed.\n"),
            });
        }
        Ok(())
    }
}

/// The last lines of the output.
impl fmt::Display for Findings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Finding { fault, reproducer, path, .. } in self.all.iter().filter(|it| !it.counts) {
            let (times, path) = (reproducer.failures.len(), shown(path));
            let only = if reproducer.needs_clock {
                " on the virtual clock, and never in real time"
            } else {
                ""
            };
            writeln!(
                f,
                "unconfirmed: {path}: {}; it was reproduced in {times} of {CONFIRMATIONS} \
                 replays{only}",
                fault.cause
            )?;
        }
        self.counted()
            .try_for_each(|it| writeln!(f, "found: {}: {}", shown(&it.path), it.fault.cause))?;
        f.write_str(&self.count())
    }
}
