//! The mock server and the stubs of a run. Without the feature `mock`, `no_doubles` stands in.

use ttyproof_expect::host::Place;
use ttyproof_expect::{Command, Result};
use ttyproof_mock::http::{Matcher, Origin, Response, Server};
use ttyproof_mock::stub::{Stubs, check_name};
use ttyproof_vterm::Error;

#[derive(Debug, Default)]
pub(crate) struct Doubles {
    pub(crate) stubs: Stubs,
    /// With the place of the first `serve`.
    pub(crate) server: Option<(Server, Place)>,
}

impl Doubles {
    pub(crate) fn install(&mut self, command: &mut Command, place: &Place) -> Result<()> {
        self.server.iter().for_each(|(server, _)| _ = command.server(server));
        self.stubs.install_at(command, place)
    }

    /// The end of a test that has no program.
    pub(crate) fn finish(&self) -> Result<()> {
        self.server.iter().try_for_each(|(server, place)| server.finish_at(place))
    }

    /// Any failure lists what the server has to say.
    pub(crate) fn explain(&self, error: ttyproof_expect::Error) -> ttyproof_expect::Error {
        self.server.iter().fold(error, |error, (server, _)| server.explain(error))
    }

    pub(crate) fn may_have_received(&self, method: &str, path: &str) -> bool {
        let has = |it: Matcher| self.server.iter().any(|(server, _)| server.has_received(&it));
        Matcher::new(method, path).ok().is_none_or(has)
    }

    pub(crate) fn credentials(&self) -> Vec<String> {
        self.server.iter().flat_map(|(server, _)| server.credentials()).collect()
    }
}

/// The method of this name, in capitals.
pub(crate) fn method(name: &str) -> Result<&'static str, Error> {
    Matcher::method(name)
}

pub(crate) fn check_origin(origin: &str) -> Result<(), Error> {
    origin.parse::<Origin>().map(drop)
}

pub(crate) fn check_path(path: &str) -> Result<(), Error> {
    Matcher::new("*", path).map(drop)
}

/// Fails if the path's origin is none of these. What is known only at run time passes.
pub(crate) fn check_served(path: &str, origins: &[String]) -> Result<(), Error> {
    let origins: Option<Vec<Origin>> = origins.iter().map(|it| it.parse().ok()).collect();
    let known = Matcher::new("*", path).ok().zip(origins);
    known.map_or(Ok(()), |(matcher, origins)| matcher.check_origin(&origins))
}

pub(crate) fn response(status: Option<u16>, headers: &[(String, String)], body: &[u8]) -> Response {
    let response = status.into_iter().fold(Response::new(body), Response::status);
    headers.iter().fold(response, |response, (name, value)| response.header(name, value))
}

pub(crate) fn check_response(
    status: Option<u16>,
    headers: &[(String, String)],
    body: &[u8],
) -> Result<(), Error> {
    response(status, headers, body).check()
}

pub(crate) fn check_program(name: &str) -> Result<(), Error> {
    check_name(name.as_ref()).map_err(Error::new)
}
