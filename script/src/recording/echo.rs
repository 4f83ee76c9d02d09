//! What a key did to the screen.

use std::sync::LazyLock;

use regex::Regex;
use ttyproof_vterm::{Position, Screen};

/// What password fields show for a character, where there is no cursor to go by.
const MASKS: [char; 7] = ['*', '•', '●', '·', '∙', '▪', '■'];

/// How a typed character showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Echo {
    /// As itself.
    Plain,
    /// As some other character.
    Masked,
    /// Not at all.
    Silent,
    /// Not at all, because the kernel's echo was off while it collected a line.
    Hidden,
    /// As itself, which a mask or silence would look like too: a space or a star.
    Ambiguous,
    /// The key did something else: it was a command.
    Other,
}

/// The place where something was typed.
#[derive(Clone, Debug, Default)]
pub(super) struct Prompt {
    /// The text before the cursor.
    pub(super) label: String,
    /// Nothing stands under or after the cursor, but perhaps a frame.
    pub(super) is_empty_field: bool,
    /// A password is spoken of in this row or just above.
    pub(super) names_a_secret: bool,
    /// The whole screen, where a secret may start. It is empty elsewhere, to save memory.
    pub(super) screen_text: String,
}

fn cell(screen: &Screen, at: Position) -> String {
    screen.cell(at).map(|cell| cell.text()).unwrap_or_default()
}

static WORDS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)pass(word|phrase|code)|secret|token|\bpin\b|api.?key")
        .expect("a valid expression")
});

impl Prompt {
    pub(super) fn is_question(&self) -> bool {
        self.label.contains(char::is_alphabetic) && self.label.ends_with([':', '?', '>'])
    }

    pub(super) fn asks_for_a_secret(&self) -> bool {
        self.is_empty_field && self.is_question() && WORDS.is_match(&self.label)
    }

    /// The start of a name for the variable.
    pub(super) fn stem(&self) -> &'static str {
        if self.label.to_lowercase().contains("pass") { "PASSWORD" } else { "SECRET" }
    }

    pub(super) fn at(screen: &Screen) -> Self {
        let Position { row, col } = screen.cursor().position;
        let text = |cols: std::ops::Range<u16>| {
            cols.map(|col| cell(screen, Position { row, col })).collect::<String>()
        };
        Self {
            label: text(0..col).trim().to_owned(),
            is_empty_field: !text(col..screen.size().cols()).contains(char::is_alphanumeric),
            names_a_secret: (row.saturating_sub(3)..=row)
                .any(|row| WORDS.is_match(&screen.row(row))),
            screen_text: String::new(),
        }
    }
}

/// `text` is a key's character, or a paste.
pub(super) fn classify(text: &str, before: &Screen, after: &Screen) -> Echo {
    let (Some(typed), length) = (text.chars().next(), text.chars().count()) else {
        return Echo::Other;
    };
    let (from, to) = (before.cursor().position, after.cursor().position);
    let advanced = to > from
        || (to.col < from.col && to.row == from.row && after.is_wrapped(to.row.saturating_sub(1)));
    // A field that scrolls leaves the cursor where it was.
    let written = if advanced {
        cell(after, from)
    } else {
        cell(after, Position { col: to.col.saturating_sub(1), ..to })
    };
    let count = |screen: &Screen, wanted: &[char]| screen.text().matches(wanted).count();
    let is_unchanged =
        before.row(from.row) == after.row(from.row) && same_but_for_ticks(before, after);

    let covered = || (from.col..to.col).map(|col| cell(after, Position { col, ..from }));
    let is_symbol = written.starts_with(|c: char| c != ' ' && !c.is_alphanumeric());
    let is_one_symbol = is_symbol && to.row == from.row && covered().all(|cell| cell == written);
    let gained_masks = if before.cursor().visible {
        // In the middle of a field, or in the place of a hint.
        let in_row = |screen: &Screen| screen.row(from.row).matches(&written).count();
        is_symbol && to.row == from.row && in_row(after) == in_row(before) + length
    } else {
        count(after, &MASKS) == count(before, &MASKS) + length
    };

    if is_unchanged && (from == to || advanced && to.row == from.row && written == " ") {
        if typed == ' ' { Echo::Ambiguous } else { Echo::Silent }
    } else if length == 1 && (typed == ' ' || MASKS.contains(&typed)) {
        Echo::Ambiguous
    } else if written.to_lowercase() == typed.to_lowercase().to_string()
        && (length == 1 || !is_one_symbol)
    {
        Echo::Plain
    } else if advanced && is_one_symbol && written != cell(before, from) || gained_masks {
        Echo::Masked
    } else if count(after, &[typed]) > count(before, &[typed]) {
        Echo::Plain
    } else {
        Echo::Other
    }
}

/// Whether two screens differ only as clocks and spinners make them.
pub(super) fn same_but_for_ticks(one: &Screen, other: &Screen) -> bool {
    let letters = |screen: &Screen| {
        screen.text().replace(|c: char| !c.is_alphabetic() && c != '\n' && !"><*".contains(c), "")
    };
    letters(one) == letters(other)
}

/// Whether the change stays inside the line that the cursor is in, which may have wrapped.
pub(super) fn is_within_line(before: &Screen, after: &Screen) -> bool {
    let outside = |screen: &Screen| {
        let row = screen.cursor().position.row;
        let first = (0..row).rev().take_while(|row| screen.is_wrapped(*row)).last().unwrap_or(row);
        let last = (row..screen.size().rows()).find(|row| !screen.is_wrapped(*row)).unwrap_or(row);
        let text =
            |rows: std::ops::Range<u16>| rows.map(|row| screen.row(row) + "\n").collect::<String>();
        (text(0..first), text(last + 1..screen.size().rows()).trim_end().to_owned())
    };
    let ((above, below), (new_above, new_below)) = (outside(before), outside(after));
    // A line that wraps in the last row pushes the others up.
    above.ends_with(&new_above) && below == new_below
}
