//! Finds the pace that a replay needs, if the program is sensitive to typing speed.

use std::time::Duration;

use ttyproof_vterm::Golden;

use crate::interpreter::BlockResult;
use crate::runner::Outcome;
use crate::statements::{Input, Statement};
use crate::tree::Script;

/// Those that are tried, in order.
const PACES: [Duration; 2] = [Duration::from_millis(40), Duration::from_millis(100)];

/// Whether a run has failed, and how many rows of its goldens differ. Less is better.
pub(super) type Distance = (bool, usize);
pub(super) const SAME: Distance = (false, 0);

pub(super) fn distance(outcome: &Outcome) -> Distance {
    let rows = |BlockResult { stated, found, .. }: &BlockResult| {
        let goldens = [stated, found].map(|block| block.as_ref()?.golden());
        let [Some(stated), Some(found)] = goldens.map(|it| it.map(Golden::rows)) else { return 0 };
        let all = 0..stated.len().max(found.len());
        all.filter(|row| stated.get(*row) != found.get(*row)).count().max(1)
    };
    match outcome.error {
        Some(_) => (true, 0),
        None => (false, outcome.block_results.iter().map(rows).sum()),
    }
}

pub(super) fn types_text(script: &Script) -> bool {
    use Input::{Paste, SendLine, Type, TypeSecret};
    script.statements().any(|it| {
        matches!(it.innermost(), Statement::Input(Type(_) | TypeSecret(_) | Paste(_) | SendLine(_)))
    })
}

/// The fastest pace at which a replay comes closest to the recording, if that is closer than `unpaced`.
pub(super) fn find<E>(
    unpaced: Distance,
    mut replay: impl FnMut(Duration) -> Result<Distance, E>,
) -> Result<Option<Duration>, E> {
    let mut best = (unpaced, None);
    for pace in PACES {
        if best.0 != SAME {
            best = best.min((replay(pace)?, Some(pace)));
        }
    }
    Ok(best.1)
}
