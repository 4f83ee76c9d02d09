//! A prompt's state, as the loops see it.

use std::fs::File;

use super::{Canvas, Event};
use crate::Error;

/// What an event did to a prompt.
pub(crate) enum Step<T> {
    /// It was not for this prompt. Esc and Ctrl+D then end it.
    Ignored,
    Changed,
    /// The answer is refused, for this reason.
    Invalid(String),
    /// The answer, and how it reads in the answered line.
    Done(T, String),
    Failed(Error),
    /// The prompt wants the terminal in its normal mode for a while.
    GoOutside,
}

impl<T> From<Result<(T, String), String>> for Step<T> {
    fn from(judged: Result<(T, String), String>) -> Self {
        judged.map_or_else(Self::Invalid, |(answer, shown)| Self::Done(answer, shown))
    }
}

impl<T> Step<T> {
    /// Lets a prompt that is made of another decide what that one's answer means.
    pub(crate) fn then<U>(self, done: impl FnOnce(T, String) -> Step<U>) -> Step<U> {
        match self {
            Self::Done(answer, shown) => done(answer, shown),
            Self::Ignored => Step::Ignored,
            Self::Changed => Step::Changed,
            Self::Invalid(reason) => Step::Invalid(reason),
            Self::Failed(error) => Step::Failed(error),
            Self::GoOutside => Step::GoOutside,
        }
    }
}

/// A prompt's state.
pub(crate) trait Widget {
    type Answer;

    fn event(&mut self, event: &Event) -> Step<Self::Answer>;

    /// Draws what follows the question.
    fn draw(&mut self, canvas: &mut Canvas<'_>);

    /// Takes a whole answer as text, where there are no keys. Empty text asks for the default.
    fn line(&mut self, text: &str) -> Step<Self::Answer>;

    /// Whether it would take `?` as text.
    fn is_typing(&self) -> bool {
        false
    }

    /// What to tell someone who answers by line.
    fn choices(&self) -> Option<String> {
        None
    }

    /// How to ask on a dumb terminal.
    fn plain(&self) -> Plain {
        Plain { note: self.choices(), ..Plain::default() }
    }

    /// A secret is asked for on a terminal only.
    fn is_secret(&self) -> bool {
        false
    }

    /// Another question than the one that it started with.
    fn label(&self) -> Option<&str> {
        None
    }

    /// Writes the question, while it is open or once it is answered.
    fn heading(&self, canvas: &mut Canvas<'_>, label: &str, is_answered: bool) {
        let theme = canvas.theme;
        let icon = if is_answered { theme.answered_icon } else { theme.asking_icon };
        canvas
            .write(theme.icon, icon)
            .plain(" ")
            .prose(theme.question, self.label().unwrap_or(label))
            .plain(" ");
    }

    /// Follows [`Step::GoOutside`].
    fn outside(&mut self, _terminal: &File) -> Step<Self::Answer> {
        Step::Changed
    }

    /// Writes the line that stays. There is no answer after an error.
    fn conclude(&self, canvas: &mut Canvas<'_>, label: &str, answer: Option<&str>) {
        self.heading(canvas, label, answer.is_some());
        canvas.write(canvas.theme.accent, answer.unwrap_or_default());
    }
}

/// How a prompt is put in plain lines.
#[derive(Default)]
pub(crate) struct Plain {
    /// What there is to choose from, listed once under the question.
    pub(crate) rows: Vec<String>,
    /// Shown in brackets before the answer.
    pub(crate) note: Option<String>,
    pub(crate) takes: Takes,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Takes {
    #[default]
    Line,
    /// Up to Ctrl+D.
    Lines,
    /// An empty line leads to [`Widget::outside`].
    LineOrOutside,
}

impl Plain {
    pub(crate) fn note(note: impl Into<String>, takes: Takes) -> Self {
        Self { rows: Vec::new(), note: Some(note.into()), takes }
    }
}
