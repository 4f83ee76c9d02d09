//! Between a command and the daemon: a line of JSON each way. This protocol is internal.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::time::Duration;

use serde_json::{Value, json};
use ttyproof_vterm::syntax::is_unprintable;

use crate::json::{MAX_LINE, refusal, too_long};
use crate::sys::sockets::UnixStream;
use crate::{Problem, UNUSABLE};

/// For what the other side has at hand, so that a suspended process holds nobody up for ever.
pub(super) const IO_TIMEOUT: Duration = Duration::from_secs(10);

/// What the command is to print, and to exit with.
#[derive(Default)]
pub(super) struct Reply {
    pub(super) code: u8,
    pub(super) out: String,
    pub(super) err: String,
}

impl Reply {
    pub(super) fn text(out: String) -> Self {
        Self { out, ..Self::default() }
    }

    /// A terminal may get it too, so what JSON would let pass is escaped as well.
    pub(super) fn json(code: u8, answer: &Value) -> Self {
        let mut out = String::new();
        for c in answer.to_string().chars() {
            match is_unprintable(c) {
                true => {
                    out.extend(c.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04x}")))
                }
                false => out.push(c),
            }
        }
        Self { code, out: out + "\n", err: String::new() }
    }

    pub(super) fn refusal(why: &str, is_json: bool) -> Self {
        match is_json {
            true => Self::json(UNUSABLE, &refusal(why)),
            false => Self { code: UNUSABLE, out: String::new(), err: format!("error: {why}") },
        }
    }

    pub(super) fn send(&self, to: &UnixStream) -> io::Result<()> {
        send(to, &json!([self.code, self.out, self.err]))
    }
}

fn send(mut to: &UnixStream, message: &Value) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    to.write_all(&line)
}

pub(super) struct Connection(BufReader<UnixStream>);

impl Connection {
    pub(super) fn new(stream: UnixStream) -> Self {
        Self(BufReader::new(stream))
    }

    pub(super) fn stream(&self) -> &UnixStream {
        self.0.get_ref()
    }

    pub(super) fn into_stream(self) -> UnixStream {
        self.0.into_inner()
    }

    pub(super) fn set_timeout(&self, time: impl Into<Option<Duration>>) -> io::Result<()> {
        let time = time.into();
        self.stream().set_read_timeout(time).and_then(|()| self.stream().set_write_timeout(time))
    }

    pub(super) fn request(&mut self) -> Result<Value, Problem> {
        let mut line = Vec::new();
        if (&mut self.0).take(MAX_LINE as u64 + 1).read_until(b'\n', &mut line)? > MAX_LINE {
            return Err(too_long().into());
        }
        Ok(serde_json::from_slice(&line)?)
    }

    pub(super) fn ask(&mut self, request: &Value) -> Result<Reply, Problem> {
        let mut line = Vec::new();
        match send(self.stream(), request).and_then(|()| self.0.read_until(b'\n', &mut line)) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                Err("the session does not answer".into())
            }
            _ => serde_json::from_slice(&line)
                .map(|(code, out, err)| Reply { code, out, err })
                .map_err(|_| "the session has ended".into()),
        }
    }
}
