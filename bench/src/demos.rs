//! The time and the bytes of a demo of 30 s at 80x24, and of one ten times as long.

use std::fs;
use std::process::Command;

use ttyproof::Sandbox;

use crate::Result;
use crate::costs::succeed;
use crate::measure::{compare, each};

/// A name, the start of a script, and steps that make about 27 s of demo.
const SCENES: [(&str, &str, &str); 3] = [
    (
        "Typing and paging in less",
        "spawn less -R text",
        "press Space*3 j*12\ntype \"/the quick brown fox jumps over the lazy dog|value\\n\"\npress n*2 b\n",
    ),
    ("Scrolling a full screen, row by row", "spawn less -R text", "press j*104\n"),
    (
        "A spinner on the clock, at 12 turns a second",
        "clock\nspawn bash -c 'head -23 text; while :; do printf \"\\r%s\" $((i++)); read -t .08; done'",
        "advance 28s\n",
    ),
];

/// Coloured words that are the same in every run.
fn text() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let words =
        ["let", "value", "match", "self.frames", "Some(screen)", "=>", "return", "0x7f", "{"];
    let mut word = |_| format!("\x1b[{}m{} ", rng.u8(31..40), words[rng.usize(..words.len())]);
    (0..5000).map(|_| (0..6).map(&mut word).collect::<String>() + "\x1b[m\n").collect()
}

pub fn drawing() -> Result {
    let (folder, binary) = (Sandbox::new()?, fs::canonicalize("../target/release/ttyproof")?);
    fs::create_dir(folder.path().join("files"))?;
    fs::write(folder.path().join("files/text"), text())?;
    let ttyproof = |args: &str| {
        succeed(Command::new(&binary).args(args.split(' ')).current_dir(folder.path()))
    };
    for (name, start, steps) in SCENES {
        for (script, times) in [("short.proof", 1), ("long.proof", 10)] {
            fs::write(
                folder.path().join(script),
                format!("sandbox files\n{start}\n{}", steps.repeat(times)),
            )?;
        }
        let jobs = [
            "demo short.proof -o short.gif",
            "demo long.proof -o long.gif",
            "demo short.proof -o short.svg",
            "demo long.proof -o long.svg",
            "run short.proof",
        ];
        let runs = jobs.map(|job| move || each(1, |_| ttyproof(job).map(drop)));
        let entrants: Vec<_> = jobs.iter().zip(&runs).map(|(job, run)| (*job, run as _)).collect();
        compare(name, 3, &entrants)?;
        for job in &jobs[..4] {
            print!("{}", ttyproof(job)?);
        }
    }
    Ok(())
}
