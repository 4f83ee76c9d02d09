//! The instant at which a program's clock starts.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use regex::Regex;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::quote;

const DAY: i64 = 24 * 60 * 60;
/// Programs count nanoseconds in 64 bits, which end in 2262.
const YEARS: std::ops::RangeInclusive<i64> = 1970..=2200;

/// An instant such as `2030-01-02T03:04:05Z`. The default is the start of 2030.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Epoch {
    seconds: i64,
}

impl Default for Epoch {
    fn default() -> Self {
        Self { seconds: days_before(2030, 1) * DAY }
    }
}

impl From<SystemTime> for Epoch {
    fn from(time: SystemTime) -> Self {
        let since = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        Self { seconds: since.as_secs() as i64 }
    }
}

impl Epoch {
    pub(crate) fn since_1970(self) -> Duration {
        Duration::from_secs(self.seconds.unsigned_abs())
    }
}

fn length(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The months from 1970 on, each with its year.
fn months() -> impl Iterator<Item = (i64, i64)> {
    (*YEARS.start()..).flat_map(|year| (1..=12).map(move |month| (year, month)))
}

fn days_before(year: i64, month: i64) -> i64 {
    months().take_while(|it| *it < (year, month)).map(|(year, month)| length(year, month)).sum()
}

impl FromStr for Epoch {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        static FORM: LazyLock<Regex> = LazyLock::new(|| {
            let time = r"T(\d\d):(\d\d)(?::(\d\d))?(?:Z|([+-])(\d\d):(\d\d))";
            Regex::new(&format!(r"(?i-u)^(\d{{4}})-(\d\d)-(\d\d)(?:{time})?$"))
                .expect("a valid expression")
        });
        let wrong = |why| Error::new(format!("{} is no instant: {why}", quote(text)));
        let parts =
            FORM.captures(text).ok_or_else(|| wrong("write it like 2030-01-02T03:04:05Z"))?;
        let [year, month, day, hour, minute, second, zone_hours, zone_minutes] =
            [1, 2, 3, 4, 5, 6, 8, 9]
                .map(|group| parts.get(group).and_then(|it| it.as_str().parse().ok()).unwrap_or(0));
        let is_date = (1..=12).contains(&month) && (1..=length(year, month)).contains(&day);
        if !is_date || hour.max(zone_hours) > 23 || minute.max(second).max(zone_minutes) > 59 {
            return Err(wrong("there is no such day or time"));
        }
        let sign = if parts.get(7).is_some_and(|it| it.as_str() == "-") { -1 } else { 1 };
        let minutes = hour * 60 + minute - sign * (zone_hours * 60 + zone_minutes);
        let seconds = (days_before(year, month) + day - 1) * DAY + minutes * 60 + second;
        if !YEARS.contains(&year) || !(0..days_before(YEARS.end() + 1, 1) * DAY).contains(&seconds)
        {
            return Err(wrong("the year must be from 1970 to 2200"));
        }
        Ok(Self { seconds })
    }
}

impl fmt::Display for Epoch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut days, time) = (self.seconds / DAY, self.seconds % DAY);
        let mut is_past = |&(year, month): &(i64, i64)| {
            let is_past = days >= length(year, month);
            days -= if is_past { length(year, month) } else { 0 };
            is_past
        };
        let (year, month) = months().find(|month| !is_past(month)).unwrap_or_default();
        let [day, hour, minute, second] = [days + 1, time / 3600, time / 60 % 60, time % 60];
        write!(f, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instants_are_read_in_any_zone_and_printed_in_utc() {
        for (text, seconds, printed) in [
            ("2030-01-01", 1_893_456_000, "2030-01-01T00:00:00Z"),
            ("2024-02-29t23:59:59z", 1_709_251_199, "2024-02-29T23:59:59Z"),
            ("2024-03-01T08:59+09:00", 1_709_251_140, "2024-02-29T23:59:00Z"),
            ("1970-01-01T00:00:00-00:30", 1800, "1970-01-01T00:30:00Z"),
        ] {
            let epoch: Epoch = text.parse().unwrap();
            assert_eq!((epoch.seconds, epoch.to_string().as_str()), (seconds, printed));
        }
        for text in [
            "2030-02-29",
            "2030-13-01",
            "2030-01-01T24:00Z",
            "2030-01-01T10:00",
            "1969-12-31",
            "2201-01-01",
            "now",
        ] {
            assert!(text.parse::<Epoch>().is_err(), "{text}");
        }
    }
}
