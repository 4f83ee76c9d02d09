use std::fmt;

use ttyproof_expect::host::{Basis, GoldenPolicy, Host, Place, block_on};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, Golden, Scope, Screen, Size};

use super::scope::ScopeWords;
use crate::arguments::pick;
use crate::block::{self, Block};
use crate::context::{CollectedBlock, Collecting, RunContext};
use crate::pending_exit::PendingExit;

/// A `screen` statement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// Whether the first settled screen is stored, and not the one at rest.
    pub now: bool,
    /// Whether styles are compared.
    pub styled: bool,
    /// The part of the screen.
    pub scope: Scope,
    /// Its block, once that is filled in.
    pub golden: Option<Golden>,
}

impl Snapshot {
    pub(super) fn parse(line: &mut Scanner<'_>) -> Result<Self, Error> {
        let (mut snapshot, mut words, start) =
            (Self::default(), ScopeWords::default(), line.clone());
        while !line.rest().is_empty() {
            if !words.keyword(line)? {
                line.word("an option", |word| snapshot.add_option(word, &mut words))?;
            }
        }
        snapshot.scope = words.finish();
        let checked = snapshot.scope.for_cells(Size::MAX, snapshot.styled);
        checked.map(|_| snapshot).map_err(|error| start.error(error.to_string()))
    }

    /// A variable can stand for each of these.
    fn add_option(&mut self, word: &str, words: &mut ScopeWords) -> Result<(), Error> {
        let name = word.split_inclusive('=').next().unwrap_or_default();
        let options =
            ["styled", "now", "scrollback", "rows=", "cols=", "in", "from"].map(|it| (it, it));
        match pick(name, &options)? {
            "styled" => self.styled = true,
            "now" => self.now = true,
            "in" | "from" => return Err(Error::new("a variable cannot be used for this word")),
            _ => words.option(word)?,
        }
        Ok(())
    }

    /// The block for this screen. One that is there already keeps its kinds of line.
    fn restate(&self, screen: &Screen) -> Golden {
        let whole = || if self.styled { screen.styled() } else { screen.plain() };
        self.golden.as_ref().map_or_else(whole, |golden| golden.restate(screen))
    }

    /// While screens are collected, returns the one that should take the golden's place.
    pub(super) fn run(
        &self,
        context: &mut RunContext,
        at: Place,
    ) -> ttyproof_expect::Result<Option<CollectedBlock>> {
        let (collects, is_draft, golden) =
            (context.collects, context.is_draft, self.golden.as_ref());
        let offers_candidate = context.options.offers_candidates;
        let mut app = Host::from(context.program(&at)?.scope(&self.scope));
        let policy = GoldenPolicy {
            styled: self.styled,
            first_settled: self.now,
            can_rerun: collects == Collecting::WithReplay,
            is_update: true,
            is_draft,
            offers_candidate,
            ..GoldenPolicy::default()
        };
        if collects == Collecting::No {
            let Err(mismatch) = block_on(app.compare(at, golden, policy)) else { return Ok(None) };
            if let Some(screen) = &mismatch.candidate {
                context.offer(Block::Screen(self.restate(screen)), !mismatch.has_overrun);
            }
            return Err(mismatch.error);
        }
        let choice = block_on(app.choose_golden(at, golden.map(Into::into), policy))?;
        let collected = (choice.basis != Basis::Stored).then(|| CollectedBlock {
            block: Block::Screen(self.restate(&choice.screen)),
            is_last: choice.has_overrun,
            is_unrested: choice.basis == Basis::FirstSettled { may_change: true },
            awaits: choice.awaits_exit.then(|| PendingExit::of(&mut app)),
        });
        context.steadiness = choice.steadiness;
        Ok(collected)
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [now, styled] = [(self.now, " now"), (self.styled, " styled")]
            .map(|(is_so, word)| if is_so { word } else { "" });
        f.write_str(&self.scope.after(format_args!("screen{now}{styled}")))?;
        block::print(f, self.golden.iter().flat_map(|it| Block::Screen(it.clone()).lines()))
    }
}
