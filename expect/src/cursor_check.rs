use std::fmt;

use ttyproof_vterm::{CursorShape, Pattern, Position, Screen};

/// What [`check_cursor`](crate::Session::check_cursor) waits for. Each is one property: a hidden
/// cursor still has a position and a shape.
///
/// ```
/// use ttyproof_expect::{Command, CursorCheck};
///
/// let mut app = Command::new("sh").args(["-c", "printf 'Name: '; read name"]).spawn()?;
/// app.check_cursor(CursorCheck::after("Name: "))?;
/// app.check_cursor(CursorCheck::at(0, 6))?;
/// app.check_cursor(CursorCheck::Visible)?;
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CursorCheck {
    /// It is in this cell.
    At(Position),
    /// A match ends right before it.
    After(Pattern),
    /// It does not show.
    Hidden,
    /// It shows.
    Visible,
    /// It has this shape, blinking or not.
    Shape(CursorShape),
}

impl CursorCheck {
    /// [`At`](Self::At) a row and a column, counted from 0.
    pub fn at(row: u16, col: u16) -> Self {
        Self::At(Position { row, col })
    }

    /// [`After`](Self::After) text or a regex.
    pub fn after(pattern: impl Into<Pattern>) -> Self {
        Self::After(pattern.into())
    }

    /// Why it does not hold on this screen, if it does not.
    pub(crate) fn complaint(&self, screen: &Screen) -> Option<String> {
        let cursor = screen.cursor();
        let at = cursor.position;
        let (holds, what) = match self {
            Self::At(wanted) => (at == *wanted, format!("at {at}, not at {wanted}")),
            Self::After(it) => {
                (screen.is_cursor_after(it), format!("at {at}, which is not right after {it}"))
            }
            Self::Hidden => (!cursor.visible, format!("visible, at {at}")),
            Self::Visible => (cursor.visible, "hidden".to_owned()),
            Self::Shape(shape) => (
                cursor.shape == *shape,
                format!("`{}`, and not `{self}`", Self::Shape(cursor.shape)),
            ),
        };
        (!holds).then(|| format!("the cursor is {what}"))
    }
}

impl From<Position> for CursorCheck {
    fn from(position: Position) -> Self {
        Self::At(position)
    }
}

impl From<CursorShape> for CursorCheck {
    fn from(shape: CursorShape) -> Self {
        Self::Shape(shape)
    }
}

/// What follows `check cursor` in a script.
impl fmt::Display for CursorCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(position) => position.fmt(f),
            Self::After(pattern) => write!(f, "after {pattern}"),
            Self::Hidden => f.write_str("hidden"),
            Self::Visible => f.write_str("visible"),
            Self::Shape(shape) => f.write_str(&format!("{shape:?}").to_lowercase()),
        }
    }
}
