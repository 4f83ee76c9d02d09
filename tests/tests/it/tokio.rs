//! The same verbs, awaited, on the current-thread runtime.

use std::time::Duration;

use ttyproof::tokio::assert_screen;
use ttyproof::{Eof, Pty, Result};

use crate::{AT_LENGTH, assert_says, awkward, sh};

#[tokio::test]
async fn sessions_wait_side_by_side() -> Result<()> {
    let drive = |how: &'static str| async move {
        let mut app = awkward(how).size(20, 3).spawn_async()?;
        app.press('n').await?;
        assert_eq!(app.screen().await?.text(), "first half\nsecond half");
        assert_screen!("two_halves", app).await;
        app.press('q').await?;
        app.exit(0).await
    };
    for task in ["computes 40", "sleeps 200", "debounces 40"].map(|how| tokio::spawn(drive(how))) {
        task.await.unwrap()?;
    }
    Ok(())
}

#[tokio::test]
async fn dropping_a_future_loses_no_output() -> Result<()> {
    let mut app = sh("seq 30000; read x").timeout(AT_LENGTH).spawn_async()?;
    for _ in 0..20 {
        assert!(tokio::time::timeout(Duration::from_millis(1), app.expect("never")).await.is_err());
    }
    app.expect("1\n").await?;
    let expected: String = (2..30000).map(|number| format!("{number}\n")).collect();
    assert!(app.expect("30000\n").await?.before() == expected);
    app.send_line("").await?;
    app.expect(Eof).await.map(drop)
}

#[tokio::test]
async fn a_large_input_and_a_closure_work() -> Result<()> {
    let mut app = Pty::new()
        .timeout(AT_LENGTH)
        .run_async(|tty| std::io::read_to_string(tty).unwrap().len())?;
    app.send("0123456\n".repeat(20_000)).await?;
    app.press("Ctrl+D").await?;
    assert_eq!(app.join().await?, 160_000);
    Ok(())
}

#[tokio::test]
async fn an_error_names_the_callers_line() -> Result<()> {
    let (error, line) = (sh("exit 3").spawn_async()?.exit(0).await.unwrap_err(), line!());
    assert_eq!(error.line(), line);
    Ok(())
}

#[tokio::test]
async fn a_hang_up_ends_the_program() -> Result<()> {
    let mut app = sh("echo up; exec sleep 600").spawn_async()?;
    app.hang_up().await?;
    app.exit_signal("HUP").await?;
    app.see("up").await.map(drop)
}

#[test]
fn without_a_runtime_there_is_an_error() {
    assert_says(sh("true").spawn_async().unwrap_err(), &["inside a tokio runtime"]);
}
