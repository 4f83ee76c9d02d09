//! Finding the package's binaries, also when the tests were built somewhere else.

use std::env;
use std::path::PathBuf;

/// A [`Command`](crate::Command) for one of your package's binaries, in an integration test.
///
/// It also finds the binary when the test runs from a nextest archive.
///
/// ```text
/// let mut app = ttyproof::bin!("survey").size(60, 12).spawn()?;
/// ```
#[macro_export]
macro_rules! bin {
    ($name:literal $(,)?) => {
        $crate::Command::new($crate::__private::find_binary(
            $name,
            ::core::env!(
                ::core::concat!("CARGO_BIN_EXE_", $name),
                "this package has no binary of that name, or this file is not in its `tests` directory"
            ),
        ))
    };
}

/// How the test runners pass on a binary's path, the most recent word first.
pub(crate) const VARIABLE_PREFIXES: [&str; 2] = ["NEXTEST_BIN_EXE_", "CARGO_BIN_EXE_"];

/// `built_at` is where the binary was when the test was compiled.
pub fn find_binary(name: &str, built_at: &str) -> PathBuf {
    let names = [name.to_owned(), name.replace('-', "_")];
    let told = VARIABLE_PREFIXES.iter().flat_map(|prefix| {
        names.iter().filter_map(move |name| env::var_os(format!("{prefix}{name}")))
    });
    let mut candidates = told
        .map(PathBuf::from)
        .chain([built_at.into()])
        .chain(profile_folder().map(|folder| folder.join(name)));
    candidates.find(|path| path.is_file()).unwrap_or_else(|| built_at.into())
}

/// `target/debug`, for a test in `target/debug/deps`.
pub(crate) fn profile_folder() -> Option<PathBuf> {
    Some(
        env::current_exe()
            .ok()?
            .parent()
            .filter(|folder| folder.ends_with("deps"))?
            .parent()?
            .to_owned(),
    )
}

/// The package's directory as it is now, which nextest may have remapped.
pub(crate) fn package_folder(built_in: &str) -> PathBuf {
    env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| built_in.into(), PathBuf::from)
}
