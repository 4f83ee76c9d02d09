//! Writes a reply as HTTP/1.1.

use std::io::Write;

use super::headers;
use super::request::Request;
use super::response::Response;

/// How the client is to find the end of a body.
#[derive(Clone, Copy)]
enum Body {
    Absent,
    /// The bytes that are left to send.
    Counted(usize),
    Chunked,
    UntilClosed,
}

/// A reply whose head is written.
pub(super) struct Framing {
    body: Body,
    ends_connection: bool,
}

impl Framing {
    /// Gives the head too. `is_whole` says that no more follows the response's body. A request that
    /// could not be read is `None`.
    pub(super) fn start(
        request: Option<&Request>,
        response: &Response,
        is_whole: bool,
    ) -> (Self, Vec<u8>) {
        let stated = |name| headers::values(&response.headers, name).next();
        let length = stated("content-length").and_then(|it| it.trim().parse().ok());
        let body = match length {
            _ if !response.may_have_body() => Body::Absent,
            Some(length) => Body::Counted(length),
            None if is_whole && stated("transfer-encoding").is_none() => {
                Body::Counted(response.body.len())
            }
            None if request.is_none_or(|it| it.is_http_1_0) => Body::UntilClosed,
            None => Body::Chunked,
        };
        let ends_connection = request.is_none_or(Request::ends_connection)
            || headers::lists(&response.headers, "connection", "close");

        let mut head = format!("HTTP/1.1 {} {}\r\n", response.code(), reason(response.code()));
        let mut add = |name: &str, value: &str| head.extend([name, ": ", value, "\r\n"]);
        let own =
            response.headers.iter().filter(|it| !it.0.eq_ignore_ascii_case("transfer-encoding"));
        own.for_each(|(name, value)| add(name, value));
        if stated("content-type").is_none() && !response.body.is_empty() {
            add("Content-Type", content_type(&response.body, is_whole));
        }
        match body {
            Body::Counted(bytes) if length.is_none() => add("Content-Length", &bytes.to_string()),
            Body::Chunked => add("Transfer-Encoding", "chunked"),
            _ => {}
        }
        if ends_connection && stated("connection").is_none() {
            add("Connection", "close");
        }
        let body = if request.is_some_and(|it| it.method == "HEAD") { Body::Absent } else { body };
        (Self { body, ends_connection }, (head + "\r\n").into_bytes())
    }

    pub(super) fn data(&mut self, data: &[u8], out: &mut Vec<u8>) {
        match &mut self.body {
            Body::Absent => {}
            Body::Counted(left) => {
                let length = data.len().min(*left);
                out.extend_from_slice(&data[..length]);
                *left -= length;
            }
            // An empty chunk would end the body.
            Body::Chunked if data.is_empty() => {}
            Body::Chunked => {
                let _ = write!(out, "{:x}\r\n", data.len());
                out.extend_from_slice(data);
                out.extend(b"\r\n");
            }
            Body::UntilClosed => out.extend_from_slice(data),
        }
    }

    /// False if the connection can carry no further reply.
    pub(super) fn end(&self, out: &mut Vec<u8>) -> bool {
        if let Body::Chunked = self.body {
            out.extend(b"0\r\n\r\n");
        }
        !self.ends_connection && !matches!(self.body, Body::Counted(1..) | Body::UntilClosed)
    }
}

fn content_type(body: &[u8], is_whole: bool) -> &'static str {
    let is_json = || serde_json::from_slice::<serde_json::Value>(body).is_ok();
    match body.trim_ascii_start() {
        [b'{' | b'[', ..] if is_whole && is_json() => "application/json",
        text if text.starts_with(b"data:") || text.starts_with(b"event:") => "text/event-stream",
        // A part may end in the middle of a character.
        text if str::from_utf8(text).is_err_and(|it| it.error_len().is_some()) => {
            "application/octet-stream"
        }
        _ => "text/plain; charset=utf-8",
    }
}

fn reason(status: u16) -> &'static str {
    let known = http::StatusCode::from_u16(status).ok().and_then(|it| it.canonical_reason());
    known.unwrap_or("Unknown")
}
