//! All that a terminal keeps, whichever engine has its cells.

use std::sync::Arc;

use super::flicker::Flicker;
use super::notifications::Notifications;
use super::settings::Settings;
use crate::engine::{Emulator, Mode};
use crate::syntax::visible;
use crate::{Cursor, Modes, Position, Profile, Rgb, Screen, Size, Theme};

const MAX_REPLIES: usize = 64 << 10;
const MAX_IGNORED: usize = 8;
/// OSC 10, 11 and 12 are kept after the palette's 256 colours.
pub(super) const DYNAMIC_OFFSET: u16 = 246;

pub(super) struct State {
    pub(super) emulator: Box<dyn Emulator>,
    pub(super) size: Size,
    pub(super) theme: Theme,
    pub(super) profile: Profile,
    pub(super) settings: Settings,
    pub(super) title: Arc<str>,
    pub(super) title_stack: Vec<Arc<str>>,
    pub(super) clipboard: Option<Arc<str>>,
    pub(super) bells: u64,
    pub(super) notifications: Notifications,
    pub(super) replies: Vec<u8>,
    pub(super) ignored: Vec<String>,
    pub(super) flicker: Flicker,
    /// The plain text of this feed. From `printed` on, the engine has yet to get it.
    pub(super) text: String,
    pub(super) printed: usize,
    /// The open DCS string, from its intermediate bytes on.
    pub(super) dcs: Vec<u8>,
    /// The open OSC string, unless it has grown too long.
    pub(super) osc: Option<String>,
    /// The parser is known to be outside any sequence.
    pub(super) is_between_sequences: bool,
}

impl State {
    pub(super) fn new(size: Size, emulator: Box<dyn Emulator>) -> Self {
        Self {
            emulator,
            size,
            theme: Theme::default(),
            profile: Profile::default(),
            settings: Settings::default(),
            title: "".into(),
            title_stack: Vec::new(),
            clipboard: None,
            bells: 0,
            notifications: Notifications::default(),
            replies: Vec::new(),
            ignored: Vec::new(),
            flicker: Flicker::default(),
            text: String::new(),
            printed: 0,
            dcs: Vec::new(),
            osc: Some(String::new()),
            is_between_sequences: true,
        }
    }

    pub(super) fn start_feed(&mut self) {
        self.text.clear();
        self.printed = 0;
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
        if self.settings.reports_size {
            self.reply(self.size_report());
        }
    }

    pub(super) fn set_theme(&mut self, theme: Theme) {
        if std::mem::replace(&mut self.theme, theme) != theme && self.settings.reports_theme {
            self.reply(self.theme_report());
        }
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

    pub(super) fn kitty_flags(&self) -> u8 {
        self.settings.keyboard_stacks[usize::from(self.is_alternate())].last().copied().unwrap_or(0)
    }

    pub(super) fn present_theme(&self) -> Theme {
        Theme::new(self.color(10 + DYNAMIC_OFFSET), self.color(11 + DYNAMIC_OFFSET))
    }

    pub(super) fn color(&self, index: u16) -> Rgb {
        self.settings.colors.get(&index).copied().unwrap_or_else(|| self.original_color(index))
    }

    pub(super) fn original_color(&self, index: u16) -> Rgb {
        match u8::try_from(index) {
            Ok(index) => Theme::palette(index),
            Err(_) if index == 11 + DYNAMIC_OFFSET => self.theme.background,
            Err(_) => self.theme.foreground,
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
            masking: Default::default(),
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

    pub(super) fn note_ignored(&mut self, sequence: String) {
        let sequence = visible(&sequence);
        if self.ignored.len() < MAX_IGNORED && !self.ignored.contains(&sequence) {
            self.ignored.push(sequence);
        }
    }
}
