//! The record of a request and its reply.

use std::sync::Arc;
use std::time::Instant;

use ttyproof_trace::Message;

use super::request::{Request, shown_content};
use super::traffic::Traffic;

/// A request and what became of it, without credentials. See [`Server::exchanges`](super::Server::exchanges).
#[derive(Clone, Debug)]
pub struct Exchange {
    pub(super) request: Request,
    pub(super) received: Instant,
    pub(super) events: Vec<(Instant, ReplyEvent)>,
    pub(super) traffic: Traffic,
}

/// One thing that has happened to a reply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyEvent {
    /// It has begun, with this status and the headers that the test has stated.
    Head(u16, Vec<(String, String)>),
    /// Its body, or a part of that.
    Data(Arc<[u8]>),
    /// It is complete.
    End,
    /// The test has cut the connection.
    Dropped,
    /// The program has closed the connection before the end.
    Cancelled,
}

impl Exchange {
    pub(super) fn new(request: Request, traffic: Traffic) -> Self {
        traffic.note_credentials(request.credentials());
        traffic.add(|| Message::request(request.to_string(), request.shown_content()));
        Self { request, received: Instant::now(), events: Vec::new(), traffic }
    }

    /// The request, [redacted](Request::redacted).
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// When all of it had come, in real time.
    pub fn received(&self) -> Instant {
        self.received
    }

    /// What has happened since, in order. It is empty while the request is held.
    pub fn events(&self) -> &[(Instant, ReplyEvent)] {
        &self.events
    }

    pub(super) fn note(&mut self, event: ReplyEvent) {
        self.traffic.add(|| self.message(&event));
        self.events.push((Instant::now(), event));
    }

    fn message(&self, event: &ReplyEvent) -> Message {
        let (what, details) = match event {
            ReplyEvent::Head(status, headers) => (status.to_string(), shown_content(headers, &[])),
            ReplyEvent::Data(bytes) => {
                let unit = if bytes.len() == 1 { "byte" } else { "bytes" };
                (format!("{} {unit}", bytes.len()), shown_content(&[], bytes))
            }
            ReplyEvent::End => ("end".into(), String::new()),
            ReplyEvent::Dropped => ("dropped".into(), String::new()),
            ReplyEvent::Cancelled => ("closed by the program".into(), String::new()),
        };
        Message::reply(format!("{what} · {}", self.request), self.request.redact(&details))
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.events.iter().any(|(_, it)| *it == ReplyEvent::Cancelled)
    }
}
