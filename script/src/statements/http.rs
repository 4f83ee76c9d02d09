//! The statements of the mock HTTP server.

use std::fmt;
use std::time::Duration;

use ttyproof_expect::host;
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, Pattern};

use super::effect::Effect;
use super::file_step::FileStep;
use crate::arguments::{Parser, long_time, optional, pattern, string};
use crate::variables::is_open;
use crate::words::{quote_word, word};
use crate::{block, doubles};

pub(crate) const NO_SERVER: &str = "there is no server yet: `serve` has to come first";

/// A statement of the mock HTTP server.
#[derive(Clone, Debug, PartialEq)]
pub enum HttpStep {
    /// `serve`, with its origins.
    Serve(Vec<String>),
    /// `route`
    Route(Endpoint, Answer),
    /// `request`
    Request(Endpoint, Option<Pattern>),
    /// `reply`
    Reply(Answer),
    /// `reply-part`
    ReplyPart(Answer),
    /// `reply-end`
    ReplyEnd,
    /// `reply-drop`
    ReplyDrop,
    /// `check cancelled`
    Cancelled,
    /// `check no-request`
    NoRequest(Endpoint),
}

/// Which requests a statement means.
#[derive(Clone, Debug, PartialEq)]
pub struct Endpoint {
    /// In capitals, or `*`.
    pub method: String,
    /// With or without its origin.
    pub path: String,
}

/// The options and the body of a reply.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer {
    /// `status=`
    pub status: Option<u16>,
    /// The name and the value of each `header=`.
    pub headers: Vec<(String, String)>,
    /// `after=`, for a route.
    pub after: Option<Duration>,
    /// `once`, for a route.
    pub is_once: bool,
    /// `drop`, for a route.
    pub is_dropped: bool,
    /// The body, if it is a string.
    pub text: Option<Vec<u8>>,
    /// The body, if it is a block.
    pub rows: Vec<String>,
}

pub(super) const FORMS: &[(&str, Parser<HttpStep>)] = &[
    ("serve", serve),
    ("route", |line| Ok(HttpStep::Route(endpoint(line)?, answer(line, true)?))),
    ("request", |line| Ok(HttpStep::Request(endpoint(line)?, optional(line, pattern)?))),
    ("reply", |line| answer(line, false).map(HttpStep::Reply)),
    ("reply-part", |line| answer(line, false).map(HttpStep::ReplyPart)),
    ("reply-end", |_| Ok(HttpStep::ReplyEnd)),
    ("reply-drop", |_| Ok(HttpStep::ReplyDrop)),
];

/// What may follow `check`.
pub(super) const CHECKS: &[(&str, Parser<HttpStep>)] = &[
    ("cancelled", |_| Ok(HttpStep::Cancelled)),
    ("no-request", |line| endpoint(line).map(HttpStep::NoRequest)),
];

/// A word that `check` accepts, unless it is known only at run time.
fn checked_word<T>(
    line: &mut Scanner<'_>,
    what: &str,
    check: impl FnOnce(&str) -> Result<T, Error>,
) -> Result<String, Error> {
    let (start, word) = (line.clone(), word(line, what)?);
    if !is_open(&word) {
        check(&word).map_err(|error| start.error(error.to_string()))?;
    }
    Ok(word)
}

fn serve(line: &mut Scanner<'_>) -> Result<HttpStep, Error> {
    let mut origins = Vec::new();
    while !line.rest().is_empty() {
        origins.push(checked_word(line, "an origin", doubles::check_origin)?);
    }
    Ok(HttpStep::Serve(origins))
}

fn endpoint(line: &mut Scanner<'_>) -> Result<Endpoint, Error> {
    let method = checked_word(line, "a method, such as GET", doubles::method)?;
    let method = doubles::method(&method).map_or(method, Into::into);
    Ok(Endpoint { method, path: checked_word(line, "a path", doubles::check_path)? })
}

fn answer(line: &mut Scanner<'_>, is_route: bool) -> Result<Answer, Error> {
    let mut answer = Answer::default();
    while !line.rest().is_empty() && !line.rest().starts_with('#') {
        line.refuse_curly_quote()?;
        let start = line.clone();
        let name = line.peek().split_inclusive('=').next().unwrap_or_default().to_ascii_lowercase();
        let is_repeated = match &*name {
            _ if line.rest().starts_with(['"', '\'']) => {
                answer.text.replace(line.bytes()?).is_some()
            }
            "status=" => {
                let status = word(line, "a status")?[name.len()..].parse().unwrap_or(0);
                answer.status.replace(status).is_some()
            }
            "header=" => {
                let header = word(line, "a header")?.split_off(name.len());
                let wrong = || start.error(r#"write a header as header="Name: value""#);
                let (name, value) = header.split_once(':').ok_or_else(wrong)?;
                answer.headers.push((name.to_owned(), value.trim_matches([' ', '\t']).to_owned()));
                false
            }
            "after=" | "once" | "drop" if !is_route => {
                return Err(start.error(format!("only a `route` takes `{name}`")));
            }
            "after=" => {
                line.advance(name.len());
                answer.after.replace(long_time(line)?).is_some()
            }
            "once" => std::mem::replace(&mut answer.is_once, line.keyword("once")),
            "drop" => std::mem::replace(&mut answer.is_dropped, line.keyword("drop")),
            _ => {
                let more = if is_route { " `after=TIME`, `once`, `drop`," } else { "" };
                let options = format!(r#"`status=N`, `header="Name: value"`,{more}"#);
                return Err(start.error(format!("expected {options} or a body in quotes")));
            }
        };
        if is_repeated {
            let what =
                if name.starts_with(['"', '\'']) { "the body".into() } else { format!("`{name}`") };
            return Err(start.error(format!("{what} is given twice")));
        }
        answer.check().map_err(|error| start.error(error.to_string()))?;
    }
    Ok(answer)
}

impl Answer {
    /// The string, or the rows of the block with a line end each.
    pub fn body(&self) -> Vec<u8> {
        self.text.clone().unwrap_or_else(|| FileStep::contents(&self.rows).into_bytes())
    }

    pub(super) fn attach(&mut self, lines: &[&str]) -> Result<(), block::Located> {
        let refuse = |why: String| (0, Scanner::new(lines[0]).error(why));
        if self.text.is_some() {
            return Err(refuse("the statement above has its body already, as a string".into()));
        }
        self.rows = block::rows(lines).map(Into::into).collect();
        self.check().map_err(|error| refuse(error.to_string()))
    }

    fn check(&self) -> Result<(), Error> {
        let has_reply =
            self.status.is_some() || !self.headers.is_empty() || !self.body().is_empty();
        if self.is_dropped && has_reply {
            return Err(Error::new("a route with `drop` sends no status, header or body"));
        }
        // Validation checks the rest of such a header.
        let known = self.headers.iter().filter(|it| !is_open(&it.0) && !is_open(&it.1));
        doubles::check_response(self.status, &Vec::from_iter(known.cloned()), &self.body())
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", url_word(&self.method), url_word(&self.path))
    }
}

/// No shell reads it, so the usual signs of a URL need no quotes.
fn url_word(word: &str) -> String {
    let plain = word.replace(['*', '?', '&'], "-");
    if quote_word(&plain) == plain { word.to_owned() } else { quote_word(word) }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.status.iter().try_for_each(|it| write!(f, " status={it}"))?;
        for (name, value) in &self.headers {
            write!(f, " header={}", quote_word(&format!("{name}: {value}")))?;
        }
        self.after.iter().try_for_each(|it| write!(f, " after={}", host::duration(*it)))?;
        f.write_str(if self.is_once { " once" } else { "" })?;
        f.write_str(if self.is_dropped { " drop" } else { "" })?;
        self.text.iter().try_for_each(|it| write!(f, " {}", string(it)))?;
        block::print(f, self.rows.iter().map(|row| format!("|{row}")))
    }
}

impl fmt::Display for HttpStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serve(origins) => {
                f.write_str("serve")?;
                origins.iter().try_for_each(|it| write!(f, " {}", url_word(it)))
            }
            Self::Route(endpoint, answer) => write!(f, "route {endpoint}{answer}"),
            Self::Request(endpoint, None) => write!(f, "request {endpoint}"),
            Self::Request(endpoint, Some(pattern)) => write!(f, "request {endpoint} {pattern}"),
            Self::Reply(answer) => write!(f, "reply{answer}"),
            Self::ReplyPart(answer) => write!(f, "reply-part{answer}"),
            Self::ReplyEnd => f.write_str("reply-end"),
            Self::ReplyDrop => f.write_str("reply-drop"),
            Self::Cancelled => f.write_str("check cancelled"),
            Self::NoRequest(endpoint) => write!(f, "check no-request {endpoint}"),
        }
    }
}

impl HttpStep {
    /// Whether the statement of this name can have a block.
    pub(super) fn takes_block(name: &str) -> bool {
        ["route", "reply", "reply-part"].iter().any(|it| it.eq_ignore_ascii_case(name))
    }

    /// Its options and body, if it has any.
    pub(super) fn answer(&self) -> Option<&Answer> {
        match self {
            Self::Route(_, it) | Self::Reply(it) | Self::ReplyPart(it) => Some(it),
            _ => None,
        }
    }

    pub(super) fn answer_mut(&mut self) -> Option<&mut Answer> {
        match self {
            Self::Route(_, it) | Self::Reply(it) | Self::ReplyPart(it) => Some(it),
            _ => None,
        }
    }

    pub(super) fn effect(&self) -> Effect {
        match self {
            Self::Serve(_) | Self::Route(..) => Effect::Serves,
            Self::Request(..) => Effect::Captures,
            Self::Reply(_) | Self::ReplyPart(_) | Self::ReplyEnd | Self::ReplyDrop => {
                Effect::SendsInput
            }
            Self::Cancelled | Self::NoRequest(_) => Effect::Asserts,
        }
    }
}
