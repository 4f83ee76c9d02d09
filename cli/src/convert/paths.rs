//! The folders in a script that is saved somewhere else.

use std::path::{Component, Path, PathBuf};

use ttyproof_script::{Script, Setting, Statement};

/// The same script for a place from which its old folder is `home`.
pub(super) fn moved(script: &Script, home: &str) -> Script {
    let join = |folder: &str| tidy(&Path::new(home).join(folder));
    let (mut statements, mut is_sandboxed, mut cwd, mut written) =
        (Vec::new(), false, String::new(), ".".to_owned());
    // Whether `cwd` counts from the script's folder is known only at the spawn.
    for statement in script.statements().cloned() {
        match statement {
            statement if home == "." => statements.push(statement),
            Statement::Setting(Setting::Cwd(folder)) => cwd = folder,
            Statement::Setting(Setting::Sandbox(template)) => {
                is_sandboxed = true;
                statements.push(Setting::Sandbox(template.as_deref().map(join)).into());
            }
            Statement::Spawn(words) => {
                let folder = if is_sandboxed { tidy(Path::new(&cwd)) } else { join(&cwd) };
                statements.extend(
                    (std::mem::replace(&mut written, folder.clone()) != folder)
                        .then_some(Setting::Cwd(folder).into()),
                );
                statements.push(Statement::Spawn(words));
            }
            statement => statements.push(statement),
        }
    }
    statements.into_iter().collect()
}

/// Without the `.` and the `name/..` that joining paths leaves.
pub(super) fn tidy(path: &Path) -> String {
    let mut parts = Vec::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if parts
            .pop_if(|last| part == Component::ParentDir && matches!(last, Component::Normal(_)))
            .is_none()
        {
            parts.push(part);
        }
    }
    if parts.is_empty() {
        ".".to_owned()
    } else {
        PathBuf::from_iter(parts).to_string_lossy().into_owned()
    }
}

/// The way from one absolute folder to another; the whole path if they share only the root.
pub(crate) fn relative(from: &Path, to: &Path) -> String {
    match from.components().zip(to.components()).take_while(|(a, b)| a == b).count() {
        0 | 1 if from != to => tidy(to),
        shared => {
            let up = from.components().skip(shared).map(|_| Component::ParentDir);
            tidy(&up.chain(to.components().skip(shared)).collect::<PathBuf>())
        }
    }
}
