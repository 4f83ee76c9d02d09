//! The present time and date on a screen. Two runs in a row show the same ones, so a second run
//! does not reveal that they vary.

use std::process::Command;
use std::time::{Duration, SystemTime};

use ttyproof_expect::host::Epoch;
use ttyproof_vterm::{Surroundings, Suspect};

use crate::statements::{Setting, Statement};
use crate::tree::Script;

/// What a program sees of the machine. In virtual time, that includes no real date.
pub fn surroundings(has_clock: bool) -> Surroundings {
    const DAY: Duration = Duration::from_secs(24 * 60 * 60);
    let now = SystemTime::now();
    let days = [now - DAY, now, now + DAY].map(|it| Epoch::from(it).to_string());
    Surroundings {
        today: (!has_clock).then_some(days),
        temporary_folder: std::env::temp_dir().to_string_lossy().into_owned(),
    }
}

/// A warning for a new golden of `script` whose rows show the present minute or today's date.
pub(crate) fn warning(rows: &[String], script: &Script) -> Option<String> {
    let (surroundings, mut minutes) = (surroundings(false), None);
    let Suspect { text, mask, .. } = Suspect::all(rows, &surroundings).find(|it| {
        it.kind == Suspect::DATE
            || it.kind == Suspect::TIME
                && is_among(&it.text, minutes.get_or_insert_with(|| minutes_just_past(script)))
    })?;
    let mask = ttyproof_vterm::Pattern::regex(&mask).ok()?;
    Some(format!(
        "the new golden shows the present time or date, \"{text}\", so it will not match later; put `virtual-time` above the `spawn`, or `mask {mask}` above the golden, and update again"
    ))
}

/// Whether the first time of day in `text` is in one of these minutes, by 24 hours or by 12.
pub(crate) fn is_among(text: &str, minutes: &[u32]) -> bool {
    const HALF_DAY: u32 = 12 * 60;
    let in_twelve_hours = |minute: u32| (minute + HALF_DAY - 60) % HALF_DAY + 60;
    minute_of_day(text).is_some_and(|shown| {
        minutes.iter().any(|&minute| shown == minute || shown == in_twelve_hours(minute))
    })
}

/// This minute of the day and the one before it, in UTC and in the program's zone.
pub(crate) fn minutes_just_past(script: &Script) -> Vec<u32> {
    const DAY: u32 = 24 * 60;
    let variables = script.statements().filter_map(|statement| match statement {
        Statement::Setting(Setting::Env(variables)) => Some(variables),
        _ => None,
    });
    let zone = variables.flatten().filter(|(name, _)| name == "TZ").last().cloned();
    // The standard library knows no time zones.
    let now = |flags: &[&str]| {
        let output =
            Command::new("date").args(flags).arg("+%H:%M").envs(zone.clone()).output().ok()?;
        minute_of_day(str::from_utf8(&output.stdout).ok()?.trim())
    };
    [now(&["-u"]), now(&[])]
        .into_iter()
        .flatten()
        .flat_map(|it| [it, (it + DAY - 1) % DAY])
        .collect()
}

fn minute_of_day(text: &str) -> Option<u32> {
    let (before, after) = text.split_once(':')?;
    let hours = before.rsplit(|c: char| !c.is_ascii_digit()).next()?;
    let minutes = after.split(|c: char| !c.is_ascii_digit()).next().filter(|it| it.len() == 2)?;
    let [hours, minutes] = [hours, minutes].map(|part| part.parse::<u8>().ok().map(u32::from));
    Some(hours.filter(|it| *it < 24)? * 60 + minutes.filter(|it| *it < 60)?)
}
