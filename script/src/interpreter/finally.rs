//! `finally`: statements that are kept for the end of the test.

use std::sync::Arc;

use ttyproof_expect::host::{self, Place};
use ttyproof_expect::{Error, ErrorKind, Result};

use super::{Halt, Interpreter};
use crate::context::Collecting;
use crate::document::Document;
use crate::statements::{Effect, MAX_FINALLY, Scope, Statement, TOO_MANY_FINALLY};
use crate::tree::Line;
use crate::variables::Variables;

/// A statement, with all that it meant in its own line.
#[derive(Debug)]
pub(super) struct Deferred {
    statement: Statement,
    line: u32,
    open: Vec<Arc<Document>>,
    variables: Variables,
    terminal: String,
}

impl Interpreter {
    pub(super) fn defer(&mut self, statement: &Statement, line: u32, place: &Place) -> Result<()> {
        if self.deferred.len() == MAX_FINALLY {
            return Err(place.error(ErrorKind::Invalid, TOO_MANY_FINALLY));
        }
        self.deferred.push_back(Deferred {
            statement: statement.clone(),
            line,
            open: self.open.clone(),
            variables: self.context.variables.clone(),
            terminal: self.context.terminals.name().to_owned(),
        });
        Ok(())
    }

    /// Takes the `finally`s among the lines that a failure has cut off, the failed one first. It
    /// stops where a line would have given them another program, folder or value.
    pub(super) fn defer_unreached(&mut self, lines: &[Line]) {
        for (index, Line { statement, number, .. }) in lines.iter().enumerate() {
            match (statement, statement.effect()) {
                _ if self.is_past_reach => return,
                (Statement::Finally(_), _) if index > 0 => drop(self.step(statement, *number)),
                // That file has told whether its own lines are in the way.
                (_, Effect::Includes) if index == 0 => {}
                (_, Effect::Captures) if statement.declared().is_none() => {}
                (_, effect) => self.is_past_reach = !keeps_meaning(effect),
            }
        }
    }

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

/// Whether the lines below mean the same without a statement that does this.
fn keeps_meaning(effect: Effect) -> bool {
    use Effect::*;
    matches!(
        effect,
        Nothing
            | ShapesDemo
            | Configures(Scope::Run)
            | SendsInput
            | Asserts
            | WritesFile
            | ChecksFile
            | RunsHelper
            | Defers
    )
}
