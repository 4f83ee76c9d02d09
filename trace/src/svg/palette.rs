//! A user's own colours for a picture.

use std::fmt;

use ttyproof_vterm::Rgb;

/// As the themes of xterm.js and VHS name them, in the order of their numbers.
#[rustfmt::skip]
const NAMES: [&str; 18] = [
    "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
    "brightBlack", "brightRed", "brightGreen", "brightYellow",
    "brightBlue", "brightMagenta", "brightCyan", "brightWhite",
    "foreground", "background",
];

/// Colours that take the place of the usual ones. It prints as `red=#ab1234 blue=#0000ff`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Palette {
    pub(super) indexed: [Option<Rgb>; 16],
    /// Of plain text.
    pub foreground: Option<Rgb>,
    /// Behind plain text.
    pub background: Option<Rgb>,
}

impl Palette {
    /// The colour of this name, such as `red`, `brightRed` or `bright-red`. `purple` is `magenta`.
    pub fn entry(&mut self, name: &str) -> Option<&mut Option<Rgb>> {
        let name = name.to_ascii_lowercase().replace(['-', '_'], "").replace("purple", "magenta");
        let index = NAMES.iter().position(|it| it.eq_ignore_ascii_case(&name))?;
        self.indexed.iter_mut().chain([&mut self.foreground, &mut self.background]).nth(index)
    }

    /// With the colours of `other` where it has none.
    pub fn or(self, other: Self) -> Self {
        Self {
            indexed: std::array::from_fn(|it| self.indexed[it].or(other.indexed[it])),
            foreground: self.foreground.or(other.foreground),
            background: self.background.or(other.background),
        }
    }
}

impl fmt::Display for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colors = self.indexed.into_iter().chain([self.foreground, self.background]);
        let pairs =
            NAMES.iter().zip(colors).filter_map(|(name, it)| Some(format!("{name}={}", it?)));
        f.write_str(&pairs.collect::<Vec<_>>().join(" "))
    }
}
