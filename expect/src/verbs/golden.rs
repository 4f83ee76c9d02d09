//! Comparing the screen with a golden, and choosing the screen that becomes one.

use std::convert::Infallible;
use std::fmt;
use std::time::Duration;

use ttyproof_vterm::{Golden, Scope, Screen};

use super::screen::{self, reach, retry_from};
use super::{crash, first_frame, replies};
use crate::driver::{
    Driver, Filter, Masks, Patience, Progress, ReplyWait, StabilityWatcher, State, Step, Verdict,
};
use crate::error::{Error, ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;
use crate::wording::duration;

/// The last change has to come within the timeout. Seeing that it was the last may take this
/// much longer on a busy machine.
pub(super) const GRACE: Duration = Duration::from_secs(60);
/// Of a screen that changes too late, this many changes are watched to tell what varies.
const CHANGES_SHOWN: usize = 3;
/// A wait with a patience of its own ends then, even if no change was seen.
const LONGEST_TRY: Duration = Duration::from_secs(15);

/// How the screen for a golden is chosen.
#[derive(Clone, Copy, Debug, Default)]
pub struct GoldenPolicy {
    /// The golden has styles.
    pub styled: bool,
    /// A screen is at rest when its filtered text is.
    pub filter: Option<Filter>,
    /// The first settled screen is taken, and not the one at rest.
    pub first_settled: bool,
    /// On a clock, the first settled screen is taken even while the program awaits a reply.
    pub ignores_replies: bool,
    /// The test can run again, so looking for rest may move a program's clock.
    pub can_rerun: bool,
    /// A stored golden will be replaced, so it is given up once the program is idle.
    pub is_update: bool,
    /// The stored golden is an earlier run's choice, which has yet to be written.
    pub is_draft: bool,
    /// A comparison that fails looks for a screen to offer for review.
    pub offers_candidate: bool,
    /// In place of the timeout. A screen that changes for longer is then no error.
    pub patience: Option<Duration>,
}

/// A golden that stays if a plain run would find it, however late.
#[derive(Clone, Copy)]
pub struct StoredGolden<'a> {
    /// For messages, and for its kinds of line.
    pub golden: &'a Golden,
    /// In place of the golden's own comparison.
    pub matches: Option<&'a (dyn Fn(&Screen) -> bool + Sync)>,
    /// Is told why the golden does not hold.
    pub on_mismatch: fn(&Error),
}

impl<'a> From<&'a Golden> for StoredGolden<'a> {
    fn from(golden: &'a Golden) -> Self {
        Self { golden, matches: None, on_mismatch: |_| {} }
    }
}

impl StoredGolden<'_> {
    fn holds_on(&self, screen: &Screen) -> bool {
        self.matches.map_or_else(|| self.golden.matches(screen), |it| it(screen))
    }
}

impl fmt::Debug for StoredGolden<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.golden.fmt(f)
    }
}

/// The screen that was chosen, with the masks applied.
#[derive(Debug)]
pub struct Choice {
    /// It is fit to be stored, unless it is unstable.
    pub screen: Screen,
    /// Why it is this one.
    pub basis: Basis,
    /// The program has gone further than it will in a plain run, so later screens are of no use.
    pub has_overrun: bool,
    /// The program has crashed, so the screen may be stored only once the test asks for the exit.
    /// If it never does, the end of the test fails.
    pub awaits_exit: bool,
    /// How it depends on the time on the program's clock.
    pub steadiness: Steadiness,
}

/// How a chosen screen depends on the time on a program's clock. The weakest comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Steadiness {
    /// It came after the first settled screen, or never rests. Also with no clock.
    #[default]
    Changing,
    /// It is the first settled screen, but timers were pending.
    Steady,
    /// It is the first settled screen, and no timer could change it.
    Final,
}

/// Why a screen was chosen.
#[derive(Debug, PartialEq)]
pub enum Basis {
    /// The stored golden matches it.
    Stored,
    /// It is at rest.
    AtRest,
    /// It is the first settled one, which on a clock is the same in every run.
    FirstSettled {
        /// A timer may change it, and the test has not asked for this one.
        may_change: bool,
    },
    /// It is only the latest of these, and must not be stored. With none, the program has yet to
    /// draw its first frame.
    Unstable(Vec<Golden>),
}

impl Basis {
    /// What to tell the author of a golden that is the first settled screen and may change.
    pub const MAY_CHANGE: &str = "this is the first settled screen, and timers were pending; \
        for a later state, put a `see` or an `advance` first";
}

fn step(place: Place, golden: &Golden, scope: &Scope) -> Step {
    Step::look(place, scope.after(if golden.is_styled() { "screen styled" } else { "screen" }))
}

/// What a comparison has seen on its way.
#[derive(Default)]
pub(crate) struct Sightings {
    /// Set by the caller: the first settled screen has to be seen, even if it is wrong.
    pub(super) needs_first: bool,
    /// That screen with the masks applied, and the clock's time then.
    pub(super) first: Option<(Option<Screen>, Option<Duration>)>,
    /// The masked screen at rest, if the wait has given up at it.
    pub(super) rested: Option<Screen>,
}

/// Retries until a settled screen matches. With `is_quick`, only until the wait gives up.
pub(super) async fn compare(
    driver: &mut Driver,
    place: Place,
    stored: StoredGolden<'_>,
    scope: &Scope,
    is_quick: bool,
    seen: &mut Sightings,
) -> Result<Screen> {
    let golden = stored.golden;
    if stored.matches.is_none() || driver.rest.gives_up {
        driver.rest.begin(&place, golden, scope);
    }
    let (step, mut has_matched) = (step(place, golden, scope), false);
    let compared = retry_from(driver, is_quick, seen.needs_first, |state, is_settled| {
        let whole = state.view.screen()?;
        let mut screen = driver.masks.excerpt(&whole, scope);
        has_matched = screen.as_ref().is_some_and(|it| stored.holds_on(it));
        if !has_matched
            && let Some(plain) = driver.masks.excerpt_with_credentials(&whole, scope)
            && stored.holds_on(&plain)
        {
            (screen, has_matched) = (Some(plain), true);
        }
        if !has_matched {
            if is_settled {
                seen.first.get_or_insert((screen, state.clock_time()));
            }
            return Ok(None.into());
        }
        Ok(screen.inspect(|screen| state.note_shown(screen)).into())
    });
    let compared = compared.await.inspect(|_| replies::note_screen(driver));
    let has_given_up = compared.as_ref().is_err_and(|it| it.is_early);
    seen.rested = driver.rest.end().filter(|_| has_given_up);
    let outcome = compared.map_err(|fault| match has_matched {
        true => fault.awaiting("for the screen to settle", Evidence::None),
        false => fault.awaiting(
            "for the golden screen",
            Evidence::Golden(golden.clone().into(), scope.clone()),
        ),
    });
    driver.finish(step, outcome)
}

/// Chooses the screen that becomes a golden. Everything that writes goldens comes here, or polls
/// the same [`StabilityWatcher`] from a loop of its own.
pub(crate) async fn choose(
    driver: &mut Driver,
    place: Place,
    stored: Option<StoredGolden<'_>>,
    scope: &Scope,
    policy: GoldenPolicy,
) -> Result<Choice> {
    let has_clock = driver.clock_time().is_some();
    let start = driver.link.with(|state| state.age());
    let mut replies = ReplyWait::until(start.saturating_add(driver.timeout));
    let heeds_replies = !policy.first_settled && !policy.ignores_replies;
    let mut first = match policy.first_settled || has_clock {
        true => Some(screen::first_settled(driver, place.clone(), scope, Masks::apply).await?),
        false => None,
    };
    // Looking for rest includes this wait, but on a clock the first screen may be the one to store.
    while has_clock
        && heeds_replies
        && await_reply(driver, &mut replies, stored, scope)
            .await
            .map_err(|it| it.at(place.clone()))?
    {
        first = Some(screen::first_settled(driver, place.clone(), scope, Masks::apply).await?);
    }
    let (time, has_timers) =
        (driver.clock_time(), driver.link.with(|state| state.next_timer().is_some()));
    let first_text = first.as_ref().filter(|_| has_clock).map(Screen::styled);
    let steadiness =
        |screen: &Screen| match first_text.as_ref().is_some_and(|it| *it == screen.styled()) {
            true if has_timers => Steadiness::Steady,
            true => Steadiness::Final,
            false => Steadiness::Changing,
        };
    let mut seen = Sightings::default();
    if let Some(stored) = stored {
        let is_quick = policy.is_update || driver.is_quick;
        match compare(driver, place.clone(), stored, scope, is_quick, &mut seen).await {
            Ok(screen) => {
                if policy.is_update && heeds_replies && !policy.is_draft {
                    let advice = "to store the reply, delete the golden and update again; to keep \
                        the waiting screen, write `screen now`";
                    let step = step(place.clone(), stored.golden, scope);
                    replies::warn_if_awaited(driver, &step, "", advice);
                }
                let awaits_exit = policy.is_draft && crash::withhold_golden(driver, place);
                return Ok(Choice {
                    steadiness: steadiness(&screen),
                    screen,
                    basis: Basis::Stored,
                    has_overrun: false,
                    awaits_exit,
                });
            }
            Err(error) if is_mismatch(&error) => (stored.on_mismatch)(&error),
            Err(error) => return Err(error),
        }
    }
    let stored = stored.map(|it| it.golden);
    let (screen, basis) = match first {
        // On a clock, looking for rest spends time that later runs do not.
        Some(first) if policy.first_settled || !policy.can_rerun => {
            (first, Basis::FirstSettled { may_change: has_timers && !policy.first_settled })
        }
        // The comparison has waited for rest already.
        _ if policy.filter.is_none() && seen.rested.is_some() => {
            driver.link.with(|state| replies.update(state));
            driver
                .finish(step(place.clone(), stored.unwrap_or(&Golden::default()), scope), Ok(()))?;
            let screen = seen.rested.map_or_else(|| driver.peek(), Ok);
            (screen.map_err(|it| it.at(place.clone()))?, Basis::AtRest)
        }
        first => {
            match (rest(driver, place.clone(), stored, scope, policy, &mut replies).await, first) {
                (Err(error), Some(first)) if error.kind() == ErrorKind::Mismatch => {
                    (first, Basis::FirstSettled { may_change: true })
                }
                (rested, _) => rested?,
            }
        }
    };
    if heeds_replies && !matches!(basis, Basis::Unstable(_)) {
        let step = Step::look(place.clone(), "screen".to_owned());
        replies::judge_new_golden(driver, &replies, &step)
            .or_else(|it| driver.finish(step, Err(it)))?;
    }
    let has_overrun = driver.clock_time() != time || policy.first_settled && stored.is_some();
    let awaits_exit = crash::withhold_golden(driver, place);
    let steadiness =
        if basis == Basis::AtRest { steadiness(&screen) } else { Steadiness::Changing };
    Ok(Choice { screen, basis, has_overrun, awaits_exit, steadiness })
}

/// On a clock: lets time pass while the program awaits a reply, unless the stored golden shows.
/// True if it has waited for one, so that the screen has to settle again.
async fn await_reply(
    driver: &Driver,
    replies: &mut ReplyWait,
    stored: Option<StoredGolden<'_>>,
    scope: &Scope,
) -> Result<bool, Fault> {
    let shows_stored = |state: &mut State| {
        let screen = driver.masks.excerpt(&state.view.screen()?, scope);
        Ok::<_, Fault>(stored.zip(screen).is_some_and(|(it, screen)| it.holds_on(&screen)))
    };
    if !driver.link.with(|state| replies.update(state)) {
        return Ok(false);
    }
    // The clock runs a little behind real time, and `replies` has the deadline.
    let patience = driver.timeout.saturating_add(GRACE);
    let waited = driver.link.until(driver.timeout, patience, |state| {
        state.threads();
        Ok(match replies.update(state) {
            true if shows_stored(state)? => Progress::Done(false),
            true => Progress::Listen,
            false => Progress::Done(true),
        })
    });
    waited.await.or_else(|it| if it.kind == ErrorKind::Timeout { Ok(false) } else { Err(it) })
}

/// Whether a comparison found another screen than the golden.
pub(super) fn is_mismatch(error: &Error) -> bool {
    ttyproof_trace::Failure::from(error).screens.is_some()
}

/// Waits for the screen to rest. An `outdated` golden has had the timeout already.
async fn rest(
    driver: &mut Driver,
    place: Place,
    outdated: Option<&Golden>,
    scope: &Scope,
    policy: GoldenPolicy,
    replies: &mut ReplyWait,
) -> Result<(Screen, Basis)> {
    let now = driver.peek().map_err(|fault| fault.at(place.clone()))?;
    let whole = || if policy.styled { now.styled() } else { now.plain() };
    let form = outdated.cloned().unwrap_or_else(whole);
    let step = step(place, &form, scope);
    let has_started = match policy.patience {
        Some(patience) => first_frame::wait(driver, patience).await,
        None => first_frame::wait_or_warn(driver, &step.place).await.map(|()| true),
    };
    if !matches!(has_started, Ok(true)) {
        let blank = driver.masks.excerpt(&now, scope).unwrap_or_else(|| driver.masks.apply(&now));
        return driver.finish(step, has_started.map(|_| (blank, Basis::Unstable(Vec::new()))));
    }
    if let Err(fault) = screen::await_scope(driver, scope).await {
        return driver.finish(step, Err(fault));
    }
    let (allowed, limit) = match policy.patience {
        Some(patience) => (patience, driver.timeout.saturating_add(LONGEST_TRY)),
        None if outdated.is_some() => (Duration::ZERO, GRACE),
        None => (driver.timeout, driver.timeout.saturating_add(GRACE)),
    };
    let mut watcher = StabilityWatcher::new(form, scope.clone(), policy.filter, replies.clone());
    let start = driver.link.with(|state| state.age());
    let until = start.saturating_add(allowed);
    watcher.patience = Some(Patience { until, changes: 0 });
    let watched = driver.link.until(limit, driver.timeout, |state| {
        Ok(match watcher.poll(state, &driver.masks, driver.timeout)? {
            Verdict::AtRest(screen) => Progress::Done(Some(screen)),
            Verdict::Unstable { is_at_rest }
                if is_at_rest
                    || policy.patience.is_some()
                    || watcher.changes() >= CHANGES_SHOWN =>
            {
                Progress::Done(None)
            }
            Verdict::Pending
                if policy.patience.is_some()
                    && !watcher.replies.has_held()
                    && state.age() - start >= LONGEST_TRY =>
            {
                Progress::Done(None)
            }
            Verdict::Unstable { .. } | Verdict::Pending => Progress::Watch,
        })
    });
    let outcome = match watched.await {
        Ok(Some(screen)) => Ok((screen, Basis::AtRest)),
        Ok(None) | Err(Fault { kind: ErrorKind::Timeout, .. }) if policy.patience.is_some() => {
            let part = |screen| {
                driver.masks.excerpt(&screen, scope).ok_or_else(|| Fault::unresolved(scope))
            };
            let latest = driver.peek().and_then(part);
            latest.map(|screen| (screen, Basis::Unstable(watcher.frames())))
        }
        Ok(None) => {
            let timeout = duration(driver.timeout);
            let what =
                format!("the screen was still changing after {timeout}, so it is not stored");
            let evidence = Evidence::Restless(watcher.frames());
            Err(Fault { evidence, ..Fault::new(ErrorKind::Mismatch, what) })
        }
        Err(fault) => Err(fault.awaiting("for the screen to stop changing", Evidence::None)),
    };
    *replies = watcher.replies;
    driver.finish(step, outcome)
}

/// The failure of a `screen` that has no golden, with the settled screen in its message.
pub(crate) async fn missing(driver: &mut Driver, place: Place) -> Error {
    let step = Step::look(place, "screen".to_owned());
    let why = "this `screen` has no golden yet; run with --update to fill it in";
    let _ = reach(driver, Goal::SETTLED).await;
    match driver.finish::<Infallible>(step, Err(Fault::new(ErrorKind::Mismatch, why))) {
        Err(error) => error,
    }
}
