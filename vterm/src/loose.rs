//! Matching in which any run of blanks stands for any other, line ends included.

use std::ops::Range;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};

const BLANKS: [char; 4] = [' ', '\t', '\n', '\u{a0}'];

/// The first match of literal text that starts at or after `from`.
pub(crate) fn find_text(text: &str, haystack: &str, mut from: usize) -> Option<Range<usize>> {
    let first = text.split(BLANKS).next().unwrap_or_default();
    loop {
        let rest = &haystack[from..];
        let start = from + if first.is_empty() { rest.find(BLANKS) } else { rest.find(first) }?;
        if let Some(after) = strip(text, &haystack[start..]) {
            return Some(start..haystack.len() - after.len());
        }
        let rest = &haystack[start..];
        let blanks = rest.len() - rest.trim_start_matches(BLANKS).len();
        from = start + blanks.max(rest.chars().next()?.len_utf8());
    }
}

/// What follows `text` at the start of `haystack`.
fn strip<'a>(mut text: &str, mut haystack: &'a str) -> Option<&'a str> {
    while let Some((word, rest)) = text.split_once(BLANKS) {
        haystack = haystack.strip_prefix(word)?.strip_prefix(BLANKS)?.trim_start_matches(BLANKS);
        text = rest.trim_start_matches(BLANKS);
    }
    haystack.strip_prefix(text)
}

/// The source of a regex whose literal blanks match loosely.
pub(crate) fn regex(source: &str) -> Option<String> {
    let parsed = ParserBuilder::new().multi_line(true).crlf(true).build().parse(source).ok()?;
    Some(loosen(&parsed).to_string())
}

fn loosen(expression: &Hir) -> Hir {
    let each = |all: &[Hir]| all.iter().map(loosen).collect();
    match expression.kind() {
        HirKind::Literal(literal) => {
            let chars: Vec<_> = String::from_utf8_lossy(&literal.0).chars().collect();
            let runs = chars.chunk_by(|a, b| BLANKS.contains(a) == BLANKS.contains(b));
            let part = |run: &[char]| match BLANKS.contains(&run[0]) {
                true => blanks(),
                false => Hir::literal(String::from_iter(run).into_bytes()),
            };
            Hir::concat(runs.map(part).collect())
        }
        HirKind::Repetition(it) => Hir::repetition(it.with(loosen(&it.sub))),
        HirKind::Capture(it) => Hir::capture(Capture { sub: loosen(&it.sub).into(), ..it.clone() }),
        HirKind::Concat(all) => Hir::concat(each(all)),
        HirKind::Alternation(all) => Hir::alternation(each(all)),
        _ => expression.clone(),
    }
}

fn blanks() -> Hir {
    let class = ClassUnicode::new(BLANKS.map(|c| ClassUnicodeRange::new(c, c)));
    let sub = Hir::class(Class::Unicode(class)).into();
    Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub })
}
