//! The mouse.

use std::fmt;

use regex::Regex;
use ttyproof_vterm::{Button, Modifiers, MouseAction, MouseEvent, Pattern, Position, Style};

use crate::driver::{Driver, Step};
use crate::error::{Fault, Place};
use crate::waiting::Goal;
use crate::{ErrorKind, Result};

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
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Gesture {
    Click(Target),
    Down(Target),
    Up(Target),
    Move(Target),
    Drag(Target, Target),
    Scroll(Scroll, u16, Option<Target>),
}

impl Mouse {
    #[doc(hidden)]
    pub fn new(gesture: Gesture) -> Self {
        Self { gesture, button: Button::Left, modifiers: Modifiers::NONE }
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

    /// Holds these keys meanwhile.
    pub fn modifiers(self, modifiers: Modifiers) -> Self {
        Self { modifiers, ..self }
    }

    #[doc(hidden)]
    pub fn parts(&self) -> (&Gesture, Button, Modifiers) {
        (&self.gesture, self.button, self.modifiers)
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
        match &self.gesture {
            Gesture::Click(target) => write!(f, "click {target}")?,
            Gesture::Down(target) => write!(f, "mouse-down {target}")?,
            Gesture::Up(target) => write!(f, "mouse-up {target}")?,
            Gesture::Move(target) => write!(f, "mouse-move {target}")?,
            Gesture::Drag(from, to) => write!(f, "drag {from} to {to}")?,
            Gesture::Scroll(direction, notches, target) => {
                write!(f, "scroll {}{}", self.modifiers, format!("{direction:?}").to_lowercase())?;
                if *notches != 1 {
                    write!(f, " {notches}")?;
                }
                return target.iter().try_for_each(|target| write!(f, " at {target}"));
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
    position: Option<Position>,
    held: Option<Button>,
}

#[allow(missing_docs)]
impl Driver {
    pub async fn mouse(&mut self, place: Place, mouse: Mouse) -> Result<()> {
        let step = Step::input(place, mouse.to_string());
        let outcome = self.perform(&mouse).await;
        self.finish(step, outcome)
    }

    async fn perform(&mut self, mouse: &Mouse) -> Result<(), Fault> {
        let (press, release) =
            (MouseAction::Press(mouse.button), MouseAction::Release(mouse.button));
        let events = match &mouse.gesture {
            Gesture::Click(target) => {
                let at = self.locate(Some(target)).await?;
                vec![(press, at), (release, at)]
            }
            Gesture::Down(target) => vec![(press, self.locate(Some(target)).await?)],
            Gesture::Up(target) => vec![(release, self.locate(Some(target)).await?)],
            Gesture::Move(target) => {
                vec![(MouseAction::Move(self.pointer.held), self.locate(Some(target)).await?)]
            }
            Gesture::Drag(from, to) => {
                let (from, to) = (self.locate(Some(from)).await?, self.locate(Some(to)).await?);
                vec![(press, from), (MouseAction::Move(Some(mouse.button)), to), (release, to)]
            }
            Gesture::Scroll(direction, notches, target) => {
                let notch =
                    (MouseAction::Press(direction.button()), self.locate(target.as_ref()).await?);
                vec![notch; usize::from(*notches)]
            }
        };
        for (index, (action, position)) in events.into_iter().enumerate() {
            let event = MouseEvent { action, position, modifiers: mouse.modifiers };
            match self.input(|modes| modes.encode_mouse(event)).await {
                // The press may have ended the program, or its interest in the mouse.
                Err(fault)
                    if index > 0
                        && action == release
                        && matches!(fault.kind, ErrorKind::Ended | ErrorKind::Invalid) => {}
                sent => sent?,
            }
            self.pointer.position = Some(position);
            match action {
                MouseAction::Press(button) if !button.is_wheel() => {
                    self.pointer.held = Some(button)
                }
                MouseAction::Release(_) => self.pointer.held = None,
                _ => {}
            }
        }
        Ok(())
    }

    /// A person aims at a finished screen.
    async fn locate(&self, target: Option<&Target>) -> Result<Position, Fault> {
        let size = self.with(|state| state.terminal.size());
        let middle = Position { row: (size.rows() - 1) / 2, col: (size.cols() - 1) / 2 };
        let position = match target {
            Some(Target::Text(pattern)) => {
                return Ok(self.find(pattern, Style::PLAIN, false).await?.middle());
            }
            Some(Target::Cell(position)) => *position,
            None => {
                self.pointer.position.filter(|position| size.contains(*position)).unwrap_or(middle)
            }
        };
        if !size.contains(position) {
            return Err(Fault::new(
                ErrorKind::Invalid,
                format!("{position} is outside the {size} screen"),
            ));
        }
        self.reach(Goal::Settled).await.map(|()| position)
    }
}
