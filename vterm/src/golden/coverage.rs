//! How much of a golden its masks have left to check.

use super::Golden;
use crate::screen::MASK;

/// Fewer masked cells in a row than this are a spinner, or the program's own scroll bar.
const BLANKED_CELLS: usize = 3;

impl Golden {
    /// Whether it has masked cells, and no letter or digit is left.
    #[doc(hidden)]
    pub fn is_all_mask(&self) -> bool {
        self.rows.iter().any(|row| row.contains(MASK)) && !self.rows.iter().any(|row| has_text(row))
    }

    /// Whether masks stand for most of its text: they have blanked more rows than still hold a
    /// letter or a digit, or there are over two masked places to each word that is left.
    #[doc(hidden)]
    pub fn is_mostly_mask(&self) -> bool {
        // Cells are no measure: a `rest` mask also covers the blanks up to the edge.
        let count_runs = |belongs: fn(char) -> bool| {
            let parts = self.rows.iter().flat_map(|row| row.split(move |c| !belongs(c)));
            parts.filter(|run| !run.is_empty()).count()
        };
        let (with_text, without): (Vec<_>, Vec<_>) =
            self.rows.iter().partition(|row| has_text(row));
        let blanked = without.iter().filter(|row| row.matches(MASK).count() >= BLANKED_CELLS);
        blanked.count() > with_text.len()
            || count_runs(|c| c == MASK) > 2 * count_runs(char::is_alphanumeric)
    }
}

/// Frames, rules and punctuation are not text.
pub(super) fn has_text(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

pub(super) fn text_length(text: &str) -> usize {
    text.chars().filter(|c| c.is_alphanumeric()).count()
}
