use std::collections::BTreeMap;

use super::changed_modes::ChangedModes;
use crate::screen::KeyOptions;
use crate::{CursorShape, Modes, MouseEncoding, MouseTracking, Rgb};

/// All that a full reset puts back.
#[derive(Default)]
pub(super) struct Settings {
    pub(super) modes: Modes,
    pub(super) cursor_hidden: bool,
    pub(super) cursor_shape: CursorShape,
    pub(super) cursor_blinks: bool,
    /// Redefined colours: the palette, and from 256 on the foreground, background and cursor.
    pub(super) colors: BTreeMap<u16, Rgb>,
    /// The kitty keyboard flags of the main and the alternate screen, innermost last.
    pub(super) keyboard_stacks: [Vec<u8>; 2],
    pub(super) saved_modes: BTreeMap<u16, bool>,
    pub(super) changed_modes: ChangedModes,
    pub(super) reports_theme: bool,
    pub(super) reports_size: bool,
}

fn tracking(number: u16) -> Option<MouseTracking> {
    Some(match number {
        9 => MouseTracking::Presses,
        1000 => MouseTracking::Clicks,
        1002 => MouseTracking::Drags,
        1003 => MouseTracking::Motion,
        _ => return None,
    })
}

fn encoding(number: u16) -> Option<MouseEncoding> {
    Some(match number {
        1005 => MouseEncoding::Utf8,
        1006 => MouseEncoding::Sgr,
        1015 => MouseEncoding::Urxvt,
        1016 => MouseEncoding::SgrPixels,
        _ => return None,
    })
}

impl Settings {
    fn flag(&mut self, number: u16) -> Option<&mut bool> {
        Some(match number {
            1 => &mut self.modes.application_cursor,
            5 => &mut self.modes.reverse_video,
            12 => &mut self.cursor_blinks,
            66 => &mut self.modes.application_keypad,
            67 => &mut self.modes.backspace_sends_bs,
            1004 => &mut self.modes.focus_reports,
            1007 => &mut self.modes.alternate_scroll,
            2004 => &mut self.modes.bracketed_paste,
            2026 => &mut self.modes.synchronized_update,
            2031 => &mut self.reports_theme,
            2048 => &mut self.reports_size,
            _ => return None,
        })
    }

    pub(super) fn set_key_option(&mut self, option: u16, value: Option<u16>) {
        self.modes.key_options.set(option, value);
        self.modes.modify_other_keys = match self.modes.key_options.get(KeyOptions::OTHER_KEYS) {
            KeyOptions::DISABLED => 0,
            level => level.min(2) as u8,
        };
    }

    pub(super) fn reset_key_options(&mut self) {
        (self.modes.key_options, self.modes.modify_other_keys) = Default::default();
    }

    pub(super) fn get(&mut self, number: u16) -> Option<bool> {
        (self.flag(number).copied())
            .or((number == 25).then_some(!self.cursor_hidden))
            .or(tracking(number).map(|tracking| tracking == self.modes.mouse_tracking))
            .or(encoding(number).map(|encoding| encoding == self.modes.mouse_encoding))
    }

    pub(super) fn set(&mut self, number: u16, on: bool) -> bool {
        if let Some(flag) = self.flag(number) {
            *flag = on;
        } else if number == 25 {
            self.cursor_hidden = !on;
        } else if let Some(tracking) = tracking(number) {
            self.modes.mouse_tracking = if on { tracking } else { MouseTracking::Off };
        } else if let Some(encoding) = encoding(number) {
            if on || encoding == self.modes.mouse_encoding {
                self.modes.mouse_encoding = if on { encoding } else { MouseEncoding::Bytes };
            }
        } else {
            return false;
        }
        true
    }
}
