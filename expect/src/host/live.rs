//! A session that a person drives.

use std::time::Duration;

use ttyproof_vterm::{Golden, Pattern, Scope, Screen, Size, Variance};

use crate::driver::{Driver, Patience, ReplyWait, StabilityWatcher, State, TtyMode, Verdict};
use crate::error::{Fault, Place, Result};
use crate::session::Session;
use crate::sys::ExitStatus;
use crate::sys::{Activity, Depth, ReadRules, Source};
use crate::verbs::first_frame;
use crate::verbs::golden::Basis;
use crate::waiting::{Goal, LONG_TIMER};

/// A screen that changes more often while a person waits for it is given up.
const MAX_CHANGES: usize = 2;
/// Numbers that differ in this many frames in a row run by themselves.
const FRAMES_OF_A_CLOCK: usize = 3;

/// The moments that a replay waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// For a signal key.
    Still,
    /// For any other input.
    Ready,
    /// For a look.
    Settled,
    /// For Enter, Tab, a function key, or a key with Ctrl or Alt.
    ReadyForCommandKey,
}

/// A session for a caller with a loop of its own. Only [`pause_beside`](Self::pause_beside) blocks.
#[derive(Debug)]
pub struct Live<'a> {
    driver: &'a mut Driver,
    hears_exit: bool,
    /// Since the last input.
    watcher: Option<StabilityWatcher>,
    /// The watcher's count, when its frames were last searched for a clock.
    changes: usize,
    is_awaited: bool,
    /// What was last seen at rest, if nothing has been sent since.
    rested: Option<Golden>,
    /// The screen has rested blank, while the program was still starting.
    has_slow_start: bool,
}

impl<'a> From<&'a mut Session> for Live<'a> {
    fn from(Session { driver }: &'a mut Session) -> Self {
        let hears_exit = driver.link.listen_for_exit(true);
        let (watcher, changes, is_awaited, rested, has_slow_start) = Default::default();
        Self { hears_exit, driver, watcher, changes, is_awaited, rested, has_slow_start }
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
            // A recording states the end that it is told of here.
            if state.lifecycle.ended().is_some() {
                (state.exit.is_asked, state.exit.crash_golden) = (true, None);
            }
            Ok((
                state.connection.reads(),
                state.lifecycle.ended().map(|it| it.status()).transpose()?,
            ))
        })
    }

    /// Looks at the program once.
    pub fn is_at(&self, moment: Moment) -> Result<bool> {
        let goal = match moment {
            Moment::Still => Goal::BLOCKED,
            Moment::Ready => Goal::READY,
            Moment::Settled => Goal::SETTLED,
            Moment::ReadyForCommandKey => Goal::READY.before_command_key(),
        };
        self.live(|state| state.has_reached(goal, self.driver.timeout))
    }

    /// Looks at the program once, on the way to a screen at rest. Any other look starts that way anew.
    pub fn watch(&mut self) -> Result<()> {
        let (form, place, driver) = (self.screen()?.plain(), Place::caller(), &*self.driver);
        let deadline = || driver.link.with(|state| state.age()).saturating_add(driver.timeout);
        let new = || StabilityWatcher::new(form, Scope::new(), None, ReplyWait::until(deadline()));
        let watcher = self.watcher.get_or_insert_with(new);
        if self.is_awaited {
            watcher
                .patience
                .get_or_insert(Patience { until: Duration::ZERO, changes: MAX_CHANGES });
        }
        let verdict = driver.link.with(|state| watcher.poll(state, &driver.masks, driver.timeout));
        self.rested = match verdict.map_err(|fault| fault.at(place))? {
            Verdict::AtRest(_)
                if driver.link.with(|state| first_frame::is_pending(state, driver.timeout)) =>
            {
                self.has_slow_start = true;
                None
            }
            Verdict::AtRest(screen) => Some(screen.plain()),
            Verdict::Pending | Verdict::Unstable { .. } => None,
        };
        Ok(())
    }

    /// Says that a person waits for the golden, so that a screen which keeps changing is given up.
    pub fn set_awaited(&mut self, is_awaited: bool) {
        self.is_awaited = is_awaited;
        self.watcher.iter_mut().filter(|_| !is_awaited).for_each(StabilityWatcher::clear_patience);
    }

    /// Whether the screen as it is now can become a golden, if [`watch`](Self::watch) can tell yet.
    pub fn golden_basis(&self) -> Option<Basis> {
        let is_there = |rested: &Golden| {
            self.screen().is_ok_and(|it| rested.matches(&self.driver.masks.apply(&it)))
        };
        match &self.watcher {
            _ if self.rested.as_ref().is_some_and(is_there) => Some(Basis::AtRest),
            Some(watcher) if watcher.is_unstable() => Some(Basis::Unstable(watcher.frames())),
            _ if self.has_slow_start
                && self.driver.link.with(|state| state.is_blank_at_start()) =>
            {
                Some(Basis::Unstable(Vec::new()))
            }
            _ => None,
        }
    }

    /// Whether [`watch`](Self::watch) is waiting for a reply that the program awaits.
    pub fn awaits_reply(&self) -> bool {
        self.watcher.as_ref().is_some_and(|it| it.replies.is_holding())
    }

    /// Why the screen at rest may lack a reply.
    pub fn golden_warning(&self) -> Option<String> {
        self.watcher.as_ref()?.replies.warning()
    }

    /// Masks the numbers that have run by themselves in the last frames, as a clock's do, so that
    /// the screen can rest. Returns the masks.
    pub fn mask_clock(&mut self) -> Vec<Pattern> {
        let Some(watcher) = self.watcher.as_ref().filter(|_| self.is_awaited) else {
            return Vec::new();
        };
        let is_new = std::mem::replace(&mut self.changes, watcher.changes()) != watcher.changes();
        let frames = if is_new { watcher.frames() } else { Vec::new() };
        let variance = frames.last_chunk::<FRAMES_OF_A_CLOCK>().map(|it| Variance::among(it));
        let masks =
            variance.filter(Variance::is_clock_like).and_then(|it| Some(it.masks()?.to_vec()));
        let masks = masks.unwrap_or_default();
        if !masks.is_empty() {
            self.driver.masks.patterns.extend(masks.iter().cloned());
            self.restart_watch();
        }
        masks
    }

    fn restart_watch(&mut self) {
        (self.watcher, self.rested, self.changes) = (None, None, 0);
    }

    /// For how long the program has been looked at, less the time that it waited for a core.
    pub fn own_time(&self) -> Duration {
        self.driver.link.with(|state| state.own_time())
    }

    /// Whether the program may well change its screen again by itself, soon.
    pub fn is_ticking(&self) -> bool {
        self.driver
            .link
            .with(|state| state.backend_mut().scan(ReadRules::default(), Depth::Reader))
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
        self.driver.link.with(|state| state.connection.is_signal(bytes))
    }

    /// What a replay waits for before these bytes, unless they are a signal.
    pub fn moment_before(&self, bytes: &[u8]) -> Moment {
        match self.driver.link.with(|state| state.awaits_text_timers(bytes)) {
            true => Moment::ReadyForCommandKey,
            false => Moment::Ready,
        }
    }

    /// The terminal's settings.
    pub fn tty_mode(&self) -> Result<TtyMode> {
        self.live(|state| Ok(TtyMode::of(&state.connection.settings()?)))
    }

    /// Sends input at once.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.restart_watch();
        self.live(|state| state.send(bytes))
    }

    /// Resizes at once.
    pub fn set_size(&mut self, size: Size) -> Result<()> {
        self.restart_watch();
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
