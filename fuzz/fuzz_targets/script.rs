//! Any bytes as a script: an error that prints, or a tree that prints and parses back. Its
//! validation gives an error that prints, or a plan.
#![no_main]

use std::path::Path;

use ttyproof_script::{Document, ScriptError, ScriptFile, Source};

fn try_it(bytes: &[u8]) -> Result<(), ScriptError> {
    let path = Path::new("fuzz.proof");
    let document = Document::parse(path, Source::decode(path, bytes)?)?;
    let printed = document.script.to_string();
    let again = Document::parse(path, printed.clone().into()).unwrap();
    assert_eq!(again.script.to_string(), printed);

    let file = ScriptFile::parse(path, document.source)?;
    assert!(file.variants().iter().take(3).all(|variant| !file.plan(variant).is_empty()));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(try_it(bytes).map_err(|error| error.to_string())));
