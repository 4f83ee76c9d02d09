//! Any bytes as a script: an error that prints, or a tree that prints and parses back. Its
//! validation gives an error that prints, or a plan.
#![no_main]

use std::path::Path;

use ttyproof_script::{Assertion, Document, ScriptError, ScriptFile, Source, Statement};
use ttyproof_vterm::Scope;

/// Their words have many spellings and orders, so they are compared as values too.
fn scopes(document: &Document) -> impl Iterator<Item = &Scope> {
    document.script.statements().filter_map(|statement| match statement.innermost() {
        Statement::Assertion(Assertion::See(_, scope) | Assertion::SeeNo(_, scope)) => Some(scope),
        Statement::Screen(snapshot) => Some(&snapshot.scope),
        _ => None,
    })
}

fn try_it(bytes: &[u8]) -> Result<(), ScriptError> {
    let path = Path::new("fuzz.proof");
    let document = Document::parse(path, Source::decode(path, bytes)?)?;
    let printed = document.script.to_string();
    let again = Document::parse(path, printed.clone().into()).unwrap();
    assert_eq!(again.script.to_string(), printed);
    assert!(scopes(&again).eq(scopes(&document)));

    let file = ScriptFile::parse(path, document.source)?;
    assert!(file.variants().iter().take(3).all(|variant| !file.plan(variant).is_empty()));
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(try_it(bytes).map_err(|error| error.to_string())));
