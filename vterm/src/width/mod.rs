//! The widths of glibc's `wcwidth` for Unicode 14, which xterm uses. The `unicode-width` crate
//! differs from it on spacing vowel signs and more, and from one release to the next.

mod table;

use unicode_width::UnicodeWidthChar;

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

/// The text of each column of a row. The right half of a wide character is empty.
pub(crate) fn columns(row: &str) -> Vec<&str> {
    let mut starts = Vec::new();
    for (at, c) in row.char_indices() {
        let width = char_width(c).max(usize::from(at == 0));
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
