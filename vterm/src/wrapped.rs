//! Finds a known value that a program has broken over lines, whatever stands beside it.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

/// A piece of this length counts wherever it stands. A shorter one has to be a word of its own.
const TELLING_PIECE: usize = 4;
/// The most characters at a piece's edge that may be a border which looks like the value.
const BORDER_WIDTH: usize = 2;
/// The most pieces of one line that are followed from the same place in the value.
const MAX_CANDIDATES: usize = 16;

/// What one line has of the value.
struct Piece {
    /// The value's characters.
    part: Range<usize>,
    /// Where the first of them is in the line, in characters, and in the text, in bytes.
    column: usize,
    offset: usize,
    /// The piece on the line above, and where the first of all starts in the value.
    above: Option<Rc<Piece>>,
    first: usize,
    /// A column of single characters is more likely a numbered list.
    is_one_wide: bool,
}

impl Piece {
    /// Where it most likely goes on. One character may also be a line number, or in another pane.
    fn nearest(&self, columns: &BTreeSet<usize>) -> Option<usize> {
        columns.range(..=self.column).next_back().or(columns.first()).copied()
    }
}

/// Each character of `text` that is in a wrapped part of `value`: its place in the value, and its
/// bytes. A part has pieces on successive lines, and `counts` is asked about its characters' range.
#[doc(hidden)]
pub fn find_wrapped(
    value: &[char],
    text: &str,
    counts: impl Fn(Range<usize>) -> bool,
) -> Vec<(usize, Range<usize>)> {
    let mut places = HashMap::<char, Vec<usize>>::new();
    value.iter().enumerate().for_each(|(place, c)| places.entry(*c).or_default().push(place));
    let (mut found, mut line_start) = (Vec::new(), 0);
    // The pieces of the line above, by the place at which the value goes on.
    let mut open = HashMap::<usize, Vec<Rc<Piece>>>::new();
    for line in text.split('\n') {
        let (offsets, chars): (Vec<_>, Vec<_>) = line.char_indices().unzip();
        let mut next = HashMap::<usize, Vec<Rc<Piece>>>::new();
        let pieces = pieces(value, &places, &chars);
        let last = value.len().saturating_sub(1);
        let singles = pieces.iter().filter(|(_, part)| part.start == last).map(|it| it.0).collect();
        let endings: Vec<_> =
            open.get(&last).into_iter().flatten().filter_map(|it| it.nearest(&singles)).collect();
        for (column, part) in pieces {
            let candidates = open.get(&part.start).into_iter().flatten();
            let above = candidates.min_by_key(|it| (it.first, it.column.abs_diff(column))).cloned();
            let is_single = part.len() == 1;
            if is_single && above.is_none() && part.start > 0
                || part.start == last && !endings.contains(&column)
            {
                continue;
            }
            let piece = Rc::new(Piece {
                column,
                offset: line_start + offsets[column],
                first: above.as_ref().map_or(part.start, |it| it.first),
                is_one_wide: is_single && above.as_ref().is_none_or(|it| it.is_one_wide),
                part,
                above,
            });
            let end = piece.part.end;
            let may_end = !is_single || end == value.len() && !piece.is_one_wide;
            if piece.above.is_some() && may_end && counts(piece.first..end) {
                for it in std::iter::successors(Some(&*piece), |it| it.above.as_deref()) {
                    found.extend(it.part.clone().scan(it.offset, |at, place| {
                        let start = std::mem::replace(at, *at + value[place].len_utf8());
                        Some((place, start..*at))
                    }));
                }
            }
            let blanks = value[end..].iter().take_while(|c| c.is_whitespace()).count();
            let candidates = next.entry(end + blanks).or_default();
            let is_cut_short = chars.get(column + piece.part.len()) == Some(&'…');
            if candidates.len() < MAX_CANDIDATES && !is_cut_short {
                candidates.push(piece);
            }
        }
        (open, line_start) = (next, line_start + line.len() + 1);
    }
    found.sort_by_key(|(place, bytes)| (bytes.start, *place));
    found.dedup();
    found
}

/// The stretches that a line has in common with the value: the column, and the value's characters.
fn pieces(
    value: &[char],
    places: &HashMap<char, Vec<usize>>,
    line: &[char],
) -> Vec<(usize, Range<usize>)> {
    let is_letter = |column: usize| line.get(column).is_some_and(char::is_ascii_alphanumeric);
    let border = |chars: &mut dyn Iterator<Item = &char>| {
        chars.take(BORDER_WIDTH).take_while(|c| !c.is_alphanumeric()).count()
    };
    let mut pieces = Vec::new();
    for (column, c) in line.iter().enumerate() {
        for &place in places.get(c).into_iter().flatten() {
            if column > 0 && place > 0 && line[column - 1] == value[place - 1] {
                continue;
            }
            let common = line[column..].iter().zip(&value[place..]).take_while(|(a, b)| a == b);
            let common = &value[place..place + common.count()];
            for left in 0..=border(&mut common.iter()) {
                for right in 0..=border(&mut common[left..].iter().rev()) {
                    let end = common.len() - right;
                    let [first, last] = match common[left..end] {
                        [] => continue,
                        [only] => [only, only],
                        [first, .., last] => [first, last],
                    };
                    let is_word =
                        !is_letter((column + left).wrapping_sub(1)) && !is_letter(column + end);
                    let is_trimmed = !first.is_whitespace() && !last.is_whitespace();
                    if is_trimmed && (is_word || end - left >= TELLING_PIECE) {
                        pieces.push((column + left, place + left..place + end));
                    }
                }
            }
        }
    }
    pieces
}
