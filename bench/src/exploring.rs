//! How many inputs the explorer needs for each planted fault, guided and not.

use std::path::{Path, PathBuf};
use std::process::Command;

use ttyproof::Sandbox;

use crate::Result;

const SEEDS: usize = 20;
/// A search that has found nothing by then counts as this many.
const MOST_INPUTS: usize = 10_000;

/// The number before a phrase.
fn figure(text: &str, phrase: &str) -> Option<usize> {
    text.split_once(phrase)?.0.rsplit([' ', '\n', '(']).next()?.parse().ok()
}

/// What the explorer says.
fn explore(program: &Path, fault: &str, options: &str) -> Result<String> {
    let folder = Sandbox::new()?;
    let mut command = Command::new("../target/release/ttyproof");
    command.arg("explore").args(options.split_whitespace()).env("BUG", fault);
    command.arg("-o").arg(folder.path().join("found.proof")).args(["--", "python3"]).arg(program);
    let output = command.output()?;
    Ok(String::from_utf8([output.stdout, output.stderr].concat())?)
}

/// `PLANTED` names a Python program that has the fault in `BUG`. The first column of the `.tsv` beside
/// it lists them.
pub fn inputs_to_each_fault() -> Result {
    let Some(program) = std::env::var_os("PLANTED").map(PathBuf::from) else {
        println!("\n## The explorer is not measured: PLANTED names no program");
        return Ok(());
    };
    let program = program.canonicalize()?;
    let said = explore(&program, "none", "--seed 1 --time 10s")?;
    println!("\n## The explorer\n{} inputs a second", figure(&said, " a second").ok_or(said)?);
    println!("The median inputs to each fault, and the seeds of {SEEDS} that find it");
    for row in std::fs::read_to_string(program.with_extension("tsv"))?.lines() {
        let fault = row.split('\t').next().unwrap_or_default();
        print!("{fault:12}");
        for (name, option) in [("guided", ""), ("unguided", "--unguided")] {
            let search = |seed| {
                let options = format!("--seed {seed} --inputs {MOST_INPUTS} --timeout 1s {option}");
                let said = explore(&program, fault, &options)?;
                let inputs = figure(&said, " inputs in ").or_else(|| figure(&said, " input in "));
                let inputs = inputs.ok_or_else(|| said.clone())?;
                Ok(if said.contains("FOUND") { inputs.min(MOST_INPUTS) } else { MOST_INPUTS + 1 })
            };
            let mut counts = (1..=SEEDS).map(search).collect::<Result<Vec<_>>>()?;
            counts.sort_unstable();
            let found = counts.iter().filter(|it| **it <= MOST_INPUTS).count();
            let (median, over) = (counts[SEEDS / 2], counts[SEEDS / 2] > MOST_INPUTS);
            let median = if over { format!("over {MOST_INPUTS}") } else { median.to_string() };
            print!("{name:>10} {median:>10} ({found:2})");
        }
        println!();
    }
    Ok(())
}
