//! Finds the connections to the outside among the sockets that the program's threads wait on.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use super::descriptors::{HeldSocket, Wait, borrow};
use super::endpoints::{End, Endpoints};
use super::raw;
use super::sock_diag::{InetSocket, TcpInfo, inet_sockets, state, unix_socket};
use super::task::numbered;
use super::tcp_direction::{Direction, DirectionTracker};
use crate::sys::sockets::{Exchange, OutsideSocket, OutsideSockets, Peer, Traffic};
use crate::sys::threads::Reading;

/// The longest tick of the kernel's clock.
const MAX_TICK: Duration = Duration::from_millis(10);
/// The fewest bytes that a client sends, and receives, in a TLS handshake with a certificate.
const TLS_HANDSHAKE: [u64; 2] = [200, 500];
/// A resolver keeps a socket open only until the answer comes.
const DNS_PORT: u16 = 53;

/// What the last steady scan has seen. Noting it takes no system call.
#[derive(Default)]
pub(super) struct SocketWatch {
    awaited: Vec<HeldSocket>,
    /// These have a thread that waits for something else than data, perhaps to connect or to send.
    writers: BTreeSet<u32>,
    processes: BTreeSet<u32>,
    reads_terminal: bool,
    /// By inode.
    trackers: BTreeMap<u32, DirectionTracker>,
}

impl SocketWatch {
    /// `waits` come with the process of their thread.
    pub(super) fn note_scan<'a>(&mut self, waits: impl Iterator<Item = (u32, &'a Wait)> + Clone) {
        self.awaited.clear();
        self.writers.clear();
        self.reads_terminal = false;
        for (process, wait) in waits.clone() {
            self.awaited.extend(&wait.sockets);
            self.writers.extend(wait.block.awaits_outside.then_some(process));
            self.reads_terminal |= wait.block.reading != Reading::No;
        }
        if !self.is_empty() {
            self.processes = waits.map(|(process, _)| process).collect();
        }
    }

    fn is_empty(&self) -> bool {
        self.awaited.is_empty() && self.writers.is_empty()
    }

    /// Asks the kernel about the sockets of the last scan, as they are now.
    pub(super) fn outside_sockets(&mut self, terminal: &Path) -> OutsideSockets {
        if self.is_empty() {
            return OutsideSockets::default();
        }
        let awaited: BTreeSet<_> = self.awaited.iter().map(|it| it.inode).collect();
        // A closure shares its process with the test, whose servers are outside it.
        let others = self.processes.iter().copied().filter(|it| *it != std::process::id());
        let endpoints = LazyCell::new(|| Endpoints::of(others.collect(), terminal));
        let is_inside = |inode| awaited.contains(&inode) || endpoints.holds(End::Socket(inode));
        let tcp = LazyCell::new(|| (Ticks::now(), Table::of(libc::IPPROTO_TCP)));
        let udp = LazyCell::new(|| Table::of(libc::IPPROTO_UDP));

        let mut trackers = std::mem::take(&mut self.trackers);
        let held = self.writers.iter().flat_map(|process| sockets_of(*process));
        let sockets: BTreeMap<_, _> =
            held.chain(self.awaited.iter().copied()).map(|it| (it.inode, it)).collect();
        let describe = |held: HeldSocket| {
            let is_awaited = awaited.contains(&held.inode);
            match &protocol(held)?[..] {
                [b'T', b'C', b'P', ..] => {
                    let (ticks, table) = &*tcp;
                    let socket = table.client(held.inode, is_inside)?;
                    let info = socket.info?;
                    let is_sending = socket.state == state::SYN_SENT || info.has_unacked;
                    if !is_awaited && !is_sending {
                        return None;
                    }
                    let tracker = trackers.remove(&held.inode).unwrap_or_default();
                    let tracker = self.trackers.entry(held.inode).or_insert(tracker);
                    let traffic = tcp_traffic(held, socket.state, info, tracker, ticks)?;
                    Some(OutsideSocket { peer: Peer::Tcp(socket.remote), traffic })
                }
                [b'U', b'D', b'P', ..] if is_awaited => {
                    let remote = udp.client(held.inode, is_inside)?.remote;
                    let is_query = remote.port() == DNS_PORT;
                    let traffic = if is_query { Traffic::Sent } else { Traffic::Unknown };
                    Some(OutsideSocket { peer: Peer::Udp(remote), traffic })
                }
                [b'U', b'N', b'I', b'X', ..] if is_awaited => unix_client(held.inode, is_inside),
                _ => None,
            }
        };
        let all = sockets.into_values().filter_map(describe).collect();
        OutsideSockets { all, reads_terminal: self.reads_terminal }
    }
}

/// The sockets of one protocol in our network namespace.
struct Table(Vec<InetSocket>);

impl Table {
    fn of(protocol: libc::c_int) -> Self {
        let mut all = inet_sockets(protocol);
        all.sort_by_key(|it| it.inode);
        Self(all)
    }

    /// This socket, if the program has connected it to a server outside.
    fn client(&self, inode: u32, is_inside: impl Fn(u32) -> bool) -> Option<&InetSocket> {
        let socket = &self.0[self.0.binary_search_by_key(&inode, |it| it.inode).ok()?];
        let (local, remote) = (socket.local, socket.remote);
        let is_on_this_host = remote.ip().is_loopback() || remote.ip() == local.ip();
        let is_server_side = |other: &InetSocket| match other.remote.port() {
            0 => {
                let listens_at = |at: std::net::SocketAddr| {
                    let host = other.local.ip();
                    other.local.port() == at.port() && (host.is_unspecified() || host == at.ip())
                };
                // What a server of the program's has last sent is a reply, and no request.
                listens_at(local) || is_on_this_host && listens_at(remote)
            }
            _ => (other.local, other.remote) == (remote, local),
        };
        let is_programs = |other: &InetSocket| is_server_side(other) && is_inside(other.inode);
        (remote.port() != 0 && !self.0.iter().any(is_programs)).then_some(socket)
    }
}

/// The kernel counts its times back from its last tick.
struct Ticks {
    /// No later than that tick.
    last: Instant,
    length: Duration,
}

impl Ticks {
    fn now() -> Self {
        use rustix::time::{ClockId, clock_getres};
        let now = Instant::now();
        let [coarse, exact] =
            [libc::CLOCK_MONOTONIC_COARSE, libc::CLOCK_MONOTONIC].map(raw::read_clock);
        let lag = exact.ok().zip(coarse.ok()).map_or(MAX_TICK, |(a, b)| a.saturating_sub(b));
        let length = clock_getres(ClockId::MonotonicCoarse).try_into().unwrap_or(MAX_TICK);
        Self { last: now.checked_sub(lag).unwrap_or(now), length }
    }
}

fn tcp_traffic(
    held: HeldSocket,
    state: u8,
    info: TcpInfo,
    tracker: &mut DirectionTracker,
    ticks: &Ticks,
) -> Option<Traffic> {
    let has_sent = info.data_segments_out > 0;
    match state {
        // One that has shut down its sending side waits for the end of the reply.
        state::SYN_SENT | state::FIN_WAIT1 | state::FIN_WAIT2 => return Some(Traffic::Sent),
        state::ESTABLISHED if !has_sent && !info.has_unacked && info.data_segments_in == 0 => {
            return Some(Traffic::None);
        }
        state::ESTABLISHED => {}
        _ => return None,
    }
    let delays_acks = || raw::delays_acks(&borrow(held.process, held.descriptor).ok()?).ok();
    Some(match tracker.update(info, delays_acks) {
        Direction::Sent => Traffic::Sent,
        Direction::ProbablySent => Traffic::ProbablySent,
        Direction::Received => Traffic::Received(Exchange {
            sent_by: (ticks.last + 2 * ticks.length)
                .checked_sub(info.since_sent)
                .filter(|_| has_sent),
            received_from: ticks.last.checked_sub(info.since_received)?,
            may_be_tls: info.data_segments_out > 1
                && info.bytes_sent >= TLS_HANDSHAKE[0]
                && info.bytes_received >= TLS_HANDSHAKE[1],
        }),
    })
}

/// This Unix socket, if the program has connected it to a server outside.
fn unix_client(inode: u32, is_inside: impl Fn(u32) -> bool) -> Option<OutsideSocket> {
    let socket = unix_socket(inode).ok()??;
    let traffic = if socket.has_unread { Traffic::Sent } else { Traffic::Unknown };
    let name = match socket.peer? {
        0 if socket.has_unread => String::new(),
        // One of a pair has no name, and neither has a client of the program's own server.
        peer => unix_socket(peer).ok()??.name.filter(|_| !is_inside(peer))?,
    };
    Some(OutsideSocket { peer: Peer::Unix(name), traffic })
}

/// A name such as `TCPv6` or `UNIX-STREAM`.
fn protocol(HeldSocket { process, descriptor, .. }: HeldSocket) -> Option<[u8; 32]> {
    let (link, mut name) = (format!("/proc/{process}/fd/{descriptor}"), [0; 32]);
    rustix::fs::getxattr(link, "system.sockprotoname", &mut name[..]).ok().map(|_| name)
}

/// Whether one of these processes has accepted a connection from a client outside them.
pub(super) fn has_clients(processes: &[u32]) -> bool {
    // A connection has the path or the port of the socket that accepted it.
    let describe = |held: HeldSocket| {
        let socket = borrow(held.process, held.descriptor).ok()?;
        let name = rustix::net::getsockname(&socket).ok()?;
        let port = std::net::SocketAddr::try_from(name.clone()).map(|it| it.port());
        Some((raw::is_listening(&socket).ok()?, port.map_err(|_| name), held.inode))
    };
    let all: Vec<_> =
        processes.iter().flat_map(|it| sockets_of(*it)).filter_map(describe).collect();
    let endpoints =
        LazyCell::new(|| Endpoints::of(processes.iter().copied().collect(), Path::new("")));
    all.iter().any(|(is_listener, name, inode)| {
        !is_listener
            && all.iter().any(|other| other.0 && other.1 == *name)
            && !endpoints.has_other_end(End::Socket(*inode), &[])
    })
}

/// Whether one of these processes has this socket open.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn holds_socket(processes: &[u32], inode: u32) -> bool {
    processes.iter().flat_map(|it| sockets_of(*it)).any(|it| it.inode == inode)
}

fn sockets_of(process: u32) -> impl Iterator<Item = HeldSocket> {
    let descriptors = numbered(&format!("/proc/{process}/fd")).unwrap_or_default();
    descriptors.into_iter().filter_map(move |descriptor| {
        let target = fs::read_link(format!("/proc/{process}/fd/{descriptor}")).ok()?;
        let End::Socket(inode) = End::of(target.to_str()?)? else { return None };
        Some(HeldSocket { process, descriptor, inode })
    })
}
