//! What a system tells of the sockets on which a program waits for the outside.
#![cfg_attr(not(all(target_os = "linux", not(ttyproof_no_proc))), allow(dead_code))]

use std::fmt;
use std::net::SocketAddr;
use std::time::Instant;

/// The program's connections to the outside that a thread waits on.
#[derive(Debug, Default)]
pub(crate) struct OutsideSockets {
    pub(crate) all: Vec<OutsideSocket>,
    /// A thread also waits for the terminal.
    pub(crate) reads_terminal: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct OutsideSocket {
    pub(crate) peer: Peer,
    pub(crate) traffic: Traffic,
}

/// The other end of a socket.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    Tcp(SocketAddr),
    Udp(SocketAddr),
    /// With its path, or `@` and its abstract name. Empty until the server accepts.
    Unix(String),
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tcp(address) => address.fmt(f),
            Self::Udp(address) => write!(f, "{address} (UDP)"),
            Self::Unix(path) if path.is_empty() => f.write_str("a Unix socket"),
            Self::Unix(path) => write!(f, "the Unix socket {path:?}"),
        }
    }
}

/// What last happened on a socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Traffic {
    /// It is connecting, or has sent and received nothing since.
    Sent,
    /// The same, unless a reply has come within a tick of the kernel's clock.
    ProbablySent,
    Received(Exchange),
    /// It is connected, and no data has gone either way.
    None,
    /// The kernel keeps no record.
    Unknown,
}

/// The history of a connection that last received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exchange {
    /// The latest time at which it may last have sent.
    pub(crate) sent_by: Option<Instant>,
    /// The earliest time at which it may last have received.
    pub(crate) received_from: Instant,
    /// Enough has gone both ways for a TLS handshake.
    pub(crate) may_be_tls: bool,
}

/// A client's end of a connection to the test's own server. The end of a direction counts as a byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClientSocket {
    pub(crate) inode: u32,
    /// All that the client has written, whether or not it has left.
    pub(crate) sent: u64,
    /// All that has reached it, whether or not it has been read.
    pub(crate) received: u64,
    pub(crate) has_unread: bool,
}

/// The test's own server, and the clients' ends of its connections.
#[derive(Debug)]
pub(crate) struct ServerSockets {
    pub(crate) address: SocketAddr,
    pub(crate) inodes: Vec<u32>,
    /// Those with a request that is not answered to its end.
    pub(crate) held: Vec<u32>,
}
