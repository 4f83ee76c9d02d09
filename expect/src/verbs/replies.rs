//! Warnings about assertions that hold only because a reply has not come yet.

use ttyproof_vterm::Screen;

use crate::driver::{Driver, ReplyWait, Step};
use crate::error::Fault;
use crate::waiting::{Certainty, PendingReply};

/// For an assertion that has just held, and that a reply could have made fail. `how` is empty, or
/// says by what it held.
pub(super) fn warn_if_awaited(driver: &mut Driver, step: &Step, how: &str, advice: &str) {
    let Some(PendingReply { peer, certainty }) = awaited(driver) else { return };
    let awaits = if certainty == Certainty::Certain { "awaits" } else { "seems to await" };
    let message = format!(
        "`{}` passed{how} while the program {awaits} a reply from {peer}; {advice}",
        step.label()
    );
    driver.warnings.warn_provisionally(&step.place, message);
}

/// For an assertion that something has not happened.
pub(super) fn warn_if_early(driver: &mut Driver, step: &Step) {
    warn_if_awaited(
        driver,
        step,
        "",
        "put a `see` for the reply before it, with `new` if an earlier reply has that text",
    );
}

fn awaited(driver: &Driver) -> Option<PendingReply> {
    driver.link.with(|state| state.pending_reply()).filter(PendingReply::is_likely)
}

/// An assertion has matched text that is new since the last input.
pub(super) fn note_new_text(driver: &mut Driver) {
    driver.link.with(|state| state.turn.is_answer_asserted = true);
    driver.warnings.cancel_provisional();
}

/// An assertion on a whole screen has held. It may have matched no more than the question, so it
/// counts only once no reply is awaited.
pub(super) fn note_screen(driver: &mut Driver) {
    let has_changed = || {
        let now = driver.peek().ok().as_ref().map(Screen::text);
        driver.link.with(|state| state.view.before_input().map(Screen::text) != now)
    };
    if driver.warnings.has_provisional() && has_changed() && awaited(driver).is_none() {
        driver.warnings.cancel_provisional();
    }
}

/// For a golden that is about to be stored, after this wait.
pub(super) fn judge_new_golden(
    driver: &mut Driver,
    wait: &ReplyWait,
    step: &Step,
) -> Result<(), Fault> {
    note_screen(driver);
    wait.warning().map_or(Ok(()), |warning| driver.warnings.warn(&step.place, warning))
}
