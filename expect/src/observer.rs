//! The hook through which a tool, such as a demo, watches a run and sets its pace.

use std::fmt::Debug;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ttyproof_trace::svg::Palette;
use ttyproof_vterm::{KeyPress, MouseEvent, Pattern, Screen};

/// Is told of a run's whole frames and inputs.
pub trait Observer: Debug + Send {
    /// Takes the next thing that happened.
    fn notify(&mut self, event: RunEvent<'_>);

    /// While this is false, the run waits as a test does.
    fn wants_frames(&self) -> bool;

    /// How far a program's clock is to move before this input. It is asked until it says zero.
    /// `timer` is the time until the program's next one.
    fn delay(&mut self, input: InputEvent, timer: Option<Duration>) -> Duration;
}

/// Something that happened in a run.
#[derive(Debug)]
pub enum RunEvent<'a> {
    /// A screen that the program is not in the middle of drawing, without masks.
    Frame {
        /// The number of its terminal.
        terminal: usize,
        /// It may show secrets.
        screen: Screen,
        /// The time on the program's clock, if it has one.
        clock: Option<Duration>,
        /// Why it was taken.
        reason: FrameReason,
    },
    /// An input is sent.
    Input(InputEvent),
    /// This secret starts to be typed, or one has been.
    Secret(Option<&'a str>),
    /// The script turns to the terminal with this number, or starts a new program on it.
    Terminal(usize),
    /// `pause`
    Pause(Duration),
    /// `demo on` (true) or `demo off`.
    Demo(bool),
    /// `demo typing`
    Typing(Option<Duration>),
    /// A `sleep` starts, which is to be shown in full.
    Sleep(Duration),
    /// `demo palette`
    Palette(&'a Palette),
    /// `demo screenshot`
    Screenshot(&'a Path),
    /// `mask`
    Mask(&'a Pattern),
}

/// Why a frame was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameReason {
    /// The program has done all that it can at this time on its clock.
    Passing,
    /// `demo off` follows.
    Cut,
    /// An assertion has held.
    Assertion,
    /// The program has dealt with the inputs so far.
    Answer,
}

/// One input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputEvent {
    /// A character of a text.
    Typed(KeyPress),
    /// A key of a `press`.
    Pressed(KeyPress),
    /// One event of a gesture.
    Mouse(MouseEvent),
    /// A `paste`.
    Paste,
    /// A reply of the mock server, or a part of one.
    Reply,
    /// Any other.
    Other,
}

/// The way from one terminal to an [`Observer`]. Clones share it.
#[derive(Clone, Debug)]
pub struct ObserverHandle {
    observer: Arc<Mutex<dyn Observer>>,
    pub(crate) terminal: usize,
}

impl ObserverHandle {
    /// For the first terminal.
    pub fn new(observer: Arc<Mutex<dyn Observer>>) -> Self {
        Self { observer, terminal: 0 }
    }

    /// A clone whose frames are those of another terminal.
    pub fn for_terminal(&self, terminal: usize) -> Self {
        Self { terminal, ..self.clone() }
    }

    /// Tells the observer.
    pub fn notify(&self, event: RunEvent<'_>) {
        self.lock().notify(event);
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, dyn Observer + 'static> {
        self.observer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
