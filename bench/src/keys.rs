//! From a key to its effect.

use expectrl::Expect;
use ttyproof::{Pty, Sandbox, Scope};
use ttyproof_prompts::{Console, Select};

use crate::Result;
use crate::measure::{Bare, compare, each, go, node, ours, program, python, termlens};

const MANY: usize = 1000;
const FEW: usize = 10;

/// What the screen shows after a number of keys.
type Answer = fn(usize) -> String;

const LESS: Answer = |key| format!("line {}.", 23 + key);

fn our_screens(
    command: &mut ttyproof::Command,
    key: &str,
    count: usize,
    answer: Answer,
) -> Result<f64> {
    let mut app = command.spawn()?;
    app.see(answer(0))?;
    app.screen()?;
    each(count, |number| {
        app.press(key)?;
        // No retry: the first settled screen has to be the right one.
        let screen = app.screen()?;
        if screen.text().contains(&answer(number)) {
            Ok(())
        } else {
            Err(format!("a wrong screen:\n{screen}").into())
        }
    })
}

fn our_texts(command: &[String], answer: Answer) -> Result<f64> {
    let mut app = ours(command).spawn()?;
    app.expect(answer(0))?;
    each(MANY, |key| Ok(app.send("j").and_then(|()| app.expect(answer(key))).map(drop)?))
}

fn termlens_screens(command: &[String], key: &str, answer: Answer) -> Result<f64> {
    let mut terminal = termlens(command)?;
    terminal.snapshot_after(|screen| screen.contains(&answer(0)))?;
    each(FEW, |number| {
        terminal.send_str(key)?;
        Ok(terminal.snapshot_after(|screen| screen.contains(&answer(number))).map(drop)?)
    })
}

fn numbered_lines() -> Result<(Sandbox, String)> {
    let folder = Sandbox::new()?;
    let path = folder.path().join("lines");
    std::fs::write(
        &path,
        (1..=2000).map(|number| format!("line {number}.\n")).collect::<String>(),
    )?;
    Ok((folder, path.display().to_string()))
}

pub fn less() -> Result {
    let (_folder, path) = numbered_lines()?;
    let (command, answer): (_, Answer) = (["less".to_owned(), path], LESS);
    compare(
        "Key to settled screen: j in less",
        5,
        &[
            ("ttyproof", &|| our_screens(&mut ours(&command), "j", MANY, answer)),
            ("ttyproof, threads tier", &|| {
                our_screens(ours(&command).waiting(ttyproof::Tier::Threads), "j", FEW, answer)
            }),
            ("ttyproof, fallback forced", &|| {
                our_screens(ours(&command).fallback(true), "j", FEW, answer)
            }),
            ("termlens", &|| termlens_screens(&command, "j", answer)),
            ("tui-test", &|| python("tui-test", "less", &command)),
            ("bare round trip", &|| Bare::spawn(&command)?.keys(MANY, answer)),
        ],
    )
}

/// The file has a frame around every line, so that the screen is as full of panes as it can be.
pub fn scopes() -> Result {
    let folder = Sandbox::new()?;
    let framed = |number| {
        format!("╭─pane {number}.───╮\n│{:15}│\n╰───────────────╯\n", format!("line {number}."))
    };
    let framed = |number: usize| framed(format!("{number:05}"));
    std::fs::write(folder.path().join("panes"), (0..MANY + 9).map(framed).collect::<String>())?;
    let steps = |path: &str, key: &str, text: Answer, scope: &dyn Fn(usize) -> Scope| {
        let mut app = ours(&["less".to_owned(), path.to_owned()]).spawn()?;
        app.see(text(0))?;
        each(MANY, |number| {
            app.press(key)?;
            Ok(app.scope(scope(number)).see(text(number)).map(drop)?)
        })
    };
    let (_lines, path) = numbered_lines()?;
    let in_lines = |scope: Scope| steps(&path, "j", LESS, &|_| scope.clone());
    compare(
        "Key to text in a scope: j in less",
        11,
        &[
            ("no scope", &|| in_lines(Scope::new())),
            ("rows=-2..", &|| in_lines(Scope::new().rows(-2..))),
            ("new", &|| in_lines(Scope::new().new_text())),
            ("count=1", &|| in_lines(Scope::new().count(1))),
            ("loose", &|| in_lines(Scope::new().loose())),
        ],
    )?;
    let path = folder.path().join("panes").display().to_string();
    let text: Answer = |number| format!("line {:05}.", number + 6);
    let pane = |number| Scope::new().pane(format!("pane {:05}.", number + 6));
    compare(
        "The same among seven panes: jjj in less",
        11,
        &[
            ("no scope", &|| steps(&path, "j*3", text, &|_| Scope::new())),
            ("in a pane", &|| steps(&path, "j*3", text, &pane)),
        ],
    )
}

pub fn clients() -> Result {
    let (_folder, path) = numbered_lines()?;
    let command = ["less".to_owned(), path];
    compare(
        "Key to settled screen from the clients: j in less",
        11,
        &[
            ("ttyproof, Rust", &|| our_screens(&mut ours(&command), "j", MANY, LESS)),
            ("ttyproof, Python", &|| python("ttyproof", "less", &command)),
            ("ttyproof, node", &|| node("less", &command)),
            ("ttyproof, Go", &|| go("less", &command)),
            ("tui-test, Python", &|| python("tui-test", "less", &command)),
        ],
    )?;
    compare(
        "Key to expected text from the clients: less",
        11,
        &[
            ("ttyproof, Rust", &|| our_texts(&command, LESS)),
            ("ttyproof, Python", &|| python("ttyproof", "expect", &command)),
            ("ttyproof, node", &|| node("expect", &command)),
            ("ttyproof, Go", &|| go("expect", &command)),
            ("pexpect", &|| python("pexpect", "expect", &command)),
        ],
    )
}

pub fn expected_text() -> Result {
    let (_folder, path) = numbered_lines()?;
    expected_text_of("less", &["less".to_owned(), path], LESS)?;
    expected_text_of("a program that answers at once", &program("answers"), |key| {
        format!("<{key}>")
    })
}

fn expected_text_of(name: &str, command: &[String], answer: Answer) -> Result {
    let ttyproof = || our_texts(command, answer);
    let typing_ahead = || {
        let mut app = ours(command).spawn()?;
        app.expect(answer(0))?;
        each(MANY, |key| Ok(app.send_now("j").and_then(|()| app.expect(answer(key))).map(drop)?))
    };
    let expectrl = || {
        let mut session = expectrl::spawn(command.join(" "))?;
        session.expect(answer(0))?;
        each(MANY, |key| {
            Ok(session.send("j").and_then(|()| session.expect(answer(key))).map(drop)?)
        })
    };
    let with_termlens = || {
        let mut terminal = termlens(command)?;
        terminal.wait_until(|screen| screen.contains(&answer(0)))?;
        // Answers that wrap would not be found in one row.
        let shows =
            |screen: &termlens::Screen, key| screen.text().replace('\n', "").contains(&answer(key));
        each(MANY, |key| {
            Ok(terminal
                .send_str("j")
                .and_then(|()| terminal.wait_until(|screen| shows(screen, key)))?)
        })
    };
    let rexpect = || {
        let mut session = rexpect::spawn(&command.join(" "), Some(60_000))?;
        session.exp_string(&answer(0))?;
        each(FEW, |key| {
            Ok(session
                .send("j")
                .and_then(|_| session.flush())
                .and_then(|()| session.exp_string(&answer(key)))
                .map(drop)?)
        })
    };
    // These are close, and a shared machine's speed drifts by the second: many short rounds.
    compare(
        &format!("Key to expected text: {name}"),
        101,
        &[
            ("expectrl", &expectrl),
            ("ttyproof", &ttyproof),
            ("ttyproof, send_now", &typing_ahead),
            ("bare round trip", &|| Bare::spawn(command)?.keys(MANY, answer)),
        ],
    )?;
    compare(
        "The same, beside slower tools",
        5,
        &[
            ("ttyproof", &ttyproof),
            ("termlens", &with_termlens),
            ("pexpect", &|| python("pexpect", "expect", command)),
            ("rexpect", &rexpect),
        ],
    )
}

pub fn programs_with_threads() -> Result {
    let script = "let n = 0; process.stdin.setRawMode(true).on('data', () => console.log(`<${++n}>`)); console.log('<0>')";
    let node = ["node", "-e", script].map(str::to_owned);
    let (_folder, path) = numbered_lines()?;
    let fzf = ["sh", "-c", "exec fzf --sync --bind j:up < $0", &path].map(str::to_owned);
    let programs: [(_, &[String], Answer); 2] = [
        ("node", &node, |key| format!("<{key}>")),
        ("fzf", &fzf, |key| format!("> line {}.", key + 1)),
    ];
    for (name, command, answer) in programs {
        compare(
            &format!("Key to settled screen: {name}"),
            5,
            &[
                ("ttyproof", &|| our_screens(&mut ours(command), "j", 50, answer)),
                ("termlens", &|| termlens_screens(command, "j", answer)),
            ],
        )?;
    }
    Ok(())
}

/// The slowest key is Backspace, after which every item is looked at again.
pub fn long_lists() -> Result {
    let slowest_key = |items: u32| {
        let mut app = Pty::new().timeout(std::time::Duration::from_secs(600)).run(move |tty| {
            let items = (0..items).map(|number| format!("Item number {number} of the list"));
            Select::new("Item", items).ask_on(&mut Console::on(tty)).is_ok()
        })?;
        app.see("Item number 0")?;
        let keys =
            "e r Space 7 7 Down Backspace Backspace Backspace Backspace Backspace".split(' ');
        keys.map(|key| each(1, |_| Ok(app.press(key).and_then(|()| app.screen()).map(drop)?)))
            .try_fold(0.0, |most: f64, time| Ok(most.max(time?)))
    };
    compare(
        "The slowest key in a filtered list",
        5,
        &[
            ("100,000 items", &|| slowest_key(100_000)),
            ("1,000,000 items", &|| slowest_key(1_000_000)),
        ],
    )
}
