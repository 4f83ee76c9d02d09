//! The end of a test: runs the statements that `finally` has kept.

use ttyproof_expect::{Error, ErrorKind, Result, host};

use crate::context::Collecting;
use crate::deferred::Deferred;
use crate::interpreter::{Halt, Interpreter};
use crate::statements::Effect;

impl Interpreter {
    /// Runs all that are kept, in order. The first failure is the one reported, and names the others.
    pub(crate) fn run_deferred(&mut self, earlier: Option<Error>) -> Result<()> {
        let (mut failure, open) = (earlier, self.open.clone());
        while let Some(deferred) = self.deferred.pop_front() {
            let Err(error) = self.run_one(deferred) else { continue };
            let remark = format!(
                "`finally` has failed too: {}: {}",
                host::place_of(&error),
                error.summary()
            );
            failure = Some(match failure {
                Some(first) if error.kind() == ErrorKind::Interrupted => first,
                Some(first) => host::with_remark(first, &remark),
                None => error,
            });
        }
        self.open = open;
        failure.map_or(Ok(()), Err)
    }

    fn run_one(&mut self, deferred: Deferred) -> Result<()> {
        let Deferred { statement, line, open, variables, terminal } = deferred;
        let place = open[open.len() - 1].place(line);
        (self.open, self.context.variables) = (open, variables);
        if self.context.terminals.name() != terminal {
            self.context.switch_to(&terminal, &place)?;
        }
        // A key to quit with is of no use to a program that has ended.
        if statement.effect() == Effect::SendsInput {
            self.context.catch_up(&place)?;
            if self.session().is_none_or(|it| !it.is_alive()) {
                return Ok(());
            }
        }
        self.step(&statement, line).map(drop)
    }

    /// The same, after the script's own lines. A test that has halted has no failure to add to.
    pub(crate) fn conclude(&mut self, ran: Result<Option<Halt>>) -> Result<Option<Halt>> {
        if !matches!(ran, Ok(None)) {
            self.context.collects = Collecting::No;
        }
        match (ran.clone(), self.run_deferred(ran.err())) {
            (Ok(Some(halt)), _) => Ok(Some(halt)),
            (_, outcome) => outcome.map(|()| None),
        }
    }

    pub(crate) fn has_deferred(&self) -> bool {
        !self.deferred.is_empty()
    }
}
