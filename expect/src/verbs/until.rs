//! `press KEY until PATTERN`.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::time::Instant;

use ttyproof_vterm::{Error as Invalid, KeyPress, Pattern, Scope, Screen, Search};

use super::input::each_key;
use super::screen::{GivenStyle, look, prepare, reach};
use crate::driver::{Driver, Progress, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;
use crate::wording::duration;

pub(crate) async fn press_until(
    driver: &mut Driver,
    place: Place,
    keys: Result<Vec<KeyPress>, Invalid>,
    pattern: Pattern,
    style: GivenStyle,
    scope: Scope,
) -> Result<()> {
    let keys = keys.map_err(|error| Fault::from(error).at(place.clone()))?;
    let search = prepare(driver, &place, pattern, style, scope)?;
    let step = Step::input(place, format!("press {} until {search}", KeyPress::list(&keys)));
    let mut presses = Presses { driver, search, hasher: RandomState::new(), heeds_masks: true };
    let outcome = presses.run(&keys).await;
    driver.finish(step, outcome)
}

struct Presses<'a> {
    driver: &'a Driver,
    search: Search,
    hasher: RandomState,
    /// Masks hide what changes by itself, until the keys are seen to change what is under them.
    heeds_masks: bool,
}

impl Presses<'_> {
    async fn run(&mut self, keys: &[KeyPress]) -> Result<(), Fault> {
        let (driver, start) = (self.driver, Instant::now());
        let (mut seen, mut last, mut bare) = (HashSet::new(), None, HashSet::new());
        for count in 0.. {
            reach(driver, Goal::SETTLED).await?;
            if self.search.scope.parts().is_new {
                // What is new has to come from these keys.
                driver.link.with(|state| state.view.open_baseline())?;
            }
            let Some(mut now) = driver.link.with(|state| self.look(state))? else { break };
            let unmasked = self.unmasked()?;
            let is_new_beneath = bare.insert(unmasked);
            if seen.contains(&now) {
                // The answer to the last key may be slow.
                match self.await_news(&seen).await? {
                    None => break,
                    Some(later) => now = later,
                }
                if seen.contains(&now) && is_new_beneath && self.unmasked()? == unmasked {
                    (self.heeds_masks, now, seen) = (false, unmasked, bare.clone());
                    seen.remove(&now);
                }
            }
            let why = match seen.insert(now) {
                false if last == Some(now) => Some("the screen stopped changing".to_owned()),
                false => Some("the screen returned to an earlier state".to_owned()),
                true if start.elapsed() < driver.timeout => None,
                true => Some(format!("the timeout of {} expired", duration(driver.timeout))),
            };
            if let Some(why) = why {
                let presses = if count == 1 { "press" } else { "presses" };
                let what = format!("{why} after {count} {presses}, without {}", self.search);
                return Err(Fault {
                    evidence: self.evidence(),
                    ..Fault::new(ErrorKind::Mismatch, what)
                });
            }
            last = Some(now);
            let pressed = each_key(driver, keys.iter().copied(), Goal::READY).await;
            pressed.map_err(|fault| self.explain(fault))?;
        }
        Ok(())
    }

    /// `None` if the text is there, and otherwise what tells this screen from others.
    fn look(&self, state: &mut State) -> Result<Option<u64>, Fault> {
        if let Ok(Some(_)) = look(state, &self.search)? {
            return Ok(None);
        }
        let screen: Screen = state.view.screen()?;
        state.lifecycle.check_alive().map_err(|fault| self.explain(fault))?;
        Ok(Some(self.hash(&if self.heeds_masks {
            self.driver.masks.apply(&screen)
        } else {
            screen
        })))
    }

    fn unmasked(&self) -> Result<u64, Fault> {
        self.driver.peek().map(|screen| self.hash(&screen))
    }

    fn hash(&self, screen: &Screen) -> u64 {
        self.hasher.hash_one(screen.styled().to_string())
    }

    /// Waits for a settled screen that has not been seen, or else for the program to rest.
    async fn await_news(&self, seen: &HashSet<u64>) -> Result<Option<u64>, Fault> {
        let (driver, mut judged) = (self.driver, None);
        let waited = driver.until(|state| {
            let is_at_rest = state.is_at(Goal::AT_REST, driver.timeout)?;
            let is_news =
                judged.replace(state.connection.reads()) != Some(state.connection.reads());
            if is_news && !is_at_rest && !state.is_between_frames() {
                judged = None;
            } else if is_at_rest
                || is_news && self.look(state)?.is_none_or(|it| !seen.contains(&it))
            {
                return Ok(Progress::Done(is_at_rest));
            }
            Ok(Progress::Watch)
        });
        match waited.await {
            Ok(false) => reach(driver, Goal::SETTLED).await?,
            Err(fault) if fault.kind != ErrorKind::Timeout => return Err(fault),
            _ => {}
        }
        driver.link.with(|state| self.look(state))
    }

    fn evidence(&self) -> Evidence {
        Evidence::Text(self.search.clone().into())
    }

    fn explain(&self, fault: Fault) -> Fault {
        match fault.kind {
            ErrorKind::Ended => fault.awaiting(format!("to see {}", self.search), self.evidence()),
            _ => fault,
        }
    }
}
