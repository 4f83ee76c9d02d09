//! A trace as an asciicast, version 2, with the steps as markers.

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::{Screen, Size, Terminal};

use crate::escape::json;
use crate::{Event, Secrets, Trace, paint};

pub(crate) fn cast(trace: &Trace) -> String {
    let mut lines: Vec<(Duration, char, String)> = Vec::new();
    lines.extend(
        trace.steps.iter().map(|step| (step.start, 'm', trace.secrets.redact_message(&step.label))),
    );

    let mut first_size = None;
    let mut output = Output {
        secrets: &trace.secrets,
        held: Vec::new(),
        terminal: None,
        shown: None,
        hidden: false,
    };
    for (time, event) in &trace.events {
        if let Event::Spawn(size, _) | Event::Resize(size) = event {
            if first_size.is_some() {
                lines.push((*time, 'r', size.to_string()));
            }
            first_size.get_or_insert(*size);
        }
        lines.extend(
            Some(output.after(event))
                .filter(|text| !text.is_empty())
                .map(|text| (*time, 'o', text)),
        );
    }
    lines.sort_by_key(|(time, ..)| *time);

    let size: Size = first_size.unwrap_or_default();
    let (cols, rows, title) = (size.cols(), size.rows(), json(&trace.name));
    let mut out = format!(
        r#"{{"version": 2, "width": {cols}, "height": {rows}, "title": {title}, "env": {{"TERM": "xterm-256color"}}}}"#
    );
    for (time, code, data) in lines {
        let _ = write!(out, "\n[{:.6}, \"{code}\", {}]", time.as_secs_f64(), json(&data));
    }
    out + "\n"
}

/// Makes the text of output events.
struct Output<'a> {
    secrets: &'a Secrets,
    /// The start of a character that the next read completes.
    held: Vec<u8>,
    terminal: Option<Terminal>,
    shown: Option<Screen>,
    hidden: bool,
}

impl Output<'_> {
    fn after(&mut self, event: &Event) -> String {
        let is_restart = matches!(event, Event::Spawn(..)) && self.terminal.is_some();
        match (event, &mut self.terminal) {
            (Event::Spawn(size, engine), _) => {
                (self.terminal, self.shown) = (Some(Terminal::new(*size, *engine)), None)
            }
            (Event::Output(bytes), _) if self.secrets.is_empty() => return self.verbatim(bytes),
            (Event::Output(bytes), Some(terminal)) => {
                drop((terminal.feed(bytes).len(), terminal.take_replies()))
            }
            (Event::Resize(size), Some(terminal)) => terminal.resize(*size),
            (Event::Secret(hidden), _) => self.hidden = *hidden,
            _ => {}
        }
        if self.secrets.is_empty() {
            if is_restart { "\x1bc" } else { "" }.to_owned()
        } else {
            self.repainted()
        }
    }

    fn verbatim(&mut self, bytes: &[u8]) -> String {
        self.held.extend(bytes);
        let tail = self.held.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let unfinished = if str::from_utf8(tail).is_err_and(|error| error.error_len().is_none()) {
            tail.len()
        } else {
            0
        };
        let whole: Vec<_> = self.held.drain(..self.held.len() - unfinished).collect();
        String::from_utf8_lossy(&whole).into_owned()
    }

    /// Raw output can hold a secret in pieces, with escapes between them. So a trace with secrets
    /// is told in redacted screens instead.
    fn repainted(&mut self) -> String {
        let screen = self
            .terminal
            .as_mut()
            .filter(|_| !self.hidden)
            .and_then(|terminal| terminal.screen().ok());
        let Some(screen) = screen.map(|screen| self.secrets.redact(&screen)) else {
            return String::new();
        };
        paint(self.shown.replace(screen.clone()).as_ref(), &screen)
    }
}
