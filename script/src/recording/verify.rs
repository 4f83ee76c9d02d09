//! Replays a recording, paces it if need be, and masks what differs from run to run.

use std::path::Path;
use std::time::{Duration, Instant};

use regex::Regex;
use ttyproof_expect::host::duration;
use ttyproof_vterm::{Golden, Pattern, Variance};

use super::entries::Recording;
use super::pace;
use crate::file::ScriptFile;
use crate::runner::{Outcome, Runner};
use crate::statements::{Setting, Statement};
use crate::tree::{Line, Script};
use crate::variables::Variant;
use crate::wall_clock::{is_among, minutes_just_past};

/// Replays in a row that have to agree.
pub const CLEAN_RUNS: usize = 3;
const MAX_RUNS: usize = 12;
/// One replay starts this long after the recording, so that a clock has moved on.
const CLOCK_STEP: Duration = Duration::from_millis(1100);

impl Recording {
    /// Replays it as a script at `path`, and adds a pace and masks until the replays agree. Says in words what
    /// it has added, or why it does not replay, and then it stays as it was.
    pub fn verify(&mut self, path: &Path, mut runner: Runner) -> Result<Vec<String>, String> {
        runner.options.secrets = self.secrets.variables().to_vec();
        let (mut masks, redact) =
            (self.masks.clone(), |text: &str| self.secrets.values.redact(text));
        let (pace, notes) = replay(self, &mut masks, path, &runner).map_err(|why| redact(&why))?;
        let notes = notes.iter().map(|note| redact(note)).collect();
        (self.masks, self.pace) = (masks, pace);
        Ok(notes)
    }
}

fn replay(
    recording: &Recording,
    masks: &mut Vec<Pattern>,
    path: &Path,
    runner: &Runner,
) -> Result<(Option<Duration>, Vec<String>), String> {
    let start = Instant::now();
    let unmasked = goldens(&recording.draft(masks, None));
    let mut notes = mask_slow_clocks(recording, masks)?;
    let (mut clean_runs, mut pace) = (0, recording.pace);
    let mut may_need_pace = pace.is_none() && pace::types_text(&recording.draft(masks, None));
    let parse = |masks: &[Pattern], pace| {
        ScriptFile::parse(path, recording.draft(masks, pace).to_string().into())
            .map_err(|error| error.to_string())
    };
    for _ in 0..MAX_RUNS {
        if clean_runs == 1 {
            std::thread::sleep(CLOCK_STEP.saturating_sub(start.elapsed()));
        }
        let file = parse(masks, pace)?;
        let is_overmasked =
            |golden: &&Golden| golden.is_mostly_mask() && !unmasked.contains(golden);
        if let Some(golden) = goldens(&file.script).iter().find(is_overmasked) {
            return Err(format!("masks would leave too little of a screen to check:\n{golden}"));
        }
        let outcome = runner.collect(&file, &Variant::default());
        // A pace comes before masks, which would hide what fast typing has changed.
        let distance = pace::distance(&outcome);
        if distance != pace::SAME && std::mem::take(&mut may_need_pace) {
            let run = |file| pace::distance(&runner.collect(&file, &Variant::default()));
            pace = pace::find(distance, |it| parse(masks, Some(it)).map(run))?;
            if let Some(pace) = pace.map(duration) {
                notes.push(format!(
                    "Added `pace {pace}`: the replay differs if keys are sent faster."
                ));
                clean_runs = 0;
                continue;
            }
        }
        if let Some(error) = outcome.error {
            return Err(error.to_string());
        }
        clean_runs = if outcome.block_results.iter().all(|it| it.found.is_none()) {
            clean_runs + 1
        } else {
            0
        };
        if clean_runs == CLEAN_RUNS {
            return Ok((pace, notes));
        }
        notes.extend(mask_mismatches(recording, masks, &file.script, &outcome)?);
    }
    Err(format!("after {MAX_RUNS} replays, new cells still vary"))
}

fn goldens(script: &Script) -> Vec<Golden> {
    script.lines.iter().filter_map(Line::golden).cloned().collect()
}

/// `script` is the recording as it was replayed.
fn mask_mismatches(
    recording: &Recording,
    so_far: &mut Vec<Pattern>,
    script: &Script,
    outcome: &Outcome,
) -> Result<Vec<String>, String> {
    // Unlike the parsed goldens, these know their soft wraps.
    let all = goldens(&recording.draft(so_far, None));
    let (known, mut notes) = (so_far.len(), Vec::new());
    for visit in &outcome.block_results {
        let goldens = [&visit.stated, &visit.found].map(|block| block.as_ref()?.golden());
        let [Some(golden), Some(replayed)] = goldens else { continue };
        let [golden, replayed] = [golden, replayed].map(|it| outcome.secrets.redact_golden(it));
        let diff = golden.diff(&replayed);
        let variance = Variance::among(&[golden, replayed]);
        let Some(masks) = further_masks(&variance, so_far, known, &all) else {
            let is_sandbox = |it: &Statement| matches!(it, Statement::Setting(Setting::Sandbox(_)));
            let advice = if variance.suggests_state() && !script.statements().any(is_sandbox) {
                "The replay shows the recorded rows and more. If the program keeps state between \
                 runs, record again with --sandbox."
            } else {
                ""
            };
            return Err(format!(
                "a screen differs in ways that no mask can fix (- recorded, + \
                 replayed):\n{diff}{advice}"
            ));
        };
        notes.extend(note(&masks, &variance.to_string().replace('\n', "; ")));
        so_far.extend(masks);
    }
    Ok(notes)
}

/// The showings and `all` the goldens have the first `known` of the masks so far.
fn further_masks(
    variance: &Variance,
    so_far: &[Pattern],
    known: usize,
    all: &[Golden],
) -> Option<Vec<Pattern>> {
    let masks = variance.masks_beside(&so_far[known..], all)?;
    (so_far.len() + masks.len() <= Variance::MAX_PLACES).then_some(masks)
}

fn note(masks: &[Pattern], why: &str) -> Option<String> {
    let masks: Vec<_> = masks.iter().map(|mask| format!("`mask {mask}`")).collect();
    (!masks.is_empty()).then(|| format!("Added {}: {why}.", masks.join(", ")))
}

/// A clock without seconds does not move while we watch, but gives itself away by being right.
/// So each golden is compared with itself at another minute.
fn mask_slow_clocks(
    recording: &Recording,
    so_far: &mut Vec<Pattern>,
) -> Result<Vec<String>, String> {
    let script = recording.draft(so_far, None);
    let (all, now) = (goldens(&script), minutes_just_past(&script));
    let (known, mut notes) = (so_far.len(), Vec::new());
    for golden in &all {
        let Some(later) = at_another_minute(golden, &now) else { continue };
        let variance = Variance::among(&[golden.clone(), later]);
        let masks = further_masks(&variance, so_far, known, &all).ok_or_else(|| {
            format!("a screen shows the time of day, and a mask would hide too much:\n{golden}")
        })?;
        notes.extend(note(&masks, "the screen shows the time of day"));
        so_far.extend(masks);
    }
    Ok(notes)
}

/// The golden with another last digit in each time that is one of these minutes of the day.
fn at_another_minute(golden: &Golden, minutes: &[u32]) -> Option<Golden> {
    let text = golden.to_string();
    let mut changed = text.clone();
    for time in Regex::new("[0-9]+(?::[0-9]+)+").ok()?.find_iter(&text) {
        if time.as_str().matches(':').count() == 1 && is_among(time.as_str(), minutes) {
            let digit = if time.as_str().ends_with('0') { "1" } else { "0" };
            changed.replace_range(time.end() - 1..time.end(), digit);
        }
    }
    let later: Golden = (changed != text).then(|| changed.parse().ok())??;
    Some(if golden.is_styled() { later.with_styles() } else { later })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_time_that_is_right_counts_as_a_clock() {
        let golden = "|15:42 3:42 PM\n|4:42 15:42:07 115:42".parse().unwrap();
        let later = at_another_minute(&golden, &[15 * 60 + 42]).unwrap();
        assert_eq!(later.rows(), ["15:40 3:40 PM", "4:42 15:42:07 115:42"]);
        assert_eq!(at_another_minute(&golden, &[9 * 60 + 42]), None);
    }
}
