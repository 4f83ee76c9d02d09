//! Imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use ttyproof::Regex;

type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The folders of the published crates. Each may depend only on those of earlier layers.
const LAYERS: [&[&str]; 7] = [
    &["vterm", "prompts-under-test"],
    &["trace"],
    &["expect"],
    &["mock"],
    &["script"],
    &["convert", "explore", "harness"],
    &["cli"],
];

fn read_modules(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = [&parent[..], &[name.to_owned()]].concat();
        if path.is_dir() {
            read_modules(&path, &own, found);
        } else if name != "tests" {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>();
            found.insert(
                if matches!(name, "mod" | "lib" | "main") { parent.clone() } else { own },
                code.join("\n"),
            );
        }
    }
}

fn modules(folder: &str) -> BTreeMap<Module, String> {
    let mut modules = BTreeMap::new();
    read_modules(Path::new(&format!("../{folder}/src")), &Vec::new(), &mut modules);
    assert!(modules.len() > 5, "{folder}");
    modules
}

/// The modules that each one names. A re-exported item counts for the module that it comes from.
fn imports(modules: &BTreeMap<Module, String>) -> Imports {
    let regex = |source| Regex::new(source).unwrap();
    let path = regex(r"[^$\w](crate|super)((?:::super)*)((?:::\w+)*)::(\w+|\{[^;]*)");
    let (item, reexport) = (regex(r"[\w:]+"), regex(r"\buse (?:self::)?(\w+)::([^;]*)"));
    let resolve = |mut module: Module| {
        let mut name = String::new();
        while !modules.contains_key(&module) {
            name = module.pop().unwrap();
        }
        let source = reexport.captures_iter(&modules[&module]).find(|found| {
            found[2].split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == name)
        });
        let child = source.map(|found| [&module[..], &[found[1].to_owned()]].concat());
        child.filter(|it| !name.is_empty() && modules.contains_key(it)).unwrap_or(module)
    };
    let of = |own: &Module, code: &str| {
        let mut named = BTreeSet::new();
        for found in path.captures_iter(code) {
            let kept = if &found[1] == "super" { own.len() - 1 - found[2].len() / 7 } else { 0 };
            for last in item.find_iter(&found[4]) {
                let rest = found[3].split("::").skip(1).chain(last.as_str().split("::"));
                let start = own[..kept].iter().cloned();
                named.insert(resolve(start.chain(rest.map(str::to_owned)).collect()));
            }
        }
        named.remove(own);
        named
    };
    modules.iter().map(|(own, code)| (own.clone(), of(own, code))).collect()
}

/// Each import, as one between the two sibling modules that hold its ends.
fn between_siblings(imports: &Imports) -> Imports {
    let mut siblings = Imports::new();
    for (from, to) in imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
        if let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) {
            siblings.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
        }
    }
    siblings
}

/// The modules that are in a cycle, or lead to one.
fn cycles(mut left: Imports) -> Vec<String> {
    while let Some(leaf) = left.keys().find(|it| left[*it].iter().all(|to| !left.contains_key(to)))
    {
        left.remove(&leaf.clone());
    }
    left.keys().map(|it| it.join("::")).collect()
}

#[test]
fn a_cycle_is_found_through_groups_reexports_and_submodules() {
    let cycles_with = |code: &str| {
        let files =
            [("", "pub use a::{A, B};"), ("a", "use crate::{C, b::D};"), ("b", ""), ("b/c", code)];
        let module = |name: &str| name.split_terminator('/').map(str::to_owned).collect();
        let modules = files.map(|(name, code)| (module(name), code.to_owned())).into();
        cycles(between_siblings(&imports(&modules)))
    };
    assert_eq!(cycles_with("use crate::B;"), ["a", "b"]);
    assert_eq!(cycles_with("use super::super::a::E;"), ["a", "b"]);
    assert_eq!(cycles_with("use crate::C;"), [""; 0]);
}

#[test]
fn sibling_modules_form_no_cycle_in_any_crate() {
    for folder in LAYERS.concat() {
        assert_eq!(cycles(between_siblings(&imports(&modules(folder)))), [""; 0], "in {folder}");
    }
}

#[test]
fn no_module_of_the_core_imports_one_that_holds_it() {
    for folder in ["expect", "script", "explore"] {
        for (module, imported) in imports(&modules(folder)) {
            let outer = imported.iter().find(|it| module.starts_with(it));
            assert_eq!(outer, None, "{folder}: {module:?}");
        }
    }
}

#[test]
fn crates_depend_only_on_earlier_layers() {
    let manifest = |folder: &str| fs::read_to_string(format!("../{folder}/Cargo.toml")).unwrap();
    let layer = |folder: &str| LAYERS.iter().position(|it| it.contains(&folder));
    let workspace = manifest(".");
    let members = workspace.lines().find(|it| it.starts_with("members")).unwrap();
    let dependency = Regex::new(r"(?m)^ttyproof(?:-(\w+))?\b").unwrap();
    for folder in members.split('"').skip(1).step_by(2) {
        let text = manifest(folder);
        if text.contains("publish = false") {
            continue;
        }
        let own = layer(folder).unwrap_or_else(|| panic!("{folder} is in no layer"));
        for found in dependency.captures_iter(text.split("[dev-dependencies]").next().unwrap()) {
            let other = match found.get(1).map_or("harness", |it| it.as_str()) {
                "prompts" => "prompts-under-test",
                other => other,
            };
            assert!(layer(other).unwrap() < own, "{folder} depends on {other}");
        }
    }
}

#[test]
fn no_subcommand_imports_another() {
    let modules = modules("cli");
    let arm = Regex::new(r"Subcommands::\w+\(\w+\) => (\w+)::").unwrap();
    let subcommands: Vec<_> =
        arm.captures_iter(&modules[&Vec::new()]).map(|it| vec![it[1].to_owned()]).collect();
    assert!(subcommands.len() >= 9);
    // Shared modules may not import one either, or they would pass it on.
    for (module, imported) in between_siblings(&imports(&modules)) {
        assert_eq!(imported.iter().find(|it| subcommands.contains(it)), None, "{module:?}");
    }
}

#[test]
fn the_layers_of_expect_import_only_downwards() {
    let sessions = "command files host in_process part scoped session tokio";
    let layers =
        ["timeline clock_mode", "sys", "plain values", "waiting", "driver", "verbs", sessions];
    let layer = |module: &Module| {
        let name = module.first()?;
        Some(layers.iter().position(|names| names.split(' ').any(|it| it == name)).unwrap_or(2))
    };
    for (module, imported) in imports(&modules("expect")).iter().filter(|it| !it.0.is_empty()) {
        for other in imported {
            assert!(layer(other) <= layer(module), "{module:?} imports {other:?}");
        }
    }
}

#[test]
fn only_sys_calls_the_system() {
    let unix = Regex::new(
        r"\b(rustix|libc|polling|signal_hook|landlock|windows_sys)::|os::(unix|fd|windows)|io::unix",
    );
    let unix = unix.unwrap();
    for name in LAYERS.concat() {
        let modules = modules(name);
        for (module, code) in modules.iter().filter(|it| it.0.first().is_none_or(|it| it != "sys"))
        {
            assert_eq!(unix.find(code).map(|it| it.as_str()), None, "{name}: {module:?}");
        }
    }
}
