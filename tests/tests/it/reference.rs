//! The manual's Rust reference keeps up with the API.

use std::fs;

use ttyproof::Regex;

/// The files that define methods of `Command` and `Session`, and the text after which they start.
const SOURCES: [(&str, &str); 7] = [
    ("expect/src/command/builder.rs", "impl Command"),
    ("expect/src/command/setup.rs", "macro_rules! terminal_settings"),
    ("expect/src/files.rs", "impl Command"),
    ("expect/src/session.rs", "impl Session"),
    ("expect/src/verbs/table.rs", "macro_rules! verbs"),
    ("expect/src/verbs/scoped_table.rs", "macro_rules! scoped_verbs"),
    ("mock/src/http/verbs.rs", "pub trait Http"),
];

#[test]
fn it_names_every_method_of_a_command_and_a_session() {
    let read = |path: &str| fs::read_to_string(format!("../{path}")).unwrap();
    let page = read("docs/reference/rust.md");
    // The tables of verbs have no `pub`, so a method there is known by its documentation.
    let method = Regex::new(r"(?:\bpub |///.*\n\s*)fn (\w+)\(.*").unwrap();
    let mut missing = Vec::new();
    for (path, start) in SOURCES {
        let source = read(path);
        let (_, code) = source.split_once(start).expect(path);
        let names: Vec<_> = (method.captures_iter(code))
            .filter(|it| it[0].starts_with("pub") || !it[0].ends_with('{'))
            .map(|it| it[1].to_owned())
            .collect();
        assert!(!names.is_empty(), "{path} has no methods");
        let is_named =
            |name: &str| ["`", ".", ":"].iter().any(|it| page.contains(&format!("{it}{name}(")));
        missing.extend(names.into_iter().filter(|name| !is_named(name)));
    }
    assert_eq!(missing, [""; 0], "add these to docs/reference/rust.md");
}
