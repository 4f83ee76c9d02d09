//! The shim: the shell script that stands in for a program. It needs nothing of its environment
//! but `PATH`, and starts no other process, so a wait sees it as any other child.

use std::ffi::{OsStr, OsString};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::rule::Stub;

const BODY: &str = include_str!("shim.sh");

/// The arguments that a call has to start with, and the file with its [`answer`].
pub(super) type Case = (Vec<OsString>, PathBuf);

/// `marker` is the name of an environment variable that no other shim uses. A later case comes
/// first.
pub(super) fn script(
    program: &OsStr,
    cases: &[Case],
    (folder, log): (&Path, &Path),
    marker: &str,
) -> Vec<u8> {
    let mut tests = Vec::new();
    for (arguments, answer) in cases.iter().rev() {
        tests.extend(format!("[ $# -ge {} ]", arguments.len()).bytes());
        for (number, argument) in (1..).zip(arguments) {
            tests.extend(format!(" && [ \"x${{{number}}}\" = x").bytes());
            tests.extend(quoted(argument).into_iter().chain(*b" ]"));
        }
        tests.extend([b" && . ", &*quoted(answer.as_os_str()), b"\n"].concat());
    }
    // Odd parts are names. No value is searched for one.
    let fill = |(index, part): (usize, &str)| match part {
        _ if index % 2 == 0 => part.as_bytes().to_vec(),
        "program" => quoted(program),
        "folder" => quoted(folder.as_os_str()),
        "log" => quoted(log.as_os_str()),
        "marker" => marker.as_bytes().to_vec(),
        _ => tests.clone(),
    };
    BODY.split("@@").enumerate().flat_map(fill).collect()
}

/// Commands that give the stub's answer and exit. Only a call that they answer has to read them.
pub(super) fn answer(stub: &Stub) -> String {
    let mut text = String::from(if stub.reads_stdin { "command -p cat >/dev/null\n" } else { "" });
    text += "printf '";
    for &byte in &stub.output {
        match byte {
            b' '..=b'~' if !br"%'-\".contains(&byte) => text.push(byte.into()),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text + &format!("'\nexit {}\n", stub.exit)
}

fn quoted(word: &OsStr) -> Vec<u8> {
    let parts: Vec<_> = word.as_encoded_bytes().split(|it| *it == b'\'').collect();
    [b"'", &*parts.join(&br"'\''"[..]), b"'"].concat()
}
