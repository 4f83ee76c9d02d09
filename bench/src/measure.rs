//! Timing, and what the benchmarks share.

use std::io::{Read, Write};
use std::time::Instant;

use portable_pty::{Child, CommandBuilder, MasterPty, native_pty_system};

use crate::Result;

/// A name, and one run that gives seconds.
pub type Entrant<'a, Seconds = f64> = (&'a str, &'a dyn Fn() -> Result<Seconds>);

/// Lets the entrants take turns, and reports on them.
pub fn compare(title: &str, rounds: usize, entrants: &[Entrant<'_>]) -> Result {
    report(title, entrants.iter().map(|(name, _)| *name).zip(take_turns(rounds, entrants)?));
    Ok(())
}

/// Runs the entrants in turn, `rounds` times over, and gives each one's results.
pub fn take_turns<T: Clone>(rounds: usize, entrants: &[Entrant<'_, T>]) -> Result<Vec<Vec<T>>> {
    let mut times = vec![Vec::new(); entrants.len()];
    let mut order: Vec<_> = (0..entrants.len()).collect();
    for _ in 0..rounds {
        // A run is coloured by the one before it, so nobody keeps a place.
        fastrand::shuffle(&mut order);
        for &index in &order {
            times[index].push(entrants[index].1()?);
        }
    }
    Ok(times)
}

/// Prints each one's median and its ratio to the first one's, and gives the medians.
pub fn report<'a>(title: &str, times: impl Iterator<Item = (&'a str, Vec<f64>)>) -> Vec<f64> {
    println!("\n## {title}");
    let mut medians = Vec::new();
    for (name, mut own) in times {
        own.sort_by(f64::total_cmp);
        let middle = own.len() / 2;
        medians.push(own[middle]);
        let [least, median, most] = [0, middle, own.len() - 1].map(|index| own[index] * 1000.0);
        println!(
            "{name:32}{median:10.3} ms {:9.2}x   ({least:.3} to {most:.3})",
            own[middle] / medians[0]
        );
    }
    medians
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

/// A command line in which `@` stands for the folder that `frameworks/setup` fills.
pub fn framework_program(line: &str) -> Result<Vec<String>> {
    let folder = std::fs::canonicalize(".frameworks")
        .map_err(|error| format!(".frameworks, which bench/run sets up: {error}"))?;
    let folder = format!("{}/", folder.display());
    Ok(line.split(' ').map(|word| word.replace('@', &folder)).collect())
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
    figure_of(".venv/bin/python", &["peers.py", tool, work], command)
}

pub fn node(work: &str, command: &[String]) -> Result<f64> {
    figure_of("node", &["client.mjs", work], command)
}

pub fn go(work: &str, command: &[String]) -> Result<f64> {
    figure_of("target/go-client", &[work], command)
}

fn figure_of(interpreter: &str, args: &[&str], command: &[String]) -> Result<f64> {
    let output = std::process::Command::new(interpreter)
        .args(args)
        .args(command)
        .env("TTYPROOF_BINARY", "../target/release/ttyproof")
        .output()?;
    let figure = String::from_utf8(output.stdout)?.lines().next().unwrap_or_default().parse();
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
