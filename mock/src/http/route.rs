//! An automatic answer to matching requests.

use std::time::Duration;

use ttyproof_vterm::Error;

use super::matcher::Matcher;
use super::response::Response;

/// Answers the requests that match it. Give it to [`Server::route`](super::Server::route).
///
/// ```
/// use std::time::Duration;
/// use ttyproof_mock::http::Route;
///
/// let late = Route::new("POST", "/chat", "Sorry to keep you.").after(Duration::from_secs(20)).once();
/// ```
#[derive(Clone, Debug)]
pub struct Route {
    pub(super) matcher: Result<Matcher, Error>,
    /// With none, it cuts the connection.
    pub(super) response: Option<Response>,
    pub(super) delay: Duration,
    pub(super) is_once: bool,
}

impl Route {
    /// The path may have an origin. `*` matches any text in it, or any method. The query is compared
    /// only if the path has one. A `GET` route also answers a `HEAD` that no other does.
    pub fn new(method: &str, path: &str, response: impl Into<Response>) -> Self {
        let (matcher, response) = (Matcher::new(method, path), Some(response.into()));
        Self { matcher, response, delay: Duration::ZERO, is_once: false }
    }

    /// Creates a route that cuts the connection instead of answering.
    pub fn dropping(method: &str, path: &str) -> Self {
        Self { response: None, ..Self::new(method, path, "") }
    }

    /// Answers this long after the request. In virtual time, the delay is virtual too.
    pub fn after(self, delay: Duration) -> Self {
        Self { delay: delay.min(ttyproof_expect::host::END_OF_TIME), ..self }
    }

    /// Answers one request, and is then used up.
    pub fn once(self) -> Self {
        Self { is_once: true, ..self }
    }

    pub(super) fn matches_as(&self, method: &str, request: &super::request::Request) -> bool {
        self.matcher.as_ref().is_ok_and(|it| it.matches_as(method, request))
    }
}
