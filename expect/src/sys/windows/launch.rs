//! How a program is named, found and started.
#![allow(unsafe_code)]

use std::ffi::{OsStr, OsString};
use std::io::{self, PipeReader, Read};
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::ptr::null_mut;

use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::events::Source;

pub(crate) const DEFAULT_PATH: &str = r"C:\Windows\System32;C:\Windows";
pub(crate) const NULL_DEVICE: &str = "NUL";
pub(crate) const HOME: &str = "USERPROFILE";
const DEFAULT_EXTENSIONS: &str = ".COM;.EXE;.BAT;.CMD";
/// What `cmd.exe` acts on. No quoting hides all of them from it.
const BATCH_SYNTAX: &[u8] = b"\"%&<>^|\r\n";

pub(crate) type Stream = OwnedHandle;

/// Letter case does not count in it.
pub(crate) fn variable_name(name: &OsStr) -> OsString {
    name.to_ascii_uppercase()
}

/// A name with no extension is no program, though npm leaves a shell script under it.
pub(crate) fn with_extensions(path: PathBuf, extensions: Option<&OsString>) -> Vec<PathBuf> {
    let extensions = extensions.and_then(|it| it.to_str()).unwrap_or(DEFAULT_EXTENSIONS);
    let extended = extensions.split(';').filter(|it| it.starts_with('.')).map(|extension| {
        let mut name = path.clone().into_os_string();
        name.push(extension.to_ascii_lowercase());
        PathBuf::from(name)
    });
    path.extension().map(|_| path.clone()).into_iter().chain(extended).collect()
}

/// A program always knows itself by its file.
pub(crate) fn set_name(_: &mut Command, _: &OsStr) {}

/// portable-pty quotes them by the rules of the C runtime, which `cmd.exe` does not follow.
pub(crate) fn words(
    _: Option<&OsStr>,
    file: PathBuf,
    arguments: &[OsString],
) -> Result<Vec<OsString>, String> {
    let is_batch = |it: &OsStr| it.eq_ignore_ascii_case("bat") || it.eq_ignore_ascii_case("cmd");
    let is_batch = file.extension().is_some_and(is_batch);
    let file = std::path::absolute(&file).unwrap_or(file);
    let own = [file.into_os_string()].into_iter().chain(arguments.iter().cloned());
    if !is_batch {
        return Ok(own.collect());
    }
    let has_syntax =
        |it: &OsString| it.as_encoded_bytes().iter().any(|it| BATCH_SYNTAX.contains(it));
    if let Some(word) = own.clone().find(has_syntax) {
        return Err(format!(
            "it is a batch file, and cmd.exe would take a part of `{}` for a command",
            word.display()
        ));
    }
    let root = std::env::var_os("SystemRoot").unwrap_or(r"C:\Windows".into());
    let shell = Path::new(&root).join(r"System32\cmd.exe").into_os_string();
    // After `call`, cmd.exe leaves the quotes of the first word alone.
    Ok([shell, "/d".into(), "/v:off".into(), "/c".into(), "call".into()]
        .into_iter()
        .chain(own)
        .collect())
}

/// ConPTY always does.
pub(crate) fn use_utf8(_: &dyn portable_pty::MasterPty) {}

pub(crate) struct OutputPipe(PipeReader);

impl OutputPipe {
    pub(crate) fn new() -> io::Result<(Self, Stream)> {
        io::pipe().map(|(reader, writer)| (Self(reader), writer.into()))
    }

    pub(crate) fn source(&self) -> Option<Source<'_>> {
        None
    }
}

impl Read for &OutputPipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (pipe, mut count) = (self.0.as_raw_handle(), 0);
        // SAFETY: the handle is open, and the one pointer is to a local.
        let is_open =
            unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut count, null_mut()) } != 0;
        match count {
            0 if is_open => Err(io::ErrorKind::WouldBlock.into()),
            0 => Ok(0),
            _ => (&self.0).read(buffer),
        }
    }
}
