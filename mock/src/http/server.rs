//! The handle that a test holds, and the thread that serves while no step waits.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fmt, io};

use ttyproof_expect::host::{self, Place, ProgramClock, ServerStatus, TestServer};
use ttyproof_expect::{ErrorKind, Result, ServerHandle};
use ttyproof_trace::{Secrets, Tracer};

use super::connection::Connection;
use super::exchange::Exchange;
use super::matcher::Matcher;
use super::origin::Origin;
use super::request::MAX_CREDENTIALS;
use super::route::Route;
use super::state::State;
use super::tls::Authority;
use super::variables::{self, Trust};
use crate::sys::sockets::{Waker, Watch};

/// How long the thread leaves the listener alone after the system has refused a connection.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// A mock HTTP server. Give it to a program with [`Command::server`](ttyproof_expect::Command::server).
/// It stops when it, its clones and those programs are dropped. It never forwards a request.
#[derive(Clone, Debug)]
pub struct Server(pub(super) Arc<Running>);

pub(super) struct Running {
    shared: Arc<Shared>,
    address: SocketAddr,
    thread: Option<JoinHandle<()>>,
    programs: Mutex<BTreeSet<u64>>,
    next_program: AtomicU64,
}

struct Shared {
    state: Mutex<State>,
    waker: Waker,
    stop: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Server {
    /// Starts one on a free loopback port.
    #[track_caller]
    pub fn start() -> Result<Self> {
        Self::start_at(&Place::caller())
    }

    #[doc(hidden)]
    pub fn start_at(place: &Place) -> Result<Self> {
        let refused =
            |error| place.error(ErrorKind::Io, format!("cannot start the server: {error}"));
        Running::start().map(|it| Self(it.into())).map_err(refused)
    }

    /// Mocks an origin, such as `https://api.example.com`. `*` matches any text in its host.
    ///
    /// Programs that start later get proxy variables and a throwaway certificate authority. Their
    /// requests to this origin come here, and a request to any other fails the test. Only
    /// [`confine`](ttyproof_expect::Command::confine) stops a program that ignores the variables.
    /// An `https` origin needs the feature `mock-tls`.
    #[track_caller]
    pub fn origin(&self, origin: &str) -> Result<&Self> {
        self.origin_at(origin, &Place::caller())
    }

    #[doc(hidden)]
    pub fn origin_at(&self, origin: &str, place: &Place) -> Result<&Self> {
        let origin = origin
            .parse::<Origin>()
            .map_err(|it| place.error(ErrorKind::Invalid, it.to_string()))?;
        let added = self.0.with(|state| {
            if origin.is_tls && state.authority.is_none() {
                let authority = Authority::new()?;
                let trust = Trust::new(authority.certificate())?;
                state.authority = Some((authority, trust));
            }
            state.origins.push(origin.clone());
            io::Result::Ok(self)
        });
        added.map_err(|error| place.error(ErrorKind::Io, format!("cannot serve {origin}: {error}")))
    }

    /// Adds a route, which takes precedence over earlier ones. It also answers unclaimed requests
    /// that have already arrived. If it should not answer those that the program's last input
    /// causes, call [`catch_up`](ttyproof_expect::Session::catch_up) first.
    #[track_caller]
    pub fn route(&self, route: Route) -> Result<&Self> {
        self.route_at(route, &Place::caller())
    }

    #[doc(hidden)]
    pub fn route_at(&self, route: Route, place: &Place) -> Result<&Self> {
        let added = self.0.with(|state| state.add_route(route));
        self.0.shared.waker.wake();
        added.map(|()| self).map_err(|it| place.error(ErrorKind::Invalid, it.to_string()))
    }

    /// Its address as a URL, such as `http://127.0.0.1:41234`.
    pub fn url(&self) -> String {
        self.0.url()
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.0.address
    }

    /// The file with the authority's certificate, as PEM, if there is an `https` origin.
    pub fn certificate_file(&self) -> Option<PathBuf> {
        self.0.with(|state| state.authority.as_ref().map(|(_, trust)| trust.file()))
    }

    /// The requests so far and their replies, oldest first, with credentials redacted.
    pub fn exchanges(&self) -> Vec<Exchange> {
        let redacted = |it: &Exchange| Exchange { request: it.request.redacted(), ..it.clone() };
        self.0.with(|state| state.log.iter().map(redacted).collect())
    }

    #[doc(hidden)]
    pub fn trace_to(&self, tracer: &Tracer) {
        self.0.trace_to(tracer);
    }

    #[doc(hidden)]
    pub fn has_received(&self, matcher: &Matcher) -> bool {
        self.0.with(|state| state.log.iter().any(|it| matcher.matches(&it.request)))
    }

    #[doc(hidden)]
    pub fn credentials(&self) -> Vec<String> {
        self.0.credentials()
    }

    /// Fails if a request is unclaimed, or went to an origin that is not mocked. The last session
    /// that has this server makes the same check when it ends, so this is for a test that only runs
    /// helper commands.
    #[track_caller]
    pub fn finish(&self) -> Result<()> {
        self.finish_at(&Place::caller())
    }

    #[doc(hidden)]
    pub fn finish_at(&self, place: &Place) -> Result<()> {
        let failure = |why| self.explain(place.error(ErrorKind::Mismatch, why));
        self.0.complaint().map(failure).map_or(Ok(()), Err)
    }

    /// Adds what the server has to say to a failure, unless a session has done so, and hides
    /// the credentials in it.
    #[doc(hidden)]
    pub fn explain(&self, error: ttyproof_expect::Error) -> ttyproof_expect::Error {
        let remarks = self.0.remarks();
        let is_told = error.to_string().lines().any(|it| it.starts_with("server: "));
        let error =
            if remarks.is_empty() || is_told { error } else { host::with_remark(error, &remarks) };
        let mut shown = Secrets::default();
        shown.add_shown(&self.credentials(), &error.to_string());
        host::redact(error, &shown)
    }
}

impl From<&Server> for ServerHandle {
    fn from(server: &Server) -> Self {
        Self::new(server.0.clone())
    }
}

impl Running {
    fn start() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;
        let state = State::new(listener, address).into();
        let shared = Arc::new(Shared { state, waker: Waker::new()?, stop: false.into() });
        let for_thread = shared.clone();
        let thread =
            thread::Builder::new().name("ttyproof-http".into()).spawn(move || for_thread.run())?;
        let (programs, next_program) = Default::default();
        Ok(Self { shared, address, thread: Some(thread), programs, next_program })
    }

    fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Wakes the thread if it has to watch something else after this work.
    pub(super) fn with<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let watched = |state: &State| -> Vec<_> {
            let of = |it: &Connection| {
                let delay = it
                    .open
                    .as_ref()
                    .and_then(|it| Some((it.index, it.delayed.as_ref()?.0.is_real())));
                (
                    it.client,
                    it.transport.unsent() > 0,
                    it.transport.is_at_end,
                    it.parser.unparsed().len(),
                    delay,
                )
            };
            state.connections.iter().map(of).collect()
        };
        let state = &mut *lock(&self.shared.state);
        let (before, value) = (watched(state), work(state));
        if watched(state) != before {
            self.shared.waker.wake();
        }
        value
    }
}

impl Shared {
    fn run(&self) {
        while !self.stop.load(Ordering::Acquire) {
            let mut state = lock(&self.state);
            let next_reply = state.pump(None);
            let watch = |Connection { transport, .. }: &Connection| Watch {
                socket: transport.socket.clone(),
                reads: !transport.is_at_end,
                writes: transport.unsent() > 0,
            };
            let watches: Vec<_> = state.connections.iter().map(watch).collect();
            let listener = (!state.cannot_accept).then(|| state.listener.clone());
            let longest = next_reply.into_iter().chain(state.cannot_accept.then_some(ACCEPT_PAUSE));
            drop(state);
            self.waker.wait(listener.as_deref(), &watches, longest.min());
        }
    }
}

impl TestServer for Running {
    fn address(&self) -> SocketAddr {
        self.address
    }

    fn variables(&self) -> Vec<(&'static str, Option<OsString>)> {
        self.with(|state| match state.origins.is_empty() {
            true => variables::for_own_address(),
            false => variables::for_origins(&self.url(), state.authority.as_ref().map(|it| &it.1)),
        })
    }

    fn attach(&self, has_clock: bool) -> u64 {
        let program = self.next_program.fetch_add(1, Ordering::Relaxed);
        lock(&self.programs).insert(program);
        self.with(|state| state.clocks.extend(has_clock.then_some(program)));
        program
    }

    fn trace_to(&self, tracer: &Tracer) {
        self.with(|state| state.traffic.trace_to(tracer));
    }

    fn detach(&self, program: u64) {
        lock(&self.programs).remove(&program);
        self.with(|state| {
            state.clocks.remove(&program);
            let open = state.connections.iter_mut().flat_map(|it| &mut it.open);
            open.flat_map(|it| &mut it.delayed).for_each(|(delay, _)| delay.forget(program));
        });
    }

    fn poll(&self, clock: Option<ProgramClock<'_>>) -> ServerStatus {
        self.with(|state| ServerStatus {
            next_reply: state.pump(clock),
            events: state.events(),
            connections: state.connections.iter().map(Connection::status).collect(),
        })
    }

    fn is_shared(&self) -> bool {
        lock(&self.programs).len() > 1
    }

    fn complaint(&self) -> Option<String> {
        self.with(State::complaint)
    }

    fn remarks(&self) -> String {
        self.with(State::remarks)
    }

    fn credentials(&self) -> Vec<String> {
        self.with(|state| {
            let mut seen = BTreeSet::new();
            let all = state.log.iter().rev().flat_map(|it| it.request.credentials());
            all.filter(|it| seen.insert(*it)).take(MAX_CREDENTIALS).map(Into::into).collect()
        })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.shared.stop.store(true, Ordering::Release);
        self.shared.waker.wake();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl fmt::Debug for Running {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.url())
    }
}
