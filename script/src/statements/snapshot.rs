use std::fmt;

use ttyproof_expect::ErrorKind;
use ttyproof_expect::host::{Host, Place, block_on, is_other_screen};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, Golden, Screen};

use crate::arguments::{choice, optional};
use crate::stage::Stage;

pub(crate) const BLOCK_INDENT: &str = "  ";

/// A `screen` statement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// Whether the first settled screen is stored, and not the one at rest.
    pub now: bool,
    /// Whether styles are compared.
    pub styled: bool,
    /// Its block, once that is filled in.
    pub golden: Option<Golden>,
}

/// A screen that should take a golden's place.
#[derive(Debug)]
pub struct Taken {
    /// With the masks applied.
    pub screen: Screen,
    /// The program has gone on further than it would in a replay, so later screens are of no use.
    pub is_last: bool,
    /// It is the first settled screen, which on a clock is the same in every run.
    pub never_rests: bool,
}

impl Snapshot {
    pub(super) fn parse(line: &mut Scanner<'_>) -> Result<Self, Error> {
        let mut snapshot = Self::default();
        while let Some(is_now) =
            optional(line, |line| choice(line, &[("styled", false), ("now", true)]))?
        {
            *(if is_now { &mut snapshot.now } else { &mut snapshot.styled }) = true;
        }
        Ok(snapshot)
    }

    /// The block for this screen. One that is there already keeps its kinds of line.
    pub(crate) fn restate(&self, screen: &Screen) -> Golden {
        let whole = || if self.styled { screen.styled() } else { screen.plain() };
        self.golden.as_ref().map_or_else(whole, |golden| golden.restate(screen))
    }

    /// While screens are collected, returns the one that should take the golden's place.
    pub(super) fn run(
        &self,
        stage: &mut Stage,
        at: Place,
    ) -> ttyproof_expect::Result<Option<Taken>> {
        let collects = stage.collects_screens;
        let mut app = Host::from(stage.program(&at)?);
        block_on(async {
            match &self.golden {
                _ if collects => self.collect(app, at).await,
                Some(golden) => app.compare(at, golden).await.map(|_| None),
                None => {
                    let why = "this `screen` has no golden yet; run with --update to fill it in";
                    Err(app.refuse(at, "screen", why).await)
                }
            }
        })
    }

    async fn collect(
        &self,
        mut app: Host<'_>,
        at: Place,
    ) -> ttyproof_expect::Result<Option<Taken>> {
        let keeps_first = self.now || app.clock_time().is_some();
        let first = if keeps_first { Some(app.settled(at.clone()).await?) } else { None };
        let time = app.clock_time();
        // A golden stays if a plain run would find it, however late.
        if let Some(golden) = &self.golden {
            match app.compare_until_idle(at.clone(), golden).await {
                Err(error) if is_other_screen(&error) => {}
                held => return held.map(|_| None),
            }
        }
        let rested = match (&self.golden, &first) {
            (_, Some(first)) if self.now => Ok(first.clone()),
            (Some(outdated), _) => app.instead_of(at, outdated).await,
            (None, _) => app.at_rest(at, self.styled).await,
        };
        let is_last = app.clock_time() != time || self.now && self.golden.is_some();
        Ok(Some(match (rested, first) {
            (Err(error), Some(screen)) if error.kind() == ErrorKind::Mismatch => {
                Taken { screen, is_last, never_rests: true }
            }
            (rested, _) => Taken { screen: rested?, is_last, never_rests: false },
        }))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [now, styled] = [(self.now, " now"), (self.styled, " styled")]
            .map(|(is_so, word)| if is_so { word } else { "" });
        write!(f, "screen{now}{styled}")?;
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
