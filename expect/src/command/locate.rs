//! Finding the directory and the program, and saying what is wrong with them.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::sys::files::{canonicalize, is_executable};
use crate::sys::launch::{DEFAULT_PATH, with_extensions};

type Environment = BTreeMap<OsString, OsString>;

pub(super) fn folder(base: Option<&Path>, chosen: Option<&Path>) -> Result<PathBuf, String> {
    let folder = base.unwrap_or(Path::new(".")).join(chosen.unwrap_or(Path::new("")));
    let shown = chosen.unwrap_or(&folder).display();
    match canonicalize(&folder) {
        Ok(folder) if folder.is_dir() => Ok(folder),
        Ok(_) => Err(format!("its folder `{shown}` is a file")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(format!("its folder `{shown}` does not exist"))
        }
        Err(error) => Err(format!("its folder `{shown}` cannot be entered: {error}")),
    }
}

/// A name with a `/` counts from the directory; any other is looked up in the program's `PATH`.
pub(super) fn program(name: &OsStr, folder: &Path, env: &Environment) -> Result<PathBuf, String> {
    let search_path = search_path(env);
    if let Some(path) = candidates(name, folder, env).find(|path| is_executable(path)) {
        return Ok(path);
    }
    let is_path = is_path(name);
    Err(match candidates(name, folder, env).find(|path| path.is_file()) {
        Some(path) => {
            format!("`{}` is not executable (permission denied); try `chmod +x`", path.display())
        }
        None if is_path && folder.join(name).is_dir() => "it is a folder".to_owned(),
        None if folder.join(name).is_file() => {
            format!("it is not found in PATH; did you mean `./{}`?", name.display())
        }
        None if is_command_line(name, folder, env) => {
            "this is a whole command line, and no shell splits it: give the program and each argument separately, with `.args([…])` in Rust and without the quotes in a script"
                .to_owned()
        }
        None if is_path => format!("there is no such file in `{}`", folder.display()),
        None if search_path.as_encoded_bytes().contains(&b'$') => {
            format!(
                "it is not found in PATH, which is `{}`: variables are not expanded",
                search_path.display()
            )
        }
        None => "it is not found in PATH".to_owned(),
    })
}

fn search_path(env: &Environment) -> &OsStr {
    env.get(OsStr::new("PATH")).map_or(OsStr::new(DEFAULT_PATH), |path| path)
}

pub(super) fn is_path(name: &OsStr) -> bool {
    name.as_encoded_bytes().iter().any(|it| std::path::is_separator((*it).into()))
}

fn candidates(name: &OsStr, folder: &Path, env: &Environment) -> impl Iterator<Item = PathBuf> {
    let entries: Vec<_> = match is_path(name) {
        true => vec![PathBuf::new()],
        false => std::env::split_paths(search_path(env)).collect(),
    };
    let paths = entries.into_iter().map(move |entry| folder.join(entry).join(name));
    paths.flat_map(|path| with_extensions(path, env.get(OsStr::new("PATHEXT"))))
}

/// Whether the first of several words is a program, and no part of a directory's name.
fn is_command_line(name: &OsStr, folder: &Path, env: &Environment) -> bool {
    let line = name.to_string_lossy();
    let Some((first, _)) = line.trim().split_once(char::is_whitespace) else { return false };
    let mut with_blanks =
        Path::new(name).ancestors().filter(|it| it.as_os_str().len() > first.len());
    candidates(first.as_ref(), folder, env).any(|path| is_executable(&path))
        && !with_blanks.any(|it| folder.join(it).is_dir())
}

/// What a script's first line names.
pub(super) fn interpreter(program: &Path) -> Option<String> {
    let mut start = Vec::new();
    let _ = File::open(program).and_then(|file| file.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    start
        .strip_prefix("#!")?
        .trim_start_matches([' ', '\t'])
        .split([' ', '\t', '\n'])
        .next()
        .map(Into::into)
}

/// The kernel says "no such file" of a program that exists when its interpreter does not.
pub(super) fn explain(program: &Path, error: &io::Error) -> String {
    match (error.kind(), interpreter(program)) {
        (io::ErrorKind::NotFound, Some(name)) if name.ends_with('\r') => {
            format!("its interpreter `{name}` does not exist: the file has CRLF line ends")
        }
        (io::ErrorKind::NotFound, Some(name)) => format!("its interpreter `{name}` does not exist"),
        (io::ErrorKind::NotFound, None) => {
            "its interpreter (the dynamic loader) does not exist".to_owned()
        }
        _ => error.to_string(),
    }
}
