//! Finding the folder and the program, and saying what is wrong with them.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::sys::files::is_executable;

pub(super) const DEFAULT_PATH: &str = "/usr/local/bin:/usr/bin:/bin";

pub(super) fn folder(base: Option<&Path>, chosen: Option<&Path>) -> Result<PathBuf, String> {
    let folder = base.unwrap_or(Path::new(".")).join(chosen.unwrap_or(Path::new("")));
    let shown = chosen.unwrap_or(&folder).display();
    match folder.canonicalize() {
        Ok(folder) if folder.is_dir() => Ok(folder),
        Ok(_) => Err(format!("its folder `{shown}` is a file")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(format!("its folder `{shown}` does not exist"))
        }
        Err(error) => Err(format!("its folder `{shown}` cannot be entered: {error}")),
    }
}

/// A name with a `/` counts from the folder; any other is looked up in the program's `PATH`.
pub(super) fn program(
    name: &OsStr,
    folder: &Path,
    search_path: Option<&OsString>,
) -> Result<PathBuf, String> {
    let search_path = search_path.map_or(OsStr::new(DEFAULT_PATH), |path| path);
    if let Some(path) = candidates(name, folder, search_path).find(|path| is_executable(path)) {
        return Ok(path);
    }
    let is_path = is_path(name);
    Err(match candidates(name, folder, search_path).find(|path| path.is_file()) {
        Some(path) => {
            format!("`{}` is not executable (permission denied); try `chmod +x`", path.display())
        }
        None if is_path && folder.join(name).is_dir() => "it is a folder".to_owned(),
        None if folder.join(name).is_file() => {
            format!("it is not found in PATH; did you mean `./{}`?", name.display())
        }
        None if is_command_line(name, folder, search_path) => {
            "this is a whole command line, and no shell splits it: give the program and each \
             argument apart, with `.args([…])` in Rust and without the quotes in a script"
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

fn is_path(name: &OsStr) -> bool {
    name.as_encoded_bytes().contains(&b'/')
}

fn candidates(name: &OsStr, folder: &Path, search_path: &OsStr) -> impl Iterator<Item = PathBuf> {
    let search_path = if is_path(name) { OsStr::new("") } else { search_path };
    std::env::split_paths(search_path).map(move |entry| folder.join(entry).join(name))
}

/// Whether the first of several words is a program, and no part of a folder's name.
fn is_command_line(name: &OsStr, folder: &Path, search_path: &OsStr) -> bool {
    let line = name.to_string_lossy();
    let Some((first, _)) = line.trim().split_once(char::is_whitespace) else { return false };
    let mut with_blanks =
        Path::new(name).ancestors().filter(|it| it.as_os_str().len() > first.len());
    candidates(first.as_ref(), folder, search_path).any(|path| is_executable(&path))
        && !with_blanks.any(|it| folder.join(it).is_dir())
}

/// The kernel says "no such file" of a program that exists when its interpreter does not.
pub(super) fn explain(program: &Path, error: &io::Error) -> String {
    let mut start = Vec::new();
    let _ = File::open(program).and_then(|file| file.take(256).read_to_end(&mut start));
    let start = String::from_utf8_lossy(&start);
    let interpreter = start
        .strip_prefix("#!")
        .and_then(|line| line.trim_start_matches(' ').split([' ', '\n']).next());
    match (error.kind(), interpreter) {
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
