//! From a key to a settled screen on the usual frameworks, with the clock and without.

use std::time::Instant;

use termlens::Key;

use crate::Result;
use crate::measure::{each, framework_program, ours, report, take_turns, termlens};

const ROUNDS: usize = 3;
/// The same for every tool, since node and the JVM get faster as they run.
const STEPS: usize = 20;

const FRAMEWORKS: [(&str, &str, Work); 6] = [
    ("ink", "node @ink.js", Work::List),
    ("textual", "@bin/python @textual_list.py", Work::List),
    ("bubbletea", "@bin/bubbletea", Work::List),
    ("ratatui-poll", "@bin/ratatui-poll", Work::List),
    ("ratatui-60fps", "@bin/ratatui-60fps", Work::List),
    ("jvm", "java -cp @ Echo", Work::Echo),
];

#[derive(Clone, Copy)]
enum Work {
    /// Down and Up in turn.
    List,
    /// A line with the step's number.
    Echo,
}

impl Work {
    /// What the screen shows after a step, and did not show before it. Step 0 is the start.
    fn answer(self, step: usize) -> String {
        match self {
            Self::List => ["> red", "> green"][step % 2].to_owned(),
            Self::Echo => format!("<{step}>"),
        }
    }

    fn check(self, step: usize, screen: &str) -> Result {
        if screen.contains(&self.answer(step)) {
            Ok(())
        } else {
            Err(format!("a wrong screen at step {step}:\n{screen}").into())
        }
    }
}

/// The seconds to the first right screen, and those of a step.
#[derive(Clone, Copy)]
struct Times {
    start: f64,
    step: f64,
}

fn our_times(command: &mut ttyproof::Command, work: Work) -> Result<Times> {
    let spawned = Instant::now();
    let mut app = command.spawn()?;
    app.see(work.answer(0))?;
    work.check(0, &app.screen()?.text())?;
    let start = spawned.elapsed().as_secs_f64();
    let step = each(STEPS, |step| {
        match work {
            Work::List => app.press(["Up", "Down"][step % 2])?,
            Work::Echo => app.send(format!("{step}\r"))?,
        }
        // No retry: the first settled screen has to be the right one.
        work.check(step, &app.screen()?.text())
    })?;
    Ok(Times { start, step })
}

fn termlens_times(command: &[String], work: Work) -> Result<Times> {
    let look = |terminal: &mut termlens::Terminal, step| {
        let screen = terminal.snapshot_after(|screen| screen.contains(&work.answer(step)))?;
        work.check(step, &screen.text())
    };
    let spawned = Instant::now();
    let mut terminal = termlens(command)?;
    look(&mut terminal, 0)?;
    let start = spawned.elapsed().as_secs_f64();
    let step = each(STEPS, |step| {
        match work {
            Work::List => terminal.send([Key::Up, Key::Down][step % 2])?,
            Work::Echo => terminal.send_str(&format!("{step}\r"))?,
        }
        look(&mut terminal, step)
    })?;
    Ok(Times { start, step })
}

/// Gives termlens's time for a step over ours, with the clock and without.
fn compare_on(name: &str, command: &[String], work: Work) -> Result<[f64; 2]> {
    let names = ["ttyproof", "ttyproof, clock", "termlens"];
    let runs = take_turns(
        ROUNDS,
        &[
            (names[0], &|| our_times(&mut ours(command), work)),
            (names[1], &|| our_times(ours(command).clock(), work)),
            (names[2], &|| termlens_times(command, work)),
        ],
    )?;
    let report_of = |title: &str, part: fn(&Times) -> f64| {
        let times = runs.iter().map(|own| own.iter().map(part).collect());
        report(&format!("{title}: {name}"), names.into_iter().zip(times))
    };
    report_of("Spawn to settled screen", |times| times.start);
    let steps = report_of("Key to settled screen", |times| times.step);
    Ok([steps[2] / steps[1], steps[2] / steps[0]])
}

/// `FRAMEWORK` narrows it to one.
pub fn keys_and_starts() -> Result {
    let only = std::env::var("FRAMEWORK").ok();
    let mut ratios = Vec::new();
    for (name, command, work) in FRAMEWORKS {
        if only.as_ref().is_none_or(|only| only == name) {
            let ratio = compare_on(name, &framework_program(command)?, work);
            ratios.push((name, ratio.map_err(|error| format!("{name}: {error}"))?));
        }
    }
    if ratios.is_empty() {
        let names = FRAMEWORKS.map(|(name, ..)| name).join(", ");
        return Err(format!("FRAMEWORK has to be one of {names}").into());
    }
    let means = [0, 1].map(|column| {
        let logarithms = ratios.iter().map(|(_, ratio)| ratio[column].ln());
        (logarithms.sum::<f64>() / ratios.len() as f64).exp()
    });
    println!("\n## Key to settled screen: termlens's time over ours");
    for (name, [with, without]) in ratios.into_iter().chain([("geometric mean", means)]) {
        println!("{name:32}{with:8.1}x with the clock {without:8.1}x without");
    }
    Ok(())
}
