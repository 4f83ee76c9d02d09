//! Stands in for `run_doubles` without the feature `mock`.

use ttyproof_expect::host::Place;
use ttyproof_expect::{ErrorKind, Result};

use super::http::HttpStep;
use super::stub::{StubRule, StubStep};
use crate::context::RunContext;
use crate::doubles::NEEDS_MOCK;

impl HttpStep {
    pub(super) fn run(&self, _: &mut RunContext, place: &Place) -> Result<()> {
        Err(place.error(ErrorKind::Invalid, NEEDS_MOCK))
    }
}

impl StubRule {
    pub(crate) fn add(&self, _: &str, _: &mut RunContext, place: &Place) -> Result<()> {
        Err(place.error(ErrorKind::Invalid, NEEDS_MOCK))
    }
}

impl StubStep {
    pub(super) fn run(&self, _: &mut RunContext, place: &Place) -> Result<()> {
        Err(place.error(ErrorKind::Invalid, NEEDS_MOCK))
    }
}
