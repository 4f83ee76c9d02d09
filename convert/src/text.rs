//! Text and messages that the converters share.

use ttyproof_script::Piece;

/// A script's own text may hold the marks of a variable, and then stays whole.
pub(crate) fn pieces(text: &str, is_declared: impl Fn(&str) -> bool) -> Vec<Piece<'_>> {
    let pieces = Piece::split(text);
    let names = || {
        pieces
            .iter()
            .filter_map(|it| if let Piece::Variable(name) = it { Some(name) } else { None })
    };
    let is_open = names().next().is_some() && names().all(|name| is_declared(name));
    if is_open { pieces } else { vec![Piece::Text(text)] }
}

pub(crate) const EMPTY_PATTERN: &str = "an empty pattern would match anything";
pub(crate) const NO_BLOCK: &str = "this `check file` has no block yet";
pub(crate) const NOT_TEXT: &str =
    "a value that only a run can tell has to stand in text, a word or a pattern";
