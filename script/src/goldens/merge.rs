//! Edits of a test's source file, and those that another update has made to it meanwhile.

use std::sync::LazyLock;

use regex::bytes::Regex;

/// New bytes for a range of the original source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edit {
    pub(super) range: (usize, usize),
    pub(super) replacement: Vec<u8>,
}

/// An inline golden as the clients write it: the lines of a block, between lines with the quotes.
static WRITTEN_LITERAL: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let line = r"[ \t]*(?:\||size |cursor |style )[^\n]*\n";
    Regex::new(&format!(r#"(?-u)[A-Za-z.]*(?:"""|`)\r?\n(?:{line})+[ \t]*(?:"""|`)"#)).ok()
});

/// `None` if two different edits overlap, or one is outside the source.
pub(super) fn apply(original: &[u8], mut edits: Vec<&Edit>) -> Option<Vec<u8>> {
    edits.sort();
    edits.dedup();
    let (mut content, mut copied) = (Vec::new(), 0);
    for Edit { range: (start, end), replacement } in edits {
        original.get(*start..*end)?;
        content.extend(original.get(copied..*start)?);
        content.extend(replacement);
        copied = *end;
    }
    content.extend(&original[copied..]);
    Some(content)
}

/// The edits that lead from `original` to `now`, if each has put a golden in place of a string.
pub(super) fn edits_between(original: &[u8], now: &[u8]) -> Option<Vec<Edit>> {
    let literals: Vec<_> = WRITTEN_LITERAL.as_ref()?.find_iter(now).collect();
    let start_of = |index: usize| literals.get(index).map_or(now.len(), |it| it.start());
    let (mut edits, mut at) = (Vec::new(), start_of(0));
    original.starts_with(&now[..at]).then_some(())?;
    for (index, literal) in literals.iter().enumerate() {
        let (written, code) = (literal.as_bytes(), &now[literal.end()..start_of(index + 1)]);
        let rest = &original[at..];
        let ends_at = |length: usize| {
            let is_last = index + 1 == literals.len();
            if is_last { rest[length..] == *code } else { rest[length..].starts_with(code) }
        };
        if rest.starts_with(written) && ends_at(written.len()) {
            at += written.len() + code.len();
            continue;
        }
        let length = (2..=rest.len()).find(|it| b"\"'`".contains(&rest[it - 1]) && ends_at(*it))?;
        edits.push(Edit { range: (at, at + length), replacement: written.to_vec() });
        at += length + code.len();
    }
    (at == original.len()).then_some(edits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_new_goldens_are_merged() {
        let new = "r\"\"\"\r\n  size 9x2\r\n  |é \")\r\n\"\"\"";
        let kept = "`\n\t|kept\n`";
        let original = format!("f('')\nf({kept})\nf(\"|a\" \"b\"); f(\"\")\n");
        let now = format!("f({new})\nf({kept})\nf({new}); f(\"\")\n");
        let edits = edits_between(original.as_bytes(), now.as_bytes()).unwrap();
        let old: Vec<_> = edits.iter().map(|it| &original[it.range.0..it.range.1]).collect();
        assert_eq!(old, ["''", "\"|a\" \"b\""]);
        assert_eq!(apply(original.as_bytes(), edits.iter().collect()).unwrap(), now.as_bytes());
        for edited in
            [now.clone() + "#", now.replacen('f', "g", 1), now.replace(';', ""), "".into()]
        {
            assert_eq!(edits_between(original.as_bytes(), edited.as_bytes()), None);
        }
    }
}
