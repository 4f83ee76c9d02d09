//! What whole rows say about showings.

use std::collections::HashSet;

use super::{all_equal, without_numbers};
use crate::golden::Golden;
use crate::golden::coverage::has_text;

/// Whether the rows that differ are mostly the same rows in other places.
pub(super) fn moved(showings: &[Golden]) -> bool {
    showings.windows(2).any(|pair| {
        let changed = |own: usize| -> HashSet<&String> {
            let rows = pair[own].rows.iter().enumerate();
            let rows =
                rows.filter(|(row, text)| has_text(text) && *text != pair[1 - own].row(*row));
            rows.map(|(_, text)| text).collect()
        };
        let (before, after) = (changed(0), changed(1));
        let count = before.intersection(&after).count();
        count >= 2 && 2 * count >= after.len()
    })
}

/// Whether `later` has all the rows of `earlier` in order, whatever their numbers, and more.
pub(super) fn grew(earlier: &Golden, later: &Golden) -> bool {
    let [earlier, later] = [earlier, later].map(|golden| -> Vec<_> {
        golden.rows.iter().filter(|row| has_text(row)).map(|row| without_numbers(row)).collect()
    });
    let mut rest = later.iter();
    (1..later.len()).contains(&earlier.len()) && earlier.iter().all(|row| rest.any(|it| it == row))
}

/// Whether the size, the cursor and the styles stay as they are.
pub(super) fn differ_only_in_text(showings: &[Golden]) -> bool {
    all_equal(showings.iter().map(|golden| {
        let runs: Vec<_> = golden.runs.iter().map(|run| (run.start, run.style)).collect();
        (golden.size, golden.cursor, runs)
    }))
}
