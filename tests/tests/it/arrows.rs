//! Imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use ttyproof::Regex;

type Module = Vec<String>;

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
                if matches!(name, "mod" | "lib") { parent.clone() } else { own },
                code.join("\n"),
            );
        }
    }
}

/// The modules that each one names, its children among them. `root` is the path to `folder`.
fn imports(folder: &str, root: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(Path::new(folder), &Vec::new(), &mut modules);
    let path = Regex::new(&format!(r"[^$\w]({root}|super)((?:::super)*)((?:::\w+)*)::")).unwrap();
    let of = |own: &Module, code: &str| {
        let named = path.captures_iter(code).map(|found| {
            let kept = if &found[1] == "super" { own.len() - 1 - found[2].len() / 7 } else { 0 };
            let last = code[found.get(0).unwrap().end()..]
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next();
            let rest = found[3].split("::").skip(1).chain(last).map(str::to_owned);
            let mut module: Module = own[..kept].iter().cloned().chain(rest).collect();
            while !modules.contains_key(&module) {
                module.pop();
            }
            module
        });
        let children = modules.keys().filter(|it| it.len() == own.len() + 1 && it.starts_with(own));
        named.chain(children.cloned()).filter(|it| it != own).collect()
    };
    modules.iter().map(|(own, code)| (own.clone(), of(own, code))).collect()
}

#[test]
fn there_are_no_circles() {
    for (folder, root) in [
        ("../expect/src", "crate"),
        ("../script/src", "crate"),
        ("../vterm/src/terminal", "crate::terminal"),
    ] {
        let mut left = imports(folder, root);
        assert!(left.len() > 5);
        while let Some(leaf) =
            left.keys().find(|it| left[*it].iter().all(|to| !left.contains_key(to)))
        {
            left.remove(&leaf.clone());
        }
        assert!(
            left.is_empty(),
            "in {folder}, these are in a circle or lead to one: {:?}",
            left.keys()
        );
    }
}

#[test]
fn the_layers_of_expect_import_only_downwards() {
    let sessions = "command files host in_process part session tokio";
    let layers = ["timeline", "sys", "plain values", "waiting", "driver", "verbs", sessions];
    let layer = |module: &Module| {
        let name = module.first()?;
        Some(layers.iter().position(|names| names.split(' ').any(|it| it == name)).unwrap_or(2))
    };
    for (module, imported) in imports("../expect/src", "crate").iter().filter(|it| !it.0.is_empty())
    {
        for other in imported {
            assert!(layer(other) <= layer(module), "{module:?} imports {other:?}");
        }
    }
}

#[test]
fn only_sys_calls_the_system() {
    let unix = Regex::new(r"\b(rustix|libc|polling|signal_hook|landlock)::|os::(unix|fd)|io::unix");
    let unix = unix.unwrap();
    for name in ["vterm", "trace", "expect", "script", "harness", "cli", "prompts-under-test"] {
        let mut modules = BTreeMap::new();
        read_modules(Path::new(&format!("../{name}/src")), &Vec::new(), &mut modules);
        assert!(!modules.is_empty());
        for (module, code) in modules.iter().filter(|it| it.0.first().is_none_or(|it| it != "sys"))
        {
            assert_eq!(unix.find(code).map(|it| it.as_str()), None, "{name}: {module:?}");
        }
    }
}
