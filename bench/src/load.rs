//! Beside busy processes.

use std::process::{Child, Command, Stdio};

use ttyproof::Tier;

use crate::Result;
use crate::measure::{ours, program, python, termlens};

/// A process that keeps a core busy until it is dropped.
pub struct Burner(Child);

impl Drop for Burner {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub fn burners() -> Result<Vec<Burner>> {
    let burns = program("burns");
    let start_burner =
        |_| Command::new(&burns[0]).args(&burns[1..]).stdin(Stdio::piped()).spawn().map(Burner);
    Ok((0..16).map(start_burner).collect::<std::io::Result<_>>()?)
}

pub fn half_drawn_frames() -> Result {
    let _burners = burners()?;
    println!("\n## Half-drawn screens beside 16 busy processes");

    let runs =
        [(Tier::Kernel, 100, 10_000), (Tier::Kernel, 40_000, 100), (Tier::Threads, 40_000, 100)];
    for (tier, micros, frames) in runs {
        let mut app = ours(&program(&format!("frames {micros}"))).waiting(tier).spawn()?;
        let mut half_drawn = 0;
        for key in 1..=frames {
            app.press('j')?;
            half_drawn +=
                usize::from(app.screen()?.text() != format!("frame <{key}>\nend of {key}."));
        }
        let millis = micros as f64 / 1000.0;
        println!("ttyproof, {tier} tier, frames of {millis} ms: {half_drawn} of {frames}");
    }

    let (command, frames) = (program("frames 40000"), 30);
    let mut terminal = termlens(&command)?;
    terminal.wait_until(|screen| screen.contains("ready"))?;
    let mut half_drawn = 0;
    for key in 1..=frames {
        terminal.send_str("j")?;
        let screen = terminal.snapshot_after(|screen| screen.contains(&format!("<{key}>")))?;
        half_drawn += usize::from(!screen.contains(&format!("end of {key}.")));
    }
    println!("termlens, frames of 40 ms: {half_drawn} of {frames}");
    println!("tui-test, frames of 40 ms: {} of 20", python("tui-test", "frames", &command)?);
    Ok(())
}
