//! Sends a command to a shell or a REPL, and cuts its output from between the echo and the prompt.

use ttyproof_vterm::{KeyPress, Pattern};

use super::input::{each_key, write_text};
use super::replies;
use super::screen::reach;
use crate::driver::{Driver, Progress, State, Step, TtyMode};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::stream::{KEPT, floor};
use crate::waiting::Goal;
use crate::wording::quote_start;

/// A prompt is looked for in this many bytes at the end of the output.
const LONGEST_PROMPT: usize = 1 << 10;

/// With no `prompt`, it is the one that stands there before the command.
pub(crate) async fn send_command(
    driver: &mut Driver,
    place: Place,
    command: &str,
    prompt: Option<Pattern>,
) -> Result<String> {
    let step = Step::input(place, format!("send-command {}", quote_start(command.as_bytes())));
    let outcome = enter_lines(driver, command, prompt).await;
    if outcome.is_ok() {
        replies::note_new_text(driver);
    }
    driver.finish(step, outcome)
}

async fn enter_lines(
    driver: &Driver,
    command: &str,
    given: Option<Pattern>,
) -> Result<String, Fault> {
    reach(driver, Goal::SETTLED).await?;
    let (present, lost) = driver.link.with(|it| (present_prompt(it), it.view.stream.lost));
    let prompt = given.unwrap_or_else(|| Pattern::text(present));
    let mut answer = Answer { prompt, has_echo: None, cols: driver.size().cols().into() };
    let (command, mut output) = (command.replace("\r\n", "\n"), String::new());
    let mut lines = command.split('\n').peekable();
    while let Some(line) = lines.next() {
        answer.has_echo = enter(driver, line).await?.or(answer.has_echo);
        output += &answer.read(driver, lines.peek().is_none()).await?;
    }
    if driver.link.with(|it| it.view.stream.lost) != lost {
        let message = format!("the command has printed more than {} MiB", KEPT >> 20);
        return Err(Fault::new(ErrorKind::Invalid, message));
    }
    Ok(output)
}

/// Skips all output up to the Enter. Tells whether the line was echoed, if that can be known.
async fn enter(driver: &Driver, line: &str) -> Result<Option<bool>, Fault> {
    if !line.is_empty() {
        write_text(driver, line).await?;
    }
    let (typed_at, mode) = driver
        .link
        .with(|it| (it.turn.stream_start, it.connection.settings().map(|it| TtyMode::of(&it))));
    each_key(driver, [KeyPress::from('\r')].into_iter(), Goal::READY).await?;
    let entered_at = driver.link.with(|it| {
        it.view.stream.skip_to(it.turn.stream_start);
        it.turn.stream_start
    });
    Ok(match mode {
        Ok(TtyMode { line_mode: true, echoes }) => Some(echoes),
        _ => (!line.is_empty()).then_some(entered_at != typed_at),
    })
}

/// How to read what follows an Enter.
struct Answer {
    prompt: Pattern,
    has_echo: Option<bool>,
    cols: usize,
}

impl Answer {
    /// Output that looks like the prompt does not count, since the program is not reading then.
    async fn read(&self, driver: &Driver, is_last: bool) -> Result<String, Fault> {
        let output = driver.until(|state| {
            if self.output_end(state, is_last).is_none() {
                return driver.await_output(state, driver.is_quick);
            }
            let is_ready = state.has_reached(Goal::SETTLED, driver.timeout)?;
            state.lifecycle.check_alive()?;
            // Asking may have read more.
            Ok(match self.output_end(state, is_last).filter(|_| is_ready) {
                Some(end) => Progress::Done(self.take(state, end)),
                None => Progress::Watch,
            })
        });
        output.await.map_err(|fault| {
            let what = format!("for the prompt {} to end the output", self.prompt);
            fault.awaiting(what, Evidence::Stream(Vec::new()))
        })
    }

    /// A line that is not the last may get another prompt, which asks for the rest. Only the kernel
    /// can tell an empty one from a command that still runs.
    fn output_end(&self, state: &State, is_last: bool) -> Option<usize> {
        let text = self.unread(state);
        let may_be_prompt =
            || !text.is_empty() && !text.ends_with('\n') || state.waiter.weakness().is_none();
        self.prompt_start(text).or_else(|| (!is_last && may_be_prompt()).then(|| line_start(text)))
    }

    /// Less the rest of the echo, and the CRs with which a line editor leaves its line.
    fn unread<'a>(&self, state: &'a State) -> &'a str {
        let text = state.view.stream.unread();
        let echo = text.split_once('\n').filter(|_| self.has_echo != Some(false));
        echo.map_or(text, |(_, rest)| rest).trim_start_matches('\r')
    }

    /// Of the longest match that only blanks follow.
    fn prompt_start(&self, text: &str) -> Option<usize> {
        if self.prompt.as_str().is_empty() {
            return Some(text.len());
        }
        let end = text.trim_end_matches([' ', '\r']).len();
        let mut from = floor(text, text.len().saturating_sub(LONGEST_PROMPT));
        loop {
            let found = self.prompt.find_at(text, from)?;
            if found.end >= end {
                return Some(found.start);
            }
            from = found.start + text[found.start..].chars().next()?.len_utf8();
        }
    }

    /// Consumes all, and gives what is before `end`.
    fn take(&self, state: &mut State, end: usize) -> String {
        let (output, prompt) = self.unread(state).split_at(end);
        let (output, all) = (without_overwritten(output, self.cols), state.view.stream.end());
        state.view.prompt = Some((prompt.to_owned(), all));
        state.view.stream.skip_to(all);
        state.view.observed.consumed = Some(all);
        output
    }
}

fn line_start(text: &str) -> usize {
    text.rfind('\n').map_or(0, |at| at + 1)
}

/// What was last written from the start of a row, less any output that the last command has left there.
fn present_prompt(state: &State) -> String {
    let stream = &state.view.stream;
    let text = match &state.view.prompt {
        Some((text, end)) if *end == stream.end() => return text.trim_end_matches('\r').to_owned(),
        _ => stream.with_consumed().0.trim_end_matches('\r'),
    };
    text.rsplit(['\n', '\r']).next().unwrap_or_default().to_owned()
}

/// A prompt that follows a CR is drawn over the last row of the output. Some shells fill that row
/// with a mark and blanks first, so that an unfinished line wraps and is kept.
fn without_overwritten(output: &str, cols: usize) -> String {
    let (lines, last) = output.split_at(line_start(output));
    let Some((first, _)) = last.split_once('\r').filter(|_| last.ends_with('\r')) else {
        return output.to_owned();
    };
    let wrapped = first.chars().count().saturating_sub(1) / cols * cols;
    lines.to_owned() + first.chars().take(wrapped).collect::<String>().trim_end()
}
