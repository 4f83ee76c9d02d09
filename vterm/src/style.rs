use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::syntax::{Scanner, lookup, quote, unknown};

/// A true colour, written `#ff8800`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgb(pub u8, pub u8, pub u8);

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

impl FromStr for Rgb {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.strip_prefix('#')
            .filter(|digits| digits.len() == 6 && digits.bytes().all(|b| b.is_ascii_hexdigit()))
            .and_then(|digits| u32::from_str_radix(digits, 16).ok())
            .map(|n| Self((n >> 16) as u8, (n >> 8) as u8, n as u8))
            .ok_or_else(|| Error::new(format!("{} is not a colour like #ff8800", quote(text))))
    }
}

/// The colour of a cell's text or background.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Color {
    /// The terminal's own foreground or background.
    #[default]
    Default,
    /// One of the palette's 256. The first 16 have names (`red`, `bright-red`); the others are
    /// written `color-208`.
    Indexed(u8),
    /// A true colour.
    Rgb(Rgb),
}

#[rustfmt::skip]
const COLOR_NAMES: [&str; 16] = [
    "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
    "bright-black", "bright-red", "bright-green", "bright-yellow",
    "bright-blue", "bright-magenta", "bright-cyan", "bright-white",
];

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Default => f.write_str("default"),
            Self::Indexed(index @ 0..16) => f.write_str(COLOR_NAMES[usize::from(index)]),
            Self::Indexed(index) => write!(f, "color-{index}"),
            Self::Rgb(rgb) => rgb.fmt(f),
        }
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.starts_with('#') {
            return text.parse().map(Self::Rgb);
        }
        let lower = text.to_ascii_lowercase();
        let named = COLOR_NAMES.iter().position(|name| *name == lower).map(|index| index as u8);
        let index = named.or_else(|| lower.strip_prefix("color-")?.parse().ok());
        let known = COLOR_NAMES.into_iter().chain(ATTRIBUTES.map(|(name, _)| name));
        index.map(Self::Indexed).ok_or_else(|| unknown("style", text, known))
    }
}

/// A way of drawing text, other than its colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attribute {
    /// `bold`
    Bold,
    /// `dim`
    Dim,
    /// `italic`
    Italic,
    /// `underline`, of any shape
    Underline,
    /// `blink`
    Blink,
    /// `inverse`
    Inverse,
    /// `concealed`
    Concealed,
    /// `strike`
    Strike,
}

const ATTRIBUTES: [(&str, Attribute); 8] = [
    ("bold", Attribute::Bold),
    ("dim", Attribute::Dim),
    ("italic", Attribute::Italic),
    ("underline", Attribute::Underline),
    ("blink", Attribute::Blink),
    ("inverse", Attribute::Inverse),
    ("concealed", Attribute::Concealed),
    ("strike", Attribute::Strike),
];

/// Colours and attributes, written as words: `cyan on-blue bold`.
///
/// ```
/// use ttyproof_vterm::{Attribute, Color, Style};
///
/// let style: Style = "bold red on-#102030".parse()?;
/// assert!(style.has(Attribute::Bold));
/// assert_eq!(style.foreground(), Color::Indexed(1));
/// assert!(style.includes("red".parse()?));
/// # Ok::<(), ttyproof_vterm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub(crate) foreground: Color,
    pub(crate) background: Color,
    attributes: u8,
}

impl Style {
    /// No colours and no attributes.
    pub const PLAIN: Self =
        Self { foreground: Color::Default, background: Color::Default, attributes: 0 };

    /// The colour of the text.
    pub fn foreground(self) -> Color {
        self.foreground
    }

    /// The colour behind the text.
    pub fn background(self) -> Color {
        self.background
    }

    /// Whether the attribute is on.
    pub fn has(self, attribute: Attribute) -> bool {
        self.attributes & (1 << attribute as u8) != 0
    }

    /// Whether this style has all that `wanted` names, and perhaps more.
    pub fn includes(self, wanted: Self) -> bool {
        let agrees = |own, wanted| wanted == Color::Default || own == wanted;
        agrees(self.foreground, wanted.foreground)
            && agrees(self.background, wanted.background)
            && self.attributes & wanted.attributes == wanted.attributes
    }

    pub(crate) fn set(&mut self, attribute: Attribute, on: bool) {
        self.attributes &= !(1 << attribute as u8);
        self.attributes |= u8::from(on) << attribute as u8;
    }

    /// Whether a space in this style looks different from an empty cell.
    pub(crate) fn shows_on_blank(self) -> bool {
        self.background != Color::Default
            || [Attribute::Underline, Attribute::Inverse, Attribute::Strike]
                .iter()
                .any(|a| self.has(*a))
    }

    pub(crate) fn add_word(&mut self, word: &str) -> Result<(), Error> {
        if let Ok(attribute) = lookup("style", word, &ATTRIBUTES) {
            self.set(attribute, true);
        } else if word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("on-")) {
            self.background = word[3..].parse().map_err(|error: Error| error.shifted(3))?;
        } else {
            self.foreground = word.parse()?;
        }
        Ok(())
    }

    /// The parameters of the SGR sequence that selects this style from any other.
    #[doc(hidden)]
    pub fn sgr(self) -> String {
        let mut codes = String::from("0");
        for ((_, attribute), code) in ATTRIBUTES.into_iter().zip([1, 2, 3, 4, 5, 7, 8, 9]) {
            if self.has(attribute) {
                codes += &format!(";{code}");
            }
        }
        for (color, base) in [(self.foreground, 30), (self.background, 40)] {
            codes += &match color {
                Color::Default => continue,
                Color::Indexed(index @ 0..8) => format!(";{}", base + index),
                Color::Indexed(index @ 8..16) => format!(";{}", base + 52 + index),
                Color::Indexed(index) => format!(";{};5;{index}", base + 8),
                Color::Rgb(Rgb(r, g, b)) => format!(";{};2;{r};{g};{b}", base + 8),
            };
        }
        codes
    }
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colors = [("", self.foreground), ("on-", self.background)]
            .into_iter()
            .filter(|(_, color)| *color != Color::Default)
            .map(|(prefix, color)| format!("{prefix}{color}"));
        let attributes =
            ATTRIBUTES.iter().filter(|(_, a)| self.has(*a)).map(|(name, _)| name.to_string());
        f.write_str(&colors.chain(attributes).collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Style {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut style = Self::PLAIN;
        let mut scanner = Scanner::new(text);
        while !scanner.rest().is_empty() {
            scanner.word("a style", |word| style.add_word(word))?;
        }
        Ok(style)
    }
}
