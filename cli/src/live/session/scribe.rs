//! Puts statements into the journal, and keeps secrets out of it.

use std::time::Duration;

use serde_json::Value;
use ttyproof_expect::host::{Live, Sent};
use ttyproof_script::{Assertion, Flow, Input, Setting, Statement, Variable};
use ttyproof_vterm::Screen;

use super::Session;
use crate::live::journal::{Entry, is_passive};
use crate::live::typing::{awaits_echo, retell, secret_name};

pub(super) struct Typing {
    sent: Vec<Sent>,
    /// The statement's place in the journal, unless it is to stay as it is in any case.
    place: Option<usize>,
    has_failed: bool,
}

impl Session {
    /// Gives a `type-secret` the caller's value, and the variable that will hold it in a replay.
    pub(super) fn adopt_secret(&mut self, statement: &mut Statement, given: &Value) {
        let dialogue = &mut self.server.dialogue;
        match statement {
            Statement::If(_, then) => self.adopt_secret(then, given),
            Statement::Input(Input::TypeSecret(name)) => {
                let given = given[&*name].as_str().map(str::to_owned);
                let Some(value) = given.or_else(|| dialogue.secret(name)) else { return };
                *name = self.journal.vault.keep(name, &value);
                dialogue.add_secret(name, &value);
            }
            _ => {}
        }
    }

    pub(super) fn note_success(&mut self, statement: Statement, sent: Vec<Sent>) {
        let spares_screen = match &statement {
            Statement::Setting(setting) => !matches!(setting, Setting::Mask(_)),
            Statement::Variable(_) => true,
            statement => is_passive(statement),
        };
        if !spares_screen {
            self.outdate_look();
        }
        let is_include = matches!(statement.innermost(), Statement::Flow(Flow::Include(_)));
        let is_secret = secret_name(&statement).is_some();
        let place = match (statement, self.peek()) {
            (Statement::Screen(snapshot), Some(like)) => {
                self.journal.add(Entry::Stated(snapshot, like))
            }
            // The goldens are those of the one variant that has run.
            (Statement::Variable(Variable::Matrix(name, values)), _) => {
                self.journal.step(Variable::Let(name, values.into_iter().next()))
            }
            (statement, _) => {
                if matches!(statement, Statement::Assertion(Assertion::Exit(_))) {
                    let program = self.server.dialogue.session().and_then(|it| it.id());
                    self.journal.note_exit_statement(program);
                }
                self.journal.step(statement)
            }
        };
        if !is_secret && !sent.is_empty() {
            self.await_judgement(Typing {
                sent,
                place: (!is_include).then_some(place),
                has_failed: false,
            });
        }
    }

    /// A replay has to do to the program what the statement did before it failed. `start` is the
    /// time on the program's clock before it.
    pub(super) fn note_failure(
        &mut self,
        statement: &Statement,
        sent: Vec<Sent>,
        start: Option<Duration>,
    ) {
        let spent = self.clock_time().zip(start).map(|(now, then)| now.saturating_sub(then));
        if !sent.is_empty() {
            self.outdate_look();
            if secret_name(statement).is_none() {
                let place = Some(self.journal.add(Entry::Step(Vec::new())));
                self.await_judgement(Typing { sent, place, has_failed: true });
            }
        } else if let Some(spent) = spent.filter(|it| it.as_millis() > 0) {
            self.journal.step(Input::Advance(spent));
        }
    }

    fn await_judgement(&mut self, typing: Typing) {
        self.judge(typing.sent[0].screen.clone());
        let is_due = !awaits_echo(&typing.sent);
        self.unjudged = Some(typing);
        if is_due {
            self.judge(None);
        }
    }

    /// Decides on the text that was sent last, by the screen that it led to: `after`, or the present one.
    pub(super) fn judge(&mut self, after: Option<Screen>) {
        let Some(Typing { sent, place, has_failed }) = self.unjudged.take() else { return };
        let session = self.server.dialogue.session().filter(|_| awaits_echo(&sent));
        let after = after.or_else(|| Live::from(session?).screen().ok());
        let Some(after) = after.or_else(|| sent[0].screen.clone()) else { return };
        let known = self.journal.vault.0.len();
        let inputs = retell(&sent, &after, &mut self.journal.vault);
        for (name, value) in &self.journal.vault.0[known..] {
            self.server.dialogue.add_secret(name, value);
        }
        let has_secret = inputs.iter().any(|it| matches!(it, Input::TypeSecret(_)));
        if let Some(place) = place.filter(|_| has_secret || has_failed) {
            let why = has_failed
                .then(|| Statement::Comment(" A step sent this, and then failed.".into()));
            let inputs = inputs.into_iter().map(Statement::from);
            self.journal.replace(place, why.into_iter().chain(inputs).collect());
        }
    }
}
