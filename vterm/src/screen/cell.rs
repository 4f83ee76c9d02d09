use std::sync::Arc;

use crate::underline::Underline;
use crate::width::char_width;
use crate::{Attribute, Color, Style, UnderlineShape};

/// What a masked cell shows.
pub(crate) const MASK: char = '▒';

/// One cell of a [`Screen`](crate::Screen).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub(crate) base: char,
    pub(crate) width: u8,
    pub(crate) style: Style,
    pub(crate) extra: Option<Arc<Extra>>,
}

/// What few cells have, kept apart so that the others stay small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extra {
    pub(crate) combining: String,
    pub(crate) link: Option<Arc<str>>,
    pub(crate) underline: Underline,
}

pub(crate) static BLANK: Cell = Cell { base: ' ', width: 1, style: Style::PLAIN, extra: None };

impl Cell {
    /// The character and its combining marks. A concealed cell is blank, and the right half of
    /// a wide character is empty.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.push_text(&mut text);
        text
    }

    /// The columns that the character covers: 1, 2, or 0 for the right half of a wide one.
    pub fn width(&self) -> u16 {
        self.width.into()
    }

    /// Its colours and attributes.
    pub fn style(&self) -> Style {
        self.style
    }

    /// The shape of its underline, if it has one.
    ///
    /// ```
    /// use ttyproof_vterm::{Color, Engine, Position, Size, Terminal, UnderlineShape};
    ///
    /// let mut terminal = Terminal::new(Size::new(20, 3)?, Engine::default());
    /// terminal.feed(b"\x1b[4:3;58:5:1mtpyo");
    /// let screen = terminal.screen()?;
    /// let cell = screen.cell(Position { row: 0, col: 0 }).unwrap();
    /// assert_eq!(cell.underline_shape(), Some(UnderlineShape::Curly));
    /// assert_eq!(cell.underline_color(), Color::Indexed(1));
    /// # Ok::<(), ttyproof_vterm::Error>(())
    /// ```
    pub fn underline_shape(&self) -> Option<UnderlineShape> {
        self.style.has(Attribute::Underline).then(|| self.underline().shape)
    }

    /// The colour of its underline (SGR 58). It is [`Color::Default`] if the line has the text's
    /// colour, or if there is no line.
    pub fn underline_color(&self) -> Color {
        self.underline().color
    }

    fn underline(&self) -> Underline {
        self.extra.as_ref().map(|extra| extra.underline).unwrap_or_default()
    }

    /// The address of the hyperlink (OSC 8) that it is part of.
    pub fn link(&self) -> Option<&str> {
        self.extra.as_ref()?.link.as_deref()
    }

    #[inline]
    pub(crate) fn push_text(&self, out: &mut String) {
        if self.style.has(Attribute::Concealed) {
            out.extend(std::iter::repeat_n(' ', self.width.into()));
        } else if self.width > 0 {
            out.push(self.base);
            if let Some(extra) = &self.extra {
                out.push_str(&extra.combining);
            }
        }
    }

    /// Whether it shows no character.
    pub fn is_blank(&self) -> bool {
        let is_bare = || self.extra.as_ref().is_none_or(|extra| extra.combining.is_empty());
        self.style.has(Attribute::Concealed) || (self.base == ' ' && self.width == 1 && is_bare())
    }

    pub(crate) fn mask(&mut self) {
        let kept = Extra { underline: self.underline(), ..Extra::default() };
        let extra = (kept != Extra::default()).then(|| Arc::new(kept));
        *self = Self { base: MASK, width: 1, style: self.style, extra };
    }
}

/// A row without the empty cells at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) cells: Arc<[Cell]>,
    /// The text goes on in the next row.
    pub(crate) wrapped: bool,
}

impl Row {
    pub(crate) fn cell(&self, col: usize) -> &Cell {
        self.cells.get(col).unwrap_or(&BLANK)
    }

    /// Whether it has a cell that is as wide as it is only in mode 2027.
    pub(crate) fn has_clusters(&self) -> bool {
        let is_cluster = |cell: &Cell, marks: &str| {
            let chars = marks.chars().chain([cell.base]);
            chars.map(char_width).sum::<usize>() != usize::from(cell.width)
        };
        self.cells.iter().any(|cell| {
            let marks = cell.extra.as_ref().map_or("", |extra| &extra.combining);
            !marks.is_empty() && cell.width > 0 && is_cluster(cell, marks)
        })
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::with_capacity(self.cells.len());
        self.cells.iter().for_each(|cell| cell.push_text(&mut text));
        text.truncate(text.trim_end_matches(' ').len());
        text
    }
}

/// A row that has scrolled off. Its text takes far less room than its cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scrolled {
    pub(crate) text: Arc<str>,
    /// Its number of cells, if the text goes on in the next row.
    pub(crate) wraps_at: Option<u16>,
    /// Its widths are those of grapheme clusters.
    pub(crate) has_clusters: bool,
}

impl From<Row> for Scrolled {
    fn from(row: Row) -> Self {
        let wraps_at = row.wrapped.then_some(row.cells.len() as u16);
        Self { text: row.text().into(), wraps_at, has_clusters: row.has_clusters() }
    }
}

/// The plain cells that show these [columns](crate::Golden::columns).
pub(crate) fn plain_cells(columns: &[&str]) -> Vec<Cell> {
    let cell = |(col, text): (usize, &&str)| {
        let mut chars = text.chars();
        let Some(base) = chars.next() else { return Cell { width: 0, ..BLANK.clone() } };
        let extra = Extra { combining: chars.collect(), ..Extra::default() };
        Cell {
            base,
            width: if columns.get(col + 1) == Some(&"") { 2 } else { 1 },
            extra: (extra != Extra::default()).then(|| Arc::new(extra)),
            ..BLANK.clone()
        }
    };
    columns.iter().enumerate().map(cell).collect()
}
