//! Any bytes as a script: an error that prints, or a tree that prints and parses back.
#![no_main]

use std::path::Path;

use ttyproof_script::{ScriptFile, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = Path::new("fuzz.proof");
    match Source::decode(path, bytes).and_then(|source| ScriptFile::parse(path, source)) {
        Ok(file) => {
            let printed = file.script.to_string();
            let again = ScriptFile::parse(path, printed.clone().into()).unwrap();
            assert_eq!(again.script.to_string(), printed);
        }
        Err(error) => drop(error.to_string()),
    }
});
