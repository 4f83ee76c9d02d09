//! Sends each parsed sequence to the shared state or to the engine.

use std::sync::Arc;

use alacritty_terminal::vte::{Params, Parser, Perform};

use super::flicker::Flicker;
use super::modes::Settings;
use crate::engine::{Csi, Emulator, Mode};
use crate::syntax::visible;
use crate::{Cursor, Modes, Position, Screen, Size, Theme};

const MAX_REPLIES: usize = 64 << 10;
const MAX_DCS: usize = 4 << 10;
const MAX_IGNORED: usize = 8;

pub(super) struct State {
    pub(super) emulator: Box<dyn Emulator>,
    pub(super) size: Size,
    pub(super) theme: Theme,
    pub(super) settings: Settings,
    pub(super) title: Arc<str>,
    pub(super) title_stack: Vec<Arc<str>>,
    pub(super) clipboard: Option<Arc<str>>,
    bells: u64,
    pub(super) replies: Vec<u8>,
    pub(super) ignored: Vec<String>,
    pub(super) flicker: Flicker,
    /// The plain text of this feed. From `printed` on, the engine has yet to get it.
    pub(super) text: String,
    printed: usize,
    /// The open DCS string, from its intermediate bytes on.
    dcs: Vec<u8>,
    pub(super) string_cut_short: bool,
    /// The parser is known to be outside any sequence.
    is_between_sequences: bool,
}

impl State {
    pub(super) fn new(size: Size, emulator: Box<dyn Emulator>) -> Self {
        Self {
            emulator,
            size,
            theme: Theme::default(),
            settings: Settings::default(),
            title: "".into(),
            title_stack: Vec::new(),
            clipboard: None,
            bells: 0,
            replies: Vec::new(),
            ignored: Vec::new(),
            flicker: Flicker::default(),
            text: String::new(),
            printed: 0,
            dcs: Vec::new(),
            string_cut_short: false,
            is_between_sequences: true,
        }
    }

    pub(super) fn start_feed(&mut self) {
        self.text.clear();
        self.printed = 0;
    }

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

    pub(super) fn flush_text(&mut self) {
        let run = &self.text[self.printed..];
        if !run.is_empty() {
            if !self.settings.modes.synchronized_update {
                self.flicker.before_text(run, &*self.emulator);
            }
            self.emulator.print(run);
            self.printed = self.text.len();
        }
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.size = size;
        self.emulator.resize(size);
        self.flicker.forget_frame();
    }

    pub(super) fn is_alternate(&self) -> bool {
        self.emulator.mode(Mode::ALTERNATE_SCREEN) == Some(true)
    }

    pub(super) fn modes(&self) -> Modes {
        let whole =
            (Position::default(), Position { row: self.size.rows - 1, col: self.size.cols - 1 });
        Modes {
            alternate_screen: self.is_alternate(),
            newline: self.emulator.mode(Mode::NEWLINE) == Some(true),
            no_wrap: self.emulator.mode(Mode::WRAP) == Some(false),
            scroll_region: self.emulator.margins().is_some_and(|margins| margins != whole),
            pen: self.emulator.pen(),
            kitty_keyboard: self.kitty_flags(),
            colors_redefined: !self.settings.colors.is_empty(),
            ..self.settings.modes
        }
    }

    pub(super) fn screen(&mut self) -> Screen {
        let Settings { cursor_hidden, cursor_shape: shape, cursor_blinks: blinking, .. } =
            self.settings;
        Screen {
            size: self.size,
            rows: self.emulator.rows(),
            scrollback: self.emulator.scrollback(),
            cursor: Cursor {
                position: self.emulator.cursor(),
                visible: !cursor_hidden,
                shape,
                blinking,
            },
            modes: self.modes(),
            title: self.title.clone(),
            clipboard: self.clipboard.clone(),
            bells: self.bells,
            theme: self.present_theme(),
        }
    }

    pub(super) fn reply(&mut self, reply: impl AsRef<str>) {
        let reply = reply.as_ref().as_bytes();
        if self.replies.len() + reply.len() <= MAX_REPLIES {
            self.replies.extend(reply);
        }
    }

    /// Notes a sequence that had no effect. It is given without its ESC.
    pub(super) fn ignore(&mut self, sequence: impl FnOnce() -> String) {
        if self.ignored.len() < MAX_IGNORED {
            self.note_ignored(format!("\x1b{}", sequence()));
        }
    }

    fn note_ignored(&mut self, sequence: String) {
        let sequence = visible(&sequence);
        if self.ignored.len() < MAX_IGNORED && !self.ignored.contains(&sequence) {
            self.ignored.push(sequence);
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
        |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | is_special(*byte));
    let skipped = 16 * bytes.as_chunks().0.iter().take_while(is_plain).count();
    skipped + bytes[skipped..].iter().take_while(|byte| !is_special(**byte)).count()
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

    fn osc_dispatch(&mut self, params: &[&[u8]], bell_terminated: bool) {
        self.flush_text();
        let number = String::from_utf8_lossy(params.first().copied().unwrap_or_default())
            .parse::<u16>()
            .ok();
        let is_whole = !std::mem::take(&mut self.string_cut_short);
        let end = if bell_terminated { "\x07" } else { "\x1b\\" };
        if !number.is_some_and(|number| is_whole && self.operate(number, &params[1..], end)) {
            self.ignore(|| {
                format!(
                    "]{};…",
                    number.filter(|_| is_whole).map(|n| n.to_string()).unwrap_or_default()
                )
            });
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
