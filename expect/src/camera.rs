//! How a demo watches a run. What it makes of that is the tool's business.

use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ttyproof_vterm::{KeyPress, MouseEvent, Screen};

/// Is told of a run's whole frames and inputs.
pub trait Director: Debug + Send {
    /// Takes the next thing that happened.
    fn cue(&mut self, cue: Cue<'_>);

    /// Whether frames are wanted. While they are not, the run waits as a test does.
    fn is_rolling(&self) -> bool;

    /// How far a program's clock is to move before this input. It is asked until it says zero.
    /// `timer` is the time until the program's next one.
    fn delay(&mut self, beat: Beat, timer: Option<Duration>) -> Duration;
}

/// Something that happened in a run.
#[derive(Debug)]
pub enum Cue<'a> {
    /// A screen that the program is not in the middle of drawing, without masks.
    Frame {
        /// The number of its terminal.
        terminal: usize,
        /// It may show secrets.
        screen: Screen,
        /// The time on the program's clock, if it has one.
        clock: Option<Duration>,
        /// Why it was taken.
        occasion: Occasion,
    },
    /// An input is sent.
    Input(Beat),
    /// This secret starts to be typed, or one has been.
    Secret(Option<&'a str>),
    /// The script turns to the terminal with this number, or starts a new program on it.
    Scene(usize),
    /// `pause`
    Pause(Duration),
    /// `demo on` (true) or `demo off`.
    Rolling(bool),
}

/// Why a frame was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The program has done all that it can at this time on its clock, or `demo off` follows.
    Passing,
    /// A look has held.
    Look,
    /// The program has dealt with the inputs so far.
    Answer,
}

/// One input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beat {
    /// A character of a text.
    Typed(KeyPress),
    /// A key of a `press`.
    Pressed(KeyPress),
    /// One event of a gesture.
    Mouse(MouseEvent),
    /// A `paste`.
    Paste,
    /// Any other.
    Other,
}

/// The way from one terminal to a [`Director`]. Clones share it.
#[derive(Clone, Debug)]
pub struct Camera {
    director: Arc<Mutex<dyn Director>>,
    pub(crate) terminal: usize,
}

impl Camera {
    /// For the first terminal.
    pub fn new(director: Arc<Mutex<dyn Director>>) -> Self {
        Self { director, terminal: 0 }
    }

    /// A clone whose frames are those of another terminal.
    pub fn for_terminal(&self, terminal: usize) -> Self {
        Self { terminal, ..self.clone() }
    }

    /// Locks it.
    pub fn director(&self) -> MutexGuard<'_, dyn Director + 'static> {
        self.director.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
