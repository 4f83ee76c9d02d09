//! Values that several subcommands take.

use std::path::Path;

pub(crate) use ttyproof_script::flags::{time, variable};

/// A `PATH` argument.
pub(crate) struct Target<'a> {
    pub(crate) path: &'a Path,
    /// With its brackets.
    pub(crate) variant: Option<&'a str>,
}

impl<'a> Target<'a> {
    /// Both a file's name and a value can have brackets, so the files that exist decide.
    pub(crate) fn of(argument: &'a Path) -> Self {
        let bytes = argument.as_os_str().as_encoded_bytes();
        let split_at = |at| {
            let (path, variant) = bytes.split_at(at);
            let (path, variant) = (crate::sys::files::path_of(path), str::from_utf8(variant));
            (path.is_file() && !argument.exists())
                .then_some(Self { path, variant: Some(variant.ok()?) })
        };
        let mut brackets = (0..bytes.len()).rev().filter(|at| bytes[*at] == b'[');
        brackets.find_map(split_at).unwrap_or(Self { path: argument, variant: None })
    }
}
