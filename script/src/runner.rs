//! Runs a whole script.

use ttyproof_expect::Error;
use ttyproof_expect::host::{self, Weakness};
use ttyproof_trace::Secrets;
use ttyproof_vterm::Screen;

use crate::file::ScriptFile;
use crate::interpreter::Interpreter;
use crate::stage::Options;

/// Runs and updates scripts.
#[derive(Clone, Debug, Default)]
pub struct Runner {
    /// For each of them.
    pub options: Options,
}

/// How a run went.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The first failure, which ended the run.
    pub error: Option<Error>,
    /// The weakest way in which a program was waited for.
    pub weakness: Option<Weakness>,
    /// From [`Runner::collect`]: the index of each `screen` line that did not hold, and what was there.
    pub mismatches: Vec<(usize, Screen)>,
    /// Whether collecting stopped at the last of those, since a replay would go on differently.
    pub is_cut_short: bool,
    /// What the user should know about the screens that were taken.
    pub remarks: Vec<String>,
    /// From [`Runner::update`]: how many goldens were written.
    pub updated: usize,
    /// Those of the script. They are hidden in `error`, but not all in `mismatches`.
    pub secrets: Secrets,
}

impl Runner {
    /// Runs to the end, or to the first failure.
    pub fn run(&self, file: &ScriptFile) -> Outcome {
        self.execute(file, Interpreter::new(self.options.clone(), &file.path))
    }

    /// The same, but a screen that differs from its golden is taken at rest, and noted.
    pub fn collect(&self, file: &ScriptFile) -> Outcome {
        let mut interpreter = Interpreter::new(self.options.clone(), &file.path);
        interpreter.collect_screens();
        self.execute(file, interpreter)
    }

    fn execute(&self, file: &ScriptFile, mut interpreter: Interpreter) -> Outcome {
        let mut outcome = Outcome::default();
        let result = interpreter.learn_secrets(&file.script).and_then(|()| {
            for (index, line) in file.script.lines.iter().enumerate() {
                let Some(taken) = interpreter.step(&line.statement, line.number)? else { continue };
                let remark = || {
                    format!(
                        "the screen at line {} never rests, so its first settled frame is stored",
                        line.number
                    )
                };
                outcome.remarks.extend(taken.never_rests.then(remark));
                outcome.mismatches.push((index, taken.screen));
                if taken.is_last {
                    outcome.is_cut_short = true;
                    break;
                }
            }
            Ok(())
        });
        outcome.weakness = interpreter.weakness();
        outcome.secrets = interpreter.secrets().clone();
        drop(interpreter);
        self.conclude(outcome, result.err())
    }

    pub(crate) fn conclude(&self, outcome: Outcome, error: Option<Error>) -> Outcome {
        let error = error.map(|error| host::redact(error, &outcome.secrets));
        if let Some(tracer) = &self.options.hooks.tracer {
            tracer.edit(|trace| trace.failure = error.as_ref().map(Into::into));
        }
        Outcome { error, ..outcome }
    }
}
