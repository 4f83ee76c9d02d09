//! The widths of glibc's `wcwidth` for Unicode 14, which xterm uses. The `unicode-width` crate
//! differs from it on spacing vowel signs and more, and from one release to the next.

mod table;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use self::table::RUNS;

/// The width of controls, and of code points that Unicode 14 does not assign.
const UNKNOWN: u8 = u8::MAX;

const BLOCK: usize = 64;

/// The run in which each block starts, so that a search is short. Past the second plane, where the
/// last entry serves, there are few runs.
static FIRST_RUNS: [u16; 0x20000 / BLOCK + 1] = {
    let mut first_runs = [0; _];
    let (mut block, mut run) = (0, 0);
    while block < first_runs.len() {
        while RUNS[run + 1].0 as usize <= block * BLOCK {
            run += 1;
        }
        first_runs[block] = run as u16;
        block += 1;
    }
    first_runs
};

/// The columns that a character takes.
#[inline]
pub(crate) fn char_width(c: char) -> usize {
    if matches!(c, ' '..='~') {
        return 1;
    }
    let mut run = usize::from(FIRST_RUNS[(c as usize / BLOCK).min(FIRST_RUNS.len() - 1)]);
    while run + 1 < RUNS.len() && RUNS[run + 1].0 <= c as u32 {
        run += 1;
    }
    match RUNS[run].1 {
        UNKNOWN => c.width().unwrap_or(0).min(2),
        width => width.into(),
    }
}

/// The columns that a grapheme cluster takes in mode 2027.
pub(crate) fn cluster_width(cluster: &str) -> usize {
    // By the mode's specification, a text presentation selector does not make an emoji narrow.
    let first = cluster.chars().next().and_then(|c| c.width()).unwrap_or(0);
    cluster.width().max(first).min(2)
}

/// The text of each column of a row. The right half of a wide character is empty.
pub(crate) fn columns(row: &str) -> Vec<&str> {
    columns_of(row, row.char_indices().map(|(at, c)| (at, char_width(c))))
}

/// The same, for a row that was written in mode 2027.
pub(crate) fn cluster_columns(row: &str) -> Vec<&str> {
    columns_of(row, row.grapheme_indices(true).map(|(at, it)| (at, cluster_width(it))))
}

/// `parts` has the offset and the width of each part of the row.
fn columns_of(row: &str, parts: impl Iterator<Item = (usize, usize)>) -> Vec<&str> {
    let mut starts = Vec::new();
    for (at, width) in parts {
        let width = width.max(usize::from(at == 0));
        if width > 0 {
            starts.push((at, width));
        }
    }
    let ends = starts.iter().skip(1).map(|(at, _)| *at).chain([row.len()]);
    let cells = starts
        .iter()
        .zip(ends)
        .flat_map(|(&(at, width), end)| [&row[at..end], ""].into_iter().take(width));
    cells.take(usize::from(u16::MAX - 1)).collect()
}
