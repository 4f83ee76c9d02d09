//! The hint for a failure that follows text and a command key, which may have come too fast.

use std::time::Duration;

use crate::error::Place;
use crate::waiting::InputKind;
use crate::wording::duration;

/// Slower than what programs take for a paste.
const SUGGESTED_PACE: Duration = Duration::from_millis(40);

#[derive(Default)]
pub(super) struct FastTypingDetector {
    has_text: bool,
    /// What has ended some text. It counts until the test has looked and then sent more.
    ending: Option<InputKind>,
    has_looked: bool,
}

impl FastTypingDetector {
    pub(super) fn note_input(&mut self, kind: InputKind) {
        if std::mem::take(&mut self.has_looked) {
            self.ending = None;
        }
        match kind {
            InputKind::Text => self.has_text = true,
            InputKind::CommandKey if !self.has_text => {}
            InputKind::CommandKey | InputKind::Line => {
                (self.has_text, self.ending) = (false, Some(kind));
            }
            InputKind::Other => {}
        }
    }

    pub(super) fn note_look(&mut self) {
        self.has_looked = true;
    }

    /// A terminal in line mode hands over a whole line in any case.
    pub(super) fn applies(&self, is_line_mode: bool) -> bool {
        self.ending.is_some_and(|it| it == InputKind::CommandKey || !is_line_mode)
    }
}

/// `pace` is the present one.
pub(super) fn advice(pace: Duration, place: &Place) -> String {
    let slower = SUGGESTED_PACE.max(pace.saturating_mul(2));
    let millis = slower.as_millis();
    // The clients give their own source files as the place.
    let setting = match place {
        Place::Code(_) => format!("`pace(Duration::from_millis({millis}))`"),
        Place::Script(file, _) => match file.rsplit_once('.').map_or("", |(_, it)| it) {
            "py" => format!("`pace={}`", slower.as_secs_f64()),
            "js" | "mjs" | "cjs" | "jsx" | "ts" | "mts" | "cts" | "tsx" => {
                format!("`pace: {millis}`")
            }
            _ => format!("`pace {}`", duration(slower)),
        },
    };
    format!(
        "typing: if the text and the key after it came too fast for the program, set {setting}, or wait for the text's effect before that key\n"
    )
}
