//! What could take the place of a golden that has failed. It is taken by the rules of an update,
//! but it is no step of the test, and where an update would warn there is none.

use std::time::Duration;

use ttyproof_vterm::{Golden, Scope, Screen};

use super::files::FileCheck;
use super::golden::{self, GoldenPolicy, Sightings};
use super::{crash, first_frame};
use crate::driver::{Driver, Patience, Progress, ReplyWait, StabilityWatcher, State, Verdict};
use crate::error::{Error, ErrorKind, Place};
use crate::file_text::FileText;
use crate::waiting::PendingReply;

/// A screen with no golden yet may go on changing for this long.
const PATIENCE: Duration = Duration::from_secs(3);
/// The longest search for rest, which delays the failure.
const LIMIT: Duration = Duration::from_secs(5);

/// A golden that does not hold, or is missing.
#[derive(Debug)]
pub struct Mismatch {
    /// The test's failure.
    pub error: Error,
    /// The masked screen that is fit to be stored in its place, if there is one.
    pub candidate: Option<Screen>,
    /// The program has gone further than it will in a run that passes.
    pub has_overrun: bool,
}

/// Retries until a settled screen is the golden one. With no golden, it fails.
pub(crate) async fn compare_or_offer(
    driver: &mut Driver,
    place: Place,
    golden: Option<&Golden>,
    scope: &Scope,
    policy: GoldenPolicy,
) -> Result<(), Box<Mismatch>> {
    let mut seen = Sightings { needs_first: policy.first_settled, ..Sightings::default() };
    let error = match golden {
        Some(it) => {
            match golden::compare(driver, place, it.into(), scope, driver.is_quick, &mut seen).await
            {
                Ok(_) => return Ok(()),
                Err(error) if golden::is_mismatch(&error) => error,
                Err(error) => {
                    return Err(Mismatch { error, candidate: None, has_overrun: true }.into());
                }
            }
        }
        None => {
            let error = golden::missing(driver, place).await;
            let screen = driver.peek().ok().and_then(|it| driver.masks.excerpt(&it, scope));
            seen.first = Some((screen, driver.clock_time()));
            error
        }
    };
    let (first, time) = seen.first.unwrap_or_default();
    let candidate = match seen.rested {
        _ if !policy.offers_candidate => None,
        _ if policy.first_settled => first,
        _ if driver.link.with(|state| is_unfit(state, driver.timeout)) => None,
        Some(screen) => Some(screen),
        // On a clock, the first settled screen is the same in every run.
        None => rest(driver, golden, scope, policy.styled).await.or(time.and(first)),
    };
    let candidate = candidate.filter(|_| !crash::has_crashed(driver));
    let has_overrun = driver.clock_time() != time || policy.first_settled && golden.is_some();
    Err(Mismatch { error, candidate, has_overrun }.into())
}

/// The program has yet to draw, or awaits a reply.
fn is_unfit(state: &mut State, timeout: Duration) -> bool {
    first_frame::is_pending(state, timeout)
        || state.pending_reply().as_ref().is_some_and(PendingReply::is_likely)
}

/// An `outdated` golden has had the timeout already, so the screen may not change any more.
async fn rest(
    driver: &Driver,
    outdated: Option<&Golden>,
    scope: &Scope,
    styled: bool,
) -> Option<Screen> {
    let now = driver.peek().ok()?;
    let form = outdated.cloned().unwrap_or_else(|| if styled { now.styled() } else { now.plain() });
    let allowed = if outdated.is_some() { Duration::ZERO } else { PATIENCE.min(driver.timeout) };
    let until = driver.link.with(|state| state.age()) + allowed;
    let mut watcher = StabilityWatcher::new(form, scope.clone(), None, ReplyWait::until(until));
    watcher.patience = Some(Patience { until, changes: 0 });
    let watched = driver.link.until(allowed + LIMIT, LIMIT, |state| {
        Ok(match watcher.poll(state, &driver.masks, driver.timeout)? {
            Verdict::AtRest(screen) => {
                Progress::Done(Some(screen).filter(|_| !is_unfit(state, driver.timeout)))
            }
            Verdict::Unstable { .. } => Progress::Done(None),
            Verdict::Pending => Progress::Watch,
        })
    });
    watched.await.ok().flatten()
}

/// The masked text of a file, if it stays the same until the program is at rest.
pub(crate) async fn of_file(driver: &Driver, check: &FileCheck, error: &Error) -> Option<FileText> {
    let read = || check.judge(&driver.masks).ok()?.ok();
    let before = read().filter(|_| error.kind() == ErrorKind::Mismatch)?;
    let mut replies = ReplyWait::until(Duration::ZERO);
    let rested = driver.link.until(LIMIT, LIMIT, |state| {
        Ok(match replies.is_at_rest(state, driver.timeout)? {
            true => Progress::Done(!state.pending_reply().is_some_and(|it| it.is_likely())),
            false => Progress::Watch,
        })
    });
    let is_fit = rested.await.unwrap_or(false) && !crash::has_crashed(driver);
    read().filter(|now| is_fit && *now == before)
}
