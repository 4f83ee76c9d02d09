//! Text that is likely to differ in the next run, told from one showing alone.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::kinds::{FORMS, Kind, MONTH};
use super::{Golden, Variance};
use crate::screen::MASK;

/// A value in a golden that looks as if it varies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    /// Such as "a duration".
    pub kind: &'static str,
    /// As it is shown.
    pub text: String,
    /// A regex that covers its like.
    pub mask: String,
}

/// What a run takes from the machine.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// The ISO dates that today has in some time zone. `None` on a virtual clock, where times repeat.
    pub today: Option<[String; 3]>,
    /// Where temporary files go, besides the usual places.
    pub temporary_folder: String,
}

/// Dates without a time, as they are found and as a mask has them.
const DATES: [(&str, &str); 4] = [
    (r"\d{4}[-/]\d\d[-/]\d\d", r"\d{4}[-/]\d\d[-/]\d\d"),
    (r"\d\d?[/.]\d\d?[/.]\d{4}|\d\d?/\d\d?/\d\d", r"(?<rest>\d\d?[/.]\d\d?[/.]\d{2,4})"),
    (r"MONTH +\d\d?(?:,? +\d{4})?", r"(?<rest>[A-Z][a-z]+ +\d\d?\b)"),
    (r"\d\d? MONTH(?:,? +\d{4})?", r"(?<rest>\b\d\d? [A-Z][a-z]+)"),
];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

static DATE_FINDERS: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
    let finder = |source: &str| Regex::new(&format!(r"\b(?:{})", source.replace("MONTH", MONTH)));
    DATES.iter().filter_map(|(source, mask)| Some((finder(source).ok()?, *mask))).collect()
});

impl Suspect {
    /// The kind of a time of day.
    pub const TIME: &str = "a time";
    /// The kind of today's date.
    pub const DATE: &str = "today's date";

    /// The times, dates of today, durations and temporary paths in these rows that no mask covers.
    /// Each gets its mask only when it is taken.
    pub fn all<'a>(
        rows: &'a [String],
        surroundings: &'a Surroundings,
    ) -> impl Iterator<Item = Self> + 'a {
        let roots = ["/var/tmp", "/tmp", "/dev/shm", r"/var/folders/[^/\s]+/[^/\s]+/T"];
        let own = regex::escape(surroundings.temporary_folder.trim_end_matches('/'));
        let roots: Vec<_> = [&*own].into_iter().chain(roots).filter(|it| !it.is_empty()).collect();
        let paths = Regex::new(&format!(r"(?:^|[^\w.~-])({})/([\w./{MASK}-]+)", roots.join("|")));
        rows.iter().flat_map(move |row| {
            let path = paths.as_ref().ok().and_then(|it| temporary_path(row, it));
            path.into_iter().chain(surroundings.today.as_ref().and_then(|today| time(row, today)))
        })
    }
}

fn temporary_path(row: &str, paths: &Regex) -> Option<Suspect> {
    let is_random = |name: &str| {
        let stem = name.strip_prefix('.').unwrap_or(name);
        let has_mixed_case = stem.chars().skip(1).any(char::is_uppercase)
            && stem.split('.').any(|it| it.contains(char::is_lowercase) && it != it.to_lowercase());
        name.contains(|c: char| c.is_ascii_digit())
            || has_mixed_case
            || stem.starts_with("tmp") && stem.len() >= "tmpXXXXXX".len()
    };
    paths.captures_iter(row).filter(|it| !it[2].contains(MASK)).find_map(|found| {
        let (root, rest) = (&found[1], &found[2]);
        // A run's number may stand in a directory of the user's, as pytest's does.
        let value = match rest.split('/').take(2).position(is_random)? {
            0 => r"(?<mask>[\w.-]+)",
            _ => r"(?<rest>\S+)",
        };
        let mask = format!("{}/{value}", regex::escape(root));
        Some(Suspect { kind: "a temporary path", text: format!("{root}/{rest}"), mask })
    })
}

/// The first time, duration or date in a row.
fn time(row: &str, today: &[String]) -> Option<Suspect> {
    let dates =
        || DATE_FINDERS.iter().flat_map(|(it, mask)| it.find_iter(row).map(move |it| (it, mask)));
    // A time on another day is a fixed one.
    let is_of_another_day =
        dates().next().is_some() && !dates().any(|it| is_among(it.0.as_str(), today));
    for form in FORMS.iter() {
        let kind = match form.kind {
            Kind::Moment if !is_of_another_day => Suspect::TIME,
            Kind::Duration => "a duration",
            _ => continue,
        };
        let is_suspect = |before: &str, text: &str| match form.kind {
            Kind::Moment => text.contains(':'),
            _ => is_measured(before, text),
        };
        for (range, written) in form.find_all(row) {
            let text = &row[range.clone()];
            if stands_alone(row, &range) && is_suspect(&row[..range.start], text) {
                let mask = proposed_mask(row, range).unwrap_or(format!("(?<rest>{written})"));
                return Some(Suspect { kind, text: text.to_owned(), mask });
            }
        }
    }
    let (date, mask) =
        dates().find(|(it, _)| stands_alone(row, &it.range()) && is_among(it.as_str(), today))?;
    Some(Suspect { kind: Suspect::DATE, text: date.as_str().to_owned(), mask: (*mask).to_owned() })
}

/// Not a part of an address, a version or `main.rs:12:34`, nor what a mask has left on purpose.
fn stands_alone(row: &str, range: &Range<usize>) -> bool {
    let is_joined = |side: &mut dyn Iterator<Item = char>| match (side.next(), side.next()) {
        (Some(MASK), _) | (Some(':' | '.'), Some(MASK)) => true,
        (Some(':' | '.'), Some(next)) => next.is_ascii_alphanumeric(),
        (near, _) => near.is_some_and(|it| it.is_ascii_alphanumeric()),
    };
    let (before, text) = (&row[..range.start], &row[range.clone()]);
    let is_labelled = text.matches(':').count() != 1
        && before.strip_suffix(':').is_some_and(|it| {
            let label = it.rsplit(' ').next().unwrap_or_default();
            label.len() > 2 && label.chars().all(char::is_alphabetic)
        });
    (is_labelled || !is_joined(&mut before.chars().rev()))
        && !is_joined(&mut row[range.end..].chars())
}

/// A round duration, as in "every 5s", is more likely a setting, unless the words say otherwise.
fn is_measured(before: &str, text: &str) -> bool {
    const WORDS: [&str; 8] = ["in", "took", "after", "elapsed", "time", "uptime", "duration", "up"];
    let word = before.rsplit(|c: char| !c.is_alphabetic()).find(|it| !it.is_empty());
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
    let is_fine = ["ms", "µs", "us", "ns"].iter().any(|unit| {
        text.strip_suffix(unit).is_some_and(|it| {
            let number = it.trim_end();
            number.ends_with(|c: char| c.is_ascii_digit()) && !number.ends_with("00")
        })
    });
    is_fine
        || numbers.count() > 1 && text.contains('s')
        || before.ends_with(['(', '['])
        || word.is_some_and(|it| WORDS.contains(&&*it.to_lowercase())) && !text.contains("day")
}

/// What a second run would lead to, if only this value had changed.
fn proposed_mask(row: &str, range: Range<usize>) -> Option<String> {
    let text = &row[range.clone()];
    let digit = match text.find(':') {
        Some(colon) => colon + 2,
        None => text.rfind(|c: char| c.is_ascii_digit())?,
    };
    let (mut other, at) = (row.to_owned(), range.start + digit);
    other.replace_range(at..=at, if row.get(at..=at)? == "1" { "2" } else { "1" });
    let showings =
        [row.to_owned(), other].map(|row| Golden { rows: vec![row], ..Golden::default() });
    match Variance::among(&showings).masks()? {
        [mask] => Some(mask.as_regex()?.as_str().to_owned()),
        _ => None,
    }
}

/// Whether a date is one of these, in any order of its parts.
fn is_among(date: &str, days: &[String]) -> bool {
    let numbers = |text: &str| -> Vec<u64> {
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect()
    };
    let mut parts = numbers(date);
    parts.extend((1..).zip(MONTHS).find(|(_, name)| date.contains(name)).map(|(month, _)| month));
    parts.sort_unstable();
    days.iter().any(|it| {
        let [year, month, day, ..] = numbers(it)[..] else { return false };
        let mut forms = [vec![month, day], vec![year, month, day], vec![year % 100, month, day]];
        forms.iter_mut().for_each(|it| it.sort_unstable());
        forms.contains(&parts)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn suspects(row: &str, has_clock: bool) -> Vec<Suspect> {
        let today =
            (!has_clock).then(|| ["2024-02-29", "2024-03-01", "2024-03-02"].map(Into::into));
        let surroundings = Surroundings { today, temporary_folder: "/scratch/".into() };
        Suspect::all(&[row.to_owned()], &surroundings).collect()
    }

    #[test]
    fn each_kind_gets_a_mask_that_matches_it() {
        let rows = [
            ("12:34:56", "a time"),
            ("│ Now: 9:05 PM │", "a time"),
            ("time:12:34:56", "a time"),
            ("Fri Mar  1 10:00:01 UTC 2024", "a time"),
            ("2024-02-29T23:59:01Z started", "a time"),
            ("Due 2024-03-01.", "today's date"),
            ("3/1/24", "today's date"),
            ("March 1, 2024", "today's date"),
            ("on 2 Mar", "today's date"),
            ("3 passed in 0.12s", "a duration"),
            ("took 3s", "a duration"),
            ("ok 17 ms", "a duration"),
            ("Thinking (2s)", "a duration"),
            ("1m30s", "a duration"),
            ("in /tmp/tmpabcdefgh/a", "a temporary path"),
            ("/tmp/tmp.aBcDeFgHiJ", "a temporary path"),
            ("'/tmp/pytest-of-ann/pytest-3/test_a0'", "a temporary path"),
            ("/scratch/app-x7k2", "a temporary path"),
        ];
        for (row, kind) in rows {
            let found = suspects(row, false);
            assert_eq!(found.iter().map(|it| it.kind).collect::<Vec<_>>(), [kind], "{row}");
            assert!(Regex::new(&found[0].mask).is_ok_and(|it| it.is_match(row)), "{found:?}");
            assert_eq!(suspects(row, true).len(), usize::from(kind == "a temporary path"));
        }
    }

    #[test]
    fn fixed_and_masked_text_is_no_suspect() {
        let rows = [
            "main.rs:12:34: error",
            "127.0.0.1:22 aa:10:20:30:40:50",
            "16:9 v1.2.3 1.3.24",
            "2020-01-01 12:00:00",
            "Mar 1 2023",
            "Refresh every 5s, keep for 30 days, debounce 200ms, 3 mins",
            "/tmp/notes.txt /tmp/README.md /tmp/Makefile ~/tmp/a1 src/tmp/b2",
            "/tmp/ttyproof-▒▒▒▒▒▒/a1 12:34:▒▒ in ▒▒▒▒s",
        ];
        for row in rows {
            assert_eq!(suspects(row, false), []);
        }
    }
}
