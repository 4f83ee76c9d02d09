use std::fmt;
use std::time::Instant;

use ttyproof_expect::host::{Host, Patience, Place, block_on};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, Golden, Screen};

use crate::arguments::{choice, optional};
use crate::stage::Stage;

pub(crate) const BLOCK_INDENT: &str = "  ";

/// A `screen` statement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// Whether styles are compared.
    pub styled: bool,
    /// Its block, once that is filled in.
    pub golden: Option<Golden>,
}

impl Snapshot {
    pub(super) fn parse(line: &mut Scanner<'_>) -> Result<Self, Error> {
        let styled = optional(line, |line| choice(line, &[("styled", ())]))?.is_some();
        Ok(Self { styled, golden: None })
    }

    /// The block for this screen. One that is there already keeps its kinds of line.
    pub(crate) fn restate(&self, screen: &Screen) -> Golden {
        let whole = || if self.styled { screen.styled() } else { screen.plain() };
        self.golden.as_ref().map_or_else(whole, |golden| golden.restate(screen))
    }

    /// While screens are collected, returns one that is not the golden.
    pub(super) fn run(
        &self,
        stage: &mut Stage,
        place: Place,
    ) -> ttyproof_expect::Result<Option<Screen>> {
        let (golden, rest_left) = (self.golden.as_ref(), stage.rest_left);
        let mut app = Host::from(stage.program(&place)?);
        if rest_left.is_none() && golden.is_none() {
            let why = "this `screen` has no golden yet; run with --update to fill it in";
            return Err(block_on(app.refuse(place, "screen", why)));
        }
        let mut look = |patience| block_on(app.screen(place.clone(), golden, patience));
        let Some(rest_left) = rest_left else { return look(Patience::Full).map(|_| None) };
        let differs = |screen: &Screen| golden.is_none_or(|golden| !golden.matches(screen));
        let settled = look(Patience::Settled)?;
        if !differs(&settled) || rest_left.is_zero() {
            return Ok(Some(settled).filter(differs));
        }
        let start = Instant::now();
        let rested = look(Patience::Rested)?;
        if rested == settled {
            stage.rest_left = Some(rest_left.saturating_sub(start.elapsed()));
        }
        Ok(Some(rested).filter(differs))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.styled { "screen styled" } else { "screen" })?;
        let mut lines = self.golden.iter().flat_map(block_lines);
        lines.try_for_each(|line| write!(f, "\n{BLOCK_INDENT}{line}"))
    }
}

/// The lines of a block. Even a blank screen needs one, or there would be no block.
pub(crate) fn block_lines(golden: &Golden) -> Vec<String> {
    let text = golden.to_string();
    if text.is_empty() {
        vec!["|".to_owned()]
    } else {
        text.split_terminator('\n').map(str::to_owned).collect()
    }
}
