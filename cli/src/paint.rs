//! Colours for what the command prints.

pub(crate) const BOLD: &str = "1";
pub(crate) const DIM: &str = "2";
pub(crate) const RED: &str = "31";
pub(crate) const GREEN: &str = "32";
pub(crate) const YELLOW: &str = "33";

/// Leaves text as it is unless it has colours.
#[derive(Clone, Copy)]
pub(crate) struct Painter {
    has_color: bool,
}

impl Painter {
    pub(crate) fn new(is_terminal: bool) -> Self {
        Self {
            has_color: is_terminal
                && crate::sys::streams::enable_escapes()
                && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty()),
        }
    }

    /// `style` has the parameters of an SGR sequence.
    pub(crate) fn paint(self, style: &str, text: &str) -> String {
        if self.has_color { format!("\x1b[{style}m{text}\x1b[m") } else { text.to_owned() }
    }

    /// Colours the lines that a diff in this text removes and adds. The result has no last line end.
    pub(crate) fn diff(self, text: &str) -> String {
        let line = |line: &str| match line.chars().next() {
            Some('-') => self.paint(RED, line),
            Some('+') => self.paint(GREEN, line),
            _ => line.to_owned(),
        };
        text.lines().map(line).collect::<Vec<_>>().join("\n")
    }
}
