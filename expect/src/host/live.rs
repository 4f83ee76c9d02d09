//! A session that a person drives.

use std::time::Duration;

use ttyproof_vterm::{Golden, Pattern, Screen, Size};

use crate::driver::{Driver, State, TtyMode, Vigil};
use crate::error::{Fault, Place, Result};
use crate::session::Session;
use crate::sys::ExitStatus;
use crate::sys::{Activity, Depth, ReadRules, Source};
use crate::waiting::{Goal, LONG_TIMER};

/// The moments that a replay waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// For a signal key.
    Still,
    /// For any other input.
    Ready,
    /// For a look.
    Settled,
}

/// A session for a caller with a loop of its own. Only [`pause_beside`](Self::pause_beside) blocks.
#[derive(Debug)]
pub struct Live<'a> {
    driver: &'a mut Driver,
    hears_exit: bool,
    /// Since the last input.
    vigil: Option<Vigil>,
    /// What was last seen at rest, if nothing has been sent since.
    rested: Option<Golden>,
}

impl<'a> From<&'a mut Session> for Live<'a> {
    fn from(Session { driver }: &'a mut Session) -> Self {
        Self { hears_exit: driver.link.listen_for_exit(true), driver, vigil: None, rested: None }
    }
}

impl Drop for Live<'_> {
    fn drop(&mut self) {
        self.driver.link.listen_for_exit(false);
    }
}

impl Live<'_> {
    #[track_caller]
    fn live<T>(&self, work: impl FnOnce(&mut State) -> Result<T, Fault>) -> Result<T> {
        let place = Place::caller();
        self.driver.link.with(work).map_err(|fault| fault.at(place))
    }

    /// The screen as it is, settled or not, and without masks.
    pub fn screen(&self) -> Result<Screen> {
        self.live(|state| state.view.screen())
    }

    /// Reads what there is. Returns a number that grows with the output, and the program's end.
    pub fn drain(&self) -> Result<(u64, Option<ExitStatus>)> {
        self.live(|state| {
            state.pump();
            state.view.check_emulator()?;
            Ok((state.wire.reads(), state.life.ended().map(|it| it.status()).transpose()?))
        })
    }

    /// Looks at the program once.
    pub fn is_at(&self, moment: Moment) -> Result<bool> {
        let goal = [Goal::Still, Goal::Ready, Goal::Settled][moment as usize];
        self.live(|state| state.has_reached(goal, self.driver.timeout))
    }

    /// Looks at the program once, on the way to a screen at rest. Any other look starts that way anew.
    pub fn watch(&mut self) -> Result<()> {
        let (form, place, driver) = (self.screen()?.plain(), Place::caller(), &*self.driver);
        let vigil = self.vigil.get_or_insert_with(|| Vigil::new(form));
        let rested = driver.link.with(|state| vigil.look(state, &driver.masks, driver.timeout));
        self.rested = rested.map_err(|fault| fault.at(place))?.map(|screen| screen.plain());
        Ok(())
    }

    /// Whether [`watch`](Self::watch) has found the screen at rest, as it is now.
    pub fn is_at_rest(&self) -> bool {
        let is_there = |rested: &Golden| {
            self.screen().is_ok_and(|it| rested.matches(&self.driver.masks.apply(&it)))
        };
        self.rested.as_ref().is_some_and(is_there)
    }

    /// How often [`watch`](Self::watch) has seen the screen change since the last input or mask.
    pub fn changes(&self) -> usize {
        self.vigil.as_ref().map_or(0, Vigil::changes)
    }

    /// The last few screens that it saw, oldest first.
    pub fn showings(&self) -> Vec<Golden> {
        self.vigil.as_ref().map(Vigil::showings).unwrap_or_default()
    }

    /// From now on, a screen can be at rest while this changes.
    pub fn mask(&mut self, pattern: Pattern) {
        self.vigil = None;
        self.driver.masks.patterns.push(pattern);
    }

    /// For how long the program has been looked at, less the time that it waited for a core.
    pub fn own_time(&self) -> Duration {
        self.driver.link.with(|state| state.own_time())
    }

    /// Whether the program may well change its screen again by itself, soon.
    pub fn is_ticking(&self) -> bool {
        self.driver
            .link
            .with(|state| state.probe.scan(ReadRules::default(), Depth::Reader))
            .is_none_or(|threads| {
                let wakes_soon = threads
                    .all
                    .iter()
                    .filter_map(|thread| thread.block().timer)
                    .any(|timer| timer <= LONG_TIMER);
                wakes_soon || threads.any(Activity::Running)
            })
    }

    /// Whether the kernel would turn these bytes into a signal.
    pub fn is_signal(&self, bytes: &[u8]) -> bool {
        self.driver.link.with(|state| state.wire.is_signal(bytes))
    }

    /// The terminal's settings.
    pub fn tty_mode(&self) -> Result<TtyMode> {
        self.live(|state| Ok(TtyMode::of(&state.wire.pty.settings()?)))
    }

    /// Sends input at once.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        (self.vigil, self.rested) = (None, None);
        self.live(|state| state.send(bytes))
    }

    /// Resizes at once.
    pub fn set_size(&mut self, size: Size) -> Result<()> {
        (self.vigil, self.rested) = (None, None);
        self.live(|state| state.resize(size))
    }

    /// Waits for output beyond what [`drain`](Self::drain) counted as `reads`, for the program's
    /// end, or for one of `others` to be readable.
    pub fn pause_beside(&self, others: &[Source<'_>], reads: u64, longest: Duration) {
        const WITHOUT_NOTICE: Duration = Duration::from_millis(200);
        let longest = if self.hears_exit { longest } else { longest.min(WITHOUT_NOTICE) };
        self.driver.link.pause_beside(others, reads, longest);
    }
}
