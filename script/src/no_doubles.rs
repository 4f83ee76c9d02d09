//! Stands in for `doubles` without the feature `mock`. Their statements are refused.

use ttyproof_expect::host::Place;
use ttyproof_expect::{Command, Result};
use ttyproof_vterm::Error;

#[derive(Debug, Default)]
pub(crate) struct Doubles {}

impl Doubles {
    pub(crate) fn install(&mut self, _: &mut Command, _: &Place) -> Result<()> {
        Ok(())
    }

    pub(crate) fn finish(&self) -> Result<()> {
        Ok(())
    }

    pub(crate) fn explain(&self, error: ttyproof_expect::Error) -> ttyproof_expect::Error {
        error
    }

    pub(crate) fn may_have_received(&self, _: &str, _: &str) -> bool {
        false
    }

    pub(crate) fn credentials(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(crate) const NEEDS_MOCK: &str = "the mock server and stubs need ttyproof's feature `mock`; \
    add it in Cargo.toml, or `mock-tls` for an `https` origin";

fn refuse<T>() -> Result<T, Error> {
    Err(Error::new(NEEDS_MOCK))
}

pub(crate) fn method(_: &str) -> Result<&'static str, Error> {
    refuse()
}

pub(crate) fn check_origin(_: &str) -> Result<(), Error> {
    refuse()
}

pub(crate) fn check_path(_: &str) -> Result<(), Error> {
    refuse()
}

pub(crate) fn check_served(_: &str, _: &[String]) -> Result<(), Error> {
    refuse()
}

pub(crate) fn check_response(
    _: Option<u16>,
    _: &[(String, String)],
    _: &[u8],
) -> Result<(), Error> {
    refuse()
}

pub(crate) fn check_program(_: &str) -> Result<(), Error> {
    refuse()
}
