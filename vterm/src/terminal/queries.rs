//! Answers to the questions that programs ask a terminal.

use super::state::State;
use crate::Position;
use crate::engine::{Csi, Mode};
use crate::input::CELL_PIXELS;

/// A VT220 with colour. A later model would invite features that not every engine has.
pub(super) const PRIMARY_ATTRIBUTES: &str = "\x1b[?62;22c";

/// What XTGETTCAP knows.
const CAPABILITIES: [(&str, &str); 5] = [
    ("TN", "xterm-256color"),
    ("name", "xterm-256color"),
    ("Co", "256"),
    ("colors", "256"),
    ("RGB", "8"),
];

impl State {
    /// Answers a sequence if it is a query.
    pub(super) fn answer(&mut self, csi: &Csi<'_>) -> bool {
        if !self.profile.answers(csi) {
            return false;
        }
        let (cols, rows) = (self.size.cols, self.size.rows);
        let reply = match (csi.marks, csi.action, csi.number(0)) {
            (b"", 'c', 0) => PRIMARY_ATTRIBUTES.to_owned(),
            (b">", 'c', 0) => "\x1b[>1;10;0c".to_owned(),
            (b"=", 'c', 0) => "\x1bP!|00000000\x1b\\".to_owned(),
            (b">", 'q', 0) => format!("\x1bP>|ttyproof({})\x1b\\", env!("CARGO_PKG_VERSION")),
            (b"", 'n', 5) => "\x1b[0n".to_owned(),
            (b"", 'n', 6) => format!("\x1b[{}R", self.reported_cursor()),
            (b"?", 'n', 6) => format!("\x1b[?{}R", self.reported_cursor()),
            (b"?", 'n', 996) => self.theme_report(),
            (b"$", 'p', number) => self.mode_report(Mode::Ansi(number)),
            (b"?$", 'p', number) => self.mode_report(Mode::Dec(number)),
            (b"?", 'u', _) => format!("\x1b[?{}u", self.kitty_flags()),
            (b"?", 'm', _) => {
                let options = self.settings.modes.key_options;
                csi.numbers()
                    .map(|option| format!("\x1b[>{option};{}m", options.get(option)))
                    .collect()
            }
            (b"", 't', 11) => "\x1b[1t".to_owned(),
            (b"", 't', kind @ (14 | 15)) => {
                let (width, height) = self.size.pixels();
                format!("\x1b[{};{height};{width}t", kind - 10)
            }
            (b"", 't', 16) => format!("\x1b[6;{};{}t", CELL_PIXELS.1, CELL_PIXELS.0),
            (b"", 't', kind @ (18 | 19)) => format!("\x1b[{};{rows};{cols}t", kind - 10),
            _ => return false,
        };
        self.reply(reply);
        true
    }

    pub(super) fn theme_report(&self) -> String {
        format!("\x1b[?997;{}n", if self.present_theme().is_dark() { 1 } else { 2 })
    }

    /// Of mode 2048.
    pub(super) fn size_report(&self) -> String {
        let (width, height) = self.size.pixels();
        format!("\x1b[48;{};{};{height};{width}t", self.size.rows, self.size.cols)
    }

    fn reported_cursor(&self) -> String {
        let margins =
            self.emulator.margins().filter(|_| self.emulator.mode(Mode::ORIGIN) == Some(true));
        let (origin, at) =
            (margins.map_or(Position::default(), |(corner, _)| corner), self.emulator.cursor());
        format!(
            "{};{}",
            at.row.saturating_sub(origin.row) + 1,
            at.col.saturating_sub(origin.col) + 1
        )
    }

    fn mode_report(&mut self, mode: Mode) -> String {
        format!("\x1b[{mode};{}$y", self.mode(mode).map_or(0, |on| if on { 1 } else { 2 }))
    }

    /// Answers a DCS string if it is a query.
    pub(super) fn answer_dcs(&mut self, string: &str) -> bool {
        if !self.profile.answers_strings() {
            return false;
        } else if let Some(names) = string.strip_prefix("+q") {
            names.split(';').for_each(|name| self.reply(capability(name)));
        } else if let Some(name) = string.strip_prefix("$q") {
            let reply =
                self.setting(name).map_or("0$r".to_owned(), |value| format!("1$r{value}{name}"));
            self.reply(format!("\x1bP{reply}\x1b\\"));
        } else {
            return false;
        }
        true
    }

    fn setting(&self, name: &str) -> Option<String> {
        match name {
            "m" => Some(self.emulator.pen().sgr()),
            "r" => self
                .emulator
                .margins()
                .map(|(top, bottom)| format!("{};{}", top.row + 1, bottom.row + 1)),
            " q" => Some(
                (2 * self.settings.cursor_shape as u8 + 2 - u8::from(self.settings.cursor_blinks))
                    .to_string(),
            ),
            _ => None,
        }
    }
}

fn capability(asked: &str) -> String {
    let hex = |text: &str| text.bytes().map(|byte| format!("{byte:02X}")).collect::<String>();
    match CAPABILITIES.iter().find(|(name, _)| hex(name).eq_ignore_ascii_case(asked)) {
        Some((_, value)) => format!("\x1bP1+r{asked}={}\x1b\\", hex(value)),
        None if asked.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            format!("\x1bP0+r{asked}\x1b\\")
        }
        None => "\x1bP0+r\x1b\\".to_owned(),
    }
}
