//! Parsers for the command-line flags that correspond to settings.

use std::time::Duration;

use ttyproof_vterm::syntax::Scanner;

/// A time, as a script writes it.
pub fn time(text: &str) -> Result<Duration, &'static str> {
    let mut line = Scanner::new(text);
    let time = crate::arguments::time(&mut line).and_then(|time| line.end().map(|()| time));
    time.ok().filter(|it| !it.is_zero()).ok_or("expected a time from 1ms to 24h, such as 20s or 5m")
}

/// `NAME=VALUE`.
pub fn variable(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) =
        text.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or("expected NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}
