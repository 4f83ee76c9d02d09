//! A trace as an asciicast, version 2, with the steps as markers.

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::Size;

use crate::escape::json;
use crate::{Event, Trace};

pub(crate) fn cast(trace: &Trace) -> String {
    let mut lines: Vec<(Duration, char, String)> = Vec::new();
    lines.extend(trace.steps.iter().map(|step| (step.start, 'm', step.label.clone())));

    let mut first_size = None;
    let mut output = Output::default();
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
#[derive(Default)]
struct Output {
    /// The start of a character that the next read completes.
    held: Vec<u8>,
    has_started: bool,
}

impl Output {
    fn after(&mut self, event: &Event) -> String {
        match event {
            Event::Spawn(..) if std::mem::replace(&mut self.has_started, true) => {
                "\x1bc".to_owned()
            }
            Event::Output(bytes) => self.verbatim(bytes),
            _ => String::new(),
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
}
