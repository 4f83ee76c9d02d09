//! The loop for a dumb terminal: question, line, state.

use std::time::Instant;

use crate::console::DumbTerminal;
use crate::engine::{Canvas, Key, MAX_TEXT, Plain, Question, Step, Takes, Widget};
use crate::{Error, Result, Theme};

pub(super) fn run<W: Widget>(
    terminal: &DumbTerminal,
    theme: &Theme,
    question: &Question,
    widget: &mut W,
    deadline: Option<Instant>,
) -> Result<W::Answer> {
    // Any text may be a secret.
    let help = question.help.as_ref().filter(|_| !widget.is_secret());
    let help_key = if let Key::Char(key) = question.help_key { key } else { '?' }.to_string();
    let mut has_listed = false;
    loop {
        let Plain { rows, note, takes } = widget.plain();
        let mut heading = Canvas::unbounded(theme);
        widget.heading(&mut heading, &question.label, false);
        let mut prompt = heading.text();
        if !rows.is_empty() {
            if !std::mem::replace(&mut has_listed, true) {
                terminal.write(&format!("{}\n  {}\n", prompt.trim_end(), rows.join("\n  ")))?;
            }
            prompt = format!("{} ", theme.pointer);
        }
        prompt.extend(help.map(|_| format!("[{help_key} for help] ")));
        prompt.extend(note.map(|note| format!("({note}) ")));
        let text = match takes {
            Takes::Lines => read_lines(terminal, &prompt, deadline)?,
            _ => terminal.ask(&prompt, widget.is_secret(), deadline)?,
        };
        let step = match help {
            Some(help) if text == help_key => {
                terminal.write(&format!("{help}\n"))?;
                continue;
            }
            _ if takes == Takes::LineOrOutside && text.is_empty() => {
                terminal.outside(|file| widget.outside(file))
            }
            _ => widget.line(&text),
        };
        match step {
            Step::Done(answer, _) => return Ok(answer),
            Step::Failed(error) => return Err(error),
            Step::Invalid(reason) => terminal.write(&format!("{} {reason}\n", theme.error_icon))?,
            Step::Changed | Step::Ignored | Step::GoOutside => {}
        }
    }
}

fn read_lines(terminal: &DumbTerminal, prompt: &str, deadline: Option<Instant>) -> Result<String> {
    terminal.write(&format!("{}\n", prompt.trim_end()))?;
    let mut text = String::new();
    while text.len() <= MAX_TEXT {
        match terminal.ask("", false, deadline) {
            // After a hang-up, this write fails too.
            Err(Error::EndOfInput) => {
                text.pop();
                return terminal.write("\n").map(|()| text);
            }
            line => text.extend([&line?, "\n"]),
        }
    }
    Err(Error::Invalid("the text is longer than the limit of 1 MiB".to_owned()))
}
