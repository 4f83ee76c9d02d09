//! One client's connection, which carries one request and its reply at a time.

use std::net::SocketAddr;

use ttyproof_expect::host::ServerConnection;

use super::delay::Delay;
use super::exchange::{Exchange, ReplyEvent};
use super::framing::Framing;
use super::headers;
use super::origin::Origin;
use super::parser::Parser;
use super::request::Request;
use super::response::Response;
use super::transport::Transport;

pub(super) struct Connection {
    pub(super) client: SocketAddr,
    pub(super) transport: Transport,
    pub(super) parser: Parser,
    /// The origin that the client has asked for with `CONNECT`.
    pub(super) tunnel: Option<Origin>,
    pub(super) open: Option<OpenRequest>,
}

/// A request that is not answered to its end.
pub(super) struct OpenRequest {
    /// Its place in the log.
    pub(super) index: usize,
    /// What a route is going to answer. With no response, it cuts the connection.
    pub(super) delayed: Option<(Delay, Option<Response>)>,
    pub(super) framing: Option<Framing>,
    pub(super) is_cancelled: bool,
}

impl Connection {
    pub(super) fn new(client: SocketAddr, transport: Transport) -> Self {
        Self { client, transport, parser: Parser::default(), tunnel: None, open: None }
    }

    /// Sends the next part of the open request's reply, after the head if that is still due.
    pub(super) fn reply(&mut self, exchange: &mut Exchange, response: &Response, is_last: bool) {
        let Some(open) = &mut self.open else { return };
        let mut bytes = Vec::new();
        let framing = open.framing.get_or_insert_with(|| {
            exchange.traffic.note_credentials(headers::all_credentials(&response.headers));
            exchange.note(ReplyEvent::Head(response.code(), headers::redacted(&response.headers)));
            let (framing, head) = Framing::start(Some(&exchange.request), response, is_last);
            bytes = head;
            framing
        });
        framing.data(&response.body, &mut bytes);
        if !response.body.is_empty() {
            exchange.note(ReplyEvent::Data(response.body.clone()));
        }
        let stays_open = !is_last || framing.end(&mut bytes);
        self.transport.send(&bytes);
        if is_last {
            exchange.note(ReplyEvent::End);
            self.open = None;
        }
        if !stays_open {
            self.transport.close();
        }
    }

    /// Sends a whole reply. With none, it cuts the connection.
    pub(super) fn finish(&mut self, exchange: &mut Exchange, response: Option<&Response>) {
        match response {
            Some(response) => self.reply(exchange, response, true),
            None => {
                exchange.note(ReplyEvent::Dropped);
                self.open = None;
                self.transport.cut();
            }
        }
    }

    /// Answers for the server itself, and closes.
    pub(super) fn refuse(&mut self, request: Option<&Request>, status: u16, why: &str) {
        let text = format!("ttyproof refused this request, since {why}\n");
        let response = Response::new(text).status(status).header("Connection", "close");
        let (mut framing, mut bytes) = Framing::start(request, &response, true);
        framing.data(&response.body, &mut bytes);
        self.transport.send(&bytes);
        self.transport.close();
        self.parser = Parser::default();
    }

    /// Whether one side is done with it.
    pub(super) fn is_lingering(&self) -> bool {
        self.transport.has_ended || self.transport.is_closing
    }

    /// Whether both are.
    pub(super) fn is_over(&self) -> bool {
        self.transport.is_at_end && self.transport.unsent() == 0 && self.open.is_none()
    }

    pub(super) fn status(&self) -> ServerConnection {
        ServerConnection {
            client: self.client,
            sent: self.transport.sent(),
            received: self.transport.received,
            is_held: self.open.is_some(),
        }
    }
}
