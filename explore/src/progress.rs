//! Where the fuzzer reports its progress.

/// Takes the fuzzer's output.
pub trait Progress: Sync {
    /// A status line, which replaces the one before. It need not be made or shown.
    fn show(&self, line: &dyn Fn() -> String);

    /// Lines that stay.
    fn say(&self, lines: &str);
}
