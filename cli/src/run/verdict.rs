//! The result of one test.

use std::collections::HashSet;
use std::time::Duration;

use ttyproof_expect::Warning;
use ttyproof_expect::host::{self, Place, Weakness};
use ttyproof_script::{Inputs, Outcome, ScriptError, Test};

use crate::shown;

#[derive(Default)]
pub(super) struct Verdict {
    /// The test's place in the run, from 0.
    pub(super) number: usize,
    pub(super) name: String,
    /// Where the variant starts in the name.
    pub(super) variant_start: usize,
    pub(super) duration: Duration,
    pub(super) failure: Option<Failure>,
    pub(super) is_unreadable: bool,
    /// Why it was skipped.
    pub(super) skip: Option<String>,
    pub(super) weakness: Option<Weakness>,
    pub(super) updated: usize,
    /// For each block that it has stored, what has changed.
    pub(super) changes: Vec<String>,
    /// How many new goldens it has left for review.
    pub(super) pending: usize,
    pub(super) inputs: Inputs,
    pub(super) runs: u32,
    pub(super) remarks: Vec<String>,
    /// On the daemons that its runs have left.
    pub(super) notes: Vec<String>,
    /// Of all its runs, each once.
    pub(super) warnings: Vec<Warning>,
}

#[derive(Default)]
pub(super) struct Failure {
    /// The script, or a file that it includes.
    pub(super) file: String,
    /// 0 if it is not in one line.
    pub(super) line: u32,
    pub(super) message: String,
    /// The part of the message that compares with a golden.
    pub(super) diff: Option<String>,
}

pub(super) fn name_of(test: &Test) -> String {
    format!("{}{}", shown(&test.script.path), test.variant)
}

impl Verdict {
    pub(super) fn new(number: usize, test: &Test) -> Self {
        let name = name_of(test);
        let variant_start = name.len() - test.variant.to_string().len();
        Self { number, name, variant_start, ..Self::default() }
    }

    /// Skips, for the tests that an interrupted run has left without a verdict.
    pub(super) fn of_unstarted(tests: &[Test], ended: &[Self]) -> Vec<Self> {
        let ended: HashSet<_> = ended.iter().map(|it| it.number).collect();
        let skip = || Some("did not start, since the run was interrupted".to_owned());
        let left = tests.iter().enumerate().filter(|(number, _)| !ended.contains(number));
        left.map(|(number, test)| Self { skip: skip(), ..Self::new(number, test) }).collect()
    }

    /// Stands for a whole run that could not start.
    pub(super) fn of_refused_run(message: String) -> Self {
        let failure = Some(Failure { message, ..Failure::default() });
        Self { name: "ttyproof run".to_owned(), failure, is_unreadable: true, ..Self::default() }
    }

    /// The name without the variant.
    pub(super) fn script(&self) -> &str {
        &self.name[..self.variant_start]
    }

    /// The script, or the included file, that a place is in.
    pub(super) fn file_of(&self, place: &Place) -> String {
        match place {
            Place::Script(file, _) => file.to_string(),
            Place::Code(_) => self.script().to_owned(),
        }
    }

    /// Takes in one run.
    pub(super) fn add(&mut self, outcome: Outcome) {
        self.skip = outcome.skip().filter(|_| outcome.error.is_none()).map(str::to_owned);
        self.failure = outcome.error.map(|error| Failure {
            file: self.file_of(host::place_of(&error)),
            line: error.line(),
            message: error.to_string(),
            diff: host::diff_of(&error).map(str::to_owned),
        });
        self.weakness = self.weakness.max(outcome.weakness);
        self.changes.extend(outcome.changes);
        self.inputs = outcome.inputs;
        self.remarks.extend(outcome.remarks);
        self.notes.extend(outcome.notes);
        for warning in outcome.warnings {
            if !self.warnings.iter().any(|known| known.to_string() == warning.to_string()) {
                self.warnings.push(warning);
            }
        }
        (self.updated, self.runs) = (self.updated + outcome.updated, self.runs + 1);
    }

    pub(super) fn refuse(&mut self, error: &ScriptError) {
        let (file, line, message) = (error.file.clone(), error.line, error.to_string());
        (self.failure, self.is_unreadable) =
            (Some(Failure { file, line, message, diff: None }), true);
        (self.skip, self.runs) = (None, self.runs + 1);
    }
}
