//! Whether the other end of what a thread waits for is inside the program.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::raw;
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
            End::Socket(inode) => twin(inode).or_else(|| peer(inode).ok()?).map(End::Socket),
            End::Master => Some(End::Slave),
            End::Slave => Some(End::Master),
        };
        other.is_some_and(|other| self.0.contains(&other))
    }
}

/// Asks the kernel for the peer of a connected Unix socket, as `sock_diag(7)` describes.
fn peer(inode: u32) -> io::Result<Option<u32>> {
    const BY_FAMILY: u16 = 20;
    const SHOW_PEER: u32 = 4;
    const PEER: u16 = 2;
    const REQUEST_LENGTH: u32 = 40;
    const REPLY_HEAD: usize = 32;
    let mut request = REQUEST_LENGTH.to_ne_bytes().to_vec();
    request.extend([BY_FAMILY, libc::NLM_F_REQUEST as u16].into_iter().flat_map(u16::to_ne_bytes));
    request.extend([0; 8].into_iter().chain([libc::AF_UNIX as u8, 0, 0, 0]));
    // Any state, and any cookie.
    request.extend([!0, inode, SHOW_PEER, !0, !0].into_iter().flat_map(u32::to_ne_bytes));

    let (mut kernel, mut reply) = (File::from(raw::socket_diagnostics()?), [0; 256]);
    kernel.write_all(&request)?;
    let length = kernel.read(&mut reply)?;
    let is_answer = reply[4..6] == BY_FAMILY.to_ne_bytes();
    let mut attributes = reply.get(REPLY_HEAD..length).filter(|_| is_answer).unwrap_or_default();
    while let [a, b, c, d, value @ ..] = attributes {
        if u16::from_ne_bytes([*c, *d]) == PEER {
            return Ok(value.first_chunk().copied().map(u32::from_ne_bytes));
        }
        let length = usize::from(u16::from_ne_bytes([*a, *b])).max(4).next_multiple_of(4);
        attributes = attributes.get(length..).unwrap_or_default();
    }
    Ok(None)
}
