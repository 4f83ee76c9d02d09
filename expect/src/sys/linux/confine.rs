//! Keeps a program's writes, TCP and signals in, with Landlock.

use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::Command;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, NetPort, PathBeneath, PathFd,
    Ruleset, RulesetAttr, RulesetCreatedAttr, Scope,
};

/// The first that can keep signals in.
const VERSION: ABI = ABI::V6;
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
) -> Result<(), String> {
    let too_old = |_| "it needs Linux 6.12 or later, with Landlock switched on".to_owned();
    let writing = AccessFs::from_write(VERSION);
    let mut rules = Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(writing)
        .and_then(|it| it.handle_access(AccessNet::from_all(VERSION)))
        .and_then(|it| it.scope(Scope::Signal))
        .and_then(Ruleset::create)
        .map_err(too_old)?;
    let devices = DEVICES.iter().map(Path::new).filter(|it| it.exists()).chain([terminal]);
    let devices = devices.map(|it| (it, writing & AccessFs::from_file(VERSION)));
    // A device made in the sandbox would be a way to the disk.
    let inside = writing & !(AccessFs::MakeBlock | AccessFs::MakeChar);
    for (path, access) in devices.chain(folders.iter().map(|it| (&**it, inside))) {
        let path = PathFd::new(path).map_err(|error| error.to_string())?;
        rules =
            rules.add_rule(PathBeneath::new(path, access)).map_err(|error| error.to_string())?;
    }
    if let Some(port) = port {
        let rule = NetPort::new(port, AccessNet::ConnectTcp);
        rules = rules.add_rule(rule).map_err(|error| error.to_string())?;
    }
    let rules = Option::<OwnedFd>::from(rules).ok_or("Landlock has made no rules")?;
    super::raw::restrict_at_exec(command, rules);
    Ok(())
}
