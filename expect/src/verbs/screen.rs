//! Assertions on the screen, and the loops that retry them.

use std::time::{Duration, Instant};

use ttyproof_vterm::{Error as Invalid, Found, Pattern, Scope, Screen, Search, Style, Unresolved};

use super::replies;
use crate::driver::{Driver, Masks, Progress, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;

/// A flood is over when no large read has come for this long.
const FLOOD_GAP: Duration = Duration::from_micros(500);

/// What a judge thinks of a screen.
pub(super) enum Verdict<T> {
    No,
    /// Yes, provided that the screen is settled.
    IfSettled(T),
    Now(T),
}

impl<T> From<Option<T>> for Verdict<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::No, Self::IfSettled)
    }
}

pub(super) async fn reach(driver: &Driver, goal: Goal) -> Result<(), Fault> {
    let reached = driver.until(|state| {
        Ok(if state.has_reached(goal, driver.timeout)? {
            Progress::Done(())
        } else {
            Progress::Watch
        })
    });
    reached.await.map_err(|fault| fault.awaiting("for the screen to settle", Evidence::None))
}

/// Retries until `judge` accepts a settled screen.
pub(super) async fn retry_until<T>(
    driver: &Driver,
    is_quick: bool,
    mut judge: impl FnMut(&mut State) -> Result<Verdict<T>, Fault>,
) -> Result<T, Fault> {
    retry_from(driver, is_quick, false, |state, _| judge(state)).await
}

/// The same, and `judge` is told whether the screen is settled. With `settles_first`, it sees the
/// first settled screen, whatever it has thought of those before.
pub(super) async fn retry_from<T>(
    driver: &Driver,
    is_quick: bool,
    settles_first: bool,
    mut judge: impl FnMut(&mut State, bool) -> Result<Verdict<T>, Fault>,
) -> Result<T, Fault> {
    // On a clock, the time must not depend on which passing screens were judged.
    let has_clock = driver.clock_time().is_some();
    let (mut settling, mut judged_reads) = (has_clock || settles_first, None);
    let [mut next_judgement, mut flood_end] = [Instant::now(); 2];
    let looked = driver.until(|state| {
        // In a flood, judging must leave most of the time for reading.
        let start = Instant::now();
        if state.connection.is_flooded() && !has_clock {
            flood_end = start + FLOOD_GAP;
        }
        if judged_reads != Some(state.connection.reads()) && start >= next_judgement.min(flood_end)
        {
            judged_reads = Some(state.connection.reads());
            match judge(state, false)? {
                Verdict::Now(value) if !state.view.terminal().modes().synchronized_update => {
                    return Ok(Progress::Done(value));
                }
                Verdict::No => {}
                _ => settling = true,
            }
            next_judgement = start + start.elapsed() * 32;
        }
        if settling || state.lifecycle.ended().is_some() {
            if !state.has_reached(Goal::SETTLED, driver.timeout)? {
                return Ok(Progress::Watch);
            }
            (settling, judged_reads) = (false, Some(state.connection.reads()));
            if let Verdict::Now(value) | Verdict::IfSettled(value) = judge(state, true)? {
                return Ok(Progress::Done(value));
            }
        }
        // While the screen is wrong, only output can mend it.
        match judged_reads == Some(state.connection.reads()) {
            true => driver.await_output(state, is_quick),
            false => Ok(Progress::Watch),
        }
    });
    looked.await
}

/// Retries until `ask` has no complaint at a settled moment, for what can change without output.
/// The wait fails with the last complaint.
pub(super) async fn poll_until<T>(
    driver: &Driver,
    is_quick: bool,
    mut ask: impl FnMut(&mut State) -> Result<Result<T, Fault>, Fault>,
) -> Result<T, Fault> {
    let mut complaint = None;
    let asked = driver.until(|state| {
        let is_idle = is_quick && complaint.is_some() && driver.gives_up(state);
        // A wait for another goal in between would start the time of rest anew.
        let seeks_rest = is_quick && driver.rest.gives_up && complaint.is_some() && !is_idle;
        if seeks_rest && state.lifecycle.ended().is_none() && ask(state)?.is_err() {
            return Ok(Progress::Watch);
        }
        if !is_idle && !state.has_reached(Goal::SETTLED, driver.timeout)? {
            return Ok(Progress::Watch);
        }
        match ask(state)? {
            Ok(value) => return Ok(Progress::Done(value)),
            Err(fault) => complaint = Some(fault),
        }
        state.lifecycle.check_alive()?;
        if is_idle { Err(Fault::idle()) } else { Ok(Progress::Listen) }
    });
    asked.await.map_err(|fault| match (fault.kind, complaint) {
        (ErrorKind::Timeout | ErrorKind::Ended, Some(complaint)) => complaint,
        _ => fault.awaiting("for the screen to settle", Evidence::None),
    })
}

/// Lets the program deal with its input: until it is settled, or blocked on something else.
pub(crate) async fn catch_up(driver: &Driver) -> Result<(), Fault> {
    let caught_up = reach(driver, Goal::CAUGHT_UP).await;
    // A program that never blocks has had its time.
    caught_up.or_else(|fault| if fault.kind == ErrorKind::Timeout { Ok(()) } else { Err(fault) })
}

pub(crate) async fn let_catch_up(driver: &mut Driver, place: Place) -> Result<()> {
    catch_up(driver).await.map_err(|fault| fault.at(place))
}

/// Text that is on the screen.
pub(super) struct Sighting {
    pub(super) found: Found,
    /// It was not there at the last input.
    is_new: bool,
}

impl Sighting {
    fn asserted(self, driver: &mut Driver, step: &Step) -> Found {
        if self.is_new {
            replies::note_new_text(driver);
        } else {
            let how = " only because of text from before the last input,";
            replies::warn_if_awaited(
                driver,
                step,
                how,
                "write `new` after the pattern, or `see` text that only the reply has",
            );
        }
        self.found
    }
}

/// A style that a verb was given beside its scope, if any.
pub(super) type GivenStyle = Result<Option<Style>, Invalid>;

fn invalid(error: Invalid, place: &Place) -> crate::Error {
    Fault::from(error).at(place.clone())
}

/// Fails if the scope can never be on this terminal.
pub(super) fn prepare(
    driver: &Driver,
    place: &Place,
    pattern: Pattern,
    style: GivenStyle,
    scope: Scope,
) -> Result<Search> {
    let scope = match style.map_err(|it| invalid(it, place))? {
        Some(style) => scope.style(style),
        None => scope,
    };
    if scope.is_part() {
        scope.check(driver.size()).map_err(|it| invalid(it, place))?;
    }
    Ok(Search::new(pattern, scope))
}

/// The same for a verb that has no pattern.
pub(crate) fn for_cells(
    driver: &Driver,
    place: &Place,
    scope: &Scope,
    styled: bool,
) -> Result<Scope> {
    scope.for_cells(driver.size(), styled).map_err(|it| invalid(it, place))
}

/// The first match if the search is met on the present screen. With a count of 0, it is empty.
pub(super) fn look(
    state: &mut State,
    search: &Search,
) -> Result<Result<Option<Found>, Unresolved>, Fault> {
    let screen = state.view.screen()?;
    let matches = search.find_all(&screen, state.view.baseline());
    Ok(matches.map(|all| {
        let first = search.is_met_by(&all).then(|| all.into_iter().next())?;
        Some(first.inspect(|it| state.note_match(screen, it.clone())).unwrap_or_default())
    }))
}

/// Why a match is sought.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Text that is new since the last input holds without the screen being settled.
    Assert,
    Read,
    /// It has to be on the screen, and not in the scrollback.
    Aim,
}

/// Waits until the search is met.
pub(super) async fn find(
    driver: &Driver,
    search: &Search,
    purpose: Purpose,
) -> Result<Sighting, Fault> {
    let parts = search.scope.parts();
    if parts.count == Some(0) && purpose != Purpose::Assert {
        return Err(Fault::new(ErrorKind::Invalid, "`count=0` leaves no match to use"));
    }
    // On a screen that is half drawn, frames and counts are not yet what they will be.
    let may_hurry =
        purpose == Purpose::Assert && parts.count.is_none() && !search.scope.follows_text();
    let (mut old, mut latest) = (None, None);
    let found = retry_until(driver, driver.is_quick, |state| {
        let screen = state.view.screen()?;
        // A screen is judged when it comes, and again when it has settled.
        latest.take_if(|(reads, _)| *reads != state.connection.reads());
        let searched =
            || (state.connection.reads(), search.find_all(&screen, state.view.baseline()));
        let (_, Ok(now)) = latest.get_or_insert_with(searched) else { return Ok(Verdict::No) };
        let first = now.iter().find(|it| purpose != Purpose::Aim || it.place().0 >= 0);
        if !search.is_met_by(now) || first.is_none() && !now.is_empty() {
            return Ok(Verdict::No);
        }
        let Some(first) = first.cloned() else {
            return Ok(Verdict::IfSettled(Sighting { found: Found::default(), is_new: false }));
        };
        let old: &mut Vec<Found> = old.get_or_insert_with(|| {
            // Locating a pane costs more than finding that the text was nowhere.
            let may_have_it = |it: &&Screen| {
                !search.scope.follows_text()
                    || first.place().0 < 0
                    || it.contains(first.text().lines().next().unwrap_or_default())
            };
            let before = state.view.before_input().filter(may_have_it);
            before.and_then(|it| search.find_all(it, None).ok()).unwrap_or_default()
        });
        let is_unheard_of = old.iter().all(|before| before.text() != first.text());
        // Text that has only scrolled is not new.
        let is_new = parts.is_new || is_unheard_of || now.len() > old.len();
        // A repaint may show old text twice for a moment.
        let is_sure = if parts.is_new { is_unheard_of } else { is_new };
        state.note_match(screen, first.clone());
        let first = Sighting { found: first, is_new };
        Ok(if is_sure && may_hurry { Verdict::Now(first) } else { Verdict::IfSettled(first) })
    });
    found.await.map_err(|it| {
        it.awaiting(format!("to see {search}"), Evidence::Text(search.clone().into()))
    })
}

pub(crate) async fn see(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
    style: GivenStyle,
    scope: Scope,
) -> Result<Found> {
    let search = prepare(driver, &place, pattern, style, scope)?;
    let step = Step::look(place, format!("see {search}"));
    if search.scope.parts().count == Some(0) {
        let outcome = warn_if_hopeless(driver, &step, &search);
        let outcome = match outcome {
            Ok(()) => find(driver, &search, Purpose::Assert).await.map(|it| it.found),
            Err(fault) => Err(fault),
        };
        let outcome = outcome.inspect(|_| replies::warn_if_early(driver, &step));
        return driver.finish(step, outcome);
    }
    let outcome = find(driver, &search, Purpose::Assert).await.map(|it| it.asserted(driver, &step));
    driver.finish(step, outcome)
}

pub(crate) async fn capture(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
    scope: Scope,
) -> Result<String> {
    let search = prepare(driver, &place, pattern, Ok(None), scope)?;
    let step = Step::look(place, format!("capture {search}"));
    let found = find(driver, &search, Purpose::Read).await.map(|it| it.asserted(driver, &step));
    driver.finish(step, found.map(|found| found.group(1).unwrap_or(found.text()).to_owned()))
}

pub(crate) async fn sees(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
    scope: Scope,
) -> Result<bool> {
    let search = prepare(driver, &place, pattern, Ok(None), scope)?;
    let step = Step::look(place, format!("if see {search}"));
    let settled = reach(driver, Goal::SETTLED).await;
    let outcome = settled.and_then(|()| match driver.link.with(|state| look(state, &search))? {
        Ok(found) => Ok(found.is_some()),
        Err(why) if why.candidates.is_empty() => Ok(false),
        Err(_) => Err(Fault::unresolved(&search.scope)),
    });
    driver.finish(step, outcome)
}

pub(crate) async fn see_no(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
    style: GivenStyle,
    scope: Scope,
) -> Result<()> {
    let search = prepare(driver, &place, pattern, style, scope)?;
    let step = Step::look(place, format!("see-no {search}"));
    if let Err(fault) = warn_if_hopeless(driver, &step, &search) {
        return driver.finish(step, Err(fault));
    }
    let mut is_located = true;
    let outcome = retry_until(driver, driver.is_quick, |state| {
        let matches = search.find_all(&state.view.screen()?, state.view.baseline());
        is_located = matches.is_ok();
        Ok(matches.is_ok_and(|it| !search.is_met_by(&it)).then_some(()).into())
    });
    let outcome = outcome.await.inspect(|()| replies::warn_if_early(driver, &step));
    let outcome = outcome.map_err(|fault| match is_located {
        true => fault.awaiting(
            format!("for {search} to leave the screen"),
            Evidence::UnwantedText(search.into()),
        ),
        false => awaiting_scope(fault, &search.scope),
    });
    driver.finish(step, outcome)
}

fn awaiting_scope(fault: Fault, scope: &Scope) -> Fault {
    fault.awaiting(format!("for the scope `{scope}`"), Evidence::Scope(scope.clone()))
}

/// Waits for a settled screen that has the scope, if that depends on what the screen shows.
pub(super) async fn await_scope(driver: &Driver, scope: &Scope) -> Result<(), Fault> {
    if !scope.follows_text() {
        return Ok(());
    }
    await_part(driver, scope, |state| Ok(scope.area(&state.view.screen()?).ok().map(drop))).await
}

/// Waits for the first settled screen of which `take` finds the scope's part.
pub(super) async fn await_part<T>(
    driver: &Driver,
    scope: &Scope,
    mut take: impl FnMut(&mut State) -> Result<Option<T>, Fault>,
) -> Result<T, Fault> {
    let settled = driver.until(|state| match state.has_reached(Goal::SETTLED, driver.timeout)? {
        true => take(state).map(Progress::Done),
        false => Ok(Progress::Watch),
    });
    match settled.await.map_err(|it| it.awaiting("for the screen to settle", Evidence::None))? {
        Some(part) => Ok(part),
        None => {
            let later =
                retry_until(driver, driver.is_quick, |state| take(state).map(Verdict::from));
            later.await.map_err(|fault| awaiting_scope(fault, scope))
        }
    }
}

/// For an assertion that the pattern is absent.
fn warn_if_hopeless(driver: &mut Driver, step: &Step, search: &Search) -> Result<(), Fault> {
    let Some(what) = search.matcher().never_on_screen() else { return Ok(()) };
    driver.warnings.warn(&step.place, never_matches(step.label(), what))
}

fn never_matches(statement: &str, what: char) -> String {
    let (what, instead) = match what {
        '\t' => ("a tab", r"a tab shows as spaces, so use a regex with ` +`"),
        '\r' => ("a carriage return", r"rows end in `\n` alone"),
        '\x1b' => ("an escape", "check styles with `screen styled`, or `see` with a style"),
        _ => ("a control character", "remove it"),
    };
    format!("`{statement}` cannot fail, since a screen never contains {what}; {instead}")
}

pub(crate) async fn see_that(
    driver: &mut Driver,
    place: Place,
    what: &str,
    mut holds: impl FnMut(&Screen) -> bool,
    scope: Scope,
) -> Result<Screen> {
    let scope = for_cells(driver, &place, &scope, false)?;
    let what = scope.after(what);
    let step = Step::look(place, format!("see that {what}"));
    let outcome = retry_until(driver, driver.is_quick, |state| {
        let screen = scope.of(&state.view.screen()?, |whole| driver.masks.for_reading(whole));
        let screen = screen.ok().filter(|it| holds(&it.revealed()));
        Ok(screen.inspect(|screen| state.note_shown(screen)).into())
    })
    .await
    .inspect(|_| replies::note_screen(driver));
    let outcome =
        outcome.map_err(|it| it.awaiting(format!("to see that {what}"), Evidence::Scope(scope)));
    driver.finish(step, outcome)
}

/// The first settled screen, with the masks applied.
pub(crate) async fn screen(driver: &mut Driver, place: Place, scope: Scope) -> Result<Screen> {
    let scope = for_cells(driver, &place, &scope, false)?;
    first_settled(driver, place, &scope, Masks::for_reading).await
}

pub(crate) async fn first_settled(
    driver: &mut Driver,
    place: Place,
    scope: &Scope,
    mask: fn(&Masks, &Screen) -> Screen,
) -> Result<Screen> {
    let step = Step::look(place, "screen".to_owned());
    let outcome = await_part(driver, scope, |state| {
        let screen = scope.of(&state.view.screen()?, |whole| mask(&driver.masks, whole)).ok();
        Ok(screen.inspect(|screen| state.note_shown(screen)))
    });
    let outcome = outcome.await;
    driver.finish(step, outcome)
}
