use std::fmt;
use std::ops::RangeBounds;

use super::span::Span;
use crate::{Pattern, Style};

/// The part of the screen that an assertion checks, and which matches count there. It is located
/// again on each screen, so it follows a pane that moves.
///
/// Each of [`pane`](Self::pane), [`rows`](Self::rows), [`cols`](Self::cols) and
/// [`from_last`](Self::from_last) narrows the result of the calls before it. `Display` prints it in
/// the syntax of scripts.
///
/// ```
/// # use ttyproof_vterm::*;
/// # let mut terminal = Terminal::new(Size::new(20, 5)?, Engine::default());
/// terminal.feed("┌─Fruit─┐ pear\r\n│apple  │\r\n│cherry │\r\n└───────┘".as_bytes());
/// let last = Scope::new().pane("Fruit").rows(-1..);
/// assert_eq!(terminal.screen()?.scoped(&last)?.text(), "cherry");
/// assert_eq!(last.to_string(), r#"in "Fruit" rows=-1.."#);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Scope(pub(super) ScopeParts);

/// What a [`Scope`] is made of, for the parser and the exporters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ScopeParts {
    /// Rows count from the start of the scrollback.
    pub scrollback: bool,
    /// In the order in which they narrow the screen.
    pub cuts: Vec<Cut>,
    /// What a match has to have.
    pub style: Style,
    /// `new`
    pub is_new: bool,
    /// `count=`
    pub count: Option<usize>,
    /// `loose`
    pub is_loose: bool,
    /// A golden compares styles, so `from` cannot reach into the scrollback.
    pub needs_styles: bool,
}

/// One narrowing of the screen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cut {
    /// `in`
    Pane(Pattern),
    /// `rows=`
    Rows(Span),
    /// `cols=`
    Cols(Span),
    /// `from`
    From(Pattern),
}

impl Scope {
    /// The whole screen, and every match on it.
    pub fn new() -> Self {
        Self::default()
    }

    fn cut(mut self, cut: Cut) -> Self {
        self.0.cuts.push(cut);
        self
    }

    /// The inside of the smallest frame whose top or bottom border contains this title. If there is
    /// none, a frame without a title is identified by its first row of text.
    pub fn pane(self, title: impl Into<Pattern>) -> Self {
        self.cut(Cut::Pane(title.into()))
    }

    /// These rows, numbered from 0. A negative number is relative to the end: `-1..` is the last
    /// row.
    pub fn rows(self, rows: impl RangeBounds<i32>) -> Self {
        self.cut(Cut::Rows(Span::of(rows)))
    }

    /// These columns, numbered like [`rows`](Self::rows).
    pub fn cols(self, cols: impl RangeBounds<i32>) -> Self {
        self.cut(Cut::Cols(Span::of(cols)))
    }

    /// The rows from the last match down to the end of the text, from the scrollback if need be.
    pub fn from_last(self, pattern: impl Into<Pattern>) -> Self {
        self.cut(Cut::From(pattern.into()))
    }

    /// Starts with the rows that have scrolled off, which have no styles.
    pub fn scrollback(self) -> Self {
        Self(ScopeParts { scrollback: true, ..self.0 })
    }

    /// Only matches that have this style, and perhaps more.
    pub fn style(self, style: Style) -> Self {
        Self(ScopeParts { style, ..self.0 })
    }

    /// Only matches beyond those that were there before the last input. A repaint makes none.
    pub fn new_text(self) -> Self {
        Self(ScopeParts { is_new: true, ..self.0 })
    }

    /// Requires exactly this many matches.
    pub fn count(self, count: usize) -> Self {
        Self(ScopeParts { count: Some(count), ..self.0 })
    }

    /// Lets any run of whitespace in the pattern match any other, including line breaks.
    pub fn loose(self) -> Self {
        Self(ScopeParts { is_loose: true, ..self.0 })
    }
}

#[doc(hidden)]
impl Scope {
    pub fn parts(&self) -> &ScopeParts {
        &self.0
    }

    /// Whether it is less or more than the screen.
    pub fn is_part(&self) -> bool {
        self.0.scrollback || !self.0.cuts.is_empty()
    }

    /// Whether its place depends on what the screen shows.
    pub fn follows_text(&self) -> bool {
        self.0.cuts.iter().any(|it| matches!(it, Cut::Pane(_) | Cut::From(_)))
    }

    /// `head`, and then its words.
    pub fn after(&self, head: impl fmt::Display) -> String {
        if self.0 == ScopeParts::default() {
            head.to_string()
        } else {
            format!("{head} {self}").trim_end().into()
        }
    }
}

impl From<ScopeParts> for Scope {
    fn from(parts: ScopeParts) -> Self {
        Self(parts)
    }
}

impl From<&Scope> for Scope {
    fn from(scope: &Scope) -> Self {
        scope.clone()
    }
}

impl Cut {
    /// Of the cuts so far, the one that a script's next word would replace: a second `rows=` takes
    /// the place of the first, unless `in`, `from` or `then` stands between them.
    pub fn replaces(&self, earlier: &[Self]) -> Option<usize> {
        let spans = earlier.iter().enumerate().rev();
        let mut spans = spans.take_while(|it| matches!(it.1, Self::Rows(_) | Self::Cols(_)));
        let is_alike = |it: &Self| std::mem::discriminant(it) == std::mem::discriminant(self);
        spans.find(|it| is_alike(it.1)).map(|it| it.0)
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pane(title) => write!(f, "in {title}"),
            Self::Rows(span) => write!(f, "rows={span}"),
            Self::Cols(span) => write!(f, "cols={span}"),
            Self::From(pattern) => write!(f, "from {pattern}"),
        }
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ScopeParts { scrollback, cuts, style, is_new, count, is_loose, .. } = &self.0;
        let mut separator = "";
        let mut word =
            |word: &dyn fmt::Display| write!(f, "{}{word}", std::mem::replace(&mut separator, " "));
        if *style != Style::PLAIN {
            word(style)?;
        }
        for (is_so, name) in [(is_new, "new"), (is_loose, "loose"), (scrollback, "scrollback")] {
            if *is_so {
                word(&name)?;
            }
        }
        if let Some(count) = count {
            word(&format_args!("count={count}"))?;
        }
        for (index, cut) in cuts.iter().enumerate() {
            if cut.replaces(&cuts[..index]).is_some() {
                word(&"then")?;
            }
            word(cut)?;
        }
        Ok(())
    }
}
