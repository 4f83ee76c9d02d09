//! The script language.

mod clock;
mod effects;
mod errors;
mod file_steps;
mod files;
mod flow;
mod masks;
mod parts;
mod project;
mod rest;
mod round_trip;
mod scopes;
mod update;
mod variables;
mod variants;

use std::path::Path;

use ttyproof_script::{ScriptError, ScriptFile, Source, Statement};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Vec<Statement>, ScriptError> {
    let path = Path::new("test.proof");
    let file = ScriptFile::parse(path, Source::decode(path, bytes.as_ref())?)?;
    Ok(file.script.statements().cloned().collect())
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
