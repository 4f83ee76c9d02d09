//! Values that several subcommands take.

use std::path::Path;
use std::time::Duration;

use ttyproof_vterm::syntax::Scanner;

/// As a script writes it.
pub(crate) fn time(text: &str) -> Result<Duration, &'static str> {
    let mut line = Scanner::new(text);
    let time = ttyproof_script::time(&mut line).and_then(|time| line.end().map(|()| time));
    time.ok().filter(|it| !it.is_zero()).ok_or("expected a time from 1ms to 24h, such as 20s or 5m")
}

pub(crate) fn variable(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) =
        text.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or("expected NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// A `PATH` argument.
pub(crate) struct Target<'a> {
    pub(crate) path: &'a Path,
    /// With its brackets.
    pub(crate) variant: Option<&'a str>,
}

impl<'a> Target<'a> {
    /// Both a file's name and a value can have brackets, so the files that exist decide.
    pub(crate) fn of(argument: &'a Path) -> Self {
        let bytes = argument.as_os_str().as_encoded_bytes();
        let split_at = |at| {
            let (path, variant) = bytes.split_at(at);
            let (path, variant) = (crate::sys::files::path_of(path), str::from_utf8(variant));
            (path.is_file() && !argument.exists())
                .then_some(Self { path, variant: Some(variant.ok()?) })
        };
        let mut brackets = (0..bytes.len()).rev().filter(|at| bytes[*at] == b'[');
        brackets.find_map(split_at).unwrap_or(Self { path: argument, variant: None })
    }
}
