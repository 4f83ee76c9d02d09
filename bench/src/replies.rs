//! Streamed replies of the mock server.

use ttyproof::Session;
use ttyproof::mock::http::{Http, Server};

use crate::Result;
use crate::load::burners;
use crate::measure::{compare, each, ours};

const CLIENTS: &str = "../tests/tests/it/http_clients";
const STEPS: usize = 1000;

/// A client whose request is held.
fn client(command: &[&str]) -> Result<Session> {
    let server = Server::start()?;
    let command = Vec::from_iter(command.iter().map(|it| it.to_string()));
    let mut app = ours(&command).arg(server.url() + "/a").server(&server).spawn()?;
    app.request("GET", "/a")?;
    Ok(app)
}

/// With no retry.
fn shows(app: &mut Session, end: &str) -> Result<bool> {
    Ok(app.screen()?.text().ends_with(end))
}

pub fn part_against_key() -> Result {
    let time = |send: fn(&mut Session, &str) -> ttyproof::Result<()>| {
        let mut app = client(&["node", "chat.mjs"])?;
        app.reply_part("ready")?;
        app.see("ready")?;
        let seconds = each(STEPS, |step| {
            let digit = (step % 10).to_string();
            send(&mut app, &digit)?;
            if shows(&mut app, &digit)? { Ok(()) } else { Err("a wrong screen".into()) }
        })?;
        Ok(app.finish().map(|()| seconds)?)
    };
    compare(
        "To the settled screen, in a node program that reads keys and a reply",
        5,
        &[
            ("a key", &|| time(|app, digit| app.press(digit))),
            ("reply-part", &|| time(|app, digit| app.reply_part(digit))),
        ],
    )
}

pub fn parts_under_load() -> Result {
    let folder = ttyproof::Sandbox::new()?;
    let go = folder.path().join("get").display().to_string();
    let mut build = std::process::Command::new("go");
    if !build.args(["build", "-o", &go, "get.go"]).current_dir(CLIENTS).status()?.success() {
        return Err("cannot build the Go client".into());
    }
    let [blocking, asyncio, fetch] =
        ["blocking.py", "with_asyncio.py", "fetch.mjs"].map(|it| format!("{CLIENTS}/{it}"));
    let _burners = burners()?;
    println!("\n## First settled screens that show the part, beside 16 busy processes");
    for (name, command) in [
        ("Python, blocking", &["python3", &blocking][..]),
        ("Python, asyncio", &["python3", &asyncio]),
        ("node's fetch", &["node", &fetch]),
        ("Go", &[&go]),
    ] {
        let (mut app, mut shown) = (client(command)?, 0);
        for step in 0..STEPS {
            app.reply_part(format!("\n<{step}>"))?;
            shown += usize::from(shows(&mut app, &format!("<{step}>"))?);
        }
        let fallback = if app.used_fallback() { ", with the fallback" } else { "" };
        println!("{name:32}{shown} of {STEPS}{fallback}");
    }
    Ok(())
}
