//! `--verify`: replays a recording, and masks what differs from run to run.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use ttyproof_script::{MAX_MASKS, Runner, Script, ScriptFile, explain_variance};
use ttyproof_vterm::Pattern;

use super::compile::Recording;
use crate::tell;

/// Replays in a row that have to agree.
const CLEAN_RUNS: usize = 3;
const MAX_RUNS: usize = 12;
/// One replay starts this long after the recording, so that a clock has moved on.
const CLOCK_STEP: Duration = Duration::from_millis(1100);

/// True if the recording holds, with the masks that were added to it. `path` stands for the script.
pub(super) fn verify(recording: &mut Recording, path: &Path, stop: Arc<AtomicBool>) -> bool {
    tell("Replaying to see what varies…");
    let secrets = recording
        .secrets()
        .iter()
        .map(|secret| (secret.name.clone(), secret.value.clone()))
        .collect();
    let mut runner = Runner::default();
    (runner.options.secrets, runner.options.hooks.interrupt) = (secrets, Some(stop));
    match replay(recording, path, &runner) {
        Ok(notes) => {
            notes.iter().for_each(tell);
            tell(format_args!("Verified: {CLEAN_RUNS} replays in a row agree with the recording."));
            true
        }
        Err(why) => {
            tell(format_args!("The recording is saved as it was, but does not replay: {why}"));
            false
        }
    }
}

/// What was masked, in words.
fn replay(recording: &mut Recording, path: &Path, runner: &Runner) -> Result<Vec<String>, String> {
    let start = Instant::now();
    let (mut notes, mut clean_runs) = (Vec::new(), 0);
    for _ in 0..MAX_RUNS {
        if clean_runs == 1 {
            std::thread::sleep(CLOCK_STEP.saturating_sub(start.elapsed()));
        }
        let file = ScriptFile::parse(path, recording.script().to_string().into())
            .map_err(|error| error.to_string())?;
        let outcome = runner.collect(&file);
        if let Some(error) = outcome.error {
            return Err(error.to_string());
        }
        clean_runs = if outcome.mismatches.is_empty() { clean_runs + 1 } else { 0 };
        if clean_runs == CLEAN_RUNS {
            if let Some(mask) = slow_clock(&file.script) {
                notes.push(format!("Added `mask {mask}`: the screen shows the time of day."));
                recording.masks.push(mask);
            }
            return Ok(notes);
        }
        let known = recording.masks.len();
        for (index, screen) in &outcome.mismatches {
            let Some(golden) = file.script.lines[*index].golden() else { continue };
            let variances = explain_variance(golden.rows(), screen);
            let is_hopeless = variances.is_empty()
                || variances.iter().all(|it| recording.masks[..known].contains(&it.mask));
            for variance in variances {
                if !recording.masks.contains(&variance.mask) {
                    notes.push(format!("Added `mask {}`: {variance}.", variance.mask));
                    recording.masks.push(variance.mask);
                }
            }
            if is_hopeless && recording.masks.len() == known || recording.masks.len() > MAX_MASKS {
                let diff = golden.diff(&golden.restate(screen));
                return Err(format!(
                    "a screen differs in ways that no mask mends (- recorded, + replayed):\n{diff}"
                ));
            }
        }
    }
    Err(format!("after {MAX_RUNS} replays, new cells still vary"))
}

/// A clock without seconds does not move while we watch, but gives itself away by being right.
fn slow_clock(script: &Script) -> Option<Pattern> {
    let minute = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).ok()?.as_secs() / 60;
    let now =
        regex::Regex::new(&format!(r"\b[012]?\d:({:02}|{:02})\b", minute % 60, (minute - 1) % 60))
            .ok()?;
    let mut rows =
        script.lines.iter().filter_map(|line| line.golden()).flat_map(|golden| golden.rows());
    rows.any(|row| now.is_match(row)).then(|| Pattern::regex(r"\b\d\d?:\d\d\b").ok())?
}
