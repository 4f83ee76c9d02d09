//! Seeded timer, signal and thread operations give the same results on a clock as in real time.
#![cfg(target_os = "linux")]

use ttyproof::{Command, Result};

use crate::{AT_LENGTH, python};

const OPERATIONS: usize = 120;

/// A line for each operation.
fn results(seed: u32, with_time: fn(&mut Command) -> &mut Command) -> Result<Vec<String>> {
    let log = tempfile::NamedTempFile::new()?;
    let mut command = python(include_str!("kernel_parity.py"));
    command.args([seed.to_string(), OPERATIONS.to_string()]).arg(log.path()).timeout(AT_LENGTH);
    with_time(&mut command).spawn()?.exit(0)?;
    Ok(std::fs::read_to_string(log.path())?.lines().map(str::to_owned).collect())
}

fn compare(seed: u32, with_time: fn(&mut Command) -> &mut Command) -> Result<()> {
    let (real, on_clock) = (results(seed, |it| it)?, results(seed, with_time)?);
    assert_eq!((real.len(), on_clock.len()), (OPERATIONS, OPERATIONS));
    for (real, on_clock) in real.iter().zip(&on_clock) {
        assert_eq!(real, on_clock, "seed {seed}: real time is on the left");
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn calls_give_the_kernels_results_on_the_stepped_clock() -> Result<()> {
    compare(1, Command::clock)
}

#[test]
#[ignore = "needs python3"]
fn calls_give_the_kernels_results_in_virtual_time() -> Result<()> {
    compare(2, Command::virtual_time)
}
