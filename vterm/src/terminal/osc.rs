//! Operating system commands: the title, colours, links and the clipboard.

use base64::Engine as _;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};

use super::state::{DYNAMIC_OFFSET, State};
use crate::Rgb;

/// The longest title or link address, in bytes.
const MAX_TEXT: usize = 4 << 10;

impl State {
    /// Carries out a command, unless it is unknown. `end` is the terminator that replies use.
    pub(super) fn operate(&mut self, number: u16, params: &[&[u8]], end: &str) -> bool {
        let params: Vec<_> = params.iter().map(|param| String::from_utf8_lossy(param)).collect();
        let index = |text: &str| text.parse::<u8>().ok().map(u16::from);
        match (number, params.as_slice()) {
            (0 | 2, parts) => {
                let title = parts.join(";");
                let length =
                    (0..=title.len().min(MAX_TEXT)).rfind(|at| title.is_char_boundary(*at));
                self.title = title[..length.unwrap_or(0)].into();
            }
            // The icon name, the working folder and the shell's prompt marks never show.
            (1 | 7 | 133, _) => {}
            (4, pairs) => {
                for (index, spec) in
                    pairs.chunks_exact(2).filter_map(|pair| Some((index(&pair[0])?, &pair[1])))
                {
                    self.set_or_report(index, spec, &format!("4;{index}"), end);
                }
            }
            (10..=12, specs) => {
                for (number, spec) in (number..=12).zip(specs) {
                    self.set_or_report(number + DYNAMIC_OFFSET, spec, &number.to_string(), end);
                }
            }
            (104, indices) => {
                let chosen: Vec<_> = indices.iter().filter_map(|text| index(text)).collect();
                self.settings
                    .colors
                    .retain(|at, _| *at > 255 || !(chosen.is_empty() || chosen.contains(at)));
            }
            (110..=112, _) => drop(self.settings.colors.remove(&(number - 100 + DYNAMIC_OFFSET))),
            (8, [_, parts @ ..]) => {
                let uri = parts.join(";");
                return self.emulator.set_link((1..=MAX_TEXT).contains(&uri.len()).then_some(&uri));
            }
            (52, [_, data]) if data == "?" => {
                let copied = STANDARD.encode(self.clipboard.as_deref().unwrap_or_default());
                self.reply(format!("\x1b]52;c;{copied}{end}"));
            }
            (52, [_, data]) => {
                let bytes = STANDARD_NO_PAD.decode(data.trim_end_matches('=')).ok();
                self.clipboard = bytes.map(|bytes| String::from_utf8_lossy(&bytes).into());
            }
            _ => return false,
        }
        true
    }

    fn set_or_report(&mut self, index: u16, spec: &str, name: &str, end: &str) {
        if spec == "?" {
            let Rgb(r, g, b) = self.color(index);
            self.reply(format!(
                "\x1b]{name};rgb:{r:02x}{r:02x}/{g:02x}{g:02x}/{b:02x}{b:02x}{end}"
            ));
        } else if let Some(color) = parse_color(spec) {
            self.settings.colors.insert(index, color);
            if color == self.original_color(index) {
                self.settings.colors.remove(&index);
            }
        }
    }
}

/// Reads `#rrggbb`, or `rgb:r/g/b` with one to four digits each.
fn parse_color(spec: &str) -> Option<Rgb> {
    let Some(parts) = spec.strip_prefix("rgb:") else { return spec.parse().ok() };
    let mut channels = parts.split('/').map(|digits| {
        let value = u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() <= 4)?;
        Some((value * 255 / ((1 << (4 * digits.len())) - 1)) as u8)
    });
    Some(Rgb(channels.next()??, channels.next()??, channels.next()??))
}
