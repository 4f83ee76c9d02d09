//! Reads showings side by side, as steady text with values in it.

use std::ops::Range;

use super::all_equal;
use super::kinds::{FORMS, Kind};
use crate::Screen;
use crate::screen::MASK;

/// Reading stops here, so that unlike screens cost little.
const MAX_FIELDS: usize = 100;
/// How far a value can reach from the place where it differs, in characters.
const REACH: usize = 200;
const COUNTER_LABELS: [&str; 7] = ["tick", "ticks", "frame", "frames", "fps", "uptime", "elapsed"];

/// One text that masks work on, in each showing: the joined rows, or a link's address.
pub(super) struct Passage {
    pub(super) texts: Vec<String>,
    pub(super) fields: Vec<Field>,
    pub(super) is_address: bool,
}

/// A value that varies.
pub(super) struct Field {
    pub(super) kind: Kind,
    /// Its bytes in each text.
    pub(super) ranges: Vec<Range<usize>>,
    /// An expression for it and its like.
    pub(super) source: String,
}

impl Passage {
    /// The rows, then the addresses. `None` if more than values and their padding differs.
    pub(super) fn all(screens: &[Screen], with_links: bool) -> Option<Vec<Self>> {
        let texts = |screen: &Screen| {
            let mut texts = vec![screen.joined_text().trim_end_matches('\n').to_owned()];
            if with_links {
                texts.extend(screen.links().into_iter().map(|link| link.uri));
            }
            texts
        };
        let showings: Vec<_> = screens.iter().map(texts).collect();
        let count = showings.first().filter(|_| all_equal(showings.iter().map(Vec::len)))?.len();
        let passage = |index: usize| {
            let texts: Vec<_> = showings.iter().map(|texts| texts[index].clone()).collect();
            Some(Self { fields: read_fields(&texts)?, texts, is_address: index > 0 })
        };
        (0..count).map(passage).collect()
    }

    pub(super) fn samples(&self, field: &Field) -> Vec<&str> {
        self.texts.iter().zip(&field.ranges).map(|(text, range)| &text[range.clone()]).collect()
    }

    /// Whether the field tells time, or counts up with nobody's help.
    pub(super) fn runs_by_itself(&self, field: &Field) -> bool {
        if field.kind != Kind::Number {
            return matches!(field.kind, Kind::Moment | Kind::Duration);
        }
        let mut values: Vec<Option<f64>> =
            self.samples(field).iter().map(|it| it.replace(',', "").parse().ok()).collect();
        values.dedup();
        let (text, range) = (&self.texts[0], &field.ranges[0]);
        let is_gap = |c: char| " :=#".contains(c);
        let is_no_letter = |c: char| !c.is_alphabetic();
        let label = text[..range.start].trim_end_matches(is_gap).rsplit(is_no_letter).next();
        let unit = text[range.end..].trim_start_matches(' ').split(is_no_letter).next();
        let is_counter = |word: &str| COUNTER_LABELS.iter().any(|it| it.eq_ignore_ascii_case(word));
        values.len() > 2 && values.is_sorted()
            || [label, unit].into_iter().flatten().any(is_counter)
    }
}

/// Whether a run of this character gives way to a value that grows.
pub(super) fn is_padding(c: char) -> bool {
    matches!(c, ' ' | MASK | '─' | '━' | '═')
}

/// How many bytes all texts start with.
pub(super) fn shared_length(texts: &[impl AsRef<str>]) -> usize {
    let Some(first) = texts.first().map(AsRef::as_ref) else { return 0 };
    let shared = |text: &str| -> usize {
        first.chars().zip(text.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
    };
    texts.iter().map(|text| shared(text.as_ref())).min().unwrap_or(0)
}

fn read_fields(texts: &[String]) -> Option<Vec<Field>> {
    let mut rests: Vec<_> = texts.iter().map(String::as_str).collect();
    let mut fields = Vec::new();
    while !all_equal(&rests) {
        let shared = shared_length(&rests);
        let reached = rests[0][..shared].chars().rev().take(REACH).take_while(|c| *c != '\n');
        let at: usize = reached.map(char::len_utf8).sum();
        rests.iter_mut().for_each(|rest| *rest = &rest[shared - at..]);
        let lines: Vec<_> = rests.iter().map(|rest| start_of_line(rest)).collect();
        let value = FORMS.iter().find_map(|form| Some((form.kind, form.read(&lines, at)?)));
        if let Some((kind, (mut ranges, source))) = value {
            for ((rest, range), text) in rests.iter_mut().zip(&mut ranges).zip(texts) {
                let offset = text.len() - rest.len();
                *rest = &rest[range.end..];
                *range = offset + range.start..offset + range.end;
            }
            fields.push(Field { kind, ranges, source });
        } else {
            let next = |rest: &&str| rest[at..].chars().next().filter(|c| is_padding(*c));
            let padding = rests.iter().find_map(next)?;
            rests.iter_mut().for_each(|rest| *rest = rest[at..].trim_start_matches(padding));
        }
        if fields.len() > MAX_FIELDS {
            return None;
        }
    }
    Some(fields)
}

fn start_of_line(text: &str) -> &str {
    let line = text.chars().take(2 * REACH).take_while(|c| *c != '\n');
    &text[..line.map(char::len_utf8).sum()]
}
