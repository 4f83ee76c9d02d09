//! What a session needs of a server that belongs to the test, such as the mock HTTP server.

use std::any::Any;
use std::ffi::OsString;
use std::fmt::{self, Debug};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use ttyproof_trace::Tracer;
use ttyproof_vterm::OwnName;

/// A TCP server on a loopback port that the test controls. It is never outside the program: a wait
/// covers the bytes on their way, and a clock need not wait for it.
#[doc(hidden)]
pub trait TestServer: Any + Debug + Send + Sync {
    /// Where it listens.
    fn address(&self) -> SocketAddr;

    /// What to change in a program's environment. `None` removes a variable.
    fn variables(&self) -> Vec<(&'static str, Option<OsString>)>;

    /// Takes a program on, and gives it a number.
    fn attach(&self, has_clock: bool) -> u64;

    /// Copies its later requests and replies into this trace, once each.
    fn trace_to(&self, tracer: &Tracer);

    /// Forgets that program.
    fn detach(&self, program: u64);

    /// Does all that can be done at once: accepts, reads, and sends what is due.
    fn poll(&self, clock: Option<ProgramClock<'_>>) -> ServerStatus;

    /// Whether it has more than one program.
    fn is_shared(&self) -> bool;

    /// Why the test must fail if it ends now, in one line.
    fn complaint(&self) -> Option<String>;

    /// The lines that it adds to any failure.
    fn remarks(&self) -> String;

    /// The tokens and cookies that it has been sent.
    fn credentials(&self) -> Vec<String>;
}

/// The virtual clock of the program that polls.
#[derive(Clone, Copy)]
pub struct ProgramClock<'a> {
    /// From [`TestServer::attach`].
    pub program: u64,
    /// The time since the program's start.
    pub now: Duration,
    /// Whether the connection from this address is the program's.
    pub owns: &'a dyn Fn(SocketAddr) -> bool,
}

impl Debug for ProgramClock<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProgramClock").field("now", &self.now).finish_non_exhaustive()
    }
}

/// A server that has done all it can.
#[derive(Debug, Default)]
pub struct ServerStatus {
    /// Goes up whenever it accepts, reads, writes or closes.
    pub events: u64,
    /// Those that are open.
    pub connections: Vec<ServerConnection>,
    /// The time until the next delayed reply, on the clock of the program that polls.
    pub next_reply: Option<Duration>,
}

/// The server's side of a connection. The end of a direction counts as a byte, as it does in TCP.
#[derive(Clone, Copy, Debug)]
pub struct ServerConnection {
    /// The address of the other end.
    pub client: SocketAddr,
    /// The bytes that it has sent, or has queued to send.
    pub sent: u64,
    /// The bytes that it has read.
    pub received: u64,
    /// It has a request that is not answered to its end.
    pub is_held: bool,
}

/// A server, as a [`Command`](crate::Command) takes it. A reference to a mock server converts to one.
#[derive(Clone, Debug)]
pub struct ServerHandle(pub(crate) Arc<dyn TestServer>);

impl ServerHandle {
    #[doc(hidden)]
    pub fn new(server: Arc<dyn TestServer>) -> Self {
        Self(server)
    }

    /// The server, if it is of this type.
    #[doc(hidden)]
    pub fn downcast<T: TestServer>(self) -> Option<Arc<T>> {
        (self.0 as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    pub(crate) fn own_name(&self) -> OwnName {
        let address = self.0.address();
        OwnName {
            before: format!("{}:", address.ip()),
            name: address.port().to_string(),
            after: &[],
        }
    }
}
