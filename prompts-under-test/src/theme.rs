use anstyle::{AnsiColor, Style};

/// Icons and styles. The default is ASCII; change its fields, or start from [`Theme::unicode`].
///
/// ```
/// use ttyproof_prompts::anstyle::AnsiColor;
/// use ttyproof_prompts::{Console, Theme};
///
/// let mut theme = Theme::unicode();
/// theme.accent = AnsiColor::Magenta.on_default();
/// let console = Console::new().theme(theme);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theme {
    /// Before a question.
    pub asking_icon: &'static str,
    /// Before an answered question.
    pub answered_icon: &'static str,
    /// Before the reason that an answer is invalid.
    pub error_icon: &'static str,
    /// Before the highlighted item.
    pub pointer: &'static str,
    /// Before the first and the last row of a page, where the list goes on.
    pub more_icons: [&'static str; 2],
    /// Before an item that is not picked, and before one that is.
    pub boxes: [&'static str; 2],
    /// The track and the thumb of a scroll bar, each one column wide.
    pub scroll_bar: [&'static str; 2],
    /// Where text is cut off.
    pub ellipsis: &'static str,
    /// For each character of a password.
    pub mask: char,
    /// Of the icon before a question, and of picked boxes.
    pub icon: Style,
    /// Of a question.
    pub question: Style,
    /// Of answers and of the highlighted item.
    pub accent: Style,
    /// Of hints, defaults and descriptions.
    pub hint: Style,
    /// Of errors.
    pub error: Style,
    /// Of a drop-down's rows.
    pub menu: Style,
    /// Of its highlighted row.
    pub menu_selected: Style,
}

impl Theme {
    /// The default's colours, with Unicode icons.
    pub fn unicode() -> Self {
        Self {
            answered_icon: "✓",
            error_icon: "✗",
            pointer: "›",
            more_icons: ["↑", "↓"],
            boxes: ["○", "●"],
            scroll_bar: ["│", "█"],
            ellipsis: "…",
            mask: '•',
            ..Self::default()
        }
    }

    /// What `NO_COLOR` leaves: bold and dim stay.
    pub(crate) fn without_color(&self) -> Self {
        let mut theme = self.clone();
        let Self { icon, question, accent, hint, error, menu, menu_selected, .. } = &mut theme;
        for style in [icon, question, accent, hint, error, menu, menu_selected] {
            *style = Style::new().effects(style.get_effects());
        }
        theme.menu_selected = theme.menu_selected.invert();
        theme
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self {
            asking_icon: "?",
            answered_icon: "*",
            error_icon: "!",
            pointer: ">",
            more_icons: ["^", "v"],
            boxes: ["[ ]", "[x]"],
            scroll_bar: ["|", "#"],
            ellipsis: "...",
            mask: '*',
            icon: AnsiColor::Green.on_default().bold(),
            question: Style::new().bold(),
            accent: AnsiColor::Cyan.on_default(),
            hint: Style::new().dimmed(),
            error: AnsiColor::Red.on_default(),
            menu: AnsiColor::BrightWhite.on(AnsiColor::BrightBlack),
            menu_selected: AnsiColor::Black.on(AnsiColor::Cyan),
        }
    }
}
