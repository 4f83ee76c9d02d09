//! A reply, or a part of one, as the test states it.

use std::fmt;
use std::sync::Arc;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::quote;

use super::headers::{self, Headers};

/// A status, headers and a body. Text or bytes convert to a response with status 200.
///
/// Unless a header sets it, the `Content-Type` is inferred from the body: JSON, server-sent events,
/// plain text or bytes. A `Content-Length` larger than the body makes a truncated reply.
///
/// ```
/// let busy = ttyproof_mock::http::Response::new("Slow down.").status(429).header("Retry-After", "7");
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Response {
    pub(super) status: Option<u16>,
    pub(super) headers: Headers,
    pub(super) body: Arc<[u8]>,
}

impl Response {
    /// With this body, and status 200.
    pub fn new(body: impl AsRef<[u8]>) -> Self {
        Self { body: body.as_ref().into(), ..Self::default() }
    }

    /// With this value as its body.
    pub fn json(value: &serde_json::Value) -> Self {
        Self::new(value.to_string()).header("Content-Type", "application/json")
    }

    /// Sets the status, from 200 to 599.
    pub fn status(self, status: u16) -> Self {
        Self { status: Some(status), ..self }
    }

    /// Adds a header.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    /// Fails for what cannot be sent.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        let refuse = |why: String| Err(Error::new(why));
        match self.code() {
            ..200 | 600.. => return refuse("a status is a number from 200 to 599".into()),
            code if !self.may_have_body() && !self.body.is_empty() => {
                return refuse(format!("a reply with status {code} has no body"));
            }
            _ => {}
        }
        for (name, value) in &self.headers {
            let is = |known: &str| name.eq_ignore_ascii_case(known);
            if !headers::is_token(name) {
                return refuse(format!("{} is not the name of a header", quote(name)));
            } else if value.contains(|c: char| c.is_ascii_control() && c != '\t') {
                return refuse(format!(
                    "the header {name} has a line end or another control character"
                ));
            } else if is("content-length") && value.trim().parse::<usize>().is_err() {
                return refuse(format!("the header {name} has to be a number"));
            } else if is("transfer-encoding") && !value.trim().eq_ignore_ascii_case("chunked") {
                return refuse(format!("the header {name} can only be `chunked`"));
            }
        }
        Ok(())
    }

    pub(super) fn code(&self) -> u16 {
        self.status.unwrap_or(200)
    }

    pub(super) fn may_have_body(&self) -> bool {
        !matches!(self.code(), 204 | 304)
    }

    pub(super) fn has_options(&self) -> bool {
        self.status.is_some() || !self.headers.is_empty()
    }

    /// What follows the verb in a step's label.
    pub(super) fn label(&self) -> String {
        const LONGEST_BODY: usize = 200;
        let status = self.status.map(|it| format!(" status={it}"));
        let headers = headers::redacted(&self.headers).into_iter();
        let headers =
            headers.map(|(name, it)| format!(" header={}", quote(format!("{name}: {it}"))));
        let start = &self.body[..self.body.len().min(LONGEST_BODY)];
        let more = if start.len() < self.body.len() { "…" } else { "" };
        let body = (!start.is_empty()).then(|| format!(" {}{more}", quote(start)));
        status.into_iter().chain(headers).chain(body).collect()
    }
}

impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Response({})", self.label().trim_start())
    }
}

macro_rules! from_body {
    ($($body:ty),*) => {$(
        impl From<$body> for Response {
            fn from(body: $body) -> Self {
                Self::new(body)
            }
        }
    )*};
}

from_body!(&str, String, &String, &[u8], Vec<u8>);

impl<const N: usize> From<&[u8; N]> for Response {
    fn from(body: &[u8; N]) -> Self {
        Self::new(body)
    }
}

impl From<serde_json::Value> for Response {
    fn from(value: serde_json::Value) -> Self {
        Self::json(&value)
    }
}
