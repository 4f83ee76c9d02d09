//! Detects whether a file is an asciicast, which is JSON, or raw terminal output.

use std::sync::LazyLock;

use regex::bytes::Regex;
use serde::de::IgnoredAny;

/// The opening of an object, of a list of lists or objects, or of an event. `[1] 4242` and
/// `[me@host ~]$` are none of them.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"^\s*(\{\s*("|\}|$)|\[\s*([\[{"]|[0-9.]+\s*,))"#).expect("a valid expression")
});

/// What only an asciicast starts with, however broken it is further on, or by a line before it.
static CAST: LazyLock<Regex> = LazyLock::new(|| {
    let key = r#"["']?(version["']?\s*:\s*[0-9]+\s*,|(width|stdout)["']\s*:\s*[0-9\[])"#;
    let event = r#"\[\s*[0-9.]+\s*,\s*"[oirmx]"\s*,"#;
    Regex::new(&format!(r"^\s*((#|//|/\*|```).*\n\s*)*(\{{(?-u:[^\x1b}}])*?{key}|{event})"))
        .expect("a valid expression")
});

/// Judges by the start of a file. Output that only opens with some JSON is output.
pub(super) fn is_json(start: &[u8]) -> bool {
    let mut values = serde_json::Deserializer::from_slice(start).into_iter::<IgnoredAny>();
    CAST.is_match(start)
        || OPENING.is_match(start) && values.find_map(Result::err).is_none_or(|it| it.is_eof())
}

/// The encoding or compression that keeps an asciicast from being read.
pub(super) fn wrapping(start: &[u8]) -> Option<&'static str> {
    let is_wide = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]);
    let narrowed = || start.iter().copied().filter(|byte| (1..0x80).contains(byte));
    match start {
        [0x1f, 0x8b, 8, ..] => Some("compressed with gzip; unpack it"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("compressed with zstd; unpack it"),
        _ if is_wide && is_json(&narrowed().collect::<Vec<_>>()) => {
            Some("JSON in UTF-16 or UTF-32; save it as UTF-8")
        }
        _ => None,
    }
}
