//! A trace as it may be written out.

use std::collections::BTreeMap;
use std::time::Duration;

use ttyproof_vterm::{Screen, Terminal};

use crate::message::Message;
use crate::paint::paint;
use crate::secrets::Secrets;
use crate::trace::{Event, Failure, Step, Trace};

impl Trace {
    /// Whether its raw output could show a secret, or mixes several terminals.
    pub(crate) fn needs_retelling(&self) -> bool {
        !self.secrets.is_empty() || self.events.iter().any(|(_, it)| matches!(it, Event::From(_)))
    }

    /// Makes secrets of the credentials that it shows.
    pub(crate) fn hide_shown(&mut self, credentials: &Secrets) {
        if credentials.is_empty() {
            return;
        }
        let mut output = Vec::new();
        for (_, event) in &self.events {
            if let Event::Output(bytes) = event {
                output.extend(bytes);
            }
        }
        let mut text = String::from_utf8_lossy(&output).into_owned();
        text.extend(self.steps.iter().map(|it| &*it.label));
        text.extend(self.failure.iter().map(|it| &*it.message));
        text.extend(self.messages.iter().flat_map(|it| [&*it.title, &it.details]));
        self.secrets.add_shown(credentials.values(), &text);
    }

    pub(crate) fn redacted(&self) -> Self {
        let secrets = &self.secrets;
        let step = |step: &Step| Step {
            label: secrets.redact_label(&step.label),
            screen: step.screen.as_ref().map(|screen| secrets.redact_screen(screen)),
            ..*step
        };
        let message = |it: &Message| Message {
            title: secrets.redact(&it.title),
            details: secrets.redact(&it.details),
            ..*it
        };
        Self {
            name: self.name.clone(),
            messages: self.messages.iter().map(message).collect(),
            steps: self.steps.iter().map(step).collect(),
            events: repainted(&self.events, secrets),
            failure: self.failure.as_ref().map(|failure| failure.redacted(secrets)),
            warnings: self.warnings.clone(),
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
            message: place.to_owned() + &secrets.redact_message(rest),
            screens: self
                .screens
                .as_ref()
                .map(|(expected, actual)| (redact(expected), redact(actual))),
        }
    }
}

/// Raw output can hold a secret in pieces, with escapes between them. So it is told in redacted
/// screens instead, and there are none while a secret is being typed. Of several terminals, the
/// one in focus shows.
fn repainted(events: &[(Duration, Event)], secrets: &Secrets) -> Vec<(Duration, Event)> {
    let (mut terminals, mut shown) = (BTreeMap::<usize, (Terminal, bool)>::new(), None::<Screen>);
    let (mut source, mut focus, mut told) = (0, 0, Vec::new());
    for (time, event) in events {
        match (event, terminals.get_mut(&source)) {
            (Event::From(number), _) => source = *number,
            (Event::Focus(number), _) => focus = *number,
            (Event::Spawn(size, engine), _) => {
                terminals.insert(source, (Terminal::new(*size, *engine), false));
            }
            (Event::Output(bytes), Some((terminal, _))) => {
                drop((terminal.feed(bytes).len(), terminal.take_replies()))
            }
            (Event::Resize(size), Some((terminal, _))) => terminal.resize(*size),
            (Event::Secret(hidden), Some((_, is_hidden))) => *is_hidden = *hidden,
            _ => {}
        }
        let Some((terminal, is_hidden)) = terminals.get_mut(&focus) else { continue };
        match event {
            Event::From(_) => continue,
            Event::Focus(_) => {}
            _ if source != focus => continue,
            _ => {}
        }
        if matches!(event, Event::Spawn(..) | Event::Focus(_)) {
            told.push((*time, Event::Spawn(terminal.size(), terminal.engine())));
            shown = None;
        } else if matches!(event, Event::Resize(_)) {
            told.push((*time, event.clone()));
        }
        if let Some(screen) = (!*is_hidden).then(|| terminal.screen().ok()).flatten() {
            let screen = secrets.redact_screen(&screen);
            let changes = paint(shown.replace(screen.clone()).as_ref(), &screen);
            told.push((*time, Event::Output(changes.into_bytes())));
        }
    }
    told
}
