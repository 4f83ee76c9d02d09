//! Scopes: the words that limit an assertion to a part of the screen, or to some matches.

use ttyproof_vterm::syntax::{Scanner, quote};
use ttyproof_vterm::{Cut, Error, Pattern, Scope, ScopeParts, Size, Style};

use crate::arguments::pattern;

/// Collects a scope's words, among which a statement may have words of its own.
#[derive(Default)]
pub(super) struct ScopeWords {
    parts: ScopeParts,
    /// The cuts before this one stand before a `then`.
    group: usize,
}

impl ScopeWords {
    /// Reads the next word and its argument, if it is a scope's. No variable can stand for it.
    pub(super) fn keyword(&mut self, line: &mut Scanner<'_>) -> Result<bool, Error> {
        if line.keyword("in") {
            let missing = line.error("expected a title: \"text\", 'text' or /regex/");
            if line.rest().starts_with(char::is_alphanumeric) || line.rest().is_empty() {
                return Err(missing);
            }
            self.parts.cuts.push(Cut::Pane(pattern(line)?));
        } else if line.keyword("from") {
            self.parts.cuts.push(Cut::From(pattern(line)?));
        } else if line.keyword("then") {
            self.group = self.parts.cuts.len();
        } else if line.keyword("scrollback") {
            self.parts.scrollback = true;
        } else if line.keyword("new") {
            self.parts.is_new = true;
        } else if line.keyword("loose") {
            self.parts.is_loose = true;
        } else if OPTIONS.iter().any(|name| starts_with(line.peek(), name)) {
            line.word("an option", |word| self.option(word))?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// One of `rows=`, `cols=`, `count=` and `scrollback`, whose name is known to be right.
    pub(super) fn option(&mut self, word: &str) -> Result<(), Error> {
        let Some((name, value)) = word.split_once('=') else {
            self.parts.scrollback = true;
            return Ok(());
        };
        if name.eq_ignore_ascii_case("count") {
            let count = value
                .parse()
                .map_err(|_| Error::new(format!("{} is not a number of matches", quote(value))));
            self.parts.count = Some(count?);
            return Ok(());
        }
        let cut =
            if name.eq_ignore_ascii_case("rows") { Cut::Rows } else { Cut::Cols }(value.parse()?);
        match cut.replaces(&self.parts.cuts[self.group..]) {
            Some(index) => self.parts.cuts[self.group + index] = cut,
            None => self.parts.cuts.push(cut),
        }
        Ok(())
    }

    /// Reads the next word if it is a style's, or a variable with any number of those.
    fn style(&mut self, line: &mut Scanner<'_>) -> Result<(), Error> {
        self.parts.style = line.word("a style", |word| {
            // Alone first, for the place of a mistake.
            word.parse::<Style>()?;
            format!("{} {word}", self.parts.style).parse()
        })?;
        Ok(())
    }

    pub(super) fn finish(self) -> Scope {
        self.parts.into()
    }
}

const OPTIONS: [&str; 3] = ["rows=", "cols=", "count="];

fn starts_with(word: &str, start: &str) -> bool {
    word.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
}

/// What may follow a scope in its line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Then {
    Nothing,
    /// The first word that is not the scope's.
    More,
    /// A statement, while variables have no values yet. None stands for a statement's name.
    OpenStatement,
}

/// Reads styles and the words of a scope.
pub(super) fn scope(line: &mut Scanner<'_>, then: Then) -> Result<Scope, Error> {
    let (start, mut words) = (line.clone(), ScopeWords::default());
    let mut is_known = true;
    while !line.rest().is_empty() {
        if then == Then::OpenStatement && line.peek().contains("${") {
            line.word("a word", |_| Ok(()))?;
            is_known = false;
        } else if !words.keyword(line)? {
            match words.style(line) {
                Err(error) if then == Then::Nothing => return Err(misspelt(line).unwrap_or(error)),
                Err(_) => break,
                Ok(()) => {}
            }
        }
    }
    let scope = words.finish();
    if is_known {
        scope.check(Size::MAX).map_err(|error| start.error(error.to_string()))?;
    }
    Ok(scope)
}

/// For a word that is nearer to a scope's than to a style.
fn misspelt(line: &Scanner<'_>) -> Option<Error> {
    let word = line.peek().to_ascii_lowercase();
    let name = word.split_inclusive('=').next()?;
    let meant = match name {
        "row=" | "rows" | "line=" | "lines=" => "rows=A..B",
        "col=" | "cols" | "column=" | "columns=" => "cols=A..B",
        "count" | "times=" => "count=N",
        "within" | "inside" | "pane" | "in=" => "in \"TITLE\"",
        "lose" | "loosely" => "loose",
        _ => return None,
    };
    Some(line.error(format!("unknown word `{name}`; did you mean `{meant}`?")))
}

/// A pattern, and its scope up to the end of the line.
pub(super) fn search(line: &mut Scanner<'_>) -> Result<(Pattern, Scope), Error> {
    Ok((pattern(line)?, scope(line, Then::Nothing)?))
}
