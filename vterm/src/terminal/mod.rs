mod changed_modes;
mod dispatch;
mod features;
mod flicker;
mod intake;
mod leftovers;
mod modes;
mod notifications;
mod osc;
mod osc_text;
mod queries;
mod settings;
mod state;
mod x11;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use alacritty_terminal::vte::Parser;

use self::intake::{Intake, Piece};
pub use self::leftovers::Leftovers;
pub use self::notifications::Notification;
use self::state::State;
use crate::{Engine, Error, Modes, Profile, Screen, Size, Theme};

/// A terminal in memory. What it shows does not depend on how its input is cut into feeds.
pub struct Terminal {
    intake: Intake,
    parser: Parser,
    state: State,
    engine: Engine,
    /// The screen, until something changes it.
    screen: Option<Screen>,
    fault: Option<Error>,
}

impl Terminal {
    /// An empty terminal with the dark theme.
    pub fn new(size: Size, engine: Engine) -> Self {
        let state = State::new(size, engine.start(size));
        Self {
            intake: Intake::default(),
            parser: Parser::new(),
            state,
            engine,
            screen: None,
            fault: None,
        }
    }

    /// Sets the colours that it reports. A change is among the replies if the program has asked
    /// for theme reports (mode 2031).
    pub fn set_theme(&mut self, theme: Theme) {
        self.state.set_theme(theme);
        self.screen = None;
    }

    /// Sets the features that it has. Do that before it gets any output.
    pub fn set_profile(&mut self, profile: Profile) {
        self.state.profile = profile;
    }

    /// The features that it has.
    pub fn profile(&self) -> Profile {
        self.state.profile
    }

    /// Takes a program's output. Returns the text in it, without its escape sequences.
    pub fn feed(&mut self, bytes: &[u8]) -> &str {
        self.state.start_feed();
        self.guarded(|terminal| {
            let Self { intake, parser, state, .. } = terminal;
            intake.pass(bytes, |piece| match piece {
                Piece::Output(text) => state.parse(parser, text),
                Piece::Osc(text) => state.collect_osc(text),
            });
            state.flush_text();
        });
        &self.state.text
    }

    /// Changes the size. The default engine reflows wrapped lines. A change is among the replies
    /// if the program has asked for resize reports (mode 2048).
    pub fn resize(&mut self, size: Size) {
        if size != self.state.size {
            self.guarded(|terminal| terminal.state.resize(size));
        }
    }

    /// Columns and rows.
    pub fn size(&self) -> Size {
        self.state.size
    }

    /// How many rows have ever left the top of the screen.
    #[doc(hidden)]
    pub fn scrolled(&self) -> u64 {
        self.state.emulator.scrolled()
    }

    /// The engine that it was made with.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// What it shows now. An error if the engine has broken down on some earlier input.
    pub fn screen(&mut self) -> Result<Screen, Error> {
        if self.screen.is_none() {
            self.screen = self.guarded(|terminal| terminal.state.screen());
        }
        self.screen
            .clone()
            .ok_or_else(|| self.fault.clone().unwrap_or_else(|| Error::new("no screen")))
    }

    /// What the program has switched on, which decides how input is encoded.
    pub fn modes(&self) -> Modes {
        self.state.modes()
    }

    /// The answers to the program's queries, in order. At most 64 KiB wait here.
    pub fn take_replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.state.replies)
    }

    /// The last 1,000 desktop notifications (OSC 9, 99 and 777), oldest first.
    pub fn notifications(
        &self,
    ) -> impl ExactSizeIterator<Item = &Notification> + DoubleEndedIterator {
        self.state.notifications.sent.iter()
    }

    /// What the program has left changed, beyond its [`modes`](Self::modes).
    #[doc(hidden)]
    pub fn leftovers(&mut self) -> Leftovers {
        self.state.leftovers()
    }

    /// The first few kinds of sequence that were ignored, with escapes made visible.
    pub fn ignored(&self) -> &[String] {
        &self.state.ignored
    }

    /// Declares the present screen a finished frame, and returns it. Flicker is judged between
    /// one frame and the next.
    pub fn end_frame(&mut self) -> Result<Screen, Error> {
        let screen = self.screen()?;
        self.state.flicker.end_frame(&screen, self.state.emulator.scrolled());
        Ok(screen)
    }

    /// The first text that two frames had in common, and that was erased between them outside a
    /// synchronized update.
    pub fn flickered(&self) -> &[String] {
        &self.state.flicker.found
    }

    /// Turns a panic inside an engine into a fault, after which the engine is left alone.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.screen = None;
        if self.fault.is_some() {
            return None;
        }
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .map_err(|panic| {
                let cause = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref().copied());
                let (engine, cause) = (self.engine, cause.unwrap_or("it panicked"));
                self.fault = Some(Error::new(format!(
                    "the {engine} engine broke down on this output: {cause}"
                )));
            })
            .ok()
    }

    /// Why the engine broke down, if it has.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terminal")
            .field("size", &self.size())
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
