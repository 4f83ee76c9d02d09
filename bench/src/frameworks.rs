//! From a key to a settled screen on the usual frameworks and in real programs, in virtual time and without.

use std::time::Instant;

use termlens::Key;

use crate::Result;
use crate::measure::{
    compare, each, framework_program, ours, program, report, take_turns, termlens,
};

const ROUNDS: usize = 3;
/// The same for every tool, since node and the JVM get faster as they run.
const STEPS: usize = 20;

const FRAMEWORKS: [(&str, &str, Work); 6] = [
    ("ink", "node @ink.js", COLOURS),
    ("textual", "@bin/python @textual_list.py", COLOURS),
    ("bubbletea", "@bin/bubbletea", COLOURS),
    ("ratatui-poll", "@bin/ratatui-poll", COLOURS),
    ("ratatui-60fps", "@bin/ratatui-60fps", COLOURS),
    ("jvm", "java -cp @ Echo", Work::Echo),
];

/// They are left out of the mean.
const PROGRAMS: [(&str, &str, Work); 4] = [
    ("lazygit", "@apps/start lazygit", Work::List(["1 of 2", "2 of 2"])),
    ("fish", "@apps/start fish", COLOURS),
    ("micro", "@apps/start micro", Work::List(["(1,1)", "(2,1)"])),
    ("fzf", "@apps/start fzf", COLOURS),
];

const COLOURS: Work = Work::List(["> red", "> green"]);

#[derive(Clone, Copy)]
enum Work {
    /// Down and Up in turn, with what shows on the first row and on the second.
    List([&'static str; 2]),
    /// A line with the step's number.
    Echo,
}

impl Work {
    /// What the screen shows after a step, and did not show before it. Step 0 is the start.
    fn answer(self, step: usize) -> String {
        match self {
            Self::List(answers) => answers[step % 2].to_owned(),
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
            Work::List(_) => app.press(["Up", "Down"][step % 2])?,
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
            Work::List(_) => terminal.send([Key::Up, Key::Down][step % 2])?,
            Work::Echo => terminal.send_str(&format!("{step}\r"))?,
        }
        look(&mut terminal, step)
    })?;
    Ok(Times { start, step })
}

/// Gives termlens's time for a step over ours, and in real programs, in virtual time and without.
fn compare_on(name: &str, command: &[String], work: Work) -> Result<[f64; 2]> {
    let names = ["ttyproof", "ttyproof, virtual time", "termlens"];
    let runs = take_turns(
        ROUNDS,
        &[
            (names[0], &|| our_times(&mut ours(command), work)),
            (names[1], &|| our_times(ours(command).virtual_time(), work)),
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
    for (name, command, work) in FRAMEWORKS.into_iter().chain(PROGRAMS) {
        if only.as_ref().is_none_or(|only| only == name) {
            let ratio = compare_on(name, &framework_program(command)?, work);
            ratios.push((name, ratio.map_err(|error| format!("{name}: {error}"))?));
        }
    }
    if ratios.is_empty() {
        let names: Vec<_> = FRAMEWORKS.iter().chain(&PROGRAMS).map(|it| it.0).collect();
        return Err(format!("FRAMEWORK has to be one of {}", names.join(", ")).into());
    }
    let mean = |all: &[(&str, [f64; 2])]| {
        let logarithms = |column: usize| all.iter().map(|it| it.1[column].ln()).sum::<f64>();
        ("geometric mean of the six", [0, 1].map(|it| (logarithms(it) / all.len() as f64).exp()))
    };
    let means = ratios.get(..FRAMEWORKS.len()).map(mean);
    println!("\n## Key to settled screen: termlens's time over ours");
    for (name, [with, without]) in ratios.into_iter().chain(means) {
        println!("{name:32}{with:8.1}x in virtual time {without:8.1}x without");
    }
    Ok(())
}

/// A program whose 1,000 threads each sleep once: all for 0.1 s, or each for a time of its own.
pub fn sleeping_threads() -> Result {
    let run = |command: &mut ttyproof::Command| {
        let start = Instant::now();
        command.spawn()?.exit(0)?;
        Ok(start.elapsed().as_secs_f64())
    };
    for (title, spread) in [("for 0.1 s", 0), ("for 0.1 to 0.2 s", 100)] {
        let command = program(&format!("sleepers {spread}"));
        compare(
            &format!("Spawn to exit: 1,000 threads that sleep {title}"),
            5,
            &[
                ("real time", &|| run(&mut ours(&command))),
                ("virtual time", &|| run(ours(&command).virtual_time())),
                ("clock", &|| run(ours(&command).clock())),
            ],
        )?;
    }
    Ok(())
}
