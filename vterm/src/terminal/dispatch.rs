//! Sends each parsed sequence to the shared state or to the engine.

use alacritty_terminal::vte::{Params, Parser, Perform};

use super::settings::Settings;
use super::state::State;
use crate::engine::Csi;

const MAX_DCS: usize = 4 << 10;

impl State {
    /// The parser hands text over a character at a time, so between sequences it is passed by.
    pub(super) fn parse(&mut self, parser: &mut Parser, mut text: &str) {
        while let Some(&first) = text.as_bytes().first() {
            let length = if !self.is_between_sequences || first == 0x1b {
                self.is_between_sequences = false;
                parser.advance_until_terminated(self, text.as_bytes())
            } else if is_special(first) {
                let c = text.chars().next().unwrap_or_default();
                if c.is_control() && c != '\x7f' {
                    self.execute(c as u8)
                } else {
                    self.print(c)
                }
                c.len_utf8()
            } else {
                let length = plain_length(text.as_bytes());
                self.text += &text[..length];
                length
            };
            text = &text[length..];
        }
    }
}

/// Whether a control character may start here. The C1 controls start with 0xc2.
fn is_special(byte: u8) -> bool {
    (byte < b' ') | (byte == 0x7f) | (byte == 0xc2)
}

fn plain_length(bytes: &[u8]) -> usize {
    // With no early exit inside it, a block is tested in a few vector instructions.
    let is_plain =
        |block: &[u8; 16]| !block.iter().fold(false, |any, byte| any | is_special(*byte));
    let mut rest = bytes;
    while let Some((block, later)) = rest.split_first_chunk()
        && is_plain(block)
    {
        rest = later;
    }
    while let [byte, later @ ..] = rest
        && !is_special(*byte)
    {
        rest = later;
    }
    bytes.len() - rest.len()
}

impl Perform for State {
    fn terminated(&self) -> bool {
        self.is_between_sequences
    }

    fn print(&mut self, c: char) {
        if c != '\x7f' {
            self.text.push(c);
        }
    }

    fn execute(&mut self, byte: u8) {
        self.flush_text();
        if matches!(byte, 0x07..=b'\n' | b'\r') {
            self.text.push(byte.into());
            self.printed += 1;
        }
        match byte {
            0x07 => self.bells += 1,
            0x08..=0x0f if !self.emulator.control(byte) => {
                self.note_ignored(char::from(byte).to_string())
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &Params, marks: &[u8], overflowed: bool, action: char) {
        self.flush_text();
        self.is_between_sequences = true;
        let csi = Csi { params, marks, action };
        if !self.settings.modes.synchronized_update && matches!(action, 'J' | 'K' | 'X') {
            self.flicker.before_erase(&csi, &*self.emulator);
        }
        let is_common = marks.is_empty() && matches!(action, 'm' | 'H' | 'K');
        let is_shared = !overflowed && !is_common && (self.answer(&csi) || self.set(&csi));
        if !is_shared && (overflowed || !self.emulator.csi(&csi)) {
            self.ignore(|| csi.to_string());
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, action: u8) {
        self.flush_text();
        self.is_between_sequences = true;
        match (intermediates, action) {
            (b"", b'\\') => return,
            (b"", b'=' | b'>') => return self.settings.modes.application_keypad = action == b'=',
            (b"", b'Z') => return self.reply(super::queries::PRIMARY_ATTRIBUTES),
            (b"", b'c') => {
                if !self.settings.modes.synchronized_update {
                    self.flicker.before_reset(&*self.emulator);
                }
                self.settings = Settings::default();
            }
            _ => {}
        }
        if !self.emulator.escape(intermediates, action) {
            self.ignore(|| {
                format!("{}{}", String::from_utf8_lossy(intermediates), char::from(action))
            });
        }
    }

    fn osc_dispatch(&mut self, _: &[&[u8]], bell_terminated: bool) {
        self.flush_text();
        let string = self.osc.replace(String::new()).unwrap_or_default();
        let (number, rest) = string.split_once(';').unwrap_or((&string, ""));
        let number = number.parse::<u16>().ok();
        let end = if bell_terminated { "\x07" } else { "\x1b\\" };
        if !number.is_some_and(|number| self.operate(number, rest, end)) {
            self.ignore(|| format!("]{};…", number.map(|n| n.to_string()).unwrap_or_default()));
        }
    }

    fn hook(&mut self, _: &Params, intermediates: &[u8], _: bool, action: char) {
        self.flush_text();
        self.dcs = [intermediates, &[action as u8]].concat();
    }

    fn put(&mut self, byte: u8) {
        if self.dcs.len() < MAX_DCS {
            self.dcs.push(byte);
        }
    }

    fn unhook(&mut self) {
        let dcs = std::mem::take(&mut self.dcs);
        if !self.answer_dcs(&String::from_utf8_lossy(&dcs)) {
            self.ignore(|| format!("P{}…", char::from(dcs.first().copied().unwrap_or(b' '))));
        }
    }
}
