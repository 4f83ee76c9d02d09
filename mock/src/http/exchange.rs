//! The record of a request and its reply.

use std::sync::Arc;
use std::time::Instant;

use super::request::Request;

/// A request and what became of it, without credentials. See [`Server::exchanges`](super::Server::exchanges).
#[derive(Clone, Debug)]
pub struct Exchange {
    pub(super) request: Request,
    pub(super) received: Instant,
    pub(super) events: Vec<(Instant, ReplyEvent)>,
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
        self.events.push((Instant::now(), event));
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.events.iter().any(|(_, it)| *it == ReplyEvent::Cancelled)
    }
}
