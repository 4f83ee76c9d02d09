//! Puts what varies into words.

use std::collections::BTreeSet;
use std::ops::Range;

use super::all_equal;
use crate::golden::diff::differing_columns;
use crate::golden::{CursorLine, Golden, StyleRun};
use crate::syntax::quote;
use crate::{Position, Style};

const MAX_PLACES_NAMED: usize = 5;
/// A row with more places than this is named as one.
const MAX_PLACES_IN_ROW: usize = 3;
const MAX_SAMPLE_CHARS: usize = 60;

pub(super) fn lines(showings: &[Golden]) -> Vec<String> {
    let height = showings.iter().map(|golden| golden.rows.len()).max().unwrap_or(0);
    let mut lines: Vec<_> = (0..height).flat_map(|row| cells(showings, row)).collect();
    let starts: BTreeSet<_> = showings.iter().flat_map(|it| &it.runs).map(|it| it.start).collect();
    lines.extend(starts.into_iter().filter_map(|start| run(showings, start)));
    if lines.len() > MAX_PLACES_NAMED + 1 {
        let more = lines.drain(MAX_PLACES_NAMED..).count();
        lines.push(format!("and {more} more places vary"));
    }
    let sizes = showings.iter().filter_map(|golden| Some(golden.size?.to_string()));
    lines.extend(change(sizes).map(|change| format!("the size varies {change}")));
    let cursors = showings.iter().filter_map(|golden| golden.cursor).map(|cursor| match cursor {
        CursorLine::Hidden => "hidden".to_owned(),
        CursorLine::At(at) => at.to_string(),
    });
    lines.extend(change(cursors).map(|change| format!("the cursor varies {change}")));
    lines
}

/// The first sample, and the first that differs from it.
fn change(mut samples: impl Iterator<Item = String>) -> Option<String> {
    let first = samples.next()?;
    let other = samples.find(|sample| *sample != first)?;
    let shared = first.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let [first, other] = [first, other].map(|sample| {
        let length = sample.chars().count();
        let skipped = if shared < MAX_SAMPLE_CHARS { 0 } else { shared - MAX_SAMPLE_CHARS / 2 };
        let part: String = sample.chars().skip(skipped).take(MAX_SAMPLE_CHARS).collect();
        let dots = |is_cut| if is_cut { "…" } else { "" };
        format!("{}{part}{}", dots(skipped > 0), dots(skipped + MAX_SAMPLE_CHARS < length))
    });
    Some(format!("({first}, then {other})"))
}

fn cells(showings: &[Golden], row: usize) -> Vec<String> {
    let texts: Vec<_> = showings.iter().map(|golden| golden.row(row)).collect();
    if all_equal(&texts) {
        return Vec::new();
    }
    let columns: Vec<_> = texts.iter().map(|text| Golden::columns(text)).collect();
    let describe = |cols: Range<usize>| {
        let samples = columns.iter().map(|cells| {
            let text: String = cells.iter().take(cols.end).skip(cols.start).copied().collect();
            quote(text.trim_end_matches(' '))
        });
        Some(format!("the cells at row={row} col={cols:?} vary {}", change(samples)?))
    };
    places(&texts, &columns).into_iter().filter_map(describe).collect()
}

/// The columns that differ, widened to whole words and numbers.
fn places(texts: &[&str], columns: &[Vec<&str>]) -> Vec<Range<usize>> {
    let width = columns.iter().map(Vec::len).max().unwrap_or(0);
    let mut differs = vec![false; width];
    for cols in texts.iter().flat_map(|text| differing_columns(texts[0], text)) {
        differs[cols.start.into()..cols.end.into()].fill(true);
    }
    let is_in_word = |cells: &[&str], col: usize| {
        let is = |col: usize, test: fn(char) -> bool| {
            cells.get(col).is_some_and(|cell| cell.starts_with(test))
        };
        let is_digit = |col| is(col, |c| c.is_ascii_digit());
        is(col, |c| c.is_ascii_alphanumeric())
            || is(col, |c| ".:".contains(c)) && col > 0 && is_digit(col - 1) && is_digit(col + 1)
    };
    let is_joined = |&left: &usize, &right: &usize| {
        differs[left] && differs[right]
            || columns.iter().any(|cells| {
                cells.get(right) == Some(&"") || is_in_word(cells, left) && is_in_word(cells, right)
            })
    };
    let cols: Vec<_> = (0..width).collect();
    let words = cols.chunk_by(is_joined).map(|word| word[0]..word[0] + word.len());
    let mut places: Vec<_> = words.filter(|word| differs[word.clone()].contains(&true)).collect();
    if places.len() > MAX_PLACES_IN_ROW {
        places[0].end = places[places.len() - 1].end;
        places.truncate(1);
    }
    places
}

fn run(showings: &[Golden], start: Position) -> Option<String> {
    let runs: Vec<_> =
        showings.iter().map(|golden| golden.runs.iter().find(|run| run.start == start)).collect();
    // Text that varies drags its runs along, and is named already.
    let text_stays = all_equal(showings.iter().map(|golden| golden.row(start.row.into())));
    if !text_stays && runs.contains(&None) {
        return None;
    }
    let samples = |sample: fn(&StyleRun) -> Option<String>| {
        change(runs.iter().map(|run| run.and_then(sample).unwrap_or_else(|| "none".to_owned())))
    };
    if let Some(change) = samples(|run| run.link.as_deref().map(quote)) {
        return Some(format!("the link's address at {start} varies {change}"));
    }
    let change = samples(|run| (run.style != Style::PLAIN).then(|| run.style.to_string()))
        .or_else(|| {
            samples(|run| Some(format!("on {}", quote(&run.text)))).filter(|_| text_stays)
        })?;
    Some(format!("the style at {start} varies {change}"))
}
