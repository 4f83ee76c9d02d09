//! The mock HTTP server, with the clients of real runtimes.

use std::sync::LazyLock;

use ttyproof::mock::http::{Http, Route, Server};
use ttyproof::{Command, Result, Sandbox};

use crate::{AT_LENGTH, assert_says};

const CLIENTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/http_clients");

fn script(runtime: &str, file: &str) -> Command {
    let mut command = Command::new(runtime);
    command.arg(format!("{CLIENTS}/{file}"));
    command
}

fn go() -> Command {
    const BUILT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/http-get");
    static BUILD: LazyLock<()> = LazyLock::new(|| {
        let mut build = Command::new("go");
        build.args(["build", "-o", BUILT, "get.go"]).cwd(CLIENTS).timeout(AT_LENGTH).run().unwrap();
    });
    LazyLock::force(&BUILD);
    Command::new(BUILT)
}

fn curl() -> Command {
    let mut command = Command::new("curl");
    command.arg("-qsSN");
    command
}

/// No step is retried. `TTYPROOF_TEST_PARTS` asks for a longer run.
fn assert_each_part_shows(command: &mut Command, server: &Server, origin: &str) -> Result<()> {
    let parts = std::env::var("TTYPROOF_TEST_PARTS").map_or(20, |it| it.parse().unwrap());
    let mut app = command.arg(format!("{origin}/a")).server(server).timeout(AT_LENGTH).spawn()?;
    app.screen()?;
    assert!(app.check_no_request("GET", "/a").is_err(), "it has settled before its request");
    app.request("GET", &format!("{origin}/a"))?;
    for number in 0..parts {
        app.reply_part(format!("\n<{number}>"))?;
        let text = app.screen()?.text();
        assert!(text.ends_with(&format!("<{number}>")), "no part {number} in:\n{text}");
    }
    app.reply_end()?;
    app.exit(0)?;
    assert!(!app.used_fallback());
    app.finish()
}

#[test]
#[ignore = "needs python3, node and go"]
fn the_first_settled_screen_after_a_part_shows_it() -> Result<()> {
    let python = |file| script("python3", file);
    for mut command in
        [python("blocking.py"), python("with_asyncio.py"), script("node", "fetch.mjs"), go()]
    {
        let server = Server::start()?;
        assert_each_part_shows(&mut command.clone(), &server, &server.url())?;
        assert_each_part_shows(command.virtual_time(), &server, &server.url())?;
    }
    Ok(())
}

// `.invalid` never resolves, so these requests can only come through the server.

#[test]
#[ignore = "needs python3, curl, go and Landlock"]
fn runtimes_follow_the_variables_to_an_origin() -> Result<()> {
    for command in [script("python3", "blocking.py"), curl(), go()] {
        let server = Server::start()?;
        server.origin("https://*.shop.invalid")?.origin("http://shop.invalid:8080")?;
        assert_each_part_shows(command.clone().confine(), &server, "https://api.shop.invalid")?;
        assert_each_part_shows(command.clone().confine(), &server, "http://shop.invalid:8080")?;
    }
    Ok(())
}

#[test]
#[ignore = "needs git and Landlock"]
fn git_follows_them_too() -> Result<()> {
    let server = Server::start()?;
    let refs = format!("{}\trefs/heads/main\n", "1".repeat(40));
    server.origin("https://git.invalid")?.route(Route::new("GET", "/r/info/refs", refs))?;
    server.route(Route::new("GET", "/r/HEAD", "ref: refs/heads/main\n"))?;
    let mut git = Command::new("git");
    git.args(["ls-remote", "https://git.invalid/r"]).in_sandbox(&Sandbox::new()?).confine();
    let mut app = git.server(&server).spawn()?;
    app.see("refs/heads/main")?;
    app.exit(0)
}

#[test]
#[ignore = "needs curl and Landlock"]
fn a_client_that_trusts_another_authority_is_named_and_no_key_is_on_the_disk() -> Result<()> {
    let [server, other] = [Server::start()?, Server::start()?];
    server.origin("https://a.invalid")?;
    let file = other.origin("https://a.invalid")?.certificate_file().unwrap();
    let mut command = curl();
    command.arg("--cacert").arg(&file).arg("--capath").arg(file.parent().unwrap());
    let mut app = command.arg("https://a.invalid/").server(&server).confine().spawn()?;
    assert_says(app.exit(0).unwrap_err(), &["TLS failed for https://a.invalid", "may not trust"]);

    assert_eq!(std::fs::read_dir(file.parent().unwrap())?.count(), 1);
    assert!(!std::fs::read_to_string(&file)?.contains("KEY-----"));
    drop(other);
    assert!(!file.exists());
    Ok(())
}
