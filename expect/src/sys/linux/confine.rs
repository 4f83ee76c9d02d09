//! Keeps a program's writes, TCP and signals in, with Landlock and seccomp.

use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::Command;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, NetPort, PathBeneath, PathFd,
    Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError, Scope,
};

use super::confine_filter::{Gaps, filter};
use crate::sys::confinement::{Confinement, FILES_ALONE};

/// The first that can keep signals in.
const VERSION: ABI = ABI::V6;
/// It, and the older ones that differ in their rights for files.
const VERSIONS: [ABI; 5] = [VERSION, ABI::V5, ABI::V3, ABI::V2, ABI::V1];
/// `/dev/pts` is not among them, since it holds the user's other terminals.
const DEVICES: [&str; 6] =
    ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom", "/dev/tty"];

/// The program may write below `folders`, and to its terminal, and may connect to `port`. The
/// error says why that cannot be.
pub(crate) fn confine(
    command: &mut Command,
    folders: &[PathBuf],
    terminal: &Path,
    port: Option<u16>,
    confinement: Confinement,
) -> Result<(), String> {
    let newest = VERSIONS.into_iter().find(|it| files_of(*it).is_ok());
    let version = match (newest, confinement) {
        (Some(VERSION), _) => VERSION,
        (Some(older), Confinement::Files) => older,
        (Some(_), Confinement::Full) => {
            return Err(format!("TCP and signals need Linux 6.12 or later; {FILES_ALONE}"));
        }
        (None, _) => return Err("it needs Linux with Landlock enabled".to_owned()),
    };
    restrict(command, folders, terminal, port, confinement, version)
}

fn files_of(version: ABI) -> Result<Ruleset, RulesetError> {
    let rules = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let rules = rules.handle_access(AccessFs::from_write(version))?;
    // The last two versions have the same rights for files.
    if version == VERSION {
        Ruleset::default().set_compatibility(CompatLevel::HardRequirement).scope(Scope::Signal)?;
    }
    Ok(rules)
}

fn restrict(
    command: &mut Command,
    folders: &[PathBuf],
    terminal: &Path,
    port: Option<u16>,
    confinement: Confinement,
    version: ABI,
) -> Result<(), String> {
    let (writing, is_full) = (AccessFs::from_write(version), confinement == Confinement::Full);
    let add_others =
        |it: Ruleset| it.handle_access(AccessNet::from_all(version))?.scope(Scope::Signal);
    let mut rules = files_of(version)
        .and_then(|it| if is_full { add_others(it) } else { Ok(it) })
        .and_then(Ruleset::create)
        .map_err(|error| error.to_string())?;
    let devices = DEVICES.iter().map(Path::new).filter(|it| it.exists()).chain([terminal]);
    let devices = devices.map(|it| (it, writing & AccessFs::from_file(version)));
    // A device made in the sandbox would be a way to the disk.
    let inside = writing & !(AccessFs::MakeBlock | AccessFs::MakeChar);
    for (path, access) in devices.chain(folders.iter().map(|it| (&**it, inside))) {
        let path = PathFd::new(path).map_err(|error| error.to_string())?;
        rules =
            rules.add_rule(PathBeneath::new(path, access)).map_err(|error| error.to_string())?;
    }
    if let Some(port) = port.filter(|_| is_full) {
        let rule = NetPort::new(port, AccessNet::ConnectTcp);
        rules = rules.add_rule(rule).map_err(|error| error.to_string())?;
    }
    let rules = Option::<OwnedFd>::from(rules).ok_or("Landlock has made no rules")?;
    let gaps = Gaps { tcp: is_full, truncation: !writing.contains(AccessFs::Truncate) };
    super::raw::restrict_at_exec(command, rules, filter(gaps));
    Ok(())
}

#[test]
#[ignore = "needs Landlock and python3"]
fn the_rules_of_older_kernels_keep_files_whole() {
    let program = r#"
import os, sys
other, own = sys.argv[1] + "/file", sys.argv[2] + "/file"
def works(action):
    try: action(); return "y"
    except PermissionError: return "n"
print(*map(works, [
    lambda: open(own, "w").truncate(1), lambda: open(other).read(), lambda: open(other, "a"),
    lambda: os.truncate(other, 0), lambda: os.open(other, os.O_TRUNC), lambda: os.open(other, os.O_TRUNC | 3),
    lambda: os.remove(other)]))
"#;
    for version in VERSIONS {
        let [outside, inside] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        std::fs::write(outside.path().join("file"), "kept").unwrap();
        let mut command = Command::new("python3");
        command.args(["-c", program]).arg(outside.path()).arg(inside.path());
        let (folders, terminal) = ([inside.path().to_owned()], Path::new("/dev/null"));
        restrict(&mut command, &folders, terminal, None, Confinement::Files, version).unwrap();
        let output = command.output().unwrap();
        assert_eq!(output.stdout, b"y y n n n n n\n", "{version:?}: {output:?}");
    }
}
