//! Standard streams that are files.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::folders::Folders;
use crate::sys::files::{identity, open_at_once, set_blocking};

/// Input, output and error.
#[derive(Clone, Debug, Default)]
pub(super) struct Streams(pub(super) [Option<PathBuf>; 3]);

impl Streams {
    pub(super) fn redirect(&self, command: &mut Command, folders: &Folders) -> Result<(), String> {
        let open = |index: usize| {
            let Some(path) = &self.0[index] else { return Ok(None) };
            let name = ["stdin", "stdout", "stderr"][index];
            let why = |error| format!("its {name} `{}` cannot be opened: {error}", path.display());
            open(&folders.resolve(path), index > 0).map(Some).map_err(why)
        };
        let [input, output, mut error] = [open(0)?, open(1)?, open(2)?];
        // Output is emptied last, so that a mistake loses nothing.
        for written in [&output, &error].into_iter().flatten().filter(|it| identity(it).is_some()) {
            if input.as_ref().and_then(identity) == identity(written) {
                return Err("its output would empty the file that is its stdin".to_owned());
            }
        }
        for written in [&output, &error].into_iter().flatten().filter(|it| identity(it).is_some()) {
            written.set_len(0).map_err(|error| error.to_string())?;
        }
        // Two descriptions of one file would write over each other.
        if let (Some(output), Some(error)) = (&output, &mut error)
            && identity(output).is_some_and(|it| Some(it) == identity(error))
        {
            *error = output.try_clone().map_err(|error| error.to_string())?;
        }
        input.into_iter().for_each(|file| _ = command.stdin(file));
        output.into_iter().for_each(|file| _ = command.stdout(file));
        error.into_iter().for_each(|file| _ = command.stderr(file));
        Ok(())
    }
}

/// It does not wait for the other end of a pipe.
fn open(path: &Path, writes: bool) -> io::Result<File> {
    if path == Path::new("/dev/tty") {
        return Err(io::Error::other(
            "that is the terminal, and the stream is already connected to it by default",
        ));
    }
    let mut options = File::options();
    options.read(!writes).write(writes).create(writes);
    let file = open_at_once(&mut options, path)?;
    if file.metadata()?.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    set_blocking(&file, true)?;
    Ok(file)
}
