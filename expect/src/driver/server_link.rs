//! A session's view of the test's own server: whether bytes are on their way between the two.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use crate::backend::Backend;
use crate::sys::{self, Activity, ServerSockets, Threads};
use crate::test_server::{ProgramClock, ServerHandle};

pub(crate) struct ServerLink {
    pub(crate) server: ServerHandle,
    program: u64,
    /// The server's events, and the bytes that its clients have got, at the last look.
    progress: (u64, u64),
    /// When the next delayed reply is due: on the program's clock, and else in real time.
    due: Option<(Option<Duration>, Instant)>,
    has_news: bool,
    has_unread: bool,
}

impl ServerLink {
    /// Make it before the program starts, so that the server knows of its clock in time.
    pub(crate) fn new(server: ServerHandle, has_clock: bool) -> Self {
        let program = server.0.attach(has_clock);
        Self { server, program, progress: (0, 0), due: None, has_news: false, has_unread: false }
    }

    pub(crate) fn address(&self) -> SocketAddr {
        self.server.0.address()
    }

    /// Lets the server work. True if nothing has moved since the last call, and nothing is on its
    /// way. Whatever was to wake the program has then done so before that call.
    pub(super) fn sync(&mut self, backend: &mut dyn Backend) -> bool {
        let (address, now) = (self.address(), backend.clock().map(|it| it.now()));
        let owns = |client| {
            let socket = sys::client_socket(client, address);
            socket.zip(backend.clock()).is_some_and(|(it, clock)| clock.holds_socket(it.inode))
        };
        let clock = now.map(|now| ProgramClock { program: self.program, now, owns: &owns });
        let status = self.server.0.poll(clock);
        self.due = status.next_reply.map(|left| (now.map(|it| it + left), Instant::now() + left));

        let mut sockets = ServerSockets { address, inodes: Vec::new(), held: Vec::new() };
        let (mut delivered, mut is_in_flight) = (0, false);
        self.has_unread = false;
        for ours in status.connections {
            let Some(theirs) = sys::client_socket(ours.client, address) else { continue };
            // Behind unread bytes, the rest may be waiting for room.
            is_in_flight |= theirs.received < ours.sent && !theirs.has_unread;
            // That includes what Nagle's algorithm holds back.
            is_in_flight |= theirs.sent > ours.received;
            self.has_unread |= theirs.has_unread;
            delivered += theirs.received + 1;
            sockets.inodes.push(theirs.inode);
            sockets.held.extend(ours.is_held.then_some(theirs.inode));
        }
        backend.set_server_sockets(sockets);
        let progress = (status.events, delivered);
        let has_moved = std::mem::replace(&mut self.progress, progress) != progress;
        self.has_news |= has_moved;
        !has_moved && !is_in_flight
    }

    /// Whether anything has moved since this was last asked.
    pub(super) fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    /// Whether a reply waits in a client's socket.
    pub(super) fn has_unread(&self) -> bool {
        self.has_unread
    }

    /// The time on the program's clock at which the next delayed reply is due.
    pub(super) fn due_on_clock(&self) -> Option<Duration> {
        self.due?.0
    }

    /// A delayed reply is a timer of the threads that wait for it.
    pub(super) fn add_timer(&self, threads: &mut Threads, clock: Option<Duration>) {
        let left = match (self.due, clock) {
            (Some((Some(due), _)), Some(now)) => due.saturating_sub(now),
            (Some((_, due)), _) => due.saturating_duration_since(Instant::now()),
            (None, _) => return,
        };
        for thread in &mut threads.all {
            if let Activity::Blocked(block) = &mut thread.activity
                && block.awaits_server
            {
                block.timer = Some(block.timer.map_or(left, |it| it.min(left)));
            }
        }
    }
}

impl Drop for ServerLink {
    fn drop(&mut self) {
        self.server.0.detach(self.program);
    }
}
