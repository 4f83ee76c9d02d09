//! Asks the person about one golden. Only this file uses the prompt library.

use std::io::{self, IsTerminal};

use ttyproof_prompts::{ActionMenu, Error, Flow};

use super::{Answer, Decision};
use crate::Problem;

/// Enter takes the first, so that is the one which changes nothing.
const CHOICES: [(char, &str, Answer); 6] = [
    ('s', "skip", Answer::One(Decision::Skip)),
    ('a', "accept", Answer::One(Decision::Accept)),
    ('r', "reject", Answer::One(Decision::Reject)),
    ('A', "accept all the rest", Answer::Rest(Decision::Accept)),
    ('R', "reject all the rest", Answer::Rest(Decision::Reject)),
    ('q', "quit", Answer::Quit),
];

pub(super) fn is_possible() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

pub(super) fn ask(can_accept: bool) -> Result<Answer, Problem> {
    let mut menu = ActionMenu::new("Store the new golden?").in_place();
    for (key, label, answer) in CHOICES {
        if can_accept || !matches!(answer, Answer::One(Decision::Accept)) {
            menu.add(key, label, move |context| {
                *context.state = answer;
                Ok(Flow::Quit)
            })?;
        }
    }
    let mut answer = Answer::Quit;
    match menu.run(&mut answer) {
        Ok(()) | Err(Error::Cancelled | Error::EndOfInput) => Ok(answer),
        Err(Error::Interrupted) => Ok(Answer::Interrupt),
        Err(error) => Err(error.into()),
    }
}
