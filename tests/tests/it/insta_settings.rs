//! `assert_screen!` under insta's filters and `allow_duplicates!`.

use std::fs;

use ttyproof::{Result, Sandbox, Session, assert_screen};

use crate::{python, sh};

fn clock() -> Result<Session> {
    let ticks = "import time\nwhile 1: print(f'\\rtime {time.time():.3f}', end='', flush=True); time.sleep(.05)";
    python(ticks).size(30, 3).spawn()
}

/// Its first settled screen is not the one to store.
fn late(word: &str) -> Result<Session> {
    let program = format!(
        "import threading; print('wait'); threading.Timer(.2, print, ['{word}']).start(); input()"
    );
    python(&program).size(30, 3).spawn()
}

#[test]
#[ignore = "needs python3"]
fn the_retry_compares_filtered_text() -> Result<()> {
    let (mut clock, mut first, mut second) = (clock()?, late("id=12")?, late("id=345")?);
    insta::with_settings!({filters => [(r"\d+\.\d+", "[TIME]"), (r"id=\d+", "id=[ID]")]}, {
        assert_screen!(clock, @"|time [TIME]");
        assert_screen!(first);
    });
    insta::with_settings!({filters => [(r"=\d+", "=N")]}, {
        assert_screen!(second, @r"
        |wait
        |id=N
        cursor row=N col=N
        ");
    });
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_filtered_clock_rests() -> Result<()> {
    // Run again, so that insta may be told to store what is new.
    if let Some(folder) = std::env::var_os("NEW_SNAPSHOTS") {
        insta::with_settings!({filters => [(r"\d+\.\d+", "[TIME]")], snapshot_path => folder}, {
            assert_screen!("clock", clock().unwrap());
        });
        return Ok(());
    }
    let folder = Sandbox::new()?;
    let mut again = std::process::Command::new(std::env::current_exe()?);
    again.args(["a_filtered_clock_rests", "--ignored"]).env("INSTA_UPDATE", "always");
    let output = again.env("NEW_SNAPSHOTS", folder.path()).output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let stored = fs::read_to_string(folder.path().join("it__insta_settings__clock.snap"))?;
    assert!(stored.contains("|time [TIME]\n"), "{stored}");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn duplicates_are_each_retried() {
    insta::allow_duplicates! {
        for _ in 0..3 {
            assert_screen!(late("done").unwrap());
            assert_screen!("named_duplicate", late("done").unwrap());
            assert_screen!(late("done").unwrap(), @r"
            |wait
            |done
            ");
        }
    }
}

#[test]
fn other_snapshots_keep_their_numbers() -> Result<()> {
    for word in ["one", "two"] {
        assert_screen!(sh(&format!("echo {word}")).size(30, 3).spawn()?);
    }
    insta::assert_snapshot!("three");
    Ok(())
}
