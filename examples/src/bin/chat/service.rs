//! The request, and its reply of server-sent events. HTTP/1.0 has no chunks, so a socket is enough.

use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::{Value, json};
use ttyproof_prompts::Console;

/// The longest that the server may be silent.
const TIMEOUT: Duration = Duration::from_secs(30);
/// In bytes. A longer reply counts as cut off.
const MAX_REPLY: u64 = 16 << 20;

pub enum Failure {
    /// Status 429, with the seconds to wait.
    Busy(u64),
    Status(String),
    Cancelled,
    TimedOut,
    Lost,
    Garbled,
    Unreachable(io::Error),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Busy(_) => f.write_str("the server is still busy"),
            Self::Status(status) => write!(f, "the server says {status}"),
            Self::Cancelled => f.write_str("cancelled"),
            Self::TimedOut => write!(f, "no answer for {} s", TIMEOUT.as_secs()),
            Self::Lost => f.write_str("connection lost"),
            Self::Garbled => f.write_str("the reply makes no sense"),
            Self::Unreachable(error) => write!(f, "cannot connect: {error}"),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            _ if Console::is_interrupted() => Self::Cancelled,
            ErrorKind::WouldBlock | ErrorKind::TimedOut => Self::TimedOut,
            ErrorKind::InvalidData => Self::Garbled,
            _ => Self::Lost,
        }
    }
}

pub struct Service {
    /// The host and the port.
    address: String,
}

impl Service {
    pub fn new(url: &str) -> Result<Self, String> {
        let address = url.strip_prefix("http://").map(|it| it.trim_end_matches('/').to_owned());
        let wrong = || format!("expected a URL like http://127.0.0.1:8080, and got {url:?}");
        Ok(Self { address: address.filter(|it| it.contains(':')).ok_or_else(wrong)? })
    }

    /// Gives `on_part` each piece of the reply's text.
    pub fn complete(
        &self,
        messages: &[Value],
        mut on_part: impl FnMut(&str),
    ) -> Result<(), Failure> {
        let mut socket = TcpStream::connect(&self.address).map_err(Failure::Unreachable)?;
        socket.set_read_timeout(Some(TIMEOUT))?;
        let body = json!({ "messages": messages, "stream": true }).to_string();
        let request = format!(
            "POST /v1/chat/completions HTTP/1.0\r\nHost: {}\r\n\
             Content-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
            self.address,
            body.len()
        );
        socket.write_all(request.as_bytes())?;

        let mut reply = BufReader::new(Cancellable(socket).take(MAX_REPLY));
        read_head(&mut reply)?;
        loop {
            match read_line(&mut reply)?.strip_prefix("data:").map(str::trim) {
                Some("[DONE]") => return Ok(()),
                Some(event) => {
                    let event: Value = serde_json::from_str(event).map_err(|_| Failure::Garbled)?;
                    on_part(event["choices"][0]["delta"]["content"].as_str().unwrap_or_default());
                }
                None => {}
            }
        }
    }
}

fn read_head(reply: &mut impl BufRead) -> Result<(), Failure> {
    let (first, mut seconds) = (read_line(reply)?, 1);
    while let Some((name, value)) = read_line(reply)?.split_once(':') {
        if name.eq_ignore_ascii_case("retry-after") {
            seconds = value.trim().parse().unwrap_or(seconds);
        }
    }
    let (_, status) = first.split_once(' ').ok_or(Failure::Garbled)?;
    match status.split(' ').next() {
        Some("200") => Ok(()),
        Some("429") => Err(Failure::Busy(seconds)),
        _ => Err(Failure::Status(status.to_owned())),
    }
}

fn read_line(reply: &mut impl BufRead) -> Result<String, Failure> {
    let mut line = String::new();
    reply.read_line(&mut line)?;
    line.ends_with('\n').then(|| line.trim_end().to_owned()).ok_or(Failure::Lost)
}

/// A signal ends a read that has a timeout. `BufRead` would try again, even after Ctrl+C.
struct Cancellable(TcpStream);

impl Read for Cancellable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if Console::is_interrupted() {
            Err(io::Error::other("cancelled"))
        } else {
            self.0.read(buffer)
        }
    }
}
