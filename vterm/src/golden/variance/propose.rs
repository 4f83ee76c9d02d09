//! Writes masks for the first value in a passage.

use std::ops::Range;

use super::all_equal;
use super::fields::{Field, Passage, is_padding};
use crate::Pattern;
use crate::golden::Golden;
use crate::golden::coverage::{has_text, text_length};
use crate::screen::MASK;

/// So many letters after a value may be covered only in case its width changes.
pub(super) const FEW_LETTERS: usize = 12;

/// How far a mask reaches from its value. Steady text that it covers is spelled out in the
/// pattern, so a change there still fails the golden.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Value,
    /// Through the padding that keeps a frame or a column in place.
    Padding,
    RowEnd,
}

/// The first field of a passage.
pub(super) struct Site<'a> {
    passage: &'a Passage,
    field: &'a Field,
    /// The first showing, in which all offsets count.
    text: &'a str,
    line_end: usize,
    may_change_width: bool,
}

impl<'a> Site<'a> {
    pub(super) fn new(passage: &'a Passage) -> Option<Self> {
        let (field, text) = (passage.fields.first()?, passage.texts.first()?);
        let (samples, end) = (passage.samples(field), field.ranges[0].end);
        let has_columns = !passage.is_address;
        let changed_width =
            has_columns && !all_equal(samples.iter().map(|it| Golden::columns(it).len()));
        let may_change_width = changed_width
            || has_columns && samples.iter().any(|it| field.kind.may_change_width(it));
        let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at);
        Some(Self { passage, field, text, line_end, may_change_width })
    }

    /// The reaches to try, best first.
    pub(super) fn reaches(&self) -> Vec<Reach> {
        let value = &self.field.ranges[0];
        let wide = [(Reach::Padding, self.padding()), (Reach::RowEnd, Some(self.line_end))];
        let wide = wide.into_iter().filter_map(|(reach, end)| Some((reach, end?)));
        let is_labelled = self.text[..value.start].rsplit('\n').next().is_some_and(has_text);
        let costs_little = |end: usize| {
            let covered = &self.text[value.end..end];
            let is_short = !has_text(covered)
                || is_labelled
                    && text_length(covered) <= FEW_LETTERS
                    && !covered.contains(|c: char| c.is_ascii_digit());
            is_short && !covered.contains(is_frame)
        };
        let (cheap, dear): (Vec<_>, Vec<_>) =
            wide.partition(|(_, end)| self.may_change_width && costs_little(*end));
        let all = cheap.into_iter().chain([(Reach::Value, value.end)]).chain(dear);
        all.map(|(reach, _)| reach).collect()
    }

    /// Masks of this reach, with ever more of the steady text around the value.
    pub(super) fn masks(&self, reach: Reach) -> impl Iterator<Item = Pattern> {
        let value = &self.field.ranges[0];
        // A value that is set flush right grows to the left.
        let is_padded = |(text, range): (&String, &Range<usize>)| {
            text[..range.start].ends_with("  ") || range.start != value.start
        };
        let takes_blanks = self.may_change_width
            && self.passage.texts.iter().zip(&self.field.ranges).any(is_padded);
        let before = &self.text[..value.start];
        let (before, blanks) =
            if takes_blanks { (before.trim_end_matches(' '), " *") } else { (before, "") };
        let source = format!("{blanks}{}", self.field.source);
        let (group, end) = match (reach, self.padding()) {
            (Reach::RowEnd, _) => {
                (format!("(?<rest>{source}){}", self.spell_up_to(self.line_end)), self.line_end)
            }
            (Reach::Padding, Some(end)) => {
                let padding = self.text[..end].chars().next_back().unwrap_or(' ');
                let steady_end = self.text[..end].trim_end_matches(padding).len().max(value.end);
                (format!("(?<mask>{source}{}{padding}*)", self.spell_up_to(steady_end)), end)
            }
            _ => (format!("(?<mask>{source})"), value.end),
        };
        let next = self.passage.fields.iter().map(|it| it.ranges[0].start).find(|at| *at >= end);
        let after = &self.text[end..next.unwrap_or(self.text.len())];
        let spells_a_word = self.text[value.end..end].contains(char::is_alphabetic);

        let stands_alone = self.field.kind.needs_no_anchor(&self.text[value.clone()]);
        let mut sources = Vec::new();
        if stands_alone && reach != Reach::RowEnd {
            let is_bare = reach == Reach::Value && !takes_blanks;
            sources.push(if is_bare { source } else { group.clone() });
        }
        let (lefts, rights) = (Anchor::before(before), Anchor::after(after, next.is_none()));
        for (left, right) in ANCHOR_ORDER.map(|(left, right)| (&lefts[left], &rights[right])) {
            let has_word = [left, right].iter().any(|it| it.text.contains(char::is_alphabetic));
            if has_word || spells_a_word || stands_alone {
                let right_edge =
                    if reach == Reach::RowEnd && right.text.is_empty() { "$" } else { right.edge };
                // A number in an anchor may be the next thing to vary.
                for any_number in [true, false] {
                    let [lead, trail] = [left, right].map(|it| spell(it.text, any_number));
                    let source = format!("{}{lead}{group}{trail}{right_edge}", left.edge);
                    if !sources.contains(&source) {
                        sources.push(source);
                    }
                }
            }
        }
        sources.into_iter().filter_map(|source| Pattern::regex(&source).ok())
    }

    /// The end of the first padding between the value and something else on its line.
    fn padding(&self) -> Option<usize> {
        let start = self.field.ranges[0].end;
        let chars: Vec<_> = self.text[start..self.line_end].char_indices().collect();
        let runs: Vec<_> = chars.chunk_by(|a, b| a.1 == b.1).collect();
        runs.windows(2).find_map(|pair| {
            let ((_, c), (end, next)) = (pair[0][0], pair[1][0]);
            (is_padding(c) && c != MASK && (pair[0].len() >= 3 || is_frame(next)))
                .then_some(start + end)
        })
    }

    /// An expression for what follows the value.
    fn spell_up_to(&self, end: usize) -> String {
        let (mut source, mut from) = (String::new(), self.field.ranges[0].end);
        for field in self.passage.fields[1..].iter().take_while(|it| it.ranges[0].end <= end) {
            let steady = &self.text[from..field.ranges[0].start];
            source += &spell(steady, false);
            if steady.ends_with(' ') && !steady.ends_with("  ") {
                source.push('+');
            }
            source += &field.source;
            from = field.ranges[0].end;
        }
        source + &spell(&self.text[from..end], false)
    }
}

/// Steady text on one side of a value, and an expression for its far end.
#[derive(Clone, Copy)]
struct Anchor<'a> {
    text: &'a str,
    edge: &'static str,
}

/// Indices into the anchors before and after a value: none or the line's edge, one word, two
/// words, the whole line, and on to a word of another line.
const ANCHOR_ORDER: [(usize, usize); 10] =
    [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (3, 0), (3, 3), (4, 0), (3, 4), (4, 4)];

impl<'a> Anchor<'a> {
    const NONE: Self = Self { text: "", edge: "" };

    fn before(text: &'a str) -> [Self; 5] {
        let line_start = text.rfind('\n').map_or(0, |at| at + 1);
        let line = Self { text: &text[line_start..], edge: "^" };
        let from = |start: usize| Self { text: &text[start..], edge: r"\b" };
        let starts = words(text).into_iter().rev().map(|(start, _)| start);
        let mut near = starts.clone().take_while(|start| *start >= line_start).map(from);
        let far = starts.into_iter().find(|start| *start < line_start).map(from);
        let [one, two, far] = [near.next(), near.next(), far].map(|it| it.unwrap_or(line));
        [Self::NONE, one, two, line, far]
    }

    /// `is_last` says that no other value follows the text.
    fn after(text: &'a str, is_last: bool) -> [Self; 5] {
        let line_end = text.find('\n').unwrap_or(text.len());
        let edge = if is_last || line_end < text.len() { "$" } else { "" };
        let line = Self { text: &text[..line_end], edge };
        let to = |end: usize| Self {
            text: &text[..end],
            edge: if is_last || end < text.len() { r"\b" } else { "" },
        };
        let ends = words(text).into_iter().map(|(_, end)| end);
        let mut near = ends.clone().take_while(|end| *end <= line_end).map(to);
        let far = ends.into_iter().find(|end| *end > line_end).map(to);
        let [one, two, far] = [near.next(), near.next(), far].map(|it| it.unwrap_or(line));
        [Self::NONE, one, two, line, far]
    }
}

fn is_frame(c: char) -> bool {
    c == '|' || ('─'..='▟').contains(&c) && !is_padding(c)
}

/// Where each word starts and ends. A number alone is no word.
fn words(text: &str) -> Vec<(usize, usize)> {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_';
    let (mut words, mut start) = (Vec::new(), 0);
    for part in text.split_inclusive(is_break) {
        if part.contains(char::is_alphabetic) {
            words.push((start, start + part.trim_end_matches(is_break).len()));
        }
        start += part.len();
    }
    words
}

/// An expression for steady text, in which padding may have any length.
fn spell(text: &str, any_number: bool) -> String {
    let is_number = |c: &char| any_number && c.is_ascii_digit();
    let chars: Vec<_> = text.chars().collect();
    let runs = chars.chunk_by(|a, b| a == b && is_padding(*a) || is_number(a) && is_number(b));
    runs.map(|run| match run[0] {
        c if is_number(&c) => r"\d+".to_owned(),
        c if run.len() > 1 || c == MASK => format!("{c}+"),
        '\n' => r"\n".to_owned(),
        '-' => "-".to_owned(),
        c => regex::escape(c.encode_utf8(&mut [0; 4])),
    })
    .collect()
}
