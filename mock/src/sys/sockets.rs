//! Waiting for sockets.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

#[cfg(unix)]
type Stream = std::os::unix::net::UnixStream;
#[cfg(windows)]
type Stream = TcpStream;

#[cfg(unix)]
fn connected_pair() -> io::Result<(Stream, Stream)> {
    Stream::pair()
}

#[cfg(windows)]
fn connected_pair() -> io::Result<(Stream, Stream)> {
    let listener = TcpListener::bind((std::net::Ipv4Addr::LOCALHOST, 0))?;
    let sender = TcpStream::connect(listener.local_addr()?)?;
    sender.set_nodelay(true)?;
    loop {
        let (receiver, peer) = listener.accept()?;
        if peer == sender.local_addr()? {
            return Ok((sender, receiver));
        }
    }
}

/// A socket, and what is to end a wait for it.
pub(crate) struct Watch {
    pub(crate) socket: Arc<TcpStream>,
    pub(crate) reads: bool,
    pub(crate) writes: bool,
}

/// Lets one thread wait for sockets, and others end that wait.
pub(crate) struct Waker {
    sender: Stream,
    receiver: Stream,
}

impl Waker {
    pub(crate) fn new() -> io::Result<Self> {
        let (sender, receiver) = connected_pair()?;
        sender.set_nonblocking(true)?;
        receiver.set_nonblocking(true)?;
        Ok(Self { sender, receiver })
    }

    pub(crate) fn wake(&self) {
        let _ = (&self.sender).write(&[0]);
    }

    pub(crate) fn wait(
        &self,
        listener: Option<&TcpListener>,
        watches: &[Watch],
        longest: Option<Duration>,
    ) {
        let mut polled = vec![PollFd::new(&self.receiver, PollFlags::IN)];
        polled.extend(listener.map(|it| PollFd::new(it, PollFlags::IN)));
        for Watch { socket, reads, writes } in watches.iter().filter(|it| it.reads || it.writes) {
            let mut wanted = PollFlags::empty();
            wanted.set(PollFlags::IN, *reads);
            wanted.set(PollFlags::OUT, *writes);
            polled.push(PollFd::new(socket, wanted));
        }
        // Some systems count the time in 32 bits of milliseconds.
        let longest = longest.map(|it| it.min(Duration::from_secs(3600)));
        let _ = poll(&mut polled, longest.and_then(|it| Timespec::try_from(it).ok()).as_ref());
        let _ = (&self.receiver).read(&mut [0; 256]);
    }
}

/// A client with Nagle's algorithm holds its next small write back until this one is acknowledged.
pub(crate) fn acknowledge_now(socket: &TcpStream) {
    #[cfg(target_os = "linux")]
    let _ = rustix::net::sockopt::set_tcp_quickack(socket, true);
    #[cfg(not(target_os = "linux"))]
    let _ = socket;
}
