//! Comparing the screen with a golden, and taking the screen for a new one.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use ttyproof_vterm::{Excerpt, Golden, Screen};

use super::look::{insist, reach};
use crate::driver::{Driver, Lens, Progress, Step, Vigil};
use crate::error::{Error, ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;
use crate::wording::duration;

/// The last change has to come within the timeout. Seeing that it was the last may take this
/// much longer on a busy machine.
pub(super) const GRACE: Duration = Duration::from_secs(60);
/// Of a screen that changes too late, this many changes are watched to tell what varies.
const CHANGES_SHOWN: usize = 3;
/// A try ends then, even if no change was seen.
const LONGEST_TRY: Duration = Duration::from_secs(15);

fn step(place: Place, golden: &Golden, excerpt: Excerpt) -> Step {
    Step::look(place, format!("screen{}{excerpt}", if golden.is_styled() { " styled" } else { "" }))
}

/// Retries until a settled screen matches. With `is_quick`, only until the program is idle.
pub(crate) async fn compare(
    driver: &mut Driver,
    place: Place,
    golden: &Golden,
    excerpt: Excerpt,
    matches: impl Fn(&Screen) -> bool,
    is_quick: bool,
) -> Result<Screen> {
    let (step, mut has_matched) = (step(place, golden, excerpt), false);
    let looked = insist(driver, is_quick, |state| {
        let screen = driver.masks.excerpt(&state.view.screen()?, excerpt);
        has_matched = matches(&screen);
        Ok(has_matched.then_some(screen).into())
    });
    let outcome = looked.await.map_err(|fault| match has_matched {
        true => fault.awaiting("for the screen to settle", Evidence::None),
        false => fault
            .awaiting("for the golden screen", Evidence::Golden(golden.clone().into(), excerpt)),
    });
    driver.finish(step, outcome)
}

/// The masked screen at rest, in all that `form` states. With `is_outdated`, that is a golden which
/// has had the timeout already.
pub(crate) async fn rest(
    driver: &mut Driver,
    place: Place,
    form: &Golden,
    lens: Lens,
    is_outdated: bool,
) -> Result<Screen> {
    let (step, start) = (step(place, form, lens.excerpt), driver.link.with(|state| state.age()));
    let allowed = if is_outdated { Duration::ZERO } else { driver.timeout };
    let (mut vigil, mut is_late) = (Vigil::new(form.clone()).through(lens), false);
    let watched = driver.link.until(allowed.saturating_add(GRACE), driver.timeout, |state| {
        let changes = vigil.changes();
        let rested = vigil.look(state, &driver.masks, driver.timeout)?;
        is_late |= vigil.changes() > changes && state.age() - start >= allowed;
        Ok(match rested {
            _ if is_late && (rested.is_some() || vigil.changes() >= CHANGES_SHOWN) => {
                Progress::Done(None)
            }
            Some(screen) => Progress::Done(Some(screen)),
            None => Progress::Watch,
        })
    });
    let outcome = watched.await.map_err(|it| it.awaiting("for the screen to rest", Evidence::None));
    let outcome = outcome.and_then(|screen| {
        let timeout = duration(driver.timeout);
        let what = format!("the screen was still changing after {timeout}, so it is not stored");
        let evidence = Evidence::Restless(vigil.showings());
        screen.ok_or(Fault { evidence, ..Fault::new(ErrorKind::Mismatch, what) })
    });
    driver.finish(step, outcome)
}

/// The masked screen at rest, or else the last few showings. It is no step of the test.
pub(crate) async fn try_rest(
    driver: &Driver,
    patience: Duration,
) -> Result<Result<Screen, Vec<Golden>>, Fault> {
    let (mut vigil, start) = (Vigil::new(driver.peek()?.plain()), Instant::now());
    let watched = driver.link.until(LONGEST_TRY, driver.timeout, |state| {
        let changes = vigil.changes();
        Ok(match vigil.look(state, &driver.masks, driver.timeout)? {
            Some(screen) => Progress::Done(Some(screen)),
            None if vigil.changes() > changes && start.elapsed() >= patience => {
                Progress::Done(None)
            }
            None => Progress::Watch,
        })
    });
    match watched.await {
        Err(fault) if fault.kind != ErrorKind::Timeout => Err(fault),
        rested => Ok(rested.ok().flatten().ok_or_else(|| vigil.showings())),
    }
}

/// A step that fails whatever the settled screen shows.
pub(crate) async fn refuse(driver: &mut Driver, place: Place, label: &str, why: &str) -> Error {
    let step = Step::look(place, label.to_owned());
    let _ = reach(driver, Goal::Settled).await;
    match driver.finish::<Infallible>(step, Err(Fault::new(ErrorKind::Mismatch, why))) {
        Err(error) => error,
    }
}
