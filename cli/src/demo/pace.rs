//! How long a person takes to type a key, and to read a screen.

use std::collections::HashSet;
use std::time::Duration;

use ttyproof_expect::host::InputEvent;
use ttyproof_vterm::{Key, KeyPress, MouseAction, Screen};

pub(super) const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// The least for a screen that the script looks at, and for a program's first.
pub(super) const SHORTEST_READ: Duration = ms(1000);
/// The most for reading one screen.
pub(super) const LONGEST_READ: Duration = ms(3000);
/// The last screen stays for at least this long.
pub(super) const LAST_SCREEN: Duration = ms(2000);
/// Between two things that a person does.
pub(super) const BETWEEN_ACTIONS: Duration = ms(500);
/// Between two parts of a streamed reply.
const BETWEEN_PARTS: Duration = ms(150);
/// Fewer new characters than this are taken in at a glance, as an echo or a spinner's turn is.
const FEW_CHARACTERS: usize = 6;
/// A held key that brings more new rows than this turns pages.
const SCROLLED_ROWS: usize = 3;

/// The text that a screen has and an earlier one has not, wherever its rows have scrolled to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NewText {
    characters: usize,
    rows: usize,
}

impl NewText {
    pub(super) fn between(earlier: Option<&Screen>, screen: &Screen) -> Self {
        let old: Vec<_> = earlier.into_iter().flat_map(Screen::rows).collect();
        let (known, mut new_text) = (old.iter().collect::<HashSet<_>>(), Self::default());
        for (index, row) in screen.rows().enumerate().filter(|(_, row)| !known.contains(row)) {
            let before = old.get(index).map_or("", String::as_str).chars();
            let pairs = row.chars().zip(before.chain(std::iter::repeat(' ')));
            let count = pairs.filter(|(new, old)| new != old && new.is_alphanumeric()).count();
            new_text.characters += count;
            new_text.rows += usize::from(count > 0);
        }
        new_text
    }

    pub(super) fn add(&mut self, more: Self) {
        self.rows += more.rows;
    }

    pub(super) fn reading_time(self) -> Duration {
        match self.characters {
            ..FEW_CHARACTERS => Duration::ZERO,
            count => ms(600 + 25 * count as u64).min(LONGEST_READ),
        }
    }
}

/// The time from one input to the next, if they come in one go and nothing is read in between.
/// `count` is the number of inputs so far.
pub(super) fn burst(
    last: InputEvent,
    next: InputEvent,
    new_text: NewText,
    count: u64,
) -> Option<Duration> {
    let is_enter = |key: KeyPress| key.key() == Key::Enter;
    match (last, next) {
        (InputEvent::Typed(last), InputEvent::Typed(next))
            if !is_enter(last) && !is_enter(next) =>
        {
            // Uneven, as fingers are, and the same in every run.
            let jitter = (count.wrapping_mul(0x9e37_79b9) >> 13) % 5;
            Some(ms(50 + 10 * jitter + if last.key() == Key::Space { 30 } else { 0 }))
        }
        (_, InputEvent::Mouse(event)) if matches!(event.action, MouseAction::Release(_)) => {
            Some(ms(120))
        }
        (InputEvent::Reply, InputEvent::Reply) => Some(BETWEEN_PARTS),
        _ if last != next || new_text.rows > SCROLLED_ROWS => None,
        (_, InputEvent::Pressed(key)) if key.key() == Key::Backspace => Some(ms(80)),
        (_, InputEvent::Pressed(key)) if !is_enter(key) => Some(ms(250)),
        (_, InputEvent::Mouse(_)) => Some(ms(120)),
        _ => None,
    }
}
