mod align;
mod coverage;
mod diff;
mod parse;
mod rebuild;
mod variance;

use std::fmt;
use std::sync::Arc;

pub use align::{RowPair, align_rows};
pub use diff::Difference;
pub use variance::{Surroundings, Suspect, Variance};

use crate::syntax::quote;
use crate::{Engine, Error, Position, Screen, Size, Style, Terminal};

/// A screen in the screen format, which snapshots, script blocks and messages share.
///
/// ```text
/// size 40x6
/// |? Choose a colour:
/// |> blue
/// cursor row=1 col=0
/// style row=1 col=0 "> blue" cyan bold
/// ```
///
/// It comes from [`Screen::plain`], [`Screen::styled`] or `parse`. In a parsed one the `size` and
/// `cursor` lines may be missing, and are then not compared.
#[derive(Clone, Default)]
pub struct Golden {
    size: Option<Size>,
    rows: Vec<String>,
    cursor: Option<CursorLine>,
    runs: Vec<StyleRun>,
    styled: bool,
    /// The screen that it was taken from, which knows the soft wraps that the format leaves out.
    source: Option<Arc<Screen>>,
}

impl PartialEq for Golden {
    fn eq(&self, other: &Self) -> bool {
        let Self { size, rows, cursor, runs, styled, source: _ } = self;
        (size, rows, cursor, runs, styled)
            == (&other.size, &other.rows, &other.cursor, &other.runs, &other.styled)
    }
}

impl Eq for Golden {}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CursorLine {
    Hidden,
    At(Position),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct StyleRun {
    start: Position,
    text: String,
    style: Style,
    link: Option<String>,
}

impl Golden {
    pub(crate) fn of(screen: &Screen, styled: bool) -> Self {
        let screen = screen.printed();
        let cursor = screen.cursor;
        let mut golden = Self {
            // An excerpt can have a size that no terminal has.
            size: Size::new(screen.size.cols, screen.size.rows).ok(),
            rows: screen.rows().collect(),
            cursor: Some(if cursor.visible {
                CursorLine::At(cursor.position)
            } else {
                CursorLine::Hidden
            }),
            runs: Vec::new(),
            styled,
            source: Some(Arc::new(screen.clone())),
        };
        golden.drop_blank_end();
        if styled {
            for (start, text, cell) in
                screen.runs(|a, b| a.style == b.style && a.link() == b.link())
            {
                let style = cell.style;
                let shows = style.shows_on_blank() || !text.trim_matches(' ').is_empty();
                if shows && (style != Style::PLAIN || cell.link().is_some()) {
                    golden.runs.push(StyleRun {
                        start,
                        text,
                        style,
                        link: cell.link().map(str::to_owned),
                    });
                }
            }
        }
        golden
    }

    fn drop_blank_end(&mut self) {
        self.rows
            .truncate(self.rows.iter().rposition(|row| !row.is_empty()).map_or(0, |row| row + 1));
    }

    /// The rows' text, without the blank ones at the end.
    pub fn rows(&self) -> &[String] {
        &self.rows
    }

    /// Each `style` line: its first cell, its text, its style and its address.
    #[doc(hidden)]
    pub fn style_runs(&self) -> impl Iterator<Item = (Position, &str, Style, Option<&str>)> {
        self.runs.iter().map(|run| (run.start, run.text.as_str(), run.style, run.link.as_deref()))
    }

    /// The size, if it is stated.
    pub fn size(&self) -> Option<Size> {
        self.size
    }

    /// Whether styles are compared.
    pub fn is_styled(&self) -> bool {
        self.styled
    }

    /// Compares styles even if there is no `style` line, which then means that none is expected.
    #[doc(hidden)]
    pub fn with_styles(mut self) -> Self {
        self.styled = true;
        self
    }

    /// Whether the screen has all that this golden states.
    pub fn matches(&self, screen: &Screen) -> bool {
        *self == self.restate(screen)
    }

    /// A screen that looks as this golden says, to draw beside `like`.
    #[doc(hidden)]
    pub fn to_screen(&self, like: &Screen) -> Result<Screen, Error> {
        let mut terminal = Terminal::new(self.size.unwrap_or(like.size), Engine::default());
        terminal.set_theme(like.theme);
        let go_to =
            |at: Position| format!("\x1b[{};{}H", u32::from(at.row) + 1, u32::from(at.col) + 1);
        let mut output = String::from("\x1b[?7l");
        if like.rows.iter().any(crate::screen::Row::has_clusters) {
            terminal.set_profile(crate::Profile::Modern);
            output += "\x1b[?2027h";
        }
        for (text, row) in self.rows.iter().zip(0..terminal.size().rows) {
            output += &(go_to(Position { row, col: 0 }) + text);
        }
        for run in &self.runs {
            let text = run.text.replace(char::is_control, " ");
            output += &format!("{}\x1b[{}m{text}", go_to(run.start), run.style.sgr());
        }
        output += &if let Some(CursorLine::At(at)) = self.cursor {
            go_to(at)
        } else {
            "\x1b[?25l".to_owned()
        };
        terminal.feed(output.as_bytes());
        terminal.screen()
    }

    /// The same golden, which leaves the size unchecked.
    #[doc(hidden)]
    pub fn without_size(self) -> Self {
        Self { size: None, ..self }
    }

    /// The same golden, which leaves the cursor unchecked.
    #[doc(hidden)]
    pub fn without_cursor(self) -> Self {
        Self { cursor: None, ..self }
    }

    /// The screen, with the kinds of line that this golden has. A golden that spells out a cursor,
    /// a style, an address, one of our own names or a wrapped secret under a mask, and is otherwise
    /// right, comes back as it is.
    #[doc(hidden)]
    pub fn restate(&self, screen: &Screen) -> Self {
        let restated = self.with_lines_of(screen);
        let holds = *self == restated || screen.accepted().any(|form| self.holds_under_masks(form));
        if holds { Self { source: restated.source, ..self.clone() } } else { restated }
    }

    fn holds_under_masks(&self, screen: &Screen) -> bool {
        let is_cursor_masked =
            matches!(self.cursor, Some(CursorLine::At(at)) if screen.masks_cursor_at(at));
        std::iter::once(screen).chain(screen.masking.text_only()).any(|form| {
            let form = self.with_lines_of(form);
            *self == form || is_cursor_masked && *self == Self { cursor: self.cursor, ..form }
        })
    }

    fn with_lines_of(&self, screen: &Screen) -> Self {
        let whole = Self::of(screen, self.styled);
        Self { size: self.size.and(whole.size), cursor: self.cursor.and(whole.cursor), ..whole }
    }
}

impl Screen {
    /// The screen in the screen format, without styles.
    pub fn plain(&self) -> Golden {
        Golden::of(self, false)
    }

    /// The screen in the screen format, with its `style` lines.
    pub fn styled(&self) -> Golden {
        Golden::of(self, true)
    }
}

impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plain().fmt(f)
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for CursorLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hidden => f.write_str("cursor hidden"),
            Self::At(position) => write!(f, "cursor {position}"),
        }
    }
}

impl fmt::Display for StyleRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "style {} {}", self.start, quote(&self.text))?;
        if self.style != Style::PLAIN {
            write!(f, " {}", self.style)?;
        }
        self.link.iter().try_for_each(|link| write!(f, " link {}", quote(link)))
    }
}

impl fmt::Display for Golden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.size.iter().try_for_each(|size| writeln!(f, "size {size}"))?;
        self.rows.iter().try_for_each(|row| writeln!(f, "|{row}"))?;
        self.cursor.iter().try_for_each(|cursor| writeln!(f, "{cursor}"))?;
        self.runs.iter().try_for_each(|run| writeln!(f, "{run}"))
    }
}

impl fmt::Debug for Golden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
