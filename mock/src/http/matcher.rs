//! Which requests a route or a step means.

use std::fmt;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{quote, unknown, visible};

use super::origin::{Origin, glob};
use super::request::{Request, decode, redact_query};

/// A closed list, so that a misspelt method is found before anything runs.
const METHODS: &str = "GET POST PUT PATCH DELETE HEAD OPTIONS TRACE QUERY PURGE SEARCH REPORT \
    PROPFIND PROPPATCH MKCOL MKCALENDAR COPY MOVE LOCK UNLOCK LINK UNLINK LIST *";

/// A method and a path, in which `*` matches any text.
#[derive(Clone, Debug)]
pub struct Matcher {
    method: &'static str,
    origin: Option<Origin>,
    path: String,
    query: Option<String>,
}

impl Matcher {
    /// The path may have an origin and a query.
    pub fn new(method: &str, path: &str) -> Result<Self, Error> {
        let method = Self::method(method)?;
        let (origin, rest) = match Origin::split(path) {
            Some((origin, rest)) => (Some(origin), rest),
            None if path.starts_with(['/', '*']) => (None, path),
            None => {
                let advice = "write one like /items/* or https://api.example.com/items";
                return Err(Error::new(format!("{} is not a path; {advice}", quote(path))));
            }
        };
        if rest.contains('#') {
            return Err(Error::new("a request never has a `#`; write that character as %23"));
        }
        let (own, query) = rest.split_once('?').map_or((rest, None), |it| (it.0, Some(it.1)));
        let own = match own {
            "" if path.ends_with('*') && query.is_none() => "*",
            "" => "/",
            own => own,
        };
        Ok(Self { method, origin, path: own.into(), query: query.map(Into::into) })
    }

    /// The method of this name, in any letter case.
    pub fn method(name: &str) -> Result<&'static str, Error> {
        let known = METHODS.split_whitespace();
        known.clone().find(|it| it.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let error = unknown("method", name, known);
            Error::new(format!("{error} (expected one such as GET or POST, or * for any)"))
        })
    }

    /// Fails if no request can match, since its origin is none of these.
    pub fn check_origin(&self, served: &[Origin]) -> Result<(), Error> {
        let is_served = |own: &Origin| {
            own.is_loopback() || served.iter().any(|it| it.covers(own) || own.covers(it))
        };
        match self.origin.as_ref().filter(|it| !is_served(it)) {
            Some(it) => Err(Error::new(format!("{it} is not served; name it in `serve {it}`"))),
            None => Ok(()),
        }
    }

    pub(super) fn matches(&self, request: &Request) -> bool {
        self.matches_as(request.method(), request)
    }

    /// As if the request had this method.
    pub(super) fn matches_as(&self, method: &str, request: &Request) -> bool {
        let fits = |pattern: &str, text: &str| glob(pattern, text) || glob(pattern, &decode(text));
        let query = request.query().unwrap_or_default();
        (self.method == "*" || self.method == method)
            && self.origin.as_ref().is_none_or(|it| it.covers(&request.origin))
            && fits(&self.path, request.path())
            && (self.query.as_ref())
                .is_none_or(|it| fits(it, query) || fits(it, &query.replace('+', " ")))
    }
}

impl fmt::Display for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.method)?;
        self.origin.iter().try_for_each(|origin| origin.fmt(f))?;
        f.write_str(&visible(&self.path))?;
        self.query.iter().try_for_each(|query| write!(f, "?{}", visible(&redact_query(query))))
    }
}
