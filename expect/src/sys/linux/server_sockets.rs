//! The program's ends of its connections to the test's own server.

use std::collections::BTreeSet;
use std::net::SocketAddr;

use super::descriptors::Wait;
use super::endpoints::End;
use super::sock_diag::{inet_sockets, state, tcp_socket};
use crate::sys::sockets::{ClientSocket, ServerSockets};

/// `None` once it is gone, or where the kernel does not tell.
pub(crate) fn client_socket(client: SocketAddr, server: SocketAddr) -> Option<ClientSocket> {
    let socket = tcp_socket(client, server).filter(|it| it.state != state::LISTEN)?;
    let info = socket.info?;
    // The kernel counts SYN and FIN as bytes.
    let has_end = socket.state == state::CLOSE_WAIT;
    Some(ClientSocket {
        inode: socket.inode,
        sent: (info.bytes_sent + u64::from(socket.unacked)).saturating_sub(1),
        received: info.bytes_received,
        has_unread: socket.unread > u32::from(has_end),
    })
}

#[derive(Default)]
pub(super) struct ServerWatch {
    pub(super) sockets: Option<ServerSockets>,
    /// The sockets that threads waited on when none was found connecting.
    known: BTreeSet<u32>,
}

impl ServerWatch {
    /// Takes the server's connections out of what may lead outside.
    pub(super) fn classify(&self, wait: &mut Wait) {
        let Some(ServerSockets { inodes, held, .. }) = &self.sockets else { return };
        wait.block.awaits_server = wait.sockets.iter().any(|it| held.contains(&it.inode));
        wait.sockets.retain(|it| !inodes.contains(&it.inode));
        wait.ends.retain(|end| !matches!(end, End::Socket(inode) if inodes.contains(inode)));
    }

    /// Whether a connection is on its way that the server has yet to accept. Listing the sockets
    /// is slow, so that is done only if a thread waits for a new one, or may be in `connect`.
    pub(super) fn is_connecting<'a>(
        &mut self,
        waits: impl Iterator<Item = &'a Wait> + Clone,
    ) -> bool {
        let Some(ServerSockets { address, inodes, .. }) = &self.sockets else { return false };
        let awaited: BTreeSet<_> =
            waits.clone().flat_map(|it| &it.sockets).map(|it| it.inode).collect();
        if awaited.is_subset(&self.known) && !waits.into_iter().any(|it| it.block.awaits_outside) {
            return false;
        }
        let is_connecting = inet_sockets(libc::IPPROTO_TCP).iter().any(|it| {
            it.remote == *address
                && matches!(it.state, state::SYN_SENT | state::ESTABLISHED)
                && !inodes.contains(&it.inode)
        });
        if !is_connecting {
            self.known = awaited;
        }
        is_connecting
    }
}
