//! The text of `--help`. Each command has a file here, whose first line is its summary.

/// Gives a command the summary and the long description from its file.
pub(crate) trait Describe {
    fn described(self, text: &'static str) -> Self;
}

impl Describe for clap::Command {
    fn described(self, text: &'static str) -> Self {
        self.about(text.lines().next().unwrap_or_default()).long_about(text.trim_end())
    }
}
