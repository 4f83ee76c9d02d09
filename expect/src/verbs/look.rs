//! Looks at the screen.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use ttyproof_vterm::{Error as Invalid, Found, Golden, Pattern, Screen, Style};

use crate::driver::{Driver, Progress, State, Step};
use crate::error::{Error, ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;

/// A flood is over when no large read has come for this long.
const FLOOD_GAP: Duration = Duration::from_micros(500);

/// How long a look goes on while the screen is not as wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// Until the screen has settled.
    Settled,
    /// Until timers of a second or two have fired, and sockets have had a moment.
    Rested,
    /// Until the timeout.
    Full,
}

/// What a judge thinks of a screen.
enum Verdict<T> {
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

/// Retries until `judge` accepts a settled screen. `None` if patience ran out before that.
///
/// While the screen is wrong, only output can mend it, so the kernel is not asked at all.
async fn look<T>(
    driver: &Driver,
    patience: Patience,
    mut judge: impl FnMut(&mut State) -> Result<Verdict<T>, Fault>,
) -> Result<Option<T>, Fault> {
    let (mut settling, mut judged_reads) = (false, None);
    let [mut next_judgement, mut flood_end] = [Instant::now(); 2];
    let looked = driver.until(|state| {
        // In a flood, judging must leave most of the time for reading.
        let start = Instant::now();
        if state.wire.is_flooded() {
            flood_end = start + FLOOD_GAP;
        }
        if judged_reads != Some(state.wire.reads()) && start >= next_judgement.min(flood_end) {
            judged_reads = Some(state.wire.reads());
            match judge(state)? {
                Verdict::Now(value) if !state.view.terminal().modes().synchronized_update => {
                    return Ok(Progress::Done(Some(value)));
                }
                Verdict::No => {}
                _ => settling = true,
            }
            next_judgement = start + start.elapsed() * 32;
        }
        let goal = match patience {
            _ if settling || state.life.ended().is_some() => Goal::Settled,
            Patience::Settled => Goal::Settled,
            Patience::Rested => Goal::Rested,
            Patience::Full if judged_reads == Some(state.wire.reads()) => {
                return Ok(Progress::Listen);
            }
            Patience::Full => return Ok(Progress::Watch),
        };
        if !state.has_reached(goal, driver.timeout)? {
            return Ok(Progress::Watch);
        }
        let may_rest = std::mem::take(&mut settling) && patience == Patience::Rested;
        match judge(state)? {
            Verdict::Now(value) | Verdict::IfSettled(value) => Ok(Progress::Done(Some(value))),
            Verdict::No if patience == Patience::Full => {
                state.life.check_alive().map(|()| Progress::Listen)
            }
            Verdict::No if may_rest => Ok(Progress::Watch),
            Verdict::No => Ok(Progress::Done(None)),
        }
    });
    looked.await
}

/// A look with full patience.
async fn insist<T>(
    driver: &Driver,
    judge: impl FnMut(&mut State) -> Result<Verdict<T>, Fault>,
) -> Result<T, Fault> {
    look(driver, Patience::Full, judge).await?.ok_or_else(|| Fault::new(ErrorKind::Timeout, ""))
}

/// Waits for text in a style. With `may_hurry`, text that is new since the last input holds
/// without the screen being settled.
pub(super) async fn find(
    driver: &Driver,
    pattern: &Pattern,
    style: Style,
    may_hurry: bool,
) -> Result<Found, Fault> {
    let matches = |screen: &Screen| {
        let mut all = screen.find_all(pattern);
        all.retain(|found| found.has_style(style));
        all
    };
    let mut old = None;
    let found = insist(driver, |state| {
        let mut now = matches(&state.view.screen()?);
        if now.is_empty() {
            return Ok(Verdict::No);
        }
        let old =
            old.get_or_insert_with(|| state.view.before_input().map(matches).unwrap_or_default());
        // Text that has only scrolled is not new.
        let is_new = now.len() > old.len()
            || old.iter().all(|before: &Found| before.text() != now[0].text());
        let first = now.swap_remove(0);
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
    let outcome = find(driver, &pattern, style, true).await;
    driver.finish(step, outcome)
}

pub(crate) async fn see_no(driver: &mut Driver, place: Place, pattern: Pattern) -> Result<()> {
    let step = Step::look(place, format!("see-no {pattern}"));
    let outcome =
        insist(driver, |state| Ok((!state.view.screen()?.contains(&pattern)).then_some(()).into()))
            .await;
    driver.finish(
        step,
        outcome.map_err(|fault| {
            fault.awaiting(format!("for {pattern} to leave the screen"), Evidence::None)
        }),
    )
}

pub(crate) async fn see_that(
    driver: &mut Driver,
    place: Place,
    what: &str,
    mut holds: impl FnMut(&Screen) -> bool,
) -> Result<Screen> {
    let step = Step::look(place, format!("see that {what}"));
    let outcome = insist(driver, |state| {
        Ok(Some(driver.masks.apply(&state.view.screen()?)).filter(&mut holds).into())
    })
    .await;
    driver.finish(
        step,
        outcome.map_err(|fault| fault.awaiting(format!("to see that {what}"), Evidence::None)),
    )
}

/// The masked screen: as soon as it matches the golden, or else when patience runs out. Only
/// full patience makes a mismatch an error.
pub(crate) async fn screen(
    driver: &mut Driver,
    place: Place,
    golden: Option<&Golden>,
    patience: Patience,
) -> Result<Screen> {
    let step = Step::look(
        place,
        if golden.is_some_and(Golden::is_styled) { "screen styled" } else { "screen" }.into(),
    );
    let mut last = None;
    let looked = look(driver, patience, |state| {
        let screen = last.insert(driver.masks.apply(&state.view.screen()?));
        Ok(golden.is_some_and(|golden| golden.matches(screen)).then_some(()).into())
    });
    let outcome = match (looked.await, golden) {
        (Ok(_), _) => {
            last.map_or_else(|| driver.peek().map(|screen| driver.masks.apply(&screen)), Ok)
        }
        (Err(fault), Some(golden)) if last.is_none_or(|screen| !golden.matches(&screen)) => {
            Err(fault.awaiting("for the golden screen", Evidence::Golden(golden.clone().into())))
        }
        (Err(fault), _) => Err(fault.awaiting("for the screen to settle", Evidence::None)),
    };
    driver.finish(step, outcome)
}

/// A step that fails whatever the settled screen shows.
pub(crate) async fn refuse(driver: &mut Driver, place: Place, label: &str, why: &str) -> Error {
    let step = Step::look(place, label.to_owned());
    let _ = reach(driver, Goal::Settled).await;
    match driver.finish::<Infallible>(step, Err(Fault::new(ErrorKind::Mismatch, why))) {
        Err(error) => error,
    }
}
