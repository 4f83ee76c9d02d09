//! The programs under test, which are this binary again.

use std::io::{Read, Write, stdin, stdout};
use std::time::Duration;

use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
use rustix::time::{ClockId, clock_gettime};

use crate::Result;

pub fn run(args: &[String]) -> Result {
    let number = || args[1].parse::<u64>();
    match args[0].as_str() {
        "answers" => each_key(|key| say(format!("<{key}>"))),
        "frames" => {
            let time = Duration::from_micros(number()?);
            each_key(|key| {
                say(format!("\x1b[2J\x1b[Hframe <{key}>"))?;
                let start = cpu_time();
                while cpu_time() - start < time {}
                say(format!("\r\nend of {key}."))
            })
        }
        // Megabytes of a text, in which ^ stands for ESC and $ for a line's end.
        "prints" => {
            let block = args[2..].join(" ").replace('^', "\x1b").replace('$', "\n").repeat(1000);
            (0..number()? * 1_000_000 / block.len() as u64).try_for_each(|_| say(&block))?;
            say("\x07the end 12345.")
        }
        // Each thread sleeps this many microseconds longer than the one before.
        "sleepers" => {
            let step = number()?;
            let sleep = |index| std::thread::sleep(Duration::from_micros(100_000 + index * step));
            std::thread::scope(|it| (0..1000).for_each(|index| _ = it.spawn(move || sleep(index))));
            Ok(())
        }
        "limited" => crate::costs::flood_under_limit(&args[1..]),
        // Until whoever holds its input is gone.
        "burns" => {
            // Linux may share the cores out by session, and then sixteen in one would count as one.
            rustix::process::setsid()?;
            std::thread::spawn(|| {
                loop {
                    std::hint::spin_loop();
                }
            });
            Ok(stdin().read(&mut [0]).map(drop)?)
        }
        name => Err(format!("there is no program {name}").into()),
    }
}

pub fn cpu_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}

fn say(text: impl AsRef<[u8]>) -> Result {
    Ok(stdout().write_all(text.as_ref()).and_then(|()| stdout().flush())?)
}

fn each_key(answer: impl Fn(usize) -> Result) -> Result {
    let mut settings = tcgetattr(stdin())?;
    settings.make_raw();
    tcsetattr(stdin(), OptionalActions::Now, &settings)?;
    say("<0> ready")?;
    stdin()
        .lock()
        .bytes()
        .map_while(std::io::Result::ok)
        .zip(1..)
        .try_for_each(|(_, key)| answer(key))
}
