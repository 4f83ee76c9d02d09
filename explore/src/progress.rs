//! Where the fuzzer tells how it is getting on.

/// Takes the fuzzer's output.
pub trait Progress: Sync {
    /// A status line, which replaces the one before. It need not be made or shown.
    fn show(&self, line: &dyn Fn() -> String);

    /// Lines that stay.
    fn say(&self, lines: &str);
}
