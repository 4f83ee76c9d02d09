//! A view, laid out in cells.

use anstyle::Style;
use unicode_segmentation::UnicodeSegmentation;

use super::{printable, width};
use crate::Theme;

const TAB: &str = "    ";

/// One grapheme.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cell {
    pub(super) text: String,
    pub(super) width: usize,
    pub(super) style: Style,
}

pub(crate) struct Canvas<'a> {
    pub(crate) theme: &'a Theme,
    pub(crate) cols: usize,
    /// The rows that the view should keep within.
    pub(super) height: usize,
    pub(super) rows: Vec<Vec<Cell>>,
    column: usize,
    /// Row and column. Without one the cursor is hidden.
    pub(super) cursor: Option<(usize, usize)>,
}

impl<'a> Canvas<'a> {
    pub(crate) fn new(theme: &'a Theme, cols: usize, height: usize) -> Self {
        Self { theme, cols, height, rows: vec![Vec::new()], column: 0, cursor: None }
    }

    /// For lines that stay, and that the terminal wraps by itself.
    pub(crate) fn unbounded(theme: &'a Theme) -> Self {
        Self::new(theme, usize::MAX, usize::MAX)
    }

    pub(crate) fn has_right_edge(&self) -> bool {
        self.cols != usize::MAX
    }

    pub(crate) fn column(&self) -> usize {
        self.column
    }

    pub(crate) fn cursor_column(&self) -> usize {
        self.cursor.map_or(0, |(_, column)| column)
    }

    /// How many more rows there is room for.
    pub(crate) fn rows_left(&self) -> usize {
        self.height.saturating_sub(self.rows.len())
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn newline(&mut self) -> &mut Self {
        self.rows.push(Vec::new());
        self.column = 0;
        self
    }

    /// Text that wraps.
    pub(crate) fn write(&mut self, style: Style, text: &str) -> &mut Self {
        for grapheme in printable(text).replace('\t', TAB).graphemes(true) {
            if grapheme == "\n" {
                self.newline();
            } else {
                self.push(style, grapheme);
            }
        }
        self
    }

    /// Text that wraps between words.
    pub(crate) fn prose(&mut self, style: Style, text: &str) -> &mut Self {
        for word in printable(text).split_inclusive([' ', '\n']) {
            let bare = word.trim_end_matches(' ');
            if width(bare) <= self.cols {
                self.make_room(width(bare));
            }
            self.write(style, bare);
            if self.column < self.cols {
                self.write(style, &word[bare.len()..]);
            }
        }
        self
    }

    pub(crate) fn plain(&mut self, text: &str) -> &mut Self {
        self.write(Style::new(), text)
    }

    /// Text that is cut off at the end of the row.
    pub(crate) fn clip(&mut self, style: Style, text: &str) -> &mut Self {
        self.clip_to(style, text, self.cols)
    }

    /// Text that is cut off at a column.
    pub(crate) fn clip_to(&mut self, style: Style, text: &str, end: usize) -> &mut Self {
        let (text, end) = (printable(text).replace(['\n', '\t'], " "), end.min(self.cols));
        let is_cut = self.column + width(&text) > end;
        let ellipsis = if is_cut && self.column + 2 * width(self.theme.ellipsis) < end {
            self.theme.ellipsis
        } else {
            ""
        };
        for grapheme in text.graphemes(true) {
            if self.column + width(grapheme) + width(ellipsis) > end {
                break;
            }
            self.push(style, grapheme);
        }
        self.write(style, ellipsis)
    }

    /// Spaces up to a column.
    pub(crate) fn pad_to(&mut self, style: Style, column: usize) -> &mut Self {
        self.write(style, &" ".repeat(column.min(self.cols).saturating_sub(self.column)))
    }

    /// Puts the cursor where text of this width would go next.
    pub(crate) fn place_cursor(&mut self, next_width: usize) -> &mut Self {
        self.make_room(next_width.min(self.cols));
        self.cursor = Some((self.rows.len() - 1, self.column));
        self
    }

    fn make_room(&mut self, width: usize) {
        if self.column + width > self.cols {
            self.newline();
        }
    }

    fn push(&mut self, style: Style, grapheme: &str) {
        // A mark with nothing to sit on would join the cell before it, which may not be ours.
        let (text, width) = match width(grapheme) {
            0 => (format!(" {grapheme}"), 1),
            width if width > self.cols => ("?".to_owned(), 1),
            width => (grapheme.to_owned(), width),
        };
        self.make_room(width);
        self.column += width;
        self.rows
            .last_mut()
            .into_iter()
            .for_each(|row| row.push(Cell { text: text.clone(), width, style }));
    }

    /// The rows without their styles.
    pub(crate) fn text(&self) -> String {
        let row = |row: &Vec<Cell>| row.iter().map(|cell| cell.text.as_str()).collect::<String>();
        self.rows.iter().map(row).collect::<Vec<_>>().join("\n")
    }
}
