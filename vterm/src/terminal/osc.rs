//! Operating system commands: the title, colours, links and the clipboard.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::osc_text::{MAX_TEXT, decode_base64, shorten};
use super::state::{DYNAMIC_OFFSET, State};
use super::x11::parse_color;
use crate::Rgb;

/// The longest OSC string. Clipboard contents need the room.
const MAX_OSC: usize = 1 << 20;

impl State {
    pub(super) fn collect_osc(&mut self, text: &str) {
        self.osc.take_if(|string| string.len() + text.len() > MAX_OSC);
        if let Some(string) = &mut self.osc {
            string.extend(text.split(|c| c < ' '));
        }
    }

    /// Carries out a command, unless it is unknown. `end` is the terminator that replies use.
    pub(super) fn operate(&mut self, number: u16, text: &str, end: &str) -> bool {
        let index = |text: &str| text.parse::<u8>().ok().map(u16::from);
        let mut params = text.split(';');
        match (number, text.split_once(';')) {
            (0 | 2, _) => self.title = shorten(text).into(),
            (9 | 99 | 777, _) => return self.notifications.operate(number, text),
            // The icon name, the working directory and the shell's prompt marks never show.
            (1 | 7 | 133, _) => {}
            (4, _) => {
                while let (Some(entry), Some(spec)) = (params.next(), params.next()) {
                    if let Some(index) = index(entry) {
                        self.set_or_report(index, spec, &format!("4;{index}"), end);
                    }
                }
            }
            (10..=12, _) => {
                for (number, spec) in (number..=12).zip(params) {
                    self.set_or_report(number + DYNAMIC_OFFSET, spec, &number.to_string(), end);
                }
            }
            (104, _) if params.clone().all(str::is_empty) => {
                self.settings.colors.retain(|at, _| *at > 255)
            }
            (104, _) => {
                params.filter_map(index).for_each(|at| _ = self.settings.colors.remove(&at))
            }
            (110..=112, _) => drop(self.settings.colors.remove(&(number - 100 + DYNAMIC_OFFSET))),
            (8, parts) => {
                let uri =
                    parts.map(|(_, uri)| uri).filter(|uri| (1..=MAX_TEXT).contains(&uri.len()));
                return self.emulator.set_link(uri);
            }
            (52, Some((_, "?"))) if !self.profile.answers_strings() => return false,
            (52, Some((_, "?"))) => {
                let copied = STANDARD.encode(self.clipboard.as_deref().unwrap_or_default());
                self.reply(format!("\x1b]52;c;{copied}{end}"));
            }
            (52, Some((_, data))) => {
                let bytes = decode_base64(data);
                self.clipboard = bytes.map(|bytes| String::from_utf8_lossy(&bytes).into());
            }
            _ => return false,
        }
        true
    }

    fn set_or_report(&mut self, index: u16, spec: &str, name: &str, end: &str) {
        if spec == "?" && !self.profile.answers_strings() {
            self.ignore(|| format!("]{name};?"));
        } else if spec == "?" {
            let Rgb(r, g, b) = self.color(index);
            self.reply(format!(
                "\x1b]{name};rgb:{r:02x}{r:02x}/{g:02x}{g:02x}/{b:02x}{b:02x}{end}"
            ));
        } else if let Some(color) = parse_color(spec) {
            self.settings.colors.insert(index, color);
            if color == self.original_color(index) {
                self.settings.colors.remove(&index);
            }
        } else if !spec.is_empty() {
            // Some terminal may know the spelling, so it is a change, to a colour that we can't say.
            self.settings.colors.insert(index, self.color(index));
        }
    }
}
