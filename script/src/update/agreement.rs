//! Whether tests agree about one block, and the `if` that would tell them apart.

use std::collections::BTreeMap;

use ttyproof_expect::{Error, ErrorKind};
use ttyproof_trace::Secrets;

use super::advice::diff;
use crate::block::Block;
use crate::file::ScriptFile;
use crate::interpreter::BlockResult;
use crate::statements::Condition;
use crate::variables::Variant;

const LINES_SHOWN: usize = 12;

/// The block that matches in one test.
pub(super) struct Candidate<'a> {
    pub(super) test: usize,
    pub(super) file: &'a ScriptFile,
    pub(super) variant: &'a Variant,
    pub(super) secrets: &'a Secrets,
    pub(super) result: &'a BlockResult,
    pub(super) block: &'a Block,
}

/// Variants of several sizes can share a golden, which then states none.
fn without_size(block: &Block) -> Block {
    block.golden().map_or_else(|| block.clone(), |it| Block::Screen(it.clone().without_size()))
}

pub(super) fn agree(candidates: &[Candidate<'_>]) -> Result<Option<Block>, Error> {
    let Some(first) = candidates.first() else { return Ok(None) };
    let shared = without_size(first.block);
    let Some(other) = candidates.iter().find(|it| without_size(it.block) != shared) else {
        let is_same = candidates.iter().all(|it| it.block == first.block);
        return Ok(Some(if is_same { first.block.clone() } else { shared }));
    };
    let [one, another] = [first, other].map(|it| format!("{}{}", it.file.name(), it.variant));
    let is_one_script = candidates.iter().all(|it| it.file.identity == first.file.identity);
    let (who, advice) = match is_one_script {
        true => ("variants", parting(candidates)),
        false => ("scripts", "Move it into each script, or put it behind an `if`.".to_owned()),
    };
    let diff = diff(first.block, other.block, &[first.secrets, other.secrets]);
    let summary = format!("the {who} disagree about this golden, so nothing is stored");
    let error = first.result.place.error(ErrorKind::Mismatch, summary);
    Err(ttyproof_expect::host::with_remark(
        error,
        &format!("(- {one}, + {another}):\n{diff}\n{advice}"),
    ))
}

fn parting(candidates: &[Candidate<'_>]) -> String {
    let (site, file) = (&candidates[0].result.site, candidates[0].file);
    let document = file.documents().find(|it| it.identity == site.0);
    let statement = document.and_then(|it| it.source.lines().nth(site.1 as usize - 1));
    let statement = statement.unwrap_or_default().0.trim();
    // Omit each variable that the block does not depend on.
    let mut names: Vec<&str> = Vec::new();
    for (name, _) in candidates.iter().flat_map(|it| it.variant.pairs()) {
        names.extend((!names.contains(&name.as_str())).then_some(name.as_str()));
    }
    for name in names.clone().into_iter().rev() {
        let fewer: Vec<_> = names.iter().copied().filter(|it| *it != name).collect();
        let mut blocks = BTreeMap::new();
        let fits = |it: &Candidate<'_>| {
            let block = without_size(it.block);
            *blocks.entry(conditions(it.variant, &fewer)).or_insert_with(|| block.clone()) == block
        };
        if candidates.iter().all(fits) {
            names = fewer;
        }
    }
    let mut lines = Vec::new();
    for line in
        candidates.iter().map(|it| format!("  {}{statement}\n", conditions(it.variant, &names)))
    {
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    let more = if lines.len() > LINES_SHOWN { "  …\n" } else { "" };
    lines.truncate(LINES_SHOWN);
    format!(
        "To give each its own golden, replace that line with these, and update again:\n{}{more}",
        lines.concat()
    )
}

fn conditions(variant: &Variant, names: &[&str]) -> String {
    let pairs = variant.pairs().iter().filter(|(name, _)| names.contains(&name.as_str()));
    pairs
        .map(|(name, value)| format!("if {} ", Condition::Is(name.clone(), value.clone())))
        .collect()
}
