//! One thing that the fuzzer does to a program.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ttyproof_expect::Mouse;
use ttyproof_script::{self as script, Answer, Document, Endpoint, HttpStep, Statement};
use ttyproof_vterm::{KeyPress, Size};

/// Each is the statement of that name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    Type(String),
    Press(Vec<KeyPress>),
    Paste(String),
    SendNow(Vec<u8>),
    Mouse(Mouse),
    Focus(bool),
    Resize(Size),
    Advance(Duration),
    /// Changes what the mock server is going to reply.
    Route(Arc<(Endpoint, Answer)>),
    /// Starts the program again, so that its first requests get such a reply.
    Spawn(Vec<String>),
}

impl Input {
    /// Whether it takes longer than a run in real time can afford.
    pub(crate) fn needs_clock(&self) -> bool {
        match self {
            Self::Route(route) => route.1.after >= Some(Duration::from_secs(1)),
            other => matches!(other, Self::Advance(_)),
        }
    }
}

impl From<Input> for Statement {
    fn from(input: Input) -> Self {
        Self::from(match input {
            Input::Type(text) => script::Input::Type(text),
            Input::Press(keys) => script::Input::Press(keys),
            Input::Paste(text) => script::Input::Paste(text),
            Input::SendNow(bytes) => script::Input::SendNow(bytes),
            Input::Mouse(mouse) => script::Input::Mouse(mouse),
            Input::Focus(has_it) => script::Input::Focus(has_it),
            Input::Resize(size) => script::Input::Resize(size),
            Input::Advance(time) => script::Input::Advance(time),
            Input::Route(route) => {
                let (endpoint, answer) = Arc::unwrap_or_clone(route);
                return with_variables(Self::Http(HttpStep::Route(endpoint, answer)));
            }
            Input::Spawn(words) => return with_variables(Self::Spawn(words)),
        })
    }
}

/// What comes from a plan has marks for values such as `${server}`. Its text has their names.
fn with_variables(statement: Statement) -> Statement {
    let parsed = Document::parse("".as_ref(), statement.to_string().into()).ok();
    parsed.and_then(|it| it.script.statements().next().cloned()).unwrap_or(statement)
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Statement::from(self.clone()).fmt(f)
    }
}
