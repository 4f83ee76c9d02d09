//! Tracks typed text on the screen: in an input field, or in a line that has been entered.

use ttyproof_vterm::{Key, Screen};

use crate::input::Input;
use crate::inputs::{self, press};

/// Follows the screens of one run.
#[derive(Default)]
pub(crate) struct FieldTracker {
    last: Option<Screen>,
    /// The rows above this one are what earlier lines have left, as in a shell.
    pub(crate) first_row: u16,
    /// The row that shows what is being typed, and the number of characters typed into it.
    field: Option<(u16, usize)>,
}

impl FieldTracker {
    pub(crate) fn field_length(&self) -> Option<usize> {
        self.field.map(|(_, length)| length)
    }

    /// If the action was text and no more: whether that has gone into a field.
    pub(crate) fn follow(&mut self, action: &[Input], now: &Screen) -> Option<bool> {
        let before = self.last.replace(now.clone())?;
        let is_entered = action.contains(&press(Key::Enter));
        let shift = now.scrollback().len().saturating_sub(before.scrollback().len()) as u16;
        let have_stayed = |end: u16| {
            before.size() == now.size()
                && !now.modes().alternate_screen
                && (shift..end).all(|row| before.row(row) == now.row(row - shift))
        };
        let asked = before.cursor().position.row;
        let is_answered = is_entered
            && asked.checked_sub(shift).is_some_and(|row| {
                now.cursor().position.row > row && now.row(row).starts_with(&before.row(asked))
            });
        if is_answered && have_stayed(asked) {
            (self.first_row, self.field) = (asked - shift + 1, None);
            return None;
        }
        let is_kept = have_stayed(self.first_row);
        self.first_row = if is_kept { self.first_row.saturating_sub(shift) } else { 0 };
        self.follow_field(action, &before, now).filter(|_| !is_entered)
    }

    fn follow_field(&mut self, action: &[Input], before: &Screen, now: &Screen) -> Option<bool> {
        let text = inputs::text(action);
        let erased = action.iter().filter(|it| **it == press(Key::Backspace)).count();
        let length = self.field_length().unwrap_or_default() + text.chars().count();
        let visible = squeezed(&text);
        let has_it = |row: &u16| is_inserted(&visible, &before.row(*row), &now.row(*row));
        let filled = (!visible.is_empty()).then(|| (0..now.size().rows()).find(has_it));
        let is_there = |row: &u16| erased > 0 || before.row(*row) == now.row(*row);
        let row = filled.flatten().or(self.field.map(|(row, _)| row).filter(is_there));
        self.field = row.map(|row| (row, length.saturating_sub(erased)));
        filled.filter(|_| erased == 0).map(|row| row.is_some())
    }
}

/// A field's padding shrinks as its text grows.
fn squeezed(text: &str) -> String {
    text.replace(' ', "")
}

fn is_inserted(text: &str, before: &str, now: &str) -> bool {
    before != now && {
        let (before, now) = (squeezed(before), squeezed(now));
        now.match_indices(text)
            .any(|(at, _)| [&now[..at], &now[at + text.len()..]].concat() == before)
    }
}

#[cfg(test)]
mod tests {
    use ttyproof_vterm::{Engine, Size, Terminal};

    use super::*;

    /// After each pair of keys and output: the first row, and the field's length.
    fn followed(steps: &[(&str, &str)]) -> Vec<(u16, Option<usize>)> {
        let mut terminal = Terminal::new(Size::new(20, 4).unwrap(), Engine::default());
        let mut fields = FieldTracker::default();
        let key = |c| if c == '<' { press(Key::Backspace) } else { press(c) };
        let follow = |(keys, output): &(&str, &str)| {
            terminal.feed(output.as_bytes());
            fields.follow(&Vec::from_iter(keys.chars().map(key)), &terminal.screen().unwrap());
            (fields.first_row, fields.field_length())
        };
        steps.iter().map(follow).skip(1).collect()
    }

    #[test]
    fn earlier_lines_are_left_behind_as_they_scroll() {
        let steps = [
            ("", "> "),
            ("ls\r", "ls\r\none\r\n> "),
            ("x", "x"),
            ("\r", "\r\ntwo\r\n> "),
            ("\r", "\x1b[H\x1b[J> "),
        ];
        assert_eq!(followed(&steps), [(1, None), (1, Some(1)), (2, None), (0, None)]);
    }

    #[test]
    fn a_field_lasts_while_its_row_does() {
        let steps = [
            ("", "[     ]"),
            ("abc", "\r[abc  ]"),
            ("<", "\r[ab   ]"),
            ("\r", "\r\x1b[2Btoo short\x1b[H"),
            ("\t", "\rSaved  "),
            ("d", "\rGone   "),
        ];
        let lengths: Vec<_> = followed(&steps).into_iter().map(|it| it.1).collect();
        assert_eq!(lengths, [Some(3), Some(2), Some(2), None, None]);
    }
}
