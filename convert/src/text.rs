//! Text and messages that the converters share.

use ttyproof_script::Piece;

/// The variables that an exporter has met so far, and so what a text's variables are.
pub(crate) trait Declarations {
    fn is_declared(&self, name: &str) -> bool;

    /// A script's own text may hold the marks of a variable, and then stays whole.
    fn pieces<'t>(&self, text: &'t str) -> Vec<Piece<'t>> {
        let pieces = Piece::split(text);
        let names = || pieces.iter().filter_map(variable);
        let is_open = names().next().is_some() && names().all(|name| self.is_declared(name));
        if is_open { pieces } else { vec![Piece::Text(text)] }
    }

    /// Whether it contains a value that is known only at run time.
    fn is_open(&self, text: &str) -> bool {
        self.pieces(text).iter().any(|it| variable(it).is_some())
    }

    /// Whether it contains nothing but such values.
    fn may_be_empty(&self, text: &str) -> bool {
        self.pieces(text).iter().all(|it| variable(it).is_some())
    }

    /// For a message.
    fn shown(&self, text: &str) -> String {
        let show = |piece| match piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Variable(name) => format!("${{{name}}}"),
        };
        self.pieces(text).into_iter().map(show).collect()
    }
}

fn variable<'t>(piece: &Piece<'t>) -> Option<&'t str> {
    if let Piece::Variable(name) = piece { Some(name) } else { None }
}

pub(crate) const NO_BLOCK: &str = "this `check file` has no block yet";
pub(crate) const NO_OUTPUT_BLOCK: &str = "this `check output` has no block yet";
pub(crate) const NOT_TEXT: &str =
    "a value that is known only at run time can be used only in text, a word or a pattern";
