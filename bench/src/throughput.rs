//! Much output, and many starts.

use expectrl::Expect;
use ttyproof::Pattern;

use crate::Result;
use crate::measure::{Bare, compare, each, ours, program, termlens};

pub const LOG_LINE: &str =
    "^[32mINFO^[m 2026-01-01 request 4711 served in 12 ms by worker 3 of the pool$";

pub fn flood() -> Result {
    let command = program(&format!("prints 10 {LOG_LINE}"));
    let ttyproof = |_| {
        let mut app = ours(&command).spawn()?;
        app.see("the end")?;
        Ok(app.exit(0)?)
    };
    let with_termlens = |_| {
        let mut terminal = termlens(&command)?;
        terminal.wait_until(|screen| screen.contains("the end"))?;
        Ok(terminal.wait_exit().map(drop)?)
    };
    compare(
        "10 MB through the screen",
        if cfg!(debug_assertions) { 1 } else { 15 },
        &[
            ("bare drain", &|| each(1, |_| Bare::spawn(&command)?.drain())),
            ("ttyproof", &|| each(1, ttyproof)),
            ("termlens", &|| each(1, with_termlens)),
        ],
    )
}

pub fn spawn() -> Result {
    let command = ["true".to_owned()];
    compare(
        "Spawn to exit of true",
        7,
        &[
            ("bare portable-pty", &|| each(200, |_| Bare::spawn(&command)?.drain())),
            ("ttyproof", &|| each(200, |_| Ok(ours(&command).spawn()?.exit(0)?))),
            ("termlens", &|| each(50, |_| Ok(termlens(&command)?.wait_exit().map(drop)?))),
            ("expectrl", &|| {
                each(10, |_| Ok(expectrl::spawn("true")?.expect(expectrl::Eof).map(drop)?))
            }),
        ],
    )
}

pub fn expect_is_linear() -> Result {
    for (kind, pattern) in [
        ("a literal", Pattern::text("the end")),
        ("a regex", Pattern::regex(r"[a-z]+ [a-z]+ \d{5}\W")?),
    ] {
        let find = |megabytes| {
            each(1, |_| {
                Ok(ours(&program(&format!("prints {megabytes} {LOG_LINE}")))
                    .spawn()?
                    .expect(&pattern)
                    .map(drop)?)
            })
        };
        compare(
            &format!("expect with {kind}"),
            3,
            &[("10 MB", &|| find(10)), ("100 MB", &|| find(100))],
        )?;
    }
    Ok(())
}
