mod cell;
mod cursor_text;
mod excerpt;
mod forms;
mod key_options;
mod mask;
mod modes;
mod own_name;
mod search;

use std::sync::Arc;

pub use cell::Cell;
pub(crate) use cell::{BLANK, Extra, MASK, Row, Scrolled, plain_cells};
pub(crate) use key_options::KeyOptions;
pub(crate) use mask::{Masking, masked_ranges};
pub use modes::{Cursor, CursorShape, Modes, MouseEncoding, MouseTracking};
pub use own_name::OwnName;
pub use search::Found;

use crate::{Position, Size, Theme};

/// Rows kept after they scroll off the top.
pub(crate) const SCROLLBACK_ROWS: usize = 1000;

/// What a terminal showed at one moment. It never changes, and is cheap to clone.
///
/// `Display` and `Debug` print the plain screen format.
///
/// ```
/// # use ttyproof_vterm::*;
/// # let mut terminal = Terminal::new(Size::new(20, 3)?, Engine::default());
/// # terminal.feed(b"took \x1b[1m42 ms");
/// # let screen = terminal.screen()?;
/// let found = screen.find("42").unwrap();
/// assert_eq!(found.start(), Position { row: 0, col: 5 });
/// assert!(found.has_style("bold".parse()?));
/// assert_eq!(screen.mask(Pattern::regex(r"\d+")?).row(0), "took ▒▒ ms");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Screen {
    pub(crate) size: Size,
    pub(crate) rows: Arc<[Row]>,
    pub(crate) scrollback: Arc<[Scrolled]>,
    pub(crate) cursor: Cursor,
    pub(crate) modes: Modes,
    pub(crate) title: Arc<str>,
    pub(crate) clipboard: Option<Arc<str>>,
    pub(crate) bells: u64,
    pub(crate) theme: Theme,
    pub(crate) masking: Masking,
}

/// A run of cells in one row that link to one address.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The first cell.
    pub start: Position,
    /// The text of the cells.
    pub text: String,
    /// The address.
    pub uri: String,
}

impl Screen {
    /// Columns and rows.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The text of one row, trimmed on the right. Empty below the screen.
    pub fn row(&self, row: u16) -> String {
        self.rows.get(usize::from(row)).map(Row::text).unwrap_or_default()
    }

    /// The text of every row, trimmed on the right.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = String> + DoubleEndedIterator {
        self.rows.iter().map(Row::text)
    }

    /// The rows as lines, without the blank ones at the end.
    pub fn text(&self) -> String {
        self.rows().collect::<Vec<_>>().join("\n").trim_end_matches('\n').to_owned()
    }

    /// Whether the text of this row wrapped onto the next.
    pub fn is_wrapped(&self, row: u16) -> bool {
        self.rows.get(usize::from(row)).is_some_and(|row| row.wrapped)
    }

    /// The cell at a position, unless that is off the screen.
    pub fn cell(&self, at: Position) -> Option<&Cell> {
        self.size.contains(at).then(|| self.rows[usize::from(at.row)].cell(at.col.into()))
    }

    /// The cursor.
    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// The terminal modes that the program has enabled.
    pub fn modes(&self) -> Modes {
        self.modes
    }

    /// The default foreground and background.
    pub fn theme(&self) -> Theme {
        self.theme
    }

    /// The window's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// How often the bell has rung.
    pub fn bells(&self) -> u64 {
        self.bells
    }

    /// What the program last copied with OSC 52. It never reaches a real clipboard.
    pub fn clipboard(&self) -> Option<&str> {
        self.clipboard.as_deref()
    }

    /// The last 1,000 rows that scrolled off the top, oldest first. Masks do not apply to them.
    pub fn scrollback(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.scrollback.iter().map(|row| &*row.text)
    }

    /// The hyperlinks, in reading order.
    pub fn links(&self) -> Vec<Link> {
        let runs = self.runs(|a, b| a.link() == b.link());
        runs.filter_map(|(start, text, first)| {
            Some(Link { start, text, uri: first.link()?.to_owned() })
        })
        .collect()
    }

    /// Only what a picture of it shows, so that screens which look the same are equal. It shares
    /// rows with an `earlier` one. Also gives the number of cells that it does not share.
    #[doc(hidden)]
    pub fn picture(&self, earlier: Option<&Self>) -> (Self, usize) {
        let (earlier, mut fresh) = (earlier.map_or(&[][..], |it| &it.rows), 0);
        let share = |(index, row): (usize, &Row)| {
            let found = earlier.get(index).into_iter().chain(earlier).find(|it| *it == row);
            fresh += if found.is_some() { 1 } else { row.cells.len() };
            found.unwrap_or(row).clone()
        };
        let hidden = Cursor { position: Position::default(), ..self.cursor };
        let picture = Self {
            rows: self.rows.iter().enumerate().map(share).collect(),
            scrollback: Arc::default(),
            cursor: if self.cursor.visible { self.cursor } else { hidden },
            modes: Modes { reverse_video: self.modes.reverse_video, ..Modes::default() },
            title: Arc::default(),
            clipboard: None,
            bells: 0,
            masking: Masking::default(),
            ..*self
        };
        (picture, fresh)
    }

    /// Each row's runs of cells that are alike: the start, the text and the first cell.
    pub(crate) fn runs(
        &self,
        alike: fn(&Cell, &Cell) -> bool,
    ) -> impl Iterator<Item = (Position, String, &Cell)> {
        self.rows.iter().zip(0..).flat_map(move |(cells, row)| {
            let mut col = 0;
            cells.cells.chunk_by(alike).map(move |run| {
                let mut text = String::new();
                run.iter().for_each(|cell| cell.push_text(&mut text));
                let start = Position { row, col };
                col += run.len() as u16;
                (start, text, &run[0])
            })
        })
    }
}
