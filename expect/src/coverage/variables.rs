//! The environment variables of coverage tools, and where they send the counters.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::runtime::Runtime;

type Variables = BTreeMap<OsString, OsString>;

/// What a variable holds.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Folder,
    /// The start of the files' names, or a pattern for them.
    File,
    /// The path of a file of settings.
    Settings,
    /// coverage.py's settings themselves, as JSON in Base64.
    InlineSettings,
}

/// For each runtime, the first that tells of a directory counts.
const VARIABLES: [(&str, Runtime, Value); 8] = [
    ("LLVM_PROFILE_FILE", Runtime::Llvm, Value::File),
    ("GCOV_PREFIX", Runtime::Gcov, Value::Folder),
    ("GOCOVERDIR", Runtime::Go, Value::Folder),
    ("NODE_V8_COVERAGE", Runtime::Node, Value::Folder),
    ("COVERAGE_PROCESS_CONFIG", Runtime::Python, Value::InlineSettings),
    ("COV_CORE_DATAFILE", Runtime::Python, Value::File),
    ("COVERAGE_FILE", Runtime::Python, Value::File),
    ("COVERAGE_PROCESS_START", Runtime::Python, Value::Settings),
];

/// Makes inherited paths absolute. They count from our directory, and the program has another.
pub(crate) fn anchor_paths(env: &mut Variables) {
    for (name, ..) in VARIABLES.iter().filter(|it| it.2 != Value::InlineSettings) {
        if let Some(value) = env.get_mut(OsStr::new(name))
            && let Ok(path) = std::path::absolute(&value)
        {
            *value = path.into();
        }
    }
}

/// How one program is measured.
#[derive(Debug)]
pub(crate) struct Coverage {
    /// The user has asked for it, perhaps for a tool that we do not know.
    pub(crate) is_explicit: bool,
    pub(crate) is_confined: bool,
    pub(crate) is_sandboxed: bool,
    /// Of the program's first process.
    pub(crate) executable: Option<PathBuf>,
    /// The runtimes whose variables are set, and the directory of each if that is known.
    outputs: Vec<(Runtime, Option<PathBuf>)>,
    /// LLVM's pattern of names has the process's id.
    llvm_names_process: bool,
    /// It asks for the continuous mode, which a program may not have been built for.
    pub(crate) llvm_is_continuous: bool,
}

impl Coverage {
    /// `None` if it is off. With no `choice`, it is on where a tool's variable is set.
    pub(crate) fn of(choice: Option<bool>, env: &Variables, folder: &Path) -> Option<Self> {
        let (mut outputs, mut llvm_names_process) = (Vec::new(), false);
        for (name, runtime, kind) in VARIABLES {
            let Some(value) = env.get(OsStr::new(name)).filter(|it| !it.is_empty()) else {
                continue;
            };
            let file = match kind {
                Value::Folder => Some(folder.join(value).join("any")),
                Value::File => Some(folder.join(value)),
                Value::InlineSettings => data_file(value),
                Value::Settings => None,
            };
            let output = file.as_deref().and_then(Path::parent);
            let is_pattern = |it: &&Path| runtime == Runtime::Llvm && has(it.as_os_str(), "%");
            let fixed = output.and_then(|it| it.ancestors().find(|it| !is_pattern(it)));
            llvm_names_process |= runtime == Runtime::Llvm && fixed == output && has(value, "%p");
            outputs.push((runtime, fixed.map(Path::to_owned)));
        }
        choice.unwrap_or(!outputs.is_empty()).then(|| Self {
            is_explicit: choice.is_some(),
            is_confined: false,
            is_sandboxed: false,
            executable: None,
            outputs,
            llvm_names_process,
            llvm_is_continuous: env.get(OsStr::new(VARIABLES[0].0)).is_some_and(|it| has(it, "%c")),
        })
    }

    /// Whether programs of this runtime count lines, if they can.
    pub(crate) fn measures(&self, runtime: Runtime) -> bool {
        runtime.is_compiled_in() || self.outputs.iter().any(|it| it.0 == runtime)
    }

    fn folder(&self, runtime: Runtime) -> Option<&Path> {
        self.outputs.iter().filter(|it| it.0 == runtime).find_map(|it| it.1.as_deref())
    }

    /// Makes the tools' directories, and gives those that may be opened to a confined program.
    pub(crate) fn prepare_folders(&self) -> Vec<PathBuf> {
        let folders = self.outputs.iter().filter_map(|it| self.folder(it.0));
        let made = folders.filter(|it| std::fs::create_dir_all(it).is_ok());
        made.filter(|it| is_dedicated(it)).map(Path::to_owned).collect()
    }

    /// Whether confinement keeps this runtime from writing, or it writes into a sandbox by default.
    pub(crate) fn is_blocked(&self, runtime: Runtime) -> bool {
        let folder = self.folder(runtime);
        self.is_confined && !folder.is_some_and(is_dedicated)
            || self.is_sandboxed && runtime == Runtime::Llvm && folder.is_none()
    }

    /// Whether the process has left a file of counters. `None` if the files do not tell.
    pub(crate) fn has_file_of(&self, runtime: Runtime, process: u32) -> Option<bool> {
        match runtime {
            Runtime::Gcov => return None,
            Runtime::Llvm if !self.llvm_names_process => return None,
            Runtime::Go if self.folder(runtime).is_none() => return Some(false),
            Runtime::Python if self.outputs.contains(&(runtime, None)) => return None,
            _ => {}
        }
        let id = process.to_string();
        let is_its = |entry: std::fs::DirEntry| {
            let name = entry.file_name().to_string_lossy().into_owned();
            name.split(|c: char| !c.is_ascii_digit()).any(|number| number == id)
                && entry.metadata().is_ok_and(|it| it.len() > 0)
        };
        Some(self.folder(runtime)?.read_dir().is_ok_and(|all| all.flatten().any(is_its)))
    }
}

/// Opening a directory that holds the project, the home or all temporary files would undo `confine`.
fn is_dedicated(folder: &Path) -> bool {
    let guarded = [std::env::current_dir().ok(), std::env::home_dir(), Some(std::env::temp_dir())];
    let mut guarded = guarded.into_iter().flatten().filter_map(|it| it.canonicalize().ok());
    folder.canonicalize().is_ok_and(|folder| !guarded.any(|it| it.starts_with(&folder)))
}

fn has(text: &OsStr, part: &str) -> bool {
    text.to_string_lossy().contains(part)
}

/// `None` for a path with escapes, which is rare enough to go unread.
fn data_file(settings: &OsStr) -> Option<PathBuf> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digit = |byte: &u8| DIGITS.iter().position(|it| it == byte).map(|it| it as u32);
    let digits: Vec<_> = settings.as_encoded_bytes().iter().filter_map(digit).collect();
    let bytes = digits.chunks_exact(4).flat_map(|four| {
        let [_, three @ ..] = four.iter().fold(0u32, |sum, it| sum << 6 | it).to_be_bytes();
        three
    });
    let json = String::from_utf8(bytes.collect()).ok()?;
    let (path, _) = json.split_once(r#""data_file": ""#)?.1.split_once('"')?;
    (!path.contains('\\')).then(|| path.into())
}
