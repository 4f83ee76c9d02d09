//! One stub: the calls that it takes, and its answer.

use std::ffi::{OsStr, OsString};

/// The longest name of a file, in bytes.
const MAX_NAME: usize = 255;
const MAX_OUTPUT: usize = 16 << 20;

/// What a fake program answers to the calls that start with certain arguments.
#[derive(Clone, Debug)]
pub struct Stub {
    pub(super) words: Vec<OsString>,
    pub(super) output: Vec<u8>,
    pub(super) exit: u8,
    pub(super) reads_stdin: bool,
}

impl Stub {
    /// For a program's name, and the arguments that a call has to start with. It prints nothing,
    /// and exits with 0.
    pub fn new(words: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        Self { words: owned(words), output: Vec::new(), exit: 0, reads_stdin: false }
    }

    /// Writes exactly this to standard output: 16 MiB at most.
    #[must_use]
    pub fn prints(self, output: impl AsRef<[u8]>) -> Self {
        Self { output: output.as_ref().to_vec(), ..self }
    }

    /// Exits with this code.
    #[must_use]
    pub fn exit(self, code: u8) -> Self {
        Self { exit: code, ..self }
    }

    /// Reads standard input to its end first, so that a program which pipes text to it gets no
    /// broken pipe.
    #[must_use]
    pub fn reads_stdin(self) -> Self {
        Self { reads_stdin: true, ..self }
    }

    /// Its program and its arguments, or the mistake in it.
    pub(super) fn checked(&self) -> Result<(&OsString, &[OsString]), String> {
        if self.output.len() > MAX_OUTPUT {
            return Err(format!("a stub can print {} MiB at most", MAX_OUTPUT >> 20));
        }
        split(&self.words)
    }
}

pub(super) fn owned(words: impl IntoIterator<Item: AsRef<OsStr>>) -> Vec<OsString> {
    words.into_iter().map(|it| it.as_ref().to_owned()).collect()
}

/// The program and the arguments among these words.
pub(super) fn split(words: &[OsString]) -> Result<(&OsString, &[OsString]), String> {
    let (program, arguments) = words.split_first().ok_or("expected the name of a program")?;
    if words.iter().any(|it| it.as_encoded_bytes().contains(&0)) {
        return Err("an argument cannot contain a NUL".into());
    }
    check_name(program).map(|()| (program, arguments))
}

/// Says why no program of this name can be stubbed.
pub fn check_name(program: &OsStr) -> Result<(), String> {
    let why = match program.as_encoded_bytes() {
        b"" | b"." | b".." => "expected the name of a program",
        name if name.iter().any(u8::is_ascii_whitespace) => {
            "a program's name cannot contain spaces: give the program and each argument separately"
        }
        name if name.contains(&b'/') => {
            "a stub is found through PATH, so it takes a program's bare name, with no `/`"
        }
        name if name.len() > MAX_NAME => "a program's name can have 255 bytes at most",
        _ => return Ok(()),
    };
    Err(why.into())
}
