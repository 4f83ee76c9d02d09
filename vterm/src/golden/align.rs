//! Pairs the rows of two texts, so that an inserted row does not make all below it differ.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// A differing stretch with more rows than this is paired by position, since aligning is quadratic.
const MAX_ALIGNED: usize = 2000;

/// A row's index in the old and in the new text. An inserted or a removed row has only one.
pub type RowPair = (Option<usize>, Option<usize>);

/// Every row of both, in order. Rows keep their places unless moving them explains more.
pub fn align_rows(old: &[String], new: &[String]) -> Vec<RowPair> {
    let same = |(a, b): &(&String, &String)| a == b;
    let start = old.iter().zip(new).take_while(same).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(same).count();
    let (old_end, new_end) = (old.len() - end, new.len() - end);

    let mut aligned: Vec<_> = by_position(0..start, 0..start).collect();
    if old_end.max(new_end) - start > MAX_ALIGNED {
        aligned.extend(by_position(start..old_end, start..new_end));
    } else {
        let shift = |rows: Range<usize>| rows.start + start..rows.end + start;
        let (mut old_at, mut new_at) = (start, start);
        let steps =
            capture_diff_slices(Algorithm::Myers, &old[start..old_end], &new[start..new_end]);
        for step in steps.iter().filter(|it| it.tag() == DiffTag::Equal) {
            let (kept, now) = (shift(step.old_range()), shift(step.new_range()));
            aligned.extend(replaced((old, old_at..kept.start), (new, new_at..now.start)));
            (old_at, new_at) = (kept.end, now.end);
            aligned.extend(by_position(kept, now));
        }
        aligned.extend(replaced((old, old_at..old_end), (new, new_at..new_end)));
    }
    aligned.extend(by_position(old_end..old.len(), new_end..new.len()));

    let plain: Vec<_> = by_position(0..old.len(), 0..new.len()).collect();
    let changes = |pairs: &[RowPair]| {
        pairs.iter().filter(|(a, b)| a.map(|it| &old[it]) != b.map(|it| &new[it])).count()
    };
    if changes(&aligned) < changes(&plain) { aligned } else { plain }
}

fn by_position(old: Range<usize>, new: Range<usize>) -> impl Iterator<Item = RowPair> {
    (0..old.len().max(new.len())).map(move |index| (old.clone().nth(index), new.clone().nth(index)))
}

/// The rows that one side has more stand above the others or below them, whichever fits better.
fn replaced(
    (old, from): (&[String], Range<usize>),
    (new, to): (&[String], Range<usize>),
) -> Vec<RowPair> {
    let shared = from.len().min(to.len());
    let (old_cut, new_cut) = (from.end - shared, to.end - shared);
    let above = by_position(from.start..old_cut, to.start..new_cut);
    let above: Vec<_> = above.chain(by_position(old_cut..from.end, new_cut..to.end)).collect();
    let below: Vec<_> = by_position(from, to).collect();
    let likeness = |pairs: &[RowPair]| -> usize {
        let alike = |(a, b): (usize, usize)| {
            old[a].chars().zip(new[b].chars()).filter(|(a, b)| a == b).count()
        };
        pairs.iter().filter_map(|(a, b)| a.zip(*b)).map(alike).sum()
    };
    if likeness(&above) > likeness(&below) { above } else { below }
}
