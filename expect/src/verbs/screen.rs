//! Assertions on the screen, and the loops that retry them.

use std::time::{Duration, Instant};

use ttyproof_vterm::{Error as Invalid, Excerpt, Found, Pattern, Screen, Style};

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
    // On a clock, the time must not depend on which passing screens were judged.
    let has_clock = driver.clock_time().is_some();
    let (mut settling, mut judged_reads) = (has_clock, None);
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
            match judge(state)? {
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
            if let Verdict::Now(value) | Verdict::IfSettled(value) = judge(state)? {
                return Ok(Progress::Done(value));
            }
        }
        // While the screen is wrong, only output can mend it.
        match judged_reads == Some(state.connection.reads()) {
            true => state.await_output(is_quick, driver.timeout),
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
        let is_idle = is_quick && complaint.is_some() && state.is_idle(driver.timeout);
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
            let how = " only by text from before the last input,";
            replies::warn_if_awaited(driver, step, how, "`see` text that only the reply has");
        }
        self.found
    }
}

/// Waits for text in a style. With `may_hurry`, text that is new since the last input holds
/// without the screen being settled.
pub(super) async fn find(
    driver: &Driver,
    pattern: &Pattern,
    style: Style,
    may_hurry: bool,
) -> Result<Sighting, Fault> {
    let matches = |screen: &Screen| {
        let mut all = screen.find_all(pattern);
        all.retain(|found| found.has_style(style));
        all
    };
    let mut old = None;
    let found = retry_until(driver, driver.is_quick, |state| {
        let screen = state.view.screen()?;
        let mut now = matches(&screen);
        if now.is_empty() {
            return Ok(Verdict::No);
        }
        let old =
            old.get_or_insert_with(|| state.view.before_input().map(matches).unwrap_or_default());
        // Text that has only scrolled is not new.
        let is_new = now.len() > old.len()
            || old.iter().all(|before: &Found| before.text() != now[0].text());
        let first = now.swap_remove(0);
        state.note_match(screen, first.clone());
        let first = Sighting { found: first, is_new };
        Ok(if is_new && may_hurry { Verdict::Now(first) } else { Verdict::IfSettled(first) })
    });
    found.await.map_err(|fault| {
        let wanted = format!("to see {pattern} {style}");
        fault.awaiting(wanted.trim_end(), Evidence::Text(pattern.clone(), style))
    })
}

pub(crate) async fn see(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
    style: Result<Style, Invalid>,
) -> Result<Found> {
    let style = style.map_err(|error| Fault::from(error).at(place.clone()))?;
    let step = Step::look(place, format!("see {pattern} {style}").trim_end().to_owned());
    let outcome = find(driver, &pattern, style, true).await.map(|it| it.asserted(driver, &step));
    driver.finish(step, outcome)
}

pub(crate) async fn capture(driver: &mut Driver, place: Place, pattern: Pattern) -> Result<String> {
    let step = Step::look(place, format!("capture {pattern}"));
    let found =
        find(driver, &pattern, Style::PLAIN, false).await.map(|it| it.asserted(driver, &step));
    driver.finish(step, found.map(|found| found.group(1).unwrap_or(found.text()).to_owned()))
}

pub(crate) async fn sees(driver: &mut Driver, place: Place, pattern: Pattern) -> Result<bool> {
    let step = Step::look(place, format!("if see {pattern}"));
    let outcome = reach(driver, Goal::SETTLED).await.and_then(|()| driver.peek());
    let note = |screen: Screen| {
        let found = screen.find(pattern)?;
        driver.link.with(|state| state.note_match(screen, found));
        Some(())
    };
    let outcome = outcome.map(|screen| note(screen).is_some());
    driver.finish(step, outcome)
}

pub(crate) async fn see_no(driver: &mut Driver, place: Place, pattern: Pattern) -> Result<()> {
    let step = Step::look(place, format!("see-no {pattern}"));
    if let Some(what) = pattern.never_on_screen()
        && let Err(fault) = driver.warnings.warn(&step.place, never_matches(&pattern, what))
    {
        return driver.finish(step, Err(fault));
    }
    let outcome = retry_until(driver, driver.is_quick, |state| {
        Ok((!state.view.screen()?.contains(&pattern)).then_some(()).into())
    })
    .await
    .inspect(|()| replies::warn_if_early(driver, &step));
    driver.finish(
        step,
        outcome.map_err(|fault| {
            fault.awaiting(format!("for {pattern} to leave the screen"), Evidence::None)
        }),
    )
}

fn never_matches(pattern: &Pattern, what: char) -> String {
    let (what, instead) = match what {
        '\t' => ("a tab", r"a tab shows as blanks, so use a regex with ` +`"),
        '\r' => ("a carriage return", r"rows end in `\n` alone"),
        '\x1b' => ("an escape", "check styles with `screen styled`, or `see` with a style"),
        _ => ("a control character", "leave it out"),
    };
    format!("`see-no {pattern}` cannot fail, since no screen holds {what}; {instead}")
}

pub(crate) async fn see_that(
    driver: &mut Driver,
    place: Place,
    what: &str,
    mut holds: impl FnMut(&Screen) -> bool,
) -> Result<Screen> {
    let step = Step::look(place, format!("see that {what}"));
    let outcome = retry_until(driver, driver.is_quick, |state| {
        let screen = Some(driver.masks.for_reading(&state.view.screen()?))
            .filter(|it| holds(&it.revealed()));
        Ok(screen.inspect(|screen| state.note_shown(screen)).into())
    })
    .await
    .inspect(|_| replies::note_screen(driver));
    driver.finish(
        step,
        outcome.map_err(|fault| fault.awaiting(format!("to see that {what}"), Evidence::None)),
    )
}

/// The first settled screen, with the masks applied.
pub(crate) async fn screen(driver: &mut Driver, place: Place, excerpt: Excerpt) -> Result<Screen> {
    first_settled(driver, place, excerpt, Masks::for_reading).await
}

pub(super) async fn first_settled(
    driver: &mut Driver,
    place: Place,
    excerpt: Excerpt,
    mask: fn(&Masks, &Screen) -> Screen,
) -> Result<Screen> {
    let step = Step::look(place, "screen".to_owned());
    let settled = driver.until(|state| match state.has_reached(Goal::SETTLED, driver.timeout)? {
        true => {
            let screen = excerpt.of(&state.view.screen()?, |whole| mask(&driver.masks, whole));
            state.note_shown(&screen);
            Ok(Progress::Done(screen))
        }
        false => Ok(Progress::Watch),
    });
    let outcome =
        settled.await.map_err(|it| it.awaiting("for the screen to settle", Evidence::None));
    driver.finish(step, outcome)
}
