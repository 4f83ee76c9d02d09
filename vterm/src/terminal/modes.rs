//! The modes that do not touch cells, and so are the same under every engine.

use super::state::State;
use crate::CursorShape;
use crate::engine::{Csi, Mode};
use crate::screen::KeyOptions;

/// The depth of the title stack and of each keyboard stack.
const MAX_STACK: usize = 32;

impl State {
    pub(super) fn mode(&mut self, mode: Mode) -> Option<bool> {
        match mode {
            _ if !self.profile.has_mode(mode) => None,
            Mode::Dec(number) => self.settings.get(number).or(self.emulator.mode(mode)),
            Mode::Ansi(_) => self.emulator.mode(mode),
        }
    }

    fn set_mode(&mut self, mode: Mode, on: bool) {
        self.settings.changed_modes.set(mode, on);
        let is_known = self.profile.has_mode(mode)
            && (matches!(mode, Mode::Dec(number) if self.settings.set(number, on))
                || self.emulator.set_mode(mode, on));
        // Switching off what is never on is no loss.
        if !is_known && (on || mode == Mode::WRAP) {
            self.ignore(|| mode.sequence(on));
        } else if on && mode == Mode::RESIZE_REPORTS {
            self.reply(self.size_report());
        }
    }

    /// Carries out a sequence that sets shared state. False leaves it to the engine.
    pub(super) fn set(&mut self, csi: &Csi<'_>) -> bool {
        match (csi.marks, csi.action) {
            (b"", 'h' | 'l') => {
                csi.numbers().for_each(|n| self.set_mode(Mode::Ansi(n), csi.action == 'h'))
            }
            (b"?", 'h' | 'l') => {
                csi.numbers().for_each(|n| self.set_mode(Mode::Dec(n), csi.action == 'h'))
            }
            (b"?", 's' | 'r') => {
                csi.numbers().for_each(|n| self.save_or_restore(n, csi.action == 's'))
            }
            (b">" | b"<" | b"=", 'u' | 'm' | 'n') if !self.profile.has_key_protocols() => {
                self.ignore(|| csi.to_string())
            }
            (b">" | b"<" | b"=", 'u') => self.set_keyboard(csi),
            // The parser gives an omitted number as 0, so this is `CSI > m` too.
            (b">", 'm') if csi.numbers().eq([0]) => self.settings.reset_key_options(),
            (b">", 'm') => self.settings.set_key_option(csi.number(0), csi.numbers().nth(1)),
            (b">", 'n') => self.settings.set_key_option(csi.number(0), Some(KeyOptions::DISABLED)),
            (b" ", 'q') => {
                let shapes = [CursorShape::Block, CursorShape::Underline, CursorShape::Bar];
                self.settings.cursor_shape =
                    shapes.get((csi.count(0) - 1) / 2).copied().unwrap_or_default();
                self.settings.cursor_blinks = matches!(csi.number(0), 1 | 3 | 5);
                self.settings.changed_modes.set(Mode::BLINKING_CURSOR, false);
            }
            (b"", 't') if csi.number(0) == 22 => push(&mut self.title_stack, self.title.clone()),
            (b"", 't') if csi.number(0) == 23 => {
                self.title = self.title_stack.pop().unwrap_or(self.title.clone())
            }
            (b"!", 'p') => {
                for (number, on) in [(1, false), (66, false), (25, true)] {
                    self.settings.set(number, on);
                }
                self.settings.reset_key_options();
                self.settings.changed_modes.soft_reset();
                return false;
            }
            _ => return false,
        }
        true
    }

    fn save_or_restore(&mut self, number: u16, save: bool) {
        let mode = Mode::Dec(number);
        let known = self.mode(mode);
        if save {
            let on = known.unwrap_or(self.settings.changed_modes.is_on(mode));
            self.settings.saved_modes.insert(number, on);
        } else if let Some(&on) = self.settings.saved_modes.get(&number) {
            match known {
                Some(_) => self.set_mode(mode, on),
                None => self.settings.changed_modes.set(mode, on),
            }
        }
    }

    fn set_keyboard(&mut self, csi: &Csi<'_>) {
        let (flags, present) = ((csi.number(0) & 0b1_1111) as u8, self.kitty_flags());
        let screen = usize::from(self.is_alternate());
        let stack = &mut self.settings.keyboard_stacks[screen];
        match csi.marks {
            b">" => push(stack, flags),
            b"<" => stack.truncate(stack.len().saturating_sub(csi.count(0))),
            _ => {
                stack.pop();
                stack.push(match csi.number(1) {
                    2 => present | flags,
                    3 => present & !flags,
                    _ => flags,
                });
            }
        }
    }
}

fn push<T>(stack: &mut Vec<T>, item: T) {
    if stack.len() == MAX_STACK {
        stack.remove(0);
    }
    stack.push(item);
}
