//! A regex, written out so that Tcl's engine finds the same text.
//!
//! The two share little beyond their notation, so this works from the parsed meaning. The text that
//! Tcl searches is in UTF-16, and has CR as CR LF and LF as VT LF: see `with_line_ends` in the
//! prelude.

use std::collections::{BTreeMap, HashSet};

use regex_automata::hybrid::dfa::DFA;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

/// The largest count that Tcl takes in `{m,n}`.
const MAX_COUNT: u32 = 255;
/// How many alternatives an expression may have once its counts are multiplied out. Beyond that,
/// Tcl is slow to compile it, or refuses.
const MAX_WEIGHT: usize = 4000;
/// A class that is longer than this gets a name.
const MAX_INLINE_CLASS: usize = 60;
/// How many states are compared to learn where a match ends.
const MAX_STATES: usize = 5000;
/// The CR that readline leaves at the start of a line is skipped.
const LINE_FEED: &str = r"\v\n(?:\r\n)?";

/// The long classes of a script. Expressions name them as `<0>`, `<1>` and so on.
#[derive(Default)]
pub(crate) struct Classes(pub(crate) Vec<String>);

fn config() -> syntax::Config {
    syntax::Config::new().multi_line(true).crlf(true)
}

/// `None` if Tcl has no way to say it.
pub(crate) fn translate(source: &str, classes: &mut Classes) -> Option<String> {
    Some(expression(&syntax::parse_with(source, &config()).ok()?, classes)?.0)
}

/// With its weight.
fn expression(hir: &Hir, classes: &mut Classes) -> Option<(String, usize)> {
    let mut all = |parts: &[Hir], separator| {
        let parts = parts.iter().map(|part| expression(part, classes));
        let (texts, weights): (Vec<_>, Vec<_>) = parts.collect::<Option<_>>()?;
        Some((texts.join(separator), weights.iter().sum()))
    };
    let (text, weight) = match hir.kind() {
        HirKind::Empty => (String::new(), 0),
        HirKind::Concat(parts) => all(parts, "")?,
        HirKind::Alternation(parts) => {
            all(parts, "|").map(|(text, weight)| (format!("(?:{text})"), weight))?
        }
        HirKind::Capture(group) => expression(&group.sub, classes)?,
        HirKind::Literal(bytes) => {
            let text = str::from_utf8(&bytes.0).ok()?;
            (text.encode_utf16().map(literal).collect(), text.len())
        }
        HirKind::Class(Class::Unicode(set)) => class(set, classes),
        HirKind::Class(Class::Bytes(set)) => class(&set.to_unicode_class()?, classes),
        HirKind::Look(look) => (assertion(*look)?.to_owned(), 1),
        HirKind::Repetition(repeat) => {
            let (text, weight) = expression(&repeat.sub, classes)?;
            let copies = Some(repeat.max.unwrap_or(repeat.min)).filter(|it| *it <= MAX_COUNT)?;
            let count = match (repeat.min, repeat.max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (0, Some(1)) => "?".to_owned(),
                (min, None) => format!("{{{min},}}"),
                (min, Some(max)) => format!("{{{min},{max}}}"),
            };
            (format!("(?:{text}){count}"), weight * copies.max(1) as usize)
        }
    };
    (weight <= MAX_WEIGHT).then_some((text, weight))
}

fn assertion(look: Look) -> Option<&'static str> {
    Some(match look {
        Look::StartCRLF => "^",
        Look::EndCRLF => r"(?![^\r\v])",
        Look::End => r"\Z",
        Look::WordUnicode => r"\y",
        Look::WordStartUnicode => r"\m",
        Look::WordEndUnicode => r"\M",
        _ => return None,
    })
}

fn unit(unit: u16) -> String {
    match u8::try_from(unit).map(char::from) {
        Ok(c) if c.is_ascii_alphanumeric() || " !\"#%&',/:;=@_~".contains(c) => c.into(),
        _ => format!(r"\u{unit:04x}"),
    }
}

fn literal(code: u16) -> String {
    match code {
        0x0a => LINE_FEED.to_owned(),
        0x0d => r"\r\n".to_owned(),
        // The output's text has no VT of its own.
        0x0b => r"\f".to_owned(),
        _ => unit(code),
    }
}

fn range(first: u16, last: u16) -> String {
    if first == last { unit(first) } else { format!("{}-{}", unit(first), unit(last)) }
}

fn class(set: &ClassUnicode, classes: &mut Classes) -> (String, usize) {
    let within = |ranges: &[(char, char)]| {
        let ranges = ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last));
        let mut part = ClassUnicode::new(ranges);
        part.intersect(set);
        part.iter().map(|it| (u32::from(it.start()), u32::from(it.end()))).collect::<Vec<_>>()
    };
    let mut choices = Vec::new();
    // Apart, or the two sides of the surrogates would be joined over them.
    let single: String = [('\0', '\t'), ('\x0e', '\u{d7ff}'), ('\u{e000}', '\u{ffff}')]
        .iter()
        .flat_map(|side| within(&[*side]))
        .map(|(first, last)| range(first as u16, last as u16))
        .collect();
    choices.extend((!single.is_empty()).then(|| format!("[{single}]")));
    for end in ['\n', '\r'].into_iter().filter(|end| !within(&[(*end, *end)]).is_empty()) {
        choices.push(literal(end as u16));
    }
    choices.extend(surrogate_pairs(&within(&[('\u{10000}', char::MAX)])));
    let text = match &choices[..] {
        [] => r"\f".to_owned(),
        [only] => only.clone(),
        _ => format!("(?:{})", choices.join("|")),
    };
    if text.len() <= MAX_INLINE_CLASS {
        return (text, choices.len());
    }
    let known = classes.0.iter().position(|known| *known == text);
    let index = known.unwrap_or_else(|| {
        classes.0.push(text);
        classes.0.len() - 1
    });
    (format!("<{index}>"), choices.len())
}

/// One choice for each set of second halves.
fn surrogate_pairs(ranges: &[(u32, u32)]) -> Vec<String> {
    let mut seconds = BTreeMap::<u16, String>::new();
    for (first, last) in ranges.iter().map(|(first, last)| (first - 0x10000, last - 0x10000)) {
        for block in first >> 10..=last >> 10 {
            let [first, last] = [first.max(block << 10), last.min(block << 10 | 0x3ff)];
            let half = |code: u32| 0xdc00 | (code & 0x3ff) as u16;
            *seconds.entry(0xd800 | block as u16).or_default() += &range(half(first), half(last));
        }
    }
    let mut firsts = BTreeMap::<&str, String>::new();
    let seconds: Vec<_> = seconds.into_iter().collect();
    for run in seconds.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1) {
        *firsts.entry(&run[0].1).or_default() += &range(run[0].0, run[run.len() - 1].0);
    }
    firsts.iter().map(|(second, first)| format!("[{first}][{second}]")).collect()
}

/// Whether matches that start in one place can differ.
fn has_choices(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Alternation(_) => true,
        HirKind::Repetition(repeat) if repeat.max != Some(repeat.min) => true,
        kind => kind.subs().iter().any(has_choices),
    }
}

/// Of the matches that start first, Tcl takes the `longest` or the `shortest`, and Rust the first
/// in the order of the expression. This says which of Tcl's is always Rust's, if either is.
pub(crate) fn length_of_match(source: &str) -> Option<&'static str> {
    if !has_choices(&syntax::parse_with(source, &config()).ok()?) {
        return Some("longest");
    }
    let build = |kind| {
        let options = DFA::config().match_kind(kind).unicode_word_boundary(true);
        let options = options.cache_capacity(64 << 20).minimum_cache_clear_count(Some(0));
        DFA::builder().syntax(config()).configure(options).build(source).ok()
    };
    let (first, every) = (build(MatchKind::LeftmostFirst)?, build(MatchKind::All)?);
    let (mut first_cache, mut every_cache) = (first.create_cache(), every.create_cache());
    let mut pending = Vec::new();
    for before in [b'\n', b' ', b'a'] {
        let start = start::Config::new().anchored(Anchored::Yes).look_behind(Some(before));
        let own = first.start_state(&mut first_cache, &start).ok()?;
        pending.push((own, every.start_state(&mut every_cache, &start).ok()?, false));
    }
    let (mut seen, mut is_longest, mut is_shortest) = (HashSet::new(), true, true);
    while let Some((own, any, has_matched)) = pending.pop() {
        for unit in every.byte_classes().representatives(..) {
            let step = |dfa: &DFA, cache, state| match unit.as_u8() {
                Some(byte) => dfa.next_state(cache, state, byte).ok(),
                None => dfa.next_eoi_state(cache, state).ok(),
            };
            let own = step(&first, &mut first_cache, own)?;
            let any = step(&every, &mut every_cache, any)?;
            if any.is_quit() || any.is_dead() {
                continue;
            }
            is_longest &= own.is_match() == any.is_match();
            is_shortest &= !(has_matched && own.is_match());
            let next = (own, any, has_matched || any.is_match());
            if !unit.is_eoi() && seen.insert(next) {
                pending.push(next);
            }
        }
        if seen.len() > MAX_STATES {
            return None;
        }
    }
    is_longest.then_some("longest").or(is_shortest.then_some("shortest"))
}
