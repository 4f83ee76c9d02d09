use std::fmt;

use ttyproof_vterm::Golden;

use crate::statements::Statement;

/// The one syntax tree, which is parsed, printed, run, recorded and exported. Its printed form
/// parses to the same statements.
#[derive(Clone, Debug, Default)]
pub struct Script {
    /// In order.
    pub lines: Vec<Line>,
}

/// A statement, and where it stands.
#[derive(Clone, Debug)]
pub struct Line {
    /// From 1.
    pub number: u32,
    /// What it says.
    pub statement: Statement,
    /// The numbers of the lines that hold its block.
    pub block: Vec<u32>,
}

impl Line {
    /// The golden of a `screen` statement.
    pub fn golden(&self) -> Option<&Golden> {
        if let Statement::Screen(snapshot) = self.statement.innermost() {
            snapshot.golden.as_ref()
        } else {
            None
        }
    }
}

impl Script {
    /// Without their places.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.lines.iter().map(|line| &line.statement)
    }
}

/// Numbers the lines as they would be printed.
impl FromIterator<Statement> for Script {
    fn from_iter<I: IntoIterator<Item = Statement>>(statements: I) -> Self {
        let mut next = 1;
        let line = |statement: Statement| {
            let number = next;
            next += statement.to_string().split('\n').count() as u32;
            Line { number, statement, block: (number + 1..next).collect() }
        };
        Self { lines: statements.into_iter().map(line).collect() }
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.statements().try_for_each(|statement| writeln!(f, "{statement}"))
    }
}
