//! What can be done with the mouse, and where the mouse is.

use std::fmt;

use regex::Regex;
use ttyproof_vterm::{Button, Modifiers, MouseAction, MouseTracking, Pattern, Position, Scope};

/// Where the mouse acts: a [`Position`], or the middle of the first match of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// The middle cell of this text, rounded down.
    Text(Pattern),
    /// This cell.
    Cell(Position),
}

impl From<Position> for Target {
    fn from(position: Position) -> Self {
        Self::Cell(position)
    }
}

macro_rules! target_from {
    ($($pattern:ty),*) => {$(
        impl From<$pattern> for Target {
            fn from(pattern: $pattern) -> Self {
                Self::Text(pattern.into())
            }
        }
    )*};
}

target_from!(&str, String, &String, char, Regex, &Regex, Pattern, &Pattern);

/// A direction of the wheel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scroll {
    /// Away from the person.
    Up,
    /// Towards the person.
    Down,
    /// Tilted left.
    Left,
    /// Tilted right.
    Right,
}

impl Scroll {
    /// The button that a terminal reports for it.
    pub fn button(self) -> Button {
        [Button::WheelUp, Button::WheelDown, Button::WheelLeft, Button::WheelRight][self as usize]
    }
}

/// Something done with the mouse, for [`mouse`](crate::Session::mouse): the left button and no
/// modifiers, unless set.
///
/// ```
/// # use ttyproof_expect::Mouse;
/// # use ttyproof_vterm::{Button, Modifiers};
/// let click = Mouse::click("Open").button(Button::Right).modifiers(Modifiers::CTRL);
/// assert_eq!(click.to_string(), r#"click "Open" Ctrl+right"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mouse {
    gesture: Gesture,
    button: Button,
    modifiers: Modifiers,
    /// Of the target, and of a drag's end.
    scopes: Box<[Scope; 2]>,
}

/// A [`Mouse`] without its button and modifiers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gesture {
    /// A press and a release.
    Click(Target),
    /// A press.
    Down(Target),
    /// A release.
    Up(Target),
    /// A move, with whatever button is down.
    Move(Target),
    /// From the first to the second.
    Drag(Target, Target),
    /// Notches of the wheel, by default where the mouse last was.
    Scroll(Scroll, u16, Option<Target>),
}

impl Mouse {
    fn new(gesture: Gesture) -> Self {
        Self { gesture, button: Button::Left, modifiers: Modifiers::NONE, scopes: Box::default() }
    }

    /// A press and a release.
    pub fn click(target: impl Into<Target>) -> Self {
        Self::new(Gesture::Click(target.into()))
    }

    /// A press.
    pub fn down(target: impl Into<Target>) -> Self {
        Self::new(Gesture::Down(target.into()))
    }

    /// A release.
    pub fn up(target: impl Into<Target>) -> Self {
        Self::new(Gesture::Up(target.into()))
    }

    /// A move, with whatever button is down.
    pub fn move_to(target: impl Into<Target>) -> Self {
        Self::new(Gesture::Move(target.into()))
    }

    /// A press, a move and a release.
    pub fn drag(from: impl Into<Target>, to: impl Into<Target>) -> Self {
        Self::new(Gesture::Drag(from.into(), to.into()))
    }

    /// Notches of the wheel, where the mouse last was: at first, the middle of the screen.
    pub fn scroll(direction: Scroll, notches: u16) -> Self {
        Self::new(Gesture::Scroll(direction, notches, None))
    }

    /// Notches of the wheel over a target.
    pub fn scroll_at(direction: Scroll, notches: u16, target: impl Into<Target>) -> Self {
        Self::new(Gesture::Scroll(direction, notches, Some(target.into())))
    }

    /// Uses another button.
    pub fn button(self, button: Button) -> Self {
        Self { button, ..self }
    }

    /// Holds these modifier keys down during the action.
    pub fn modifiers(self, modifiers: Modifiers) -> Self {
        Self { modifiers, ..self }
    }

    /// Finds the target, or a drag's start, in this scope. A cell is relative to the scope's top
    /// left corner, and a wheel with no target turns over its middle.
    pub fn starting_in(mut self, scope: impl Into<Scope>) -> Self {
        self.scopes[0] = scope.into();
        self
    }

    /// Finds a drag's end in this scope.
    pub fn ending_in(mut self, scope: impl Into<Scope>) -> Self {
        if matches!(self.gesture, Gesture::Drag(..)) {
            self.scopes[1] = scope.into();
        }
        self
    }

    /// Gives this scope to each target that has none.
    pub(crate) fn or_in(self, scope: &Scope) -> Self {
        let [start, end] =
            (*self.scopes).clone().map(|it| if it == Scope::new() { scope.clone() } else { it });
        self.starting_in(start).ending_in(end)
    }
}

impl Gesture {
    /// Takes a [`Mouse`] apart.
    pub fn of(mouse: &Mouse) -> (&Self, Button, Modifiers) {
        (&mouse.gesture, mouse.button, mouse.modifiers)
    }

    /// The scopes of its target and of a drag's end.
    pub fn scopes(mouse: &Mouse) -> &[Scope; 2] {
        &mouse.scopes
    }
}

impl From<Gesture> for Mouse {
    fn from(gesture: Gesture) -> Self {
        Self::new(gesture)
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(pattern) => pattern.fmt(f),
            Self::Cell(position) => position.fmt(f),
        }
    }
}

/// As a statement of a script.
impl fmt::Display for Mouse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, end] = &*self.scopes;
        match &self.gesture {
            Gesture::Click(target) => write!(f, "click {}", start.after(target))?,
            Gesture::Down(target) => write!(f, "mouse-down {}", start.after(target))?,
            Gesture::Up(target) => write!(f, "mouse-up {}", start.after(target))?,
            Gesture::Move(target) => write!(f, "mouse-move {}", start.after(target))?,
            Gesture::Drag(from, to) => {
                write!(f, "drag {} to {}", start.after(from), end.after(to))?
            }
            Gesture::Scroll(direction, notches, target) => {
                write!(f, "scroll {}{}", self.modifiers, format!("{direction:?}").to_lowercase())?;
                if *notches != 1 {
                    write!(f, " {notches}")?;
                }
                let at = target.as_ref().map(|target| format!(" at {target}"));
                return f.write_str(&start.after(at.unwrap_or_default()));
            }
        }
        if (self.button, self.modifiers) == (Button::Left, Modifiers::NONE) {
            return Ok(());
        }
        write!(f, " {}{}", self.modifiers, self.button)
    }
}

/// Where the mouse is, and the button that is down.
#[derive(Default)]
pub(crate) struct Pointer {
    pub(crate) position: Option<Position>,
    pub(crate) held: Option<Button>,
    /// For a later failure: the last gesture that the program was not told all of.
    pub(crate) unreported: Option<String>,
}

impl Pointer {
    /// Notes that `tracking` has left out an action of a gesture.
    pub(crate) fn note_unreported(
        &mut self,
        mouse: &Mouse,
        action: MouseAction,
        tracking: MouseTracking,
    ) {
        let (what, needed) = match action {
            // A click is whole without its release.
            MouseAction::Release(_) if matches!(mouse.gesture, Gesture::Click(_)) => return,
            MouseAction::Release(button) if button.is_wheel() => return,
            MouseAction::Release(_) if matches!(mouse.gesture, Gesture::Drag(..)) => {
                ("the move or the release of a drag", 1002)
            }
            MouseAction::Release(_) => ("a release", 1000),
            MouseAction::Press(_) => ("the wheel", 1000),
            MouseAction::Move(Some(_)) => ("the move of a drag", 1002),
            MouseAction::Move(None) => ("a move with no button down", 1003),
        };
        let mode = match tracking {
            MouseTracking::Presses => 9,
            MouseTracking::Clicks => 1000,
            _ => 1002,
        };
        self.unreported = Some(format!(
            "the program was not told all of `{mouse}`: its mouse mode, {mode}, does not report {what}. Mode {needed} does."
        ));
    }

    pub(crate) fn follow(&mut self, action: MouseAction, position: Position) {
        self.position = Some(position);
        match action {
            MouseAction::Press(button) if !button.is_wheel() => self.held = Some(button),
            MouseAction::Release(_) => self.held = None,
            _ => {}
        }
    }
}
