//! Files, streams, helpers and parts of the screen, from Rust.

use ttyproof::{Command, ErrorKind, Pattern, Result, Sandbox, assert_screen};

use crate::{BRIEFLY, assert_says, sh};

#[test]
fn a_test_sets_up_files_and_checks_them() -> Result<()> {
    let sandbox = Sandbox::new()?;
    sandbox.write("sub/in", "pear\n")?;
    assert_eq!(sandbox.write("../out", "").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(sh("cat sub/in").in_sandbox(&sandbox).run()?.output(), "pear\n");
    let mut command = sh("cat; read x < /dev/tty; echo $x >&2; read x < /dev/tty");
    let mut app = command
        .in_sandbox(&sandbox)
        .cwd("sub")
        .stdin("in")
        .stdout("out")
        .stderr("~/log")
        .spawn()?;
    app.check_file("out", "pear")?;
    app.send_line("fig 42")?;
    app.check_file_has("~/log", Pattern::regex(r"^fig \d+$")?)?;
    app.check_no_file("log")?;
    app.timeout(BRIEFLY);
    assert_says(app.check_file("out", "plum").unwrap_err(), &["files.rs:", "|plum", "|pear"]);
    Ok(())
}

#[test]
fn a_command_tells_what_it_would_find() {
    assert!(Command::new("sh").is_installed() && !Command::new("no-such-program").is_installed());
    assert_eq!(Command::new("sh").variable("TERM").as_deref(), Some("xterm-256color"));
    assert_eq!(Command::new("sh").env_remove("PATH").variable("PATH"), None);
}

#[test]
fn parts_of_the_screen_are_retried() -> Result<()> {
    let mut app = sh("seq 3; (sleep 0.3; echo late $$) & read x").size(12, 3).spawn()?;
    assert_screen!(app.region(1..2, ..4), @"|late");
    app.mask(Pattern::regex(r"late (?<rest>\d+)")?);
    assert_screen!(app.scrollback(), @r"
        |1
        |2
        |3
        |late ▒▒▒▒▒▒▒
    ");
    assert!(app.sees("late")? && !app.sees("early")?);
    assert_eq!(
        Some(app.capture(Pattern::regex(r"late (\d+)")?)?),
        app.id().map(|id| id.to_string())
    );
    Ok(())
}

#[test]
#[should_panic(expected = "`cols=5..99` leaves the 80x24 screen")]
fn a_region_has_to_lie_on_the_screen() {
    let mut app = Command::new("true").spawn().unwrap();
    assert_screen!(app.region(.., 5..99), @"|");
}

#[tokio::test]
async fn the_same_can_be_awaited() -> Result<()> {
    let program =
        r#"n=0; while read x; do n=$((n + 1)); printf "\033]2;t$n\a\a<$n>"; echo $n > f; done"#;
    let mut app = sh(program).sandbox().size(9, 2).spawn_async()?;
    app.press_until("Enter", "<3>").await?;
    app.check_title("t3").await?;
    app.check_bell().await?;
    app.check_file("f", "3").await?;
    ttyproof::tokio::assert_screen!(app.scrollback().region(1..3, ..), @r"
        |<1>
        |<2>
    ")
    .await;
    Ok(())
}
