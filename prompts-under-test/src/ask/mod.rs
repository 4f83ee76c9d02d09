//! Asks a question on a console. The one loop: key, state, view.

mod plain;

use std::time::Instant;

use crate::console::{Happening, Terminal};
use crate::engine::{Canvas, Event, Key, Question, Step, Widget};
use crate::{Console, Error, Result, Theme};

/// Anything that asks one question. The prompts have the same methods without this trait, which
/// is for code that takes any of them.
pub trait Prompt {
    /// What it gives.
    type Answer;

    /// Asks on a console.
    fn ask_on(self, console: &mut Console) -> Result<Self::Answer>;
}

pub(crate) fn run<W: Widget>(
    console: &mut Console,
    question: &Question,
    widget: &mut W,
) -> Result<W::Answer> {
    let deadline = question.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    if let Some(terminal) = console.dumb_terminal() {
        return plain::run(terminal, &console.effective_theme(), question, widget, deadline);
    } else if console.terminal().is_none() {
        return console.answer_by_line(question, widget, deadline);
    }
    let (theme, hides_answer) =
        (console.effective_theme(), question.hides_answer || console.is_nested());
    let mut held = console.hold()?;
    let Some(terminal) = held.terminal() else { return Err(Error::NoTerminal) };
    let outcome =
        Loop { terminal, theme: &theme, question, widget, error: None, shows_help: false }
            .run(deadline);
    if !hides_answer {
        let mut line = Canvas::unbounded(&theme);
        widget.conclude(
            &mut line,
            &question.label,
            outcome.as_ref().ok().map(|(_, shown)| shown.as_str()),
        );
        terminal.renderer.leave(&line);
    }
    outcome.map(|(answer, _)| answer)
}

struct Loop<'a, W> {
    terminal: &'a mut Terminal,
    theme: &'a Theme,
    question: &'a Question,
    widget: &'a mut W,
    error: Option<String>,
    shows_help: bool,
}

impl<W: Widget> Loop<'_, W> {
    fn run(mut self, deadline: Option<Instant>) -> Result<(W::Answer, String)> {
        loop {
            // Keys that are waiting would outdate the frame before anyone saw it.
            if !self.terminal.has_input() {
                self.draw()?;
            }
            let mut step = match self.terminal.next(deadline)? {
                Happening::Event(event) => self.event(&event)?,
                Happening::Redraw => continue,
            };
            if let Step::GoOutside = step {
                step = self.terminal.outside(|terminal| self.widget.outside(terminal))?;
            }
            match step {
                Step::Done(answer, shown) => return Ok((answer, shown)),
                Step::Failed(error) => return Err(error),
                Step::Invalid(reason) => self.error = Some(reason),
                Step::Changed => self.error = None,
                Step::Ignored | Step::GoOutside => {}
            }
        }
    }

    fn event(&mut self, event: &Event) -> Result<Step<W::Answer>> {
        let &Event::Key(key) = event else { return Ok(self.widget.event(event)) };
        let is_text = matches!(key, Key::Char(_)) && self.widget.is_typing();
        if self.question.help.is_some()
            && (key == Key::F(1) || key == self.question.help_key && !is_text)
        {
            self.shows_help ^= true;
            return Ok(Step::Ignored);
        }
        match (self.widget.event(event), key) {
            (Step::Ignored, Key::Esc) => return Err(Error::Cancelled),
            (Step::Ignored, Key::Ctrl('c')) => return Err(Error::Interrupted),
            (Step::Ignored, Key::Ctrl('d')) => return Err(Error::EndOfInput),
            (Step::Ignored, Key::Ctrl('l')) => self.terminal.renderer.clear_screen(),
            (Step::Ignored, Key::Ctrl('z')) => self.terminal.suspend()?,
            (step, _) => return Ok(step),
        }
        Ok(Step::Ignored)
    }

    fn draw(&mut self) -> Result<()> {
        let ((cols, rows), theme) = (self.terminal.measure(), self.theme);
        // The notes go last, but the widget has to leave them room.
        let mut notes = Canvas::new(theme, cols, rows);
        self.draw_notes(&mut notes);
        let mut canvas =
            Canvas::new(theme, cols, rows.saturating_sub(notes.row_count() - 1).max(rows.min(2)));
        self.widget.heading(&mut canvas, &self.question.label, false);
        if self.question.help.is_some() {
            let key = if self.widget.is_secret() && matches!(self.question.help_key, Key::Char(_)) {
                Key::F(1)
            } else {
                self.question.help_key
            };
            canvas.write(theme.hint, &format!("[{} for help] ", key.name()));
        }
        self.widget.draw(&mut canvas);
        self.draw_notes(&mut canvas);
        self.terminal.renderer.draw(canvas, rows);
        self.terminal.flush()
    }

    fn draw_notes(&self, canvas: &mut Canvas<'_>) {
        if let Some(reason) = &self.error {
            canvas
                .newline()
                .prose(self.theme.error, &format!("{} {reason}", self.theme.error_icon));
        }
        if let Some(help) = self.question.help.as_ref().filter(|_| self.shows_help) {
            canvas.newline().prose(self.theme.hint, help);
        }
    }
}
