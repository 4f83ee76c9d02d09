//! Whether the other end of what a thread waits for is inside the program.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::sock_diag::unix_socket;
use super::task::numbered;

/// Something with two ends. Pipes and sockets go by their inodes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    Pipe(u32),
    Socket(u32),
    /// The two sides of a terminal other than ours.
    Master,
    Slave,
    Process(u32),
}

impl End {
    /// From where a descriptor's link points.
    pub(super) fn of(target: &str) -> Option<Self> {
        let inode = |kind| target.strip_prefix(kind)?.strip_suffix(']')?.parse().ok();
        match target {
            "/dev/ptmx" | "/dev/pts/ptmx" => Some(Self::Master),
            _ if target == "/dev/tty" || target.starts_with("/dev/pts/") => Some(Self::Slave),
            _ => inode("pipe:[").map(Self::Pipe).or(inode("socket:[").map(Self::Socket)),
        }
    }
}

/// The ends that the program could write to.
pub(super) struct Endpoints(BTreeSet<End>);

impl Endpoints {
    /// What cannot be read is not counted, which makes more waits look outward.
    pub(super) fn of(processes: BTreeSet<u32>, terminal: &Path) -> Self {
        let mut ends = BTreeSet::new();
        for process in processes {
            let held = |descriptor| {
                let link = format!("/proc/{process}/fd/{descriptor}");
                let target = fs::read_link(&link).ok().filter(|it| it != terminal)?;
                let end = End::of(target.to_str().filter(|it| *it != "/dev/tty")?)?;
                // The link's permissions are those that the descriptor was opened with.
                let mode = fs::symlink_metadata(&link).ok()?.permissions().mode();
                (mode & 0o200 != 0).then_some(end)
            };
            let descriptors = numbered(&format!("/proc/{process}/fd")).unwrap_or_default();
            ends.extend(descriptors.into_iter().filter_map(held).chain([End::Process(process)]));
        }
        Self(ends)
    }

    /// `pairs` are sockets that are known to have been made together.
    pub(super) fn has_other_end(&self, end: End, pairs: &[[u32; 2]]) -> bool {
        let twin = |inode| {
            pairs.iter().find_map(|&[a, b]| (inode == a).then_some(b).or((inode == b).then_some(a)))
        };
        let other = match end {
            End::Pipe(_) | End::Process(_) => Some(end),
            End::Socket(inode) => {
                twin(inode).or_else(|| unix_socket(inode).ok()??.peer).map(End::Socket)
            }
            End::Master => Some(End::Slave),
            End::Slave => Some(End::Master),
        };
        other.is_some_and(|other| self.holds(other))
    }

    pub(super) fn holds(&self, end: End) -> bool {
        self.0.contains(&end)
    }
}
