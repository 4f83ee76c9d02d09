//! The tests that the command line asks for.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ttyproof_script::{Test, discover};

use super::Options;
use crate::arguments::Target;
use crate::{Problem, canonical, listed, shown};

pub(super) fn select(options: &Options) -> Result<Vec<Test>, Problem> {
    let targets: Vec<_> = options.paths.iter().map(|path| Target::of(path)).collect();
    let paths: Vec<_> = targets.iter().map(|target| target.path.to_owned()).collect();
    let (all, searched) = (Test::all(discover(&paths)), listed(&options.paths));
    if all.is_empty() {
        return Err(format!("no .proof script found in {searched}").into());
    }
    let is_wanted = |test: &&Test| {
        let name = || format!("{}{}", test.script.path.to_string_lossy(), test.variant);
        options.filter.is_empty() || options.filter.iter().any(|text| name().contains(text))
    };
    let mut tests: Vec<_> = named(&all, &targets)?.into_iter().filter(is_wanted).cloned().collect();
    if tests.is_empty() {
        let filter = options.filter.join(" or ");
        return Err(format!("no script in {searched} matches the filter {filter:?}").into());
    }
    // A shard may be empty: there can be more machines than scripts.
    if let Some(partition) = options.partition {
        tests = partition.select(tests);
    }
    if !options.update {
        return Ok(tests);
    }
    // A golden is stored only if it matches in every variant.
    let scripts: BTreeSet<_> = tests.iter().map(|test| &test.script.path).collect();
    Ok(all.iter().filter(|test| scripts.contains(&test.script.path)).cloned().collect())
}

/// Omits the other variants of a script that is named only with some of them.
fn named<'a>(all: &'a [Test], targets: &[Target<'_>]) -> Result<Vec<&'a Test>, Problem> {
    let (variants, whole): (Vec<_>, Vec<_>) = targets.iter().partition(|it| it.variant.is_some());
    if variants.is_empty() {
        return Ok(all.iter().collect());
    }
    let whole: Vec<PathBuf> = whole.iter().map(|target| target.path.to_owned()).collect();
    let whole: BTreeSet<_> = discover(&whole).iter().map(|it| canonical(&it.path)).collect();
    let scripts: Vec<_> = all.iter().map(|test| canonical(&test.script.path)).collect();
    let mut is_named: Vec<_> = scripts.iter().map(|script| whole.contains(script)).collect();
    for Target { path, variant } in variants {
        let (script, variant) = (canonical(path), variant.unwrap_or_default());
        // A script with a mistake has no variants, and its one test tells of the mistake.
        let fits = |test: &Test| test.variant.to_string() == variant || test.load().is_err();
        let index = (0..all.len()).find(|it| scripts[*it] == script && fits(&all[*it]));
        let missing = || {
            let (path, variant) = (shown(path), shown(variant.as_ref()));
            format!("{path} has no variant {variant}; `--list` shows its variants")
        };
        is_named[index.ok_or_else(missing)?] = true;
    }
    Ok(all.iter().zip(is_named).filter_map(|(test, is_named)| is_named.then_some(test)).collect())
}
