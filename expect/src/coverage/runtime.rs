//! The runtimes that keep counters in memory until the program ends.

use std::fmt;
use std::path::Path;

use super::elf::Elf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Runtime {
    Llvm,
    Gcov,
    Go,
    Node,
    Python,
}

impl Runtime {
    /// The one in this executable, by its sections and symbols.
    pub(crate) fn of(executable: &Path) -> Option<Self> {
        let elf = Elf::open(executable)?;
        Some(match () {
            () if elf.has_section("__llvm_prf_cnts") => Self::Llvm,
            () if elf.mentions(".go.buildinfo", "-cover=true") => Self::Go,
            () if elf.mentions(".dynstr", "_ZN4node5Start") => Self::Node,
            () if elf.mentions(".dynstr", "Py_BytesMain") => Self::Python,
            () if elf.mentions(".strtab", "_gcov_init\0") => Self::Gcov,
            () => return None,
        })
    }

    /// Whether the program counts in any case. Otherwise a variable switches that on.
    pub(super) fn is_compiled_in(self) -> bool {
        matches!(self, Self::Llvm | Self::Gcov | Self::Go)
    }

    /// What makes it write, other than a normal exit.
    pub(crate) fn remedy(self) -> &'static str {
        match self {
            Self::Llvm => "use LLVM's continuous mode",
            Self::Gcov => "call `exit` on SIGTERM",
            Self::Go => "set GOCOVERDIR, and call `os.Exit` on SIGTERM",
            Self::Node => "call `process.exit` on SIGTERM",
            Self::Python => "set `sigterm = true` for coverage.py",
        }
    }

    /// What gives its counters a directory of their own.
    pub(crate) fn folder_setting(self) -> &'static str {
        match self {
            Self::Llvm => "LLVM_PROFILE_FILE",
            Self::Gcov => "GCOV_PREFIX",
            Self::Go => "GOCOVERDIR",
            Self::Node => "NODE_V8_COVERAGE",
            Self::Python => "COVERAGE_FILE",
        }
    }
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["LLVM", "gcov", "Go", "V8", "coverage.py"][*self as usize])
    }
}
