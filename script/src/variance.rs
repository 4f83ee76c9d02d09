//! Finds what differs between two runs' screens, and a mask that covers it in later runs too.

use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use ttyproof_vterm::{Golden, Pattern, Screen};

/// More varying places than this mean another screen altogether, which masks would only hide.
pub const MAX_MASKS: usize = 10;

/// Cells that vary, and a mask for them.
#[derive(Clone, Debug)]
pub struct Variance {
    row: usize,
    cols: Range<usize>,
    /// What stood there in one run, and in the other.
    pub samples: (String, String),
    /// Covers both, and their like.
    pub mask: Pattern,
}

impl fmt::Display for Variance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { row, cols, samples: (one, other), .. } = self;
        write!(
            f,
            "the cells at row={row} col={}..{} vary ({one:?}, then {other:?})",
            cols.start,
            cols.end - 1
        )
    }
}

/// One variance for each word that differs between the rows of one run and the screen of another.
pub fn explain_variance(rows: &[String], screen: &Screen) -> Vec<Variance> {
    let mut found = Vec::new();
    for (row, other) in screen.rows().enumerate() {
        let one = rows.get(row).map_or("", String::as_str);
        let (words, other_words) = (words_of(one), words_of(&other));
        let pairs = words.iter().zip(&other_words).enumerate();
        let mut differing = pairs
            .filter(|(_, (a, b))| one[(*a).clone()] != other[(*b).clone()])
            .map(|(index, _)| index);
        let is_aligned = words.len() == other_words.len();
        if !is_aligned {
            let index = differing.next().unwrap_or(words.len().min(other_words.len()));
            found.extend(variance(row, (one, &words), (&other, &other_words), index, false));
            continue;
        }
        for index in differing {
            found.extend(variance(row, (one, &words), (&other, &other_words), index, true));
            // What follows has moved, and the mask goes to the end of the row.
            if words[index].len() != other_words[index].len() {
                break;
            }
        }
    }
    found
}

fn words_of(row: &str) -> Vec<Range<usize>> {
    static WORD: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\S+").expect("a valid expression"));
    WORD.find_iter(row).map(|word| word.range()).collect()
}

type Row<'a> = (&'a str, &'a [Range<usize>]);

fn variance(
    row: usize,
    one: Row<'_>,
    other: Row<'_>,
    index: usize,
    is_aligned: bool,
) -> Option<Variance> {
    let word = |(text, words): Row<'_>, index: usize| {
        words.get(index).map(|range| text[range.clone()].to_owned())
    };
    let samples = (word(one, index).unwrap_or_default(), word(other, index).unwrap_or_default());
    let (text, range) = one
        .1
        .get(index)
        .map(|range| (one.0, range))
        .or(other.1.get(index).map(|range| (other.0, range)))?;
    let width = |text: &str| Golden::columns(text).len();
    let cols = width(&text[..range.start])..width(&text[..range.end]);

    let (head, body, tail) = if is_aligned {
        shape(&samples.0, &samples.1)
    } else {
        ("".into(), r"\S+".into(), "".into())
    };
    let next = word(one, index + 1)
        .filter(|next| is_aligned && Some(next) == word(other, index + 1).as_ref());
    let keeps_width = is_aligned && width(&samples.0) == width(&samples.1);
    // A number at the end of a row can grow a digit at no cost.
    let is_last_number = body == r"\d+" && tail.is_empty() && index + 1 == one.1.len();
    let group = if keeps_width && !is_last_number { "mask" } else { "rest" };
    let previous = index
        .checked_sub(1)
        .and_then(|before| word(one, before).filter(|it| Some(it) == word(other, before).as_ref()));

    let source = match (previous, next) {
        _ if body.starts_with(r"\d+:\d+") && group == "mask" => with_date(text, &body),
        _ if head.chars().any(char::is_alphabetic) => format!("{head}(?<{group}>{body}){tail}"),
        (Some(previous), _) => format!("{} +{head}(?<{group}>{body}){tail}", context(&previous)),
        (None, next) => {
            let start =
                if index == 0 { "^ *".to_owned() } else { format!(r"^ *(?:\S+ +){{{index}}}") };
            let end = next.map_or_else(
                || if is_aligned && index + 1 == one.1.len() { "$" } else { "" }.to_owned(),
                |next| format!(" +{}", context(&next)),
            );
            format!("{start}{head}(?<{group}>{body}){tail}{end}")
        }
    };
    Some(Variance { row, cols, samples, mask: Pattern::regex(&source).ok()? })
}

/// A neighbouring word as an anchor. It may itself be masked before or after this mask applies.
fn context(word: &str) -> String {
    if word.contains('▒') { "▒+".to_owned() } else { literal(word) }
}

fn literal(text: &str) -> String {
    regex::escape(text).replace(r"\-", "-")
}

/// A clock's mask also takes the date beside it, which stays the same only until midnight.
fn with_date(row: &str, time: &str) -> String {
    const DATES: [(&str, &str); 3] = [
        (r"\d{4}-\d\d-\d\d ", ""),
        (r"[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d ", r"(?: [AP]M)?(?: [A-Z]{3,4})? \d{4}"),
        (r"\d\d?[/.]\d\d?[/.]\d{2,4},? ", ""),
    ];
    let dated = DATES.iter().map(|(before, after)| format!("{before}{time}{after}"));
    let mut fitting =
        dated.filter(|source| Regex::new(source).is_ok_and(|regex| regex.is_match(row)));
    fitting.next().unwrap_or_else(|| time.to_owned())
}

/// Expressions for the fixed start of two words, the part that varies, and the fixed end.
fn shape(one: &str, other: &str) -> (String, String, String) {
    type Class = fn(char) -> bool;
    let runs = |word: &str, class: Class| -> Vec<(bool, String)> {
        let chars: Vec<_> = word.chars().collect();
        chars
            .chunk_by(|a, b| class(*a) == class(*b))
            .map(|run| (class(run[0]), run.iter().collect()))
            .collect()
    };
    let classes: [(&str, Class); 2] =
        [(r"\d+", |c| c.is_ascii_digit()), (r"\w+", |c| c.is_alphanumeric() || c == '_')];
    for (class, test) in classes {
        let (a, b) = (runs(one, test), runs(other, test));
        if a.len() != b.len() || a.iter().zip(&b).any(|(a, b)| a.0 != b.0 || (!a.0 && a.1 != b.1)) {
            continue;
        }
        // Every number counts as varying: a clock's minutes do, though only its seconds were seen to.
        let varies: Vec<_> =
            a.iter().zip(&b).map(|(a, b)| a.0 && (class == r"\d+" || a.1 != b.1)).collect();
        let (Some(first), Some(last)) =
            (varies.iter().position(|it| *it), varies.iter().rposition(|it| *it))
        else {
            continue;
        };
        let part = |range: Range<usize>| {
            range.map(|at| if varies[at] { class.to_owned() } else { literal(&a[at].1) }).collect()
        };
        return (part(0..first), part(first..last + 1), part(last + 1..a.len()));
    }
    let is_spinner = one.chars().count() == 1 && other.chars().count() == 1;
    let spinner = || match one.chars().next().map_or(0, u32::from) {
        0..0x80 => r"[-\\|/.oO*+]".to_owned(),
        c => format!(r"[\u{{{:x}}}-\u{{{:x}}}]", c & !0xff, c | 0xff),
    };
    (String::new(), if is_spinner { spinner() } else { r"\S+".to_owned() }, String::new())
}
