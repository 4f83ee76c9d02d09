//! The Cargo package that an exported Rust test lands in.

use std::fs;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use ttyproof_script::output::{shown, tidy};

#[derive(Debug)]
pub(crate) struct Package {
    pub(crate) directory: PathBuf,
    /// Those that `bin!` can name from the test's place.
    binaries: Vec<String>,
}

impl Package {
    /// The package around an absolute directory.
    pub(crate) fn around(place: &Path) -> Result<Option<Self>, String> {
        let Some(directory) = place.ancestors().find(|it| it.join("Cargo.toml").is_file()) else {
            return Ok(None);
        };
        let path = directory.join("Cargo.toml");
        let unreadable = |why: String| format!("{}: cannot be read: {why}", shown(&path));
        let text = fs::read_to_string(&path).map_err(|error| unreadable(error.to_string()))?;
        let manifest = text.parse::<Table>().map_err(|error| unreadable(error.to_string()))?;
        // Cargo tells only integration tests and benchmarks where the binaries are.
        let is_told = !["src", "examples"].iter().any(|it| place.starts_with(directory.join(it)));
        let binaries = if is_told { binaries(directory, &manifest) } else { Vec::new() };
        Ok(Some(Self { directory: directory.to_owned(), binaries }))
    }

    /// The binary that a `spawn` means. `cwd` is relative to the package's directory.
    pub(crate) fn binary<'a>(&self, program: &'a str, cwd: &str) -> Option<&'a str> {
        let name = program.rsplit('/').next()?;
        let is_own = name == program || self.builds(&self.directory.join(cwd).join(program));
        (is_own && self.binaries.iter().any(|own| own == name)).then_some(name)
    }

    /// Whether a path is `target/[TRIPLE/]PROFILE/NAME`, of this package or of its workspace.
    fn builds(&self, path: &Path) -> bool {
        let path = PathBuf::from(tidy(path));
        let is_near =
            |owner: &Path| self.directory.starts_with(owner) || owner.starts_with(&self.directory);
        let mut targets = path.ancestors().skip(2).take(2).filter(|it| it.ends_with("target"));
        !path.parent().is_some_and(|it| it.ends_with("examples"))
            && targets.any(|target| target.parent().is_some_and(is_near))
    }
}

fn binaries(directory: &Path, manifest: &Table) -> Vec<String> {
    let Some(package) = manifest.get("package") else { return Vec::new() };
    let text = |table: &Value, key: &str| Some(table.get(key)?.as_str()?.to_owned());
    let declared = manifest.get("bin").and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
    let mut found = Vec::new();
    if package.get("autobins").and_then(Value::as_bool) != Some(false) {
        found.extend(text(package, "name").map(|name| (name, directory.join("src/main.rs"))));
        for entry in fs::read_dir(directory.join("src/bin")).into_iter().flatten().flatten() {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            found.push(match name.strip_suffix(".rs") {
                Some(stem) => (stem.to_owned(), path),
                None => (name, path.join("main.rs")),
            });
        }
    }
    // A `[[bin]]` that names a file gives it another name.
    let renamed: Vec<_> =
        declared.iter().filter_map(|bin| Some(directory.join(text(bin, "path")?))).collect();
    let found = found.into_iter().filter(|(_, path)| path.is_file() && !renamed.contains(path));
    declared.iter().filter_map(|bin| text(bin, "name")).chain(found.map(|it| it.0)).collect()
}
