//! A trace as it may be written out.

use std::time::Duration;

use ttyproof_vterm::{Screen, Terminal};

use crate::paint::paint;
use crate::secrets::Secrets;
use crate::trace::{Event, Failure, Step, Trace};

impl Trace {
    pub(crate) fn redacted(&self) -> Self {
        let secrets = &self.secrets;
        let step = |step: &Step| Step {
            label: secrets.redact(&step.label),
            screen: step.screen.as_ref().map(|screen| secrets.redact_screen(screen)),
            ..*step
        };
        Self {
            name: self.name.clone(),
            steps: self.steps.iter().map(step).collect(),
            events: repainted(&self.events, secrets),
            failure: self.failure.as_ref().map(|failure| failure.redacted(secrets)),
            weaknesses: self.weaknesses.clone(),
            secrets: Secrets::default(),
            ..*self
        }
    }
}

impl Failure {
    /// Its first word is the place, which is the user's own text.
    fn redacted(&self, secrets: &Secrets) -> Self {
        let (place, rest) = self.message.split_at(self.message.find(": ").unwrap_or(0));
        let redact = |golden| secrets.redact_golden(golden);
        Self {
            message: place.to_owned() + &secrets.redact(rest),
            screens: self
                .screens
                .as_ref()
                .map(|(expected, actual)| (redact(expected), redact(actual))),
        }
    }
}

/// Raw output can hold a secret in pieces, with escapes between them. So it is told in redacted
/// screens instead, and there are none while a secret is being typed.
fn repainted(events: &[(Duration, Event)], secrets: &Secrets) -> Vec<(Duration, Event)> {
    let (mut terminal, mut shown, mut is_hidden) = (None::<Terminal>, None::<Screen>, false);
    let mut told = Vec::new();
    for (time, event) in events {
        match (event, &mut terminal) {
            (Event::Spawn(size, engine), _) => {
                (terminal, shown, is_hidden) = (Some(Terminal::new(*size, *engine)), None, false)
            }
            (Event::Output(bytes), Some(terminal)) => {
                drop((terminal.feed(bytes).len(), terminal.take_replies()))
            }
            (Event::Resize(size), Some(terminal)) => terminal.resize(*size),
            (Event::Secret(hidden), _) => is_hidden = *hidden,
            _ => {}
        }
        if matches!(event, Event::Spawn(..) | Event::Resize(_)) {
            told.push((*time, event.clone()));
        }
        if let Some(screen) =
            terminal.as_mut().filter(|_| !is_hidden).and_then(|it| it.screen().ok())
        {
            let screen = secrets.redact_screen(&screen);
            let changes = paint(shown.replace(screen.clone()).as_ref(), &screen);
            told.push((*time, Event::Output(changes.into_bytes())));
        }
    }
    told
}
