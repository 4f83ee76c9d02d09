//! Asks the kernel about sockets, as `sock_diag(7)` describes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use super::raw;

const BY_FAMILY: u16 = 20;
const HEADER: usize = 16;
const SHOW_INFO: u8 = 2;
/// The kernel makes no datagram of a dump larger.
const MAX_DATAGRAM: usize = 32 << 10;

/// The states of a TCP socket that matter here. A connected UDP socket is `ESTABLISHED`.
pub(super) mod state {
    pub(crate) const ESTABLISHED: u8 = 1;
    pub(crate) const SYN_SENT: u8 = 2;
    pub(crate) const FIN_WAIT1: u8 = 4;
    pub(crate) const FIN_WAIT2: u8 = 5;
    pub(crate) const CLOSE: u8 = 7;
    pub(crate) const CLOSE_WAIT: u8 = 8;
    pub(crate) const LISTEN: u8 = 10;
}

#[derive(Default)]
pub(super) struct UnixSocket {
    /// Zero until the connection is accepted.
    pub(super) peer: Option<u32>,
    /// What it is bound to. An accepted socket has its listener's name.
    pub(super) name: Option<String>,
    /// It has sent what its peer has yet to read.
    pub(super) has_unread: bool,
}

pub(super) struct InetSocket {
    /// Zero until the connection is accepted, and after it is closed.
    pub(super) inode: u32,
    pub(super) state: u8,
    pub(super) local: SocketAddr,
    pub(super) remote: SocketAddr,
    pub(super) unread: u32,
    /// What it has been given to send, less what is acknowledged.
    pub(super) unacked: u32,
    pub(super) info: Option<TcpInfo>,
}

/// From `struct tcp_info`. The times are whole ticks of the kernel's clock.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TcpInfo {
    /// Some of what it has sent is not acknowledged yet.
    pub(super) has_unacked: bool,
    pub(super) since_sent: Duration,
    pub(super) since_received: Duration,
    pub(super) since_ack: Duration,
    /// For how long it puts off an acknowledgement.
    pub(super) ack_delay: Duration,
    pub(super) bytes_sent: u64,
    pub(super) bytes_received: u64,
    pub(super) data_segments_out: u32,
    pub(super) data_segments_in: u32,
    pub(super) segments_in: u32,
}

/// `None` if it is no Unix socket of our network namespace.
pub(super) fn unix_socket(inode: u32) -> io::Result<Option<UnixSocket>> {
    const SHOW_NAME_PEER_AND_QUEUES: u32 = 0x01 | 0x04 | 0x10;
    const NAME: u16 = 0;
    const PEER: u16 = 2;
    const QUEUES: u16 = 4;
    let mut request = vec![libc::AF_UNIX as u8, 0, 0, 0];
    // Any state, and any cookie.
    let fields = [!0, inode, SHOW_NAME_PEER_AND_QUEUES, !0, !0];
    request.extend(fields.into_iter().flat_map(u32::to_ne_bytes));
    let mut found = None;
    ask(&request, false, |message| {
        let socket = found.insert(UnixSocket::default());
        let is_connected = message.get(2) == Some(&state::ESTABLISHED);
        for (kind, value) in attributes(message, 16) {
            match kind {
                NAME => socket.name = Some(unix_name(value)),
                PEER => socket.peer = word(value, 0),
                QUEUES => socket.has_unread = is_connected && word(value, 4) > Some(0),
                _ => {}
            }
        }
    })?;
    Ok(found)
}

fn unix_name(address: &[u8]) -> String {
    let text = String::from_utf8_lossy(address);
    text.trim_end_matches('\0').replace('\0', "@")
}

/// The open and the listening sockets of our network namespace, for `IPPROTO_TCP` or `IPPROTO_UDP`.
pub(super) fn inet_sockets(protocol: libc::c_int) -> Vec<InetSocket> {
    use state::*;
    let states = [ESTABLISHED, SYN_SENT, FIN_WAIT1, FIN_WAIT2, CLOSE, CLOSE_WAIT, LISTEN];
    let mut all = Vec::new();
    for family in [libc::AF_INET, libc::AF_INET6] {
        let mut request = vec![family as u8, protocol as u8, SHOW_INFO, 0];
        request.extend(states.iter().map(|state| 1u32 << state).sum::<u32>().to_ne_bytes());
        request.extend([0; 48]);
        // A kernel may lack one family, or all of this.
        let _ = ask(&request, true, |message| all.extend(inet_socket(message)));
    }
    all
}

/// One TCP socket over IPv4, which is found without a walk through all of them.
pub(super) fn tcp_socket(local: SocketAddr, remote: SocketAddr) -> Option<InetSocket> {
    let mut request = vec![libc::AF_INET as u8, libc::IPPROTO_TCP as u8, SHOW_INFO, 0];
    request.extend([0xff; 4]);
    request.extend([local, remote].into_iter().flat_map(|it| it.port().to_be_bytes()));
    for address in [local, remote] {
        let IpAddr::V4(host) = address.ip() else { return None };
        request.extend(host.octets().into_iter().chain([0; 12]));
    }
    // Any interface, and any cookie.
    request.extend([0; 4].into_iter().chain([0xff; 8]));
    let mut found = None;
    ask(&request, false, |message| found = inet_socket(message)).ok()?;
    found
}

/// From `struct inet_diag_msg` and its attributes.
fn inet_socket(message: &[u8]) -> Option<InetSocket> {
    const INFO: u16 = 2;
    let &[family, state] = message.first_chunk()?;
    let address = |port, host| {
        let host = match i32::from(family) {
            libc::AF_INET => IpAddr::from(bytes::<4>(message, host)?),
            _ => IpAddr::from(bytes::<16>(message, host)?).to_canonical(),
        };
        Some(SocketAddr::new(host, u16::from_be_bytes(bytes(message, port)?)))
    };
    let (local, remote, queued) = (address(4, 8)?, address(6, 24)?, word(message, 60)?);
    let info = attributes(message, 72).find(|(kind, _)| *kind == INFO);
    let info = info.and_then(|(_, info)| tcp_info(info, queued));
    let (inode, unread) = (word(message, 68)?, word(message, 56)?);
    Some(InetSocket { inode, state, local, remote, unread, unacked: queued, info })
}

fn tcp_info(info: &[u8], queued: u32) -> Option<TcpInfo> {
    let millis = |at| Some(Duration::from_millis(word(info, at)?.into()));
    Some(TcpInfo {
        has_unacked: queued > 0,
        ack_delay: Duration::from_micros(word(info, 12)?.into()),
        since_sent: millis(44)?,
        since_received: millis(52)?,
        since_ack: millis(56)?,
        bytes_sent: u64::from_ne_bytes(bytes(info, 120)?),
        bytes_received: u64::from_ne_bytes(bytes(info, 128)?),
        segments_in: word(info, 140)?,
        data_segments_in: word(info, 152)?,
        data_segments_out: word(info, 156)?,
    })
}

/// Gives `take` each message of the answer, without its header. An error has no such message.
fn ask(request: &[u8], is_dump: bool, mut take: impl FnMut(&[u8])) -> io::Result<()> {
    let flags = libc::NLM_F_REQUEST | if is_dump { libc::NLM_F_DUMP } else { 0 };
    let mut whole = ((HEADER + request.len()) as u32).to_ne_bytes().to_vec();
    whole.extend([BY_FAMILY, flags as u16].into_iter().flat_map(u16::to_ne_bytes));
    whole.extend([0; 8].iter().chain(request));

    let mut kernel = File::from(raw::socket_diagnostics()?);
    kernel.write_all(&whole)?;
    let mut datagram = vec![0; if is_dump { MAX_DATAGRAM } else { 1024 }];
    loop {
        let length = kernel.read(&mut datagram)?;
        let mut rest = &datagram[..length];
        while let Some(length) = word(rest, 0).map(|it| it as usize) {
            let is_answer = bytes(rest, 4) == Some(BY_FAMILY.to_ne_bytes());
            let Some(message) = rest.get(HEADER..length).filter(|_| is_answer) else {
                return Ok(());
            };
            take(message);
            rest = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        }
        if !is_dump || length == 0 {
            return Ok(());
        }
    }
}

/// The kind and the value of each attribute that follows the fixed part of a message.
fn attributes(message: &[u8], fixed: usize) -> impl Iterator<Item = (u16, &[u8])> {
    let mut rest = message.get(fixed..).unwrap_or_default();
    std::iter::from_fn(move || {
        let length = usize::from(u16::from_ne_bytes(bytes(rest, 0)?));
        let attribute = (u16::from_ne_bytes(bytes(rest, 2)?), rest.get(4..length)?);
        rest = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some(attribute)
    })
}

fn bytes<const N: usize>(message: &[u8], at: usize) -> Option<[u8; N]> {
    message.get(at..)?.first_chunk().copied()
}

fn word(message: &[u8], at: usize) -> Option<u32> {
    bytes(message, at).map(u32::from_ne_bytes)
}
