//! Memory, CPU and build time.

use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

use ttyproof::{ErrorKind, Sandbox};

use crate::Result;
use crate::measure::{compare, each, ours, program};
use crate::programs::cpu_time;
use crate::throughput::LOG_LINE;

/// A figure of this process's, in megabytes.
fn memory(field: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<f64>().ok());
    Ok(kilobytes.ok_or("no such figure")? / 1024.0)
}

pub fn succeed(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    let text = String::from_utf8(output.stdout)?;
    if output.status.success() {
        Ok(text)
    } else {
        Err((text + &String::from_utf8(output.stderr)?).into())
    }
}

/// Memory is measured in a process of its own.
fn in_own_process(args: &str) -> Result {
    let command = program(&format!("limited {args}"));
    print!(
        "{}",
        succeed(
            Command::new("sh").args(["-c", "ulimit -v 262144; exec \"$@\"", "sh"]).args(command)
        )?
    );
    Ok(())
}

pub fn floods_under_a_memory_limit() -> Result {
    println!("\n## Floods under ulimit -v of 256 MiB");
    let floods = [
        format!("600 100 {LOG_LINE}"),
        format!("600 1000 {LOG_LINE}"),
        "2 99999 ^]2;endless".into(),
        "2 99999 x^[65535b".into(),
    ];
    floods.iter().try_for_each(|flood| in_own_process(flood))
}

/// Takes a timeout in seconds, and the arguments of `prints`.
pub fn flood_under_limit(args: &[String]) -> Result {
    if args[0] == "many" {
        return hold_many_programs();
    }
    let mut command = program(&format!("prints {}", args[1..].join(" ")));
    if args[2].starts_with("^]") {
        // One OSC string that never ends.
        command =
            ["sh", "-c", r"printf '\033]2;'; exec tr '\0' x < /dev/zero"].map(str::to_owned).into();
    }
    let (mut app, start) =
        (ours(&command).timeout(Duration::from_secs(args[0].parse()?)).spawn()?, Instant::now());
    let ending = match app.expect("the end") {
        Ok(_) => format!("{} MB", args[1]),
        Err(error) if error.kind() == ErrorKind::Timeout => {
            format!("{}, timeout {} s", args[2], args[0])
        }
        Err(error) => return Err(error.into()),
    };
    println!(
        "{ending:32}{:6.2} s, peak {:.1} MB",
        start.elapsed().as_secs_f64(),
        memory("VmHWM:")?
    );
    Ok(())
}

pub fn many_programs() -> Result {
    println!("\n## 200 programs at once, memory for each");
    let command = program("limited many");
    print!("{}", succeed(Command::new(&command[0]).args(&command[1..]))?);
    Ok(())
}

fn hold_many_programs() -> Result {
    let before = memory("VmRSS:")?;
    let mut apps = (0..200)
        .map(|_| ttyproof::Command::new("cat").spawn())
        .collect::<ttyproof::Result<Vec<_>>>()?;
    for (lines, state) in
        [(5, "a few rows"), (20, "once the screen has scrolled"), (600, "a full scrollback")]
    {
        for app in &mut apps {
            app.send("a line of some length, as programs print them\n".repeat(lines))?;
            app.screen()?;
        }
        println!("{state:32}{:6.2} MB", (memory("VmRSS:")? - before) / 200.0);
    }
    Ok(())
}

pub fn long_wait() -> Result {
    const WAIT: Duration = Duration::from_secs(5);
    println!("\n## CPU during a wait of 5 s, as a share of one core");
    let share = |name: &str, script: &str, wait: fn(&mut ttyproof::Session) -> bool| -> Result {
        let mut app = ttyproof::Command::new("sh").args(["-c", script]).spawn()?;
        let (cpu, start) = (cpu_time(), Instant::now());
        assert!(wait(app.timeout(WAIT * 3)));
        println!(
            "{name:32}{:6.2} %",
            100.0 * (cpu_time() - cpu).as_secs_f64() / start.elapsed().as_secs_f64()
        );
        Ok(())
    };
    share("for text", "sleep 5; echo done", |app| app.see("done").is_ok())?;
    share("for ready", "sleep 4.9; read x", |app| app.press('x').is_ok())?;
    share("for the exit", "sleep 5", |app| app.exit(0).is_ok())
}

pub fn many_scripts() -> Result {
    let script = "spawn cat\ntype \"one\"\npress Enter\nsee \"one\"\nsend-line \"two\"\nexpect \"two\"\nsee-no \"three\"\n\
                  screen\n  |one\n  |one\n  |two\n  |two\npress Ctrl+D\nexit 0\n";
    let folders = [100, 1000].map(|count| -> Result<Sandbox> {
        let folder = Sandbox::new()?;
        (0..count).try_for_each(|number| {
            fs::write(folder.path().join(format!("{number}.proof")), script)
        })?;
        Ok(folder)
    });
    let [few, many] = folders;
    let (few, many) = (few?, many?);
    let run = |folder: &Sandbox| {
        each(1, |_| {
            succeed(Command::new("../target/release/ttyproof").arg("run").arg(folder.path()))
                .map(drop)
        })
    };
    compare("Scripts of ten steps", 5, &[("100", &|| run(&few)), ("1,000", &|| run(&many))])?;

    let ticks = || -> Result<Vec<f64>> {
        Ok(fs::read_to_string("/proc/stat")?
            .split_whitespace()
            .skip(1)
            .take(8)
            .filter_map(|it| it.parse().ok())
            .collect())
    };
    let (before, _, after) = (ticks()?, run(&many)?, ticks()?);
    let idle = (after[3] - before[3]) / (after.iter().sum::<f64>() - before.iter().sum::<f64>());
    println!("the machine was {:.0} % busy", 100.0 * (1.0 - idle));
    Ok(())
}

pub fn example_scripts_by_tier() -> Result {
    let binaries = fs::canonicalize("../target/release")?;
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH")?);
    let run = |tier: &str| {
        let mut ttyproof = Command::new(binaries.join("ttyproof"));
        ttyproof.args(["run", "../examples/tests/scripts", "--waiting", tier]).env("PATH", &path);
        each(1, |_| succeed(&mut ttyproof).map(drop))
    };
    let runs = ["threads", "fallback", "kernel"].map(|tier| (tier, move || run(tier)));
    compare("The example scripts", 3, &runs.each_ref().map(|(tier, run)| (*tier, run as _)))
}

pub fn cold_build() -> Result {
    println!("\n## What a dev-dependency adds to a cold `cargo test`");
    let ours = format!("ttyproof = {{ path = {:?} }}", fs::canonicalize("../harness")?);
    // Cargo builds a crate from a path incrementally, which costs time, and one from a registry not.
    for (name, dependency, incremental) in [
        ("ttyproof, by path", ours.as_str(), "1"),
        ("ttyproof, as from a registry", ours.as_str(), "0"),
        ("termlens", "termlens = \"=0.11.7\"", "0"),
    ] {
        let folder = Sandbox::new()?;
        fs::write(folder.path().join("lib.rs"), "")?;
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[dev-dependencies]\n{dependency}\n"
        );
        fs::write(folder.path().join("Cargo.toml"), manifest)?;
        let cargo = |args: &str| {
            let mut cargo = Command::new("cargo");
            cargo.args(args.split(' ')).env("CARGO_INCREMENTAL", incremental);
            succeed(cargo.current_dir(folder.path()))
        };
        cargo("fetch")?;
        let seconds = each(1, |_| cargo("test --no-run").map(drop))?;
        let tree = cargo("tree --prefix none")?;
        let crates: std::collections::HashSet<_> =
            tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>()).collect();
        println!("{name:32}{seconds:6.1} s, {} crates", crates.len() - 1);
    }
    Ok(())
}
