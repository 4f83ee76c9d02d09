//! Answers without keys: by line, by default, or from a script.

use std::fs::File;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::input::{Wakeup, read_byte};
use super::{Backend, Console};
use crate::engine::{Canvas, MAX_TEXT, Question, Step, Widget, printable};
use crate::{Error, Result};

/// How long a line may take to come, for a prompt with no timeout of its own.
const LINE_TIME: Duration = Duration::from_secs(60);

/// What prompts do where there is no terminal. A password always fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoTerminal {
    /// Fail with [`Error::NoTerminal`].
    #[default]
    Fail,
    /// Read each answer as a line of standard input, written as for an [`Answer`](crate::Answer).
    /// A line that does not come within a minute is [`Error::TimedOut`].
    ReadLines,
    /// Take each default, with a warning on standard error. A prompt without a valid one fails.
    TakeDefaults,
}

impl Console {
    pub(crate) fn answer_by_line<W: Widget>(
        &mut self,
        question: &Question,
        widget: &mut W,
        deadline: Option<Instant>,
    ) -> Result<W::Answer> {
        let label = printable(&question.label);
        let takes_default = self.no_terminal == NoTerminal::TakeDefaults
            && matches!(self.backend, Backend::Lines(_));
        let (answer, shown) = loop {
            self.wakeup.check()?;
            let text = match (&mut self.backend, self.no_terminal) {
                (Backend::Scripted { answers, .. }, _) => {
                    answers.pop_front().ok_or(Error::EndOfInput)?.0(&label)?
                }
                _ if widget.is_secret() => return Err(Error::NoTerminal),
                (Backend::Lines(Some(source)), NoTerminal::ReadLines) => {
                    let choices = widget
                        .choices()
                        .map(|choices| format!(" ({})", printable(&choices)))
                        .unwrap_or_default();
                    if !label.is_empty() {
                        writeln!(io::stderr(), "{} {label}{choices}", self.theme.asking_icon)?;
                    }
                    read_line(
                        source,
                        &self.wakeup,
                        deadline.unwrap_or_else(|| Instant::now() + LINE_TIME),
                    )?
                }
                _ if takes_default => String::new(),
                _ => return Err(Error::NoTerminal),
            };
            match widget.line(&text) {
                Step::Done(answer, shown) => break (answer, shown),
                _ if takes_default => return Err(Error::NoTerminal),
                Step::Invalid(reason) => return Err(Error::Invalid(reason)),
                Step::Failed(error) => return Err(error),
                _ => {}
            }
        };
        if takes_default {
            writeln!(
                io::stderr(),
                "warning: there is no terminal, so {label:?} gets its default: {shown:?}"
            )?;
        } else if let (Backend::Scripted { transcript, .. }, false) =
            (&mut self.backend, question.hides_answer || self.depth > 0)
        {
            let mut line = Canvas::unbounded(&self.theme);
            widget.conclude(&mut line, &label, Some(&shown));
            *transcript += &format!("{}\n", line.text().trim_end());
        }
        Ok(answer)
    }

    /// Whether asking would only ever give defaults, which would keep a menu going for ever.
    pub(crate) fn takes_defaults(&self) -> bool {
        matches!((&self.backend, self.no_terminal), (Backend::Lines(_), NoTerminal::TakeDefaults))
    }
}

fn read_line(source: &File, wakeup: &Wakeup, deadline: Instant) -> Result<String> {
    let mut line = Vec::new();
    while line.len() <= MAX_TEXT {
        while !wakeup.wait(source, Some(deadline))? {}
        match read_byte(source) {
            Ok(b'\n') => return decode(line),
            Err(Error::EndOfInput) if !line.is_empty() => return decode(line),
            byte => line.push(byte?),
        }
    }
    Err(Error::Invalid("the line is longer than the limit of 1 MiB".to_owned()))
}

fn decode(line: Vec<u8>) -> Result<String> {
    let text = String::from_utf8(line).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| Error::Invalid("the line is not UTF-8 text".to_owned()))?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\r').to_owned())
}
