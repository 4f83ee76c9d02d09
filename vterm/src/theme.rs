use crate::Rgb;

/// The colours that the terminal reports to a program that asks, which is how programs choose
/// between a light and a dark look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theme {
    /// The default colour of text.
    pub foreground: Rgb,
    /// The default colour behind text.
    pub background: Rgb,
}

impl Theme {
    /// Light grey on black: the default.
    pub const DARK: Self = Self::new(Rgb(229, 229, 229), Rgb(0, 0, 0));
    /// Black on white.
    pub const LIGHT: Self = Self::new(Rgb(0, 0, 0), Rgb(255, 255, 255));

    /// A theme of your own.
    pub const fn new(foreground: Rgb, background: Rgb) -> Self {
        Self { foreground, background }
    }

    /// Whether the background is nearer to black than to white.
    pub fn is_dark(self) -> bool {
        let Rgb(r, g, b) = self.background;
        299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b) < 128_000
    }

    /// An entry of xterm's 256-colour palette.
    pub fn palette(index: u8) -> Rgb {
        let bits = |on: u8| Rgb((index & 1) * on, (index >> 1 & 1) * on, (index >> 2 & 1) * on);
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        match index {
            4 => Rgb(0, 0, 238),
            7 => bits(229),
            8 => Rgb(127, 127, 127),
            12 => Rgb(92, 92, 255),
            0..8 => bits(205),
            9..16 => bits(255),
            16..232 => {
                Rgb(level((index - 16) / 36), level((index - 16) / 6 % 6), level((index - 16) % 6))
            }
            232.. => {
                let grey = 8 + 10 * (index - 232);
                Rgb(grey, grey, grey)
            }
        }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::DARK
    }
}
