use crate::Color;

/// The line under a [`Cell`](crate::Cell)'s text. Goldens and [`Style`](crate::Style) call them
/// all `underline`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnderlineShape {
    /// One straight line (SGR 4 or 4:1).
    #[default]
    Single,
    /// Two (SGR 21 or 4:2).
    Double,
    /// A wave (SGR 4:3).
    Curly,
    /// Dots (SGR 4:4).
    Dotted,
    /// Dashes (SGR 4:5).
    Dashed,
}

/// How underlined text is underlined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Underline {
    pub(crate) shape: UnderlineShape,
    pub(crate) color: Color,
}
