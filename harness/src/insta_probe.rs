//! Asks insta what it has no getter for.
//!
//! An assertion is begun, and its comparator unwinds with the snapshot that it was given. That is
//! before insta prints or writes anything, whatever it has been told to update.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

use insta::{Comparator, Settings, Snapshot};

/// The text after the filters in force. `assert_inline` is insta's macro, expanded in the test.
pub fn filtered(text: String, assert_inline: fn(&str)) -> String {
    inline(&text, assert_inline).map_or(text, |it| it.text)
}

/// Inside `allow_duplicates!`, the name that every unnamed snapshot of the test gets. It shows in
/// that insta does not number two in a row.
pub(crate) fn repeated_name(assert_inline: fn(&str), assert_unnamed: impl Fn()) -> Option<String> {
    static PROBES: AtomicU64 = AtomicU64::new(0);
    let mut settings = Settings::clone_current();
    settings.remove_snapshot_suffix();
    let name = settings.bind(|| inline("", assert_inline))?.name;

    // A suffix has its own numbering, and a comparator is called only if there is a file.
    let suffix = format!("probe{}", PROBES.fetch_add(1, Ordering::Relaxed));
    let (folder, first) = (tempfile::tempdir().ok()?, format!("{name}@{suffix}"));
    for ending in [".snap", "-2.snap"] {
        fs::write(folder.path().join(format!("{first}{ending}")), "---\nsource: x\n---\n").ok()?;
    }
    settings.set_snapshot_suffix(suffix);
    settings.set_snapshot_path(folder.path());
    settings.set_prepend_module_to_snapshot(false);
    let second =
        settings.bind(|| intercept(&assert_unnamed).and_then(|_| intercept(&assert_unnamed)))?;
    (second.name == first).then_some(name)
}

/// A block of duplicates of its own keeps the assertion out of the test's numbering and block.
fn inline(text: &str, assert_inline: fn(&str)) -> Option<Asserted> {
    intercept(|| insta::allow_duplicates!(assert_inline(text)))
}

struct Asserted {
    name: String,
    text: String,
}

fn intercept(assert: impl FnOnce()) -> Option<Asserted> {
    if cfg!(panic = "abort") {
        return None;
    }
    let mut settings = Settings::clone_current();
    settings.set_comparator(Box::new(Interceptor));
    let payload = settings.bind(|| catch_unwind(AssertUnwindSafe(assert))).err()?;
    Some(*payload.downcast().unwrap_or_else(|other| resume_unwind(other)))
}

struct Interceptor;

impl Comparator for Interceptor {
    fn matches(&self, _: &Snapshot, test: &Snapshot) -> bool {
        resume_unwind(Box::new(Asserted {
            name: test.snapshot_name().unwrap_or_default().to_owned(),
            text: test.as_text().map(ToString::to_string).unwrap_or_default(),
        }))
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(Self)
    }
}
