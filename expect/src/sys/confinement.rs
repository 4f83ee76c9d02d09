//! How far a program is confined.

/// How the refusal ends on a kernel that can confine nothing but files.
pub const FILES_ALONE: &str =
    "`confine files` or `Command::confine_files` confines only writes to files";

/// The weaker comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confinement {
    Files,
    /// TCP and signals too.
    Full,
}
