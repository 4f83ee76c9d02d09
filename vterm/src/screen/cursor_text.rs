//! The text that ends at the cursor.

use super::Screen;
use crate::Pattern;

impl Screen {
    /// Whether a match of the pattern ends right before the cursor, which may be hidden.
    pub fn is_cursor_after(&self, pattern: impl Into<Pattern>) -> bool {
        let pattern = pattern.into();
        let source = match pattern.as_regex() {
            Some(regex) => regex.as_str().to_owned(),
            None => regex::escape(pattern.as_str()),
        };
        // A search prefers one match of several, and steps over those that overlap it.
        let anchored = || Pattern::regex(&format!(r"(?:{source})\z"));
        self.texts_before_cursor().iter().any(|text| {
            pattern.find_all(text).last().is_some_and(|last| last.end == text.len())
                || pattern.is_in(text) && anchored().is_ok_and(|it| it.is_in(text))
        })
    }

    /// The rows up to the cursor, with soft wraps joined. A cursor stays in the last column when
    /// that is written, so there is a second text then, which includes that column.
    fn texts_before_cursor(&self) -> Vec<String> {
        let at = self.cursor.position;
        let mut text = String::new();
        for row in self.rows.iter().take(at.row.into()) {
            if row.wrapped {
                row.cells.iter().for_each(|cell| cell.push_text(&mut text));
            } else {
                text += &(row.text() + "\n");
            }
        }
        let Some(row) = self.rows.get(usize::from(at.row)) else { return Vec::new() };
        (0..at.col).for_each(|col| row.cell(col.into()).push_text(&mut text));
        let mut texts = vec![text.clone()];
        let under = row.cell(at.col.into());
        if at.col + 1 == self.size.cols && usize::from(at.col) < row.cells.len() {
            under.push_text(&mut text);
            texts.push(text);
        }
        texts
    }
}
