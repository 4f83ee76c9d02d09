//! The steps of a test, each written once for the blocking and the tokio session.

use std::sync::Arc;

use ttyproof_expect::host::{self, Host, Place, SideEffect, block_on};
use ttyproof_expect::{ErrorKind, Result, Session};
use ttyproof_trace::Secrets;
use ttyproof_vterm::Pattern;

use super::matcher::Matcher;
use super::request::Request;
use super::response::Response;
use super::server::Running;
use super::state::State;
use super::steps::Answer;

type Selection = Result<Matcher, ttyproof_vterm::Error>;

fn server(host: &Host<'_>, at: &Place) -> Result<Arc<Running>> {
    let missing = || {
        at.error(
            ErrorKind::Invalid,
            "the program has no server; give it one with `Command::server`",
        )
    };
    host.server().and_then(|it| it.downcast()).ok_or_else(missing)
}

fn matcher(selection: Selection, at: &Place) -> Result<Matcher> {
    selection.map_err(|it| at.error(ErrorKind::Invalid, it.to_string()))
}

async fn request(
    mut host: Host<'_>,
    at: Place,
    which: Selection,
    pattern: Option<Pattern>,
) -> Result<Request> {
    let (server, matcher) = (server(&host, &at)?, matcher(which, &at)?);
    // The pattern may hold a credential, so the label leaves it out.
    let words = (format!("request {matcher}"), format!("for the request {matcher}"));
    let mut details = None;
    let taken = host.await_server(at, words, || {
        let request = server.with(|state| state.take(&matcher))?;
        match request.as_ref().zip(pattern.as_ref()).filter(|(it, pattern)| !it.has(pattern)) {
            Some((it, pattern)) => {
                details = Some(it.describe());
                let pattern = it.redact(&pattern.to_string());
                Err((
                    ErrorKind::Mismatch,
                    format!("the headers and body of {it} do not contain {pattern}"),
                ))
            }
            None => Ok(request),
        }
    });
    let outcome = taken.await;
    outcome.map_err(|error| match details {
        Some(details) => {
            host::redact(host::with_remark(error, &format!("\n{details}")), host.secrets())
        }
        None => error,
    })
}

async fn answer(mut host: Host<'_>, at: Place, answer: Answer, response: Response) -> Result<()> {
    let server = server(&host, &at)?;
    let verb = match answer {
        Answer::Whole => "reply",
        Answer::Part => "reply-part",
        Answer::End => "reply-end",
        Answer::Drop => "reply-drop",
    };
    let send = || server.with(|state| state.answer_held(answer, &response));
    host.send_from_server(at, format!("{verb}{}", response.label()), send).await
}

async fn cancelled(mut host: Host<'_>, at: Place) -> Result<()> {
    let server = server(&host, &at)?;
    let words = ("check cancelled".into(), "for it to close the held request".into());
    host.await_server(at, words, || Ok(server.with(State::is_cancelled)?.then_some(()))).await
}

async fn no_request(mut host: Host<'_>, at: Place, which: Selection) -> Result<()> {
    let (server, matcher) = (server(&host, &at)?, matcher(which, &at)?);
    let served = server.with(|state| matcher.check_origin(&state.origins));
    served.map_err(|it| at.error(ErrorKind::Invalid, it.to_string()))?;
    let label = format!("check no-request {matcher}");
    host.check_side_effect(at, label, &mut Unwanted { server, matcher, found: None }, false).await
}

/// A request that must not come.
struct Unwanted {
    server: Arc<Running>,
    matcher: Matcher,
    found: Option<Request>,
}

impl SideEffect for Unwanted {
    fn has_happened(&mut self) -> Result<bool, String> {
        self.found = self.server.with(|state| state.find_untaken(&self.matcher));
        Ok(self.found.is_some())
    }

    fn explain(&self, _: &Secrets) -> (String, String) {
        let explain = |it: &Request| (format!("the program has sent {it}"), it.describe() + "\n");
        self.found.as_ref().map(explain).unwrap_or_default()
    }
}

macro_rules! verbs {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $verb:ident($($value:expr),*);)*) => {
        /// The steps of a [`Session`] whose program has a [`Server`](super::Server).
        ///
        /// The **held** request is the one that was taken last, of those that are not answered yet.
        pub trait Http: sealed::Sealed {$(
            $(#[$doc])*
            #[track_caller]
            fn $name(&mut self, $($arg: $kind),*) -> Result<$output> {
                let host = self.host();
                let at = host.place();
                block_on($verb(host, at, $($value),*))
            }
        )*}

        /// The steps of [`Http`], for a tokio session.
        #[cfg(feature = "tokio")]
        pub trait AsyncHttp: sealed::Sealed {$(
            $(#[$doc])*
            #[track_caller]
            fn $name(&mut self, $($arg: $kind),*) -> impl Future<Output = Result<$output>> + Send {
                let host = self.host();
                let at = host.place();
                $verb(host, at, $($value),*)
            }
        )*}
    };
}

verbs! {
    /// Takes the oldest matching request that no earlier call has taken, and waits for one if
    /// necessary. Unless a route has answered it, it is then held for the test's reply. The path is
    /// matched as for a [`Route`](super::Route::new).
    fn request(method: &str, path: &str) -> Request = request(Matcher::new(method, path), None);
    /// Like `request`, but fails unless the request's headers or body contain the pattern.
    fn request_with(method: &str, path: &str, pattern: impl Into<Pattern>) -> Request =
        request(Matcher::new(method, path), Some(pattern.into()));
    /// Answers the held request.
    fn reply(response: impl Into<Response>) -> () = answer(Answer::Whole, response.into());
    /// Sends a part of the held request's reply. Only the first can have a status and headers.
    fn reply_part(part: impl Into<Response>) -> () = answer(Answer::Part, part.into());
    /// Ends a reply that was sent in parts.
    fn reply_end() -> () = answer(Answer::End, Response::default());
    /// Cuts the held request's connection.
    fn reply_drop() -> () = answer(Answer::Drop, Response::default());
    /// Waits until the program has closed the held request.
    fn check_cancelled() -> () = cancelled();
    /// Fails if the settled program has sent a matching request that the test has not taken.
    fn check_no_request(method: &str, path: &str) -> () = no_request(Matcher::new(method, path));
}

impl Http for Session {}

#[cfg(feature = "tokio")]
impl AsyncHttp for ttyproof_expect::tokio::Session {}

mod sealed {
    use ttyproof_expect::host::Host;

    pub trait Sealed {
        fn host(&mut self) -> Host<'_>;
    }

    impl<T> Sealed for T
    where
        for<'a> &'a mut T: Into<Host<'a>>,
    {
        fn host(&mut self) -> Host<'_> {
            self.into()
        }
    }
}
