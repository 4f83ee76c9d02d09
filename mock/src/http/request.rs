//! A request, as the test gets it.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use ttyproof_vterm::Pattern;
use ttyproof_vterm::syntax::visible;

use super::headers::{self, Headers, REDACTED};
use super::origin::Origin;

/// Only so many credentials are searched for in other text.
pub(super) const MAX_CREDENTIALS: usize = 100;

/// A request that the program has sent. `Display` prints the method and the path. `Display` and
/// `Debug` omit credentials, and the other methods return the true values.
#[derive(Clone)]
pub struct Request {
    pub(super) method: String,
    pub(super) origin: Origin,
    /// It went to an origin that the server stands in for, and not to its own address.
    pub(super) is_proxied: bool,
    /// The path, with any query.
    pub(super) target: String,
    pub(super) headers: Headers,
    pub(super) body: Arc<[u8]>,
    pub(super) is_http_1_0: bool,
}

impl Request {
    /// Such as `POST`.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The path as it was sent, without the query.
    pub fn path(&self) -> &str {
        self.target.split('?').next().unwrap_or_default()
    }

    /// What follows the `?`, as it was sent.
    pub fn query(&self) -> Option<&str> {
        Some(self.target.split_once('?')?.1)
    }

    /// The origin, the path and the query.
    pub fn url(&self) -> String {
        format!("{}{}", self.origin, self.target)
    }

    /// The names and values, in the order and the letter case in which they were sent.
    pub fn headers(&self) -> &[(String, String)] {
        &self.headers
    }

    /// The first header of this name, in any letter case.
    pub fn header(&self, name: &str) -> Option<&str> {
        headers::values(&self.headers, name).next()
    }

    /// The body, with its chunks joined.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// The body as text. What is not UTF-8 is replaced.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.body)
    }

    /// The body as JSON.
    #[track_caller]
    pub fn json(&self) -> ttyproof_expect::Result<serde_json::Value> {
        let place = ttyproof_expect::host::Place::caller();
        serde_json::from_slice(&self.body).map_err(|error| {
            let why = format!("the body of {self} is not JSON: {error}");
            place.error(ttyproof_expect::ErrorKind::Mismatch, why)
        })
    }

    /// A copy with `[redacted]` for each credential: `Authorization`, cookies, and the headers and
    /// query parameters that are named like a key or a token. Their values are also removed from
    /// the rest of the request.
    pub fn redacted(&self) -> Self {
        let target = match self.query() {
            Some(query) => format!("{}?{}", self.path(), redact_query(query)),
            None => self.target.clone(),
        };
        let body = match str::from_utf8(&self.body) {
            Ok(text) if self.credentials().take(MAX_CREDENTIALS).any(|it| text.contains(it)) => {
                self.redact(text).into_bytes().into()
            }
            _ => self.body.clone(),
        };
        let mut headers = headers::redacted(&self.headers);
        headers.iter_mut().for_each(|(_, value)| *value = self.redact(value));
        Self { target: self.redact(&target), headers, body, ..self.clone() }
    }

    /// All of a request but its credentials, and the end of a long body.
    #[doc(hidden)]
    pub fn describe(&self) -> String {
        let lines: String = self.shown_content().lines().map(|it| format!("\n  {it}")).collect();
        format!("request:\n  {self}{lines}")
    }

    pub(super) fn shown_content(&self) -> String {
        let shown = self.redacted();
        shown_content(&shown.headers, &shown.body)
    }

    pub(super) fn credentials(&self) -> impl Iterator<Item = &str> {
        let parameters = self.query().into_iter().flat_map(|it| it.split('&'));
        let headers = self.headers.iter().map(|(name, value)| (&**name, &**value));
        let fields = headers.chain(parameters.filter_map(|it| it.split_once('=')));
        fields.flat_map(|(name, value)| headers::credentials(name, value))
    }

    /// The text without this request's credentials.
    #[doc(hidden)]
    pub fn redact(&self, text: &str) -> String {
        self.credentials()
            .take(MAX_CREDENTIALS)
            .fold(text.to_owned(), |text, it| text.replace(it, REDACTED))
    }

    /// Clients differ in how they spell a header's name, so the usual spellings all count.
    pub(super) fn has(&self, pattern: &Pattern) -> bool {
        let spellings = [str::to_owned, str::to_ascii_lowercase, headers::capitalized];
        let lines = |spell: fn(&str) -> String| -> String {
            self.headers.iter().map(|(name, it)| format!("{}: {it}\n", spell(name))).collect()
        };
        pattern.is_in(&self.text()) || spellings.into_iter().any(|it| pattern.is_in(&lines(it)))
    }

    pub(super) fn size(&self) -> usize {
        let fields: usize = self.headers.iter().map(|(name, it)| name.len() + it.len()).sum();
        self.target.len() + fields + self.body.len()
    }

    pub(super) fn ends_connection(&self) -> bool {
        self.is_http_1_0 || headers::lists(&self.headers, "connection", "close")
    }
}

/// The headers and the start of a body, as lines with no control characters.
pub(super) fn shown_content(headers: &[(String, String)], body: &[u8]) -> String {
    /// In characters.
    const BODY_SHOWN: usize = 2000;
    let text = String::from_utf8_lossy(body);
    let start: String = text.chars().take(BODY_SHOWN).collect();
    let more = (start.len() < text.len()).then(|| format!("… ({} bytes in all)", body.len()));
    let gap = (!headers.is_empty()).then(String::new);
    let headers = headers.iter().map(|(name, value)| format!("{name}: {value}"));
    let lines = headers.chain(gap).chain(start.lines().map(Into::into)).chain(more);
    lines.map(|it| visible(&it) + "\n").collect::<String>().trim_end().to_owned()
}

pub(super) fn redact_query(query: &str) -> String {
    let shown = |parameter: &str| match parameter.split_once('=') {
        Some((name, _)) if headers::is_sensitive(name) => format!("{name}={REDACTED}"),
        _ => parameter.to_owned(),
    };
    query.split('&').map(shown).collect::<Vec<_>>().join("&")
}

/// Undoes the `%` escapes.
pub(super) fn decode(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [byte, after @ ..] = rest {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        let escaped = digit(0).zip(digit(1)).filter(|_| *byte == b'%');
        bytes.push(escaped.map_or(*byte, |(high, low)| (high * 16 + low) as u8));
        rest = if escaped.is_some() { &after[2..] } else { after };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 200;
        let origin = if self.is_proxied { self.origin.to_string() } else { String::new() };
        let query = self.query().map(|it| format!("?{}", redact_query(it))).unwrap_or_default();
        let line =
            visible(&self.redact(&format!("{} {origin}{}{query}", self.method, self.path())));
        write!(f, "{line:.LONGEST$}{}", if line.chars().count() > LONGEST { "…" } else { "" })
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = self.redacted();
        f.debug_struct("Request")
            .field("method", &shown.method)
            .field("url", &shown.url())
            .field("headers", &shown.headers)
            .field("body", &shown.text())
            .finish()
    }
}
