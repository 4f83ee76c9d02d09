//! Timing, and what the benchmarks share.

use std::io::{Read, Write};
use std::time::Instant;

use portable_pty::{Child, CommandBuilder, MasterPty, native_pty_system};

use crate::Result;

/// A name, and one run that gives seconds.
pub type Entrant<'a> = (&'a str, &'a dyn Fn() -> Result<f64>);

/// Runs the entrants in turn, `rounds` times over, and prints each one's median and its ratio to
/// the first one's.
pub fn compare(title: &str, rounds: usize, entrants: &[Entrant<'_>]) -> Result {
    let mut times = vec![Vec::new(); entrants.len()];
    let mut order: Vec<_> = (0..entrants.len()).collect();
    for _ in 0..rounds {
        // A run is coloured by the one before it, so nobody keeps a place.
        fastrand::shuffle(&mut order);
        for &index in &order {
            times[index].push(entrants[index].1()?);
        }
    }
    println!("\n## {title}");
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    for ((name, _), own) in entrants.iter().zip(&times) {
        let [least, median, most] = [0, rounds / 2, rounds - 1].map(|index| own[index] * 1000.0);
        println!(
            "{name:32}{median:10.3} ms {:9.2}x   ({least:.3} to {most:.3})",
            own[rounds / 2] / times[0][rounds / 2]
        );
    }
    Ok(())
}

/// The mean seconds of a step, which is given its number from 1.
pub fn each(count: usize, step: impl FnMut(usize) -> Result) -> Result<f64> {
    let start = Instant::now();
    (1..=count).try_for_each(step)?;
    Ok(start.elapsed().as_secs_f64() / count as f64)
}

/// The command line of one of the programs in `programs`.
pub fn program(args: &str) -> Vec<String> {
    let own = std::env::current_exe().expect("a path of its own").display().to_string();
    [own.as_str(), "program"].into_iter().chain(args.split(' ')).map(str::to_owned).collect()
}

pub fn ours(command: &[String]) -> ttyproof::Command {
    let mut ours = ttyproof::Command::new(&command[0]);
    ours.args(&command[1..]).timeout(std::time::Duration::from_secs(600));
    ours
}

pub fn termlens(command: &[String]) -> Result<termlens::Terminal> {
    let builder =
        termlens::Terminal::builder().size(80, 24).timeout(std::time::Duration::from_secs(600));
    Ok(builder.args(&command[1..]).spawn(&command[0])?)
}

pub fn python(tool: &str, work: &str, command: &[String]) -> Result<f64> {
    let output = std::process::Command::new(".venv/bin/python")
        .args(["peers.py", tool, work])
        .args(command)
        .output()?;
    let figure = String::from_utf8(output.stdout)?.trim().parse();
    figure.map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

/// portable-pty and nothing else: the floor.
pub struct Bare {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    reader: Box<dyn Read + Send>,
}

impl Bare {
    pub fn spawn(command: &[String]) -> Result<Self> {
        let pair = native_pty_system().openpty(Default::default())?;
        let child = pair
            .slave
            .spawn_command(CommandBuilder::from_argv(command.iter().map(Into::into).collect()))?;
        Ok(Self { child, reader: pair.master.try_clone_reader()?, master: pair.master })
    }

    pub fn drain(mut self) -> Result {
        let mut buffer = vec![0; 64 << 10];
        while self.reader.read(&mut buffer)? > 0 {}
        Ok(self.child.wait().map(drop)?)
    }

    /// The time from a key to the text that `answer` gives for its number. Number 0 is the greeting.
    pub fn keys(mut self, count: usize, answer: impl Fn(usize) -> String) -> Result<f64> {
        let mut writer = self.master.take_writer()?;
        let mut read_until = |text: String| {
            let (mut seen, mut buffer) = (String::new(), [0; 4096]);
            while !seen.contains(&text) {
                let length = self.reader.read(&mut buffer)?;
                seen += &String::from_utf8_lossy(&buffer[..length]);
            }
            Ok(())
        };
        read_until(answer(0))?;
        let time = each(count, |key| {
            writer.write_all(b"j").map_err(Into::into).and_then(|()| read_until(answer(key)))
        });
        self.child.kill().and_then(|()| self.child.wait())?;
        time
    }
}
