//! Reads requests from the bytes of a connection, as they come.

use httparse::Status;
use ttyproof_vterm::syntax::quote;

use super::headers::{self, Headers};
use super::limits::{MAX_BODY, MAX_HEAD, MAX_HEADERS};

/// A request's first line and its headers.
pub(super) struct Head {
    pub(super) method: String,
    pub(super) target: String,
    pub(super) headers: Headers,
    pub(super) is_http_1_0: bool,
}

pub(super) enum Parsed {
    /// The client waits for `100 Continue` before it sends the body.
    Expects,
    Request(Head, Vec<u8>),
    /// With the status, the reason, and the head if that was sound. Nothing can be read after it.
    Refused(u16, String, Option<Head>),
}

type Refusal = (u16, String);

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Head,
    /// The bytes that are left, and whether they are a chunk's.
    Data(usize, bool),
    ChunkEnd,
    ChunkSize,
    Trailers,
    Complete,
}

#[derive(Default)]
pub(super) struct Parser {
    input: Vec<u8>,
    /// How much of the input is used up.
    at: usize,
    stage: Stage,
    head: Option<Head>,
    body: Vec<u8>,
}

impl Parser {
    /// Where to append what has come.
    pub(super) fn input(&mut self) -> &mut Vec<u8> {
        if self.at > self.input.len() / 2 {
            self.input.drain(..std::mem::take(&mut self.at));
        }
        &mut self.input
    }

    pub(super) fn unparsed(&self) -> &[u8] {
        &self.input[self.at..]
    }

    /// Whether a request has begun, and is not complete.
    pub(super) fn is_in_request(&self) -> bool {
        self.head.is_some() || !self.unparsed().trim_ascii().is_empty()
    }

    /// `None` while more has to come.
    pub(super) fn next(&mut self) -> Option<Parsed> {
        loop {
            let was_head = self.stage == Stage::Head;
            match self.step() {
                Ok(Some((length, stage))) => (self.at, self.stage) = (self.at + length, stage),
                Ok(None) => return None,
                Err((status, why)) => return Some(Parsed::Refused(status, why, self.head.take())),
            }
            let expects = |it: &Head| {
                !it.is_http_1_0 && headers::lists(&it.headers, "expect", "100-continue")
            };
            if self.stage == Stage::Complete {
                self.stage = Stage::Head;
                return Some(Parsed::Request(self.head.take()?, std::mem::take(&mut self.body)));
            } else if was_head && self.head.as_ref().is_some_and(expects) {
                return Some(Parsed::Expects);
            }
        }
    }

    /// How many bytes the present stage takes, and the next one.
    fn step(&mut self) -> Result<Option<(usize, Stage)>, Refusal> {
        let rest = &self.input[self.at..];
        let step = match self.stage {
            _ if rest.is_empty() => None,
            Stage::Head => match head(rest)? {
                Some((length, head)) => Some((length, first_stage(self.head.insert(head))?)),
                None => None,
            },
            Stage::Data(left, is_chunk) => {
                let length = left.min(rest.len());
                self.body.extend_from_slice(&rest[..length]);
                let next = if is_chunk { Stage::ChunkEnd } else { Stage::Complete };
                Some((
                    length,
                    if length < left { Stage::Data(left - length, is_chunk) } else { next },
                ))
            }
            Stage::ChunkEnd => match rest {
                [b'\r'] => None,
                [b'\r', b'\n', ..] => Some((2, Stage::ChunkSize)),
                _ => return Err(malformed("a chunk is longer than its size says")),
            },
            Stage::ChunkSize => match httparse::parse_chunk_size(rest) {
                Ok(Status::Complete((length, 0))) => Some((length, Stage::Trailers)),
                Ok(Status::Complete((length, size))) => {
                    Some((length, Stage::Data(within_limit(self.body.len(), size)?, true)))
                }
                Ok(Status::Partial) => None,
                Err(_) => return Err(malformed("a chunk has no valid size")),
            },
            Stage::Trailers => {
                match httparse::parse_headers(rest, &mut [httparse::EMPTY_HEADER; MAX_HEADERS]) {
                    Ok(Status::Complete((length, _))) => Some((length, Stage::Complete)),
                    Ok(Status::Partial) => None,
                    Err(error) => return Err(malformed(&format!("{error} after the last chunk"))),
                }
            }
            Stage::Complete => None,
        };
        let is_data = matches!(self.stage, Stage::Data(..));
        if !is_data && step.map_or(rest.len(), |(length, _)| length) > MAX_HEAD {
            return Err((431, format!("its headers have more than {} KiB", MAX_HEAD >> 10)));
        }
        Ok(step)
    }
}

pub(super) fn malformed(why: &str) -> Refusal {
    (400, format!("it is malformed: {why}"))
}

fn head(input: &[u8]) -> Result<Option<(usize, Head)>, Refusal> {
    let mut fields = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut request = httparse::Request::new(&mut fields);
    let length = match request.parse(input) {
        Ok(Status::Complete(length)) => length,
        Ok(Status::Partial) => return Ok(None),
        Err(httparse::Error::TooManyHeaders) => {
            return Err((431, format!("it has more than {MAX_HEADERS} headers")));
        }
        Err(_) if input.starts_with(&[0x16, 3]) => {
            return Err(malformed("it is TLS, not plain HTTP"));
        }
        Err(_) if input.starts_with(b"PRI * HTTP/2") => return Err(malformed("it is HTTP/2")),
        Err(error) => {
            // Neither a query nor a header is shown, since either may hold a credential.
            let start = input.trim_ascii_start().split(|it| b"\r\n?".contains(it)).next();
            let start = start.map(|it| quote(&it[..it.len().min(80)])).unwrap_or_default();
            return Err(malformed(&format!("{error}, in the request that starts with {start}")));
        }
    };
    let field =
        |it: &httparse::Header<'_>| (it.name.into(), String::from_utf8_lossy(it.value).into());
    let head = Head {
        method: request.method.unwrap_or_default().into(),
        target: request.path.unwrap_or_default().into(),
        is_http_1_0: request.version == Some(0),
        headers: request.headers.iter().map(field).collect(),
    };
    Ok(Some((length, head)))
}

/// How the body of a request with this head begins.
fn first_stage(Head { headers, .. }: &Head) -> Result<Stage, Refusal> {
    let lengths: Vec<_> = headers::values(headers, "content-length").map(str::trim).collect();
    let codings: Vec<_> = headers::values(headers, "transfer-encoding").map(str::trim).collect();
    let is_number = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit());
    match (&lengths[..], &codings[..]) {
        ([], []) => Ok(Stage::Complete),
        ([], [coding]) if coding.eq_ignore_ascii_case("chunked") => Ok(Stage::ChunkSize),
        ([], _) => Err(malformed("its Transfer-Encoding is not `chunked`")),
        (_, [_, ..]) => Err(malformed("it has both Content-Length and Transfer-Encoding")),
        ([first, ..], []) if is_number(first) && lengths.iter().all(|it| it == first) => {
            let length = within_limit(0, first.parse().unwrap_or(u64::MAX))?;
            Ok(if length == 0 { Stage::Complete } else { Stage::Data(length, false) })
        }
        _ => Err(malformed("its Content-Length is not one number")),
    }
}

fn within_limit(so_far: usize, more: u64) -> Result<usize, Refusal> {
    let more = usize::try_from(more).ok().filter(|it| *it <= MAX_BODY - so_far);
    more.ok_or_else(|| (413, format!("its body has more than {} MiB", MAX_BODY >> 20)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
        let (mut parser, mut found) = (Parser::default(), Vec::new());
        for piece in pieces {
            parser.input().extend(piece);
            while let Some(parsed) = parser.next() {
                match parsed {
                    Parsed::Expects => found.push("100".into()),
                    Parsed::Request(head, body) => {
                        found.push(format!("{} {}", head.target, body.escape_ascii()))
                    }
                    Parsed::Refused(status, ..) => {
                        return [found, vec![status.to_string()]].concat();
                    }
                }
            }
        }
        found
    }

    const THREE: &[u8] = b"GET /a HTTP/1.1\r\n\r\n\
        POST /b HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 3\r\n\r\nabc\
        POST /c HTTP/1.1\r\nTransfer-Encoding: Chunked\r\n\r\n2;x=y\r\nde\r\n1\r\nf\r\n0\r\nT: 1\r\n\r\n";

    #[test]
    fn requests_read_the_same_however_they_are_cut() {
        for size in 1..THREE.len() {
            assert_eq!(parse(THREE.chunks(size)), ["/a ", "100", "/b abc", "/c def"], "{size}");
        }
    }

    #[test]
    fn no_damage_makes_it_panic_or_find_more_requests() {
        let rng = &mut fastrand::Rng::with_seed(27);
        for _ in 0..2000 {
            let mut input = THREE.to_vec();
            input[rng.usize(..THREE.len())] = rng.u8(..);
            assert!(parse(input.chunks(rng.usize(1..60))).len() <= 5);
        }
    }

    #[test]
    fn bad_framing_and_excess_are_refused() {
        for (rest, status) in [
            ("Content-Length: -1\r\n\r\n".to_owned(), "400"),
            ("Content-Length: 1\r\nContent-Length: 2\r\n\r\n".into(), "400"),
            ("Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n".into(), "400"),
            ("Transfer-Encoding: chunked\r\n\r\n1\r\nab\r\n".into(), "400"),
            ("Transfer-Encoding: chunked\r\n\r\nffffffffffffffff\r\n".into(), "413"),
            ("Content-Length: 99999999999999999999999\r\n\r\n".into(), "413"),
            (format!("Content-Length: {}\r\n\r\n", MAX_BODY + 1), "413"),
            ("A: b\r\n".repeat(MAX_HEADERS + 1), "431"),
            (format!("A: {}", "b".repeat(MAX_HEAD)), "431"),
        ] {
            let request = format!("POST / HTTP/1.1\r\n{rest}");
            assert_eq!(parse([request.as_bytes()].into_iter()), [status], "{request:.80}");
        }
    }
}
