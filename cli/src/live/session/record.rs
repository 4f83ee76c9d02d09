//! Puts statements into the recording, and keeps secrets out of it.

use std::time::Duration;

use serde_json::Value;
use ttyproof_expect::host::{Live, Sent};
use ttyproof_script::recording::{awaits_echo, decode_inputs, secret_name};
use ttyproof_script::{Assertion, Flow, HttpStep, Input, Reply, Setting, Statement, Variable};
use ttyproof_vterm::Screen;

use super::Session;

const SENT_AND_FAILED: &str = " A step sent this, and then failed.";

/// What a statement has sent, until its text is known to be a secret or none.
pub(super) struct PendingInput {
    sent: Vec<Sent>,
    /// The statement's index in the recording, unless it is to stay as it is in any case.
    index: Option<usize>,
    has_failed: bool,
}

impl Session {
    /// Gives a `type-secret` the caller's value, and the variable that will hold it in a replay.
    pub(super) fn bind_secret(&mut self, statement: &mut Statement, given: &Value) {
        let dialogue = &mut self.repl;
        match statement {
            Statement::If(_, then) | Statement::Finally(then) => self.bind_secret(then, given),
            Statement::Input(Input::TypeSecret(name)) => {
                let given = given[&*name].as_str().map(str::to_owned);
                let Some(value) = given.or_else(|| dialogue.secret(name)) else { return };
                *name = self.recording.secrets.add(name, &value);
                dialogue.add_secret(name, &value);
            }
            _ => {}
        }
    }

    /// A saved `request` does without a pattern that contains a secret or one of its credentials.
    pub(super) fn without_credentials(
        &self,
        statement: Statement,
        found: Option<&Reply>,
    ) -> Statement {
        let Some(Reply::Request(request)) = found else { return statement };
        let leaks = |text: &str| self.repl.secrets().mask_text(&request.redact(text)) != text;
        match statement {
            Statement::If(condition, then) => {
                Statement::If(condition, self.without_credentials(*then, found).into())
            }
            Statement::Http(HttpStep::Request(endpoint, Some(it))) if leaks(it.as_str()) => {
                Statement::Http(HttpStep::Request(endpoint, None))
            }
            statement => statement,
        }
    }

    pub(super) fn note_success(&mut self, statement: Statement, sent: Vec<Sent>) {
        let spares_screen = match &statement {
            Statement::Setting(setting) => !matches!(setting, Setting::Mask(_) | Setting::Theme(_)),
            Statement::Variable(_) => true,
            statement => statement.effect().is_passive(),
        };
        if !spares_screen {
            self.invalidate_capture();
        }
        let is_include = matches!(statement.innermost(), Statement::Flow(Flow::Include(..)));
        let is_secret = self.note_secret(&statement, &sent);
        let index = match (statement, self.peek()) {
            (Statement::Screen(snapshot), Some(like)) => {
                self.recording.push_snapshot(snapshot, like)
            }
            // The goldens are those of the one variant that has run.
            (Statement::Variable(Variable::Matrix(name, values)), _) => {
                self.recording.push(Variable::Let(name, values.into_iter().next()))
            }
            (statement, _) => {
                if matches!(statement, Statement::Assertion(Assertion::Exit(_))) {
                    let program = self.repl.session().and_then(|it| it.id());
                    self.recording.omit_exit(program);
                }
                self.recording.push(statement)
            }
        };
        if !is_secret && !sent.is_empty() {
            self.queue_pending(PendingInput {
                sent,
                index: (!is_include).then_some(index),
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
            self.invalidate_capture();
            if !self.note_secret(statement, &sent) {
                let index = Some(self.recording.push(Statement::Comment(SENT_AND_FAILED.into())));
                self.queue_pending(PendingInput { sent, index, has_failed: true });
            }
        } else if let Some(spent) = spent.filter(|it| it.as_millis() > 0) {
            self.recording.push(Input::Advance(spent));
        }
    }

    /// Whether this is a `type-secret`.
    fn note_secret(&mut self, statement: &Statement, sent: &[Sent]) -> bool {
        let Some(name) = secret_name(statement) else { return false };
        if let Some(Sent { screen, mode, .. }) = sent.first() {
            let text = screen.as_ref().map(Screen::text).unwrap_or_default();
            self.recording.secrets.note_typing(name, &text, mode.echoes);
        }
        true
    }

    fn queue_pending(&mut self, typing: PendingInput) {
        self.classify_pending(typing.sent[0].screen.clone());
        let is_due = !awaits_echo(&typing.sent);
        self.pending = Some(typing);
        if is_due {
            self.classify_pending(None);
        }
    }

    /// Decides on the text that was sent last, by the screen that it led to: `after`, or the present one.
    pub(super) fn classify_pending(&mut self, after: Option<Screen>) {
        let Some(PendingInput { sent, index, has_failed }) = self.pending.take() else { return };
        let session = self.repl.session().filter(|_| awaits_echo(&sent));
        let after = after.or_else(|| Live::from(session?).screen().ok());
        let Some(after) = after.or_else(|| sent[0].screen.clone()) else { return };
        let known = self.recording.secrets.variables().len();
        let inputs = decode_inputs(&sent, &after, &mut self.recording.secrets);
        for (name, value) in &self.recording.secrets.variables()[known..] {
            self.repl.add_secret(name, value);
        }
        let has_secret = inputs.iter().any(|it| matches!(it, Input::TypeSecret(_)));
        if let Some(index) = index.filter(|_| has_secret || has_failed) {
            let why = has_failed.then(|| Statement::Comment(SENT_AND_FAILED.into()));
            let inputs = inputs.into_iter().map(Statement::from);
            self.recording.replace(index, why.into_iter().chain(inputs).collect());
        }
    }
}
