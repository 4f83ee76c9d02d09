//! The server itself: it accepts, reads requests and applies routes. Nothing here blocks, so the
//! server's thread and a waiting test can each do the work.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use ttyproof_expect::host::ProgramClock;
use ttyproof_trace::Message;

use super::connection::{Connection, OpenRequest};
use super::delay::Delay;
use super::exchange::{Exchange, ReplyEvent};
use super::failure::Problems;
use super::limits::{MAX_BODY, MAX_CONNECTIONS, MAX_HEAD, MAX_LOG, MAX_REQUESTS};
use super::origin::Origin;
use super::parser::{Head, Parsed, Parser, malformed};
use super::request::Request;
use super::route::Route;
use super::tls::{Authority, Tls};
use super::traffic::Traffic;
use super::transport::Transport;
use super::variables::Trust;

/// The most reads of one connection in a round, so that a flood leaves time for the rest.
const READS: usize = 64;

pub(super) struct State {
    pub(super) listener: Arc<TcpListener>,
    address: SocketAddr,
    pub(super) origins: Vec<Origin>,
    pub(super) authority: Option<(Authority, Trust)>,
    /// The last comes first.
    pub(super) routes: Vec<Route>,
    pub(super) connections: Vec<Connection>,
    pub(super) log: Vec<Exchange>,
    log_size: usize,
    pub(super) traffic: Traffic,
    /// These are places in the log: of the requests that no `request` has taken,
    pub(super) untaken: BTreeSet<usize>,
    /// of those among them that no route has answered,
    pub(super) unclaimed: BTreeSet<usize>,
    /// and of the taken ones that the test has yet to finish with, in the order of taking.
    pub(super) held: Vec<usize>,
    /// The held request that `check cancelled` has last found closed.
    pub(super) checked: Option<usize>,
    /// The requests whose bodies were refused.
    pub(super) refused: Vec<Request>,
    pub(super) problems: Problems,
    /// The programs that are on a clock.
    pub(super) clocks: BTreeSet<u64>,
    /// Those of the connections that are gone, and one for each that has come or gone.
    past_events: u64,
    /// The system has refused the last connection.
    pub(super) cannot_accept: bool,
}

impl State {
    pub(super) fn new(listener: TcpListener, address: SocketAddr) -> Self {
        Self {
            listener: listener.into(),
            address,
            origins: Vec::new(),
            authority: None,
            routes: Vec::new(),
            connections: Vec::new(),
            log: Vec::new(),
            log_size: 0,
            traffic: Traffic::default(),
            untaken: BTreeSet::new(),
            unclaimed: BTreeSet::new(),
            held: Vec::new(),
            checked: None,
            refused: Vec::new(),
            problems: Problems::default(),
            clocks: BTreeSet::new(),
            past_events: 0,
            cannot_accept: false,
        }
    }

    pub(super) fn events(&self) -> u64 {
        self.past_events + self.connections.iter().map(|it| it.transport.events()).sum::<u64>()
    }

    /// Does all that can be done at once. Gives the time until the next delayed reply on this clock.
    pub(super) fn pump(&mut self, clock: Option<ProgramClock<'_>>) -> Option<Duration> {
        self.accept();
        let mut next = None;
        self.for_each_connection(|state, it| {
            it.transport.flush();
            next = next.into_iter().chain(state.serve(it, clock)).min();
        });
        while let Some(at) = self.connections.iter().position(Connection::is_over) {
            self.remove(at);
        }
        next
    }

    pub(super) fn for_each_connection(&mut self, mut work: impl FnMut(&mut Self, &mut Connection)) {
        let mut connections = std::mem::take(&mut self.connections);
        connections.iter_mut().for_each(|it| work(self, it));
        self.connections = connections;
    }

    fn remove(&mut self, at: usize) {
        self.past_events += self.connections.remove(at).transport.events() + 1;
    }

    fn accept(&mut self) {
        for _ in 0..MAX_CONNECTIONS {
            let accepted = self.listener.accept();
            self.cannot_accept =
                accepted.as_ref().is_err_and(|it| it.kind() != ErrorKind::WouldBlock);
            let (socket, client) = match accepted {
                Ok(accepted) => accepted,
                Err(error) if self.cannot_accept => {
                    return self.problems.note(format!("cannot accept a connection: {error}"));
                }
                Err(_) => return,
            };
            self.past_events += 1;
            let Ok(transport) = Transport::new(socket) else { continue };
            let mut connection = Connection::new(client, transport);
            if self.connections.iter().filter(|it| !it.is_lingering()).count() >= MAX_CONNECTIONS {
                let why = format!("{MAX_CONNECTIONS} connections are open already");
                self.refuse(&mut connection, None, (503, why));
            }
            let mut lingering =
                self.connections.iter().enumerate().filter(|it| it.1.is_lingering());
            if let Some((oldest, _)) =
                lingering.next().filter(|_| lingering.count() >= MAX_CONNECTIONS / 4)
            {
                self.remove(oldest);
            }
            self.connections.push(connection);
        }
    }

    fn serve(&mut self, it: &mut Connection, clock: Option<ProgramClock<'_>>) -> Option<Duration> {
        let mut left = self.answer(it, clock);
        for _ in 0..READS {
            match it.transport.read(it.parser.input()) {
                Ok(true) => left = self.answer(it, clock),
                Ok(false) => break,
                Err(error) => self.fail_tls(it, &error.to_string()),
            }
        }
        if it.parser.unparsed().len() > MAX_HEAD + MAX_BODY {
            let why = format!("it has sent over {} MiB while a reply was due", MAX_BODY >> 20);
            self.problems.note(format!("cut a connection, since {why}"));
            it.parser = Parser::default();
            it.transport.cut();
        }
        if it.transport.has_ended {
            self.note_end(it);
        }
        left
    }

    /// The client sends no more. It may still read, so an open request can still be answered.
    fn note_end(&mut self, it: &mut Connection) {
        match &mut it.open {
            Some(open) if open.is_cancelled => {}
            Some(open) => {
                open.is_cancelled = true;
                self.log[open.index].note(ReplyEvent::Cancelled);
            }
            None if it.transport.is_closing || it.transport.unsent() > 0 => {}
            None if it.transport.tls.as_ref().is_some_and(Tls::is_handshaking) => {
                self.fail_tls(it, "the program closed the connection");
            }
            None if it.parser.is_in_request() => {
                self.refuse(it, None, malformed("it is incomplete"))
            }
            None => it.transport.close(),
        }
    }

    fn fail_tls(&mut self, it: &mut Connection, why: &str) {
        let origin = it.tunnel.as_ref().map(Origin::to_string).unwrap_or_default();
        let advice = "the program may not trust the test's certificate authority";
        self.problems.note(format!("TLS failed for {origin} ({why}); {advice}"));
        it.transport.cut();
    }

    /// Answers requests until one is held or delayed, and then gives the delay that is left.
    fn answer(&mut self, it: &mut Connection, clock: Option<ProgramClock<'_>>) -> Option<Duration> {
        loop {
            if let Some(open) = &mut it.open {
                let left = open.delayed.as_mut()?.0.left(it.client, clock)?;
                let Some((_, response)) = open.delayed.take_if(|_| left.is_zero()) else {
                    return Some(left);
                };
                let exchange = &mut self.log[open.index];
                it.finish(exchange, response.as_ref());
            }
            // A client that does not read gets no more replies to keep.
            if it.transport.is_closing || it.transport.unsent() > 0 {
                return None;
            }
            match it.parser.next()? {
                Parsed::Expects => it.transport.send(b"HTTP/1.1 100 Continue\r\n\r\n"),
                Parsed::Request(head, _) if head.method == "CONNECT" => self.tunnel(it, &head),
                Parsed::Request(head, body) => match self.request(it, head, body) {
                    Some(request) => self.admit(it, request),
                    None => {
                        self.refuse(it, None, malformed("its target is neither a path nor a URL"))
                    }
                },
                Parsed::Refused(status, why, head) => {
                    let request = head.and_then(|head| self.request(it, head, Vec::new()));
                    self.refuse(it, request.as_ref(), (status, why));
                    let request = request.filter(|it| self.make_room(it));
                    self.refused.extend(request);
                }
            }
        }
    }

    fn refuse(
        &mut self,
        it: &mut Connection,
        request: Option<&Request>,
        (status, why): (u16, String),
    ) {
        let name = request.map_or("a request".to_owned(), Request::to_string);
        let note = format!("refused {name} with status {status}, since {why}");
        self.traffic.add(|| Message::reply(note.clone(), String::new()));
        self.problems.note(note);
        it.refuse(request, status, &why);
    }

    fn is_own(&self, origin: &Origin) -> bool {
        let own = |host| Origin::new(false, &format!("{host}:{}", self.address.port()));
        ["127.0.0.1", "localhost"].into_iter().any(|host| own(host).as_ref() == Some(origin))
    }

    fn serves(&self, origin: &Origin) -> bool {
        self.is_own(origin) || self.origins.iter().any(|it| it.covers(origin))
    }

    fn request(&self, it: &Connection, head: Head, body: Vec<u8>) -> Option<Request> {
        let Head { method, target, headers, is_http_1_0 } = head;
        let (origin, target) = match Origin::split(&target) {
            _ if target.starts_with('/') || target == "*" => {
                let own = || Origin::new(false, &self.address.to_string());
                (it.tunnel.clone().or_else(own)?, target)
            }
            Some((origin, rest)) => {
                (origin, format!("/{}", rest.strip_prefix('/').unwrap_or(rest)))
            }
            None => return None,
        };
        let is_proxied = !self.is_own(&origin);
        Some(Request {
            method,
            origin,
            is_proxied,
            target,
            headers,
            body: body.into(),
            is_http_1_0,
        })
    }

    fn refuse_host(&mut self, it: &mut Connection, request: Option<&Request>, origin: &Origin) {
        let name = request.map_or("a connection".to_owned(), Request::to_string);
        self.problems.fail(format!(
            "{name} went to {origin}, which is not served; name it in `serve`, and give it a route"
        ));
        self.traffic.add(|| Message::reply(format!("refused {name} to {origin}"), String::new()));
        it.refuse(request, 403, &format!("{origin} is not served"));
    }

    /// A client asks a proxy for a tunnel before TLS, and some do for plain HTTP too.
    fn tunnel(&mut self, it: &mut Connection, head: &Head) {
        let origins = Origin::new(true, &head.target).zip(Origin::new(false, &head.target));
        let Some((secure, plain)) = origins.filter(|_| it.tunnel.is_none()) else {
            return self.refuse(
                it,
                None,
                malformed("it is a CONNECT without a valid host, or inside a tunnel"),
            );
        };
        let is_plain = head.target.ends_with(":80") || !self.serves(&secure) && self.serves(&plain);
        let origin = if is_plain { plain } else { secure };
        if !self.serves(&origin) {
            return self.refuse_host(it, None, &origin);
        }
        let authority = self.authority.as_mut().filter(|_| origin.is_tls);
        let tls = authority.map(|(it, _)| it.accept(&origin.host)).transpose();
        let early = std::mem::take(&mut it.parser).unparsed().to_vec();
        it.tunnel = Some(origin);
        let started = tls.and_then(|tls| {
            it.transport.send(b"HTTP/1.1 200 Connection established\r\n\r\n");
            it.transport.tls = tls;
            it.transport.take_in(&early, it.parser.input())
        });
        started.unwrap_or_else(|error| self.fail_tls(it, &error.to_string()));
    }

    /// False if the log is full, which fails the test: no check of it could be trusted any more.
    fn make_room(&mut self, request: &Request) -> bool {
        let size = self.log_size + request.size();
        let fits = self.log.len() + self.refused.len() < MAX_REQUESTS && size <= MAX_LOG;
        if fits {
            self.log_size = size;
        } else {
            let why =
                format!("a server keeps {MAX_REQUESTS} requests and {} MiB at most", MAX_LOG >> 20);
            self.problems.fail(format!("refused further requests with status 503, since {why}"));
        }
        fits
    }

    fn admit(&mut self, it: &mut Connection, request: Request) {
        if !self.serves(&request.origin) {
            return self.refuse_host(it, Some(&request), &request.origin);
        } else if !self.make_room(&request) {
            return it.refuse(Some(&request), 503, "the server's log is full");
        }
        let index = self.log.len();
        self.log.push(Exchange::new(request, self.traffic.clone()));
        self.untaken.insert(index);
        self.unclaimed.insert(index);
        it.open = Some(OpenRequest { index, delayed: None, framing: None, is_cancelled: false });
        self.apply_route(it);
    }

    /// Lets the latest route that matches answer the connection's request, unless that is claimed.
    pub(super) fn apply_route(&mut self, it: &mut Connection) {
        let is_free =
            |open: &&mut OpenRequest| self.unclaimed.contains(&open.index) && !open.is_cancelled;
        let Some(open) = it.open.as_mut().filter(is_free) else { return };
        let exchange = &mut self.log[open.index];
        let request = &exchange.request;
        let find = |method| self.routes.iter().rposition(|it| it.matches_as(method, request));
        let found =
            find(request.method()).or_else(|| find("GET").filter(|_| request.method == "HEAD"));
        let Some(at) = found else { return };
        let route =
            if self.routes[at].is_once { self.routes.remove(at) } else { self.routes[at].clone() };
        self.unclaimed.remove(&open.index);
        match route.delay {
            Duration::ZERO => it.finish(exchange, route.response.as_ref()),
            delay => open.delayed = Some((Delay::new(delay, self.clocks.clone()), route.response)),
        }
    }
}
