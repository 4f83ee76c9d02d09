//! What a session offers beyond the statements of a script.

use std::{fs, process};

use ttyproof::{
    Command, Eof, ErrorKind, Expected, Key, Pty, Regex, Result, Sandbox, assert_screen,
};

use crate::{BRIEFLY, assert_says, sh};

#[test]
fn a_program_is_alive_until_it_has_a_status() -> Result<()> {
    for (end, success, code) in
        [("exit 0", true, Some(0)), ("exit 3", false, Some(3)), ("kill $$", false, None)]
    {
        let mut app = sh(&format!("read x; {end}")).spawn()?;
        assert!(app.is_alive());
        app.press("Enter")?;
        let status = app.exit_any()?;
        assert_eq!((status.success(), status.code(), app.is_alive()), (success, code, false));
    }
    Ok(())
}

#[test]
fn a_timeout_for_one_call_ends_with_it() -> Result<()> {
    let mut app = sh("echo hi; cat").quick(false).timeout(BRIEFLY).spawn()?;
    assert_screen!(app.within(crate::AT_LENGTH), @"|hi");
    assert_says(app.within(BRIEFLY / 2).see("never").unwrap_err(), &["after 100ms"]);
    assert_says(app.see("never").unwrap_err(), &["after 200ms"]);

    let mut closure = Pty::new().quick(false).run(std::io::read_to_string)?;
    assert_says(closure.within(BRIEFLY).join().unwrap_err(), &["after 200ms"]);
    Ok(())
}

#[tokio::test]
async fn a_tokio_session_has_them_too() -> Result<()> {
    let mut app = sh("cat").quick(false).spawn_async()?;
    let task = tokio::spawn(async move {
        app.type_string(1.to_string()).await?;
        app.press(vec!['2']).await?;
        assert_says(app.within(BRIEFLY).see("never").await.unwrap_err(), &["after 200ms"]);
        ttyproof::tokio::assert_screen!(app, @"|12").await;
        assert!(app.is_alive());
        app.raw_output().await
    });
    assert_eq!(task.await.unwrap()?, b"12");
    Ok(())
}

#[test]
fn a_std_command_keeps_its_arguments_environment_and_folder() -> Result<()> {
    let mut plain = process::Command::new("sh");
    plain.args(["-c", r#"echo "$(pwd) $A ${CARGO_PKG_NAME-none} ${CARGO-none}.""#]);
    plain.current_dir("/").env("A", "a").env("B", "\nclear: true,\n").env_remove("CARGO");
    Command::from(&plain).spawn()?.see("/ a ttyproof-tests none.")?;
    Command::from(plain.env_clear().env("A", "b")).spawn()?.see("/ b none none.").map(drop)
}

#[test]
fn keys_and_text_may_be_owned() -> Result<()> {
    let (mut app, keys) = (sh("cat").spawn()?, vec![Key::Backspace]);
    app.type_string("ab".repeat(2))?;
    app.press(&keys)?;
    app.press(keys)?;
    app.press(vec!["x*2", "y"])?;
    assert_screen!(app, @"|abxxy");
    assert_eq!(app.press(vec!["Entr"]).unwrap_err().kind(), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn see_gives_captures_and_takes_a_style() -> Result<()> {
    let mut app = sh(r"printf '\033[1mport 8080 up\033[m down'").size(7, 4).spawn()?;
    let found = app.see(Regex::new(r"(x)?port (?<port>\d+)")?)?;
    let groups = [0, 1, 2, 3].map(|number| found.group(number));
    assert_eq!(groups, [Some("port 8080"), None, Some("8080"), None]);
    assert_eq!((found.name("port"), found.name("other")), (Some("8080"), None));
    app.see_in_style("up", found.styles()[0])?;
    assert!(app.see_in_style("down", found.styles()[0]).is_err());
    Ok(())
}

#[test]
fn raw_output_is_the_last_mebibyte_as_it_came() -> Result<()> {
    let mut app = sh(r"printf '\033[1ma\377\n'; read x; head -c 1100000 /dev/zero; printf end");
    let mut app = app.timeout(crate::AT_LENGTH).spawn()?;
    app.expect("a")?;
    assert_eq!(app.raw_output()?, b"\x1b[1ma\xff\r\n");
    app.press("Enter")?;
    app.exit(0)?;
    assert!(app.raw_output()? == [&vec![0; (1 << 20) - 3][..], b"end"].concat());
    Ok(())
}

#[test]
fn a_transcript_hides_a_secret_from_the_commands_environment() -> Result<()> {
    let folder = Sandbox::new()?;
    let mut command = sh(r#"read x; echo "got $x"; test "$x" = "$CARGO_PKG_NAME""#);
    let mut app = command.env("CARGO_PKG_NAME", "Zq8kW3xv").transcript(folder.path()).spawn()?;
    app.type_secret("CARGO_PKG_NAME")?;
    app.press("Enter")?;
    app.exit(0)?;
    assert!(app.raw_output()?.starts_with(b"Zq8kW3xv"));
    drop(app);
    let files: Vec<_> = fs::read_dir(folder.path())?.flatten().collect();
    assert_eq!(files.len(), 2);
    for file in files {
        let text = fs::read_to_string(file.path())?;
        assert!(text.contains("got") && !text.contains("Zq8k"), "{text}");
    }
    let error = command.transcript(folder.path().join("index.html")).spawn().unwrap_err();
    assert_says(error, &["cannot write the transcript into", "index.html"]);
    Ok(())
}

#[test]
fn a_tie_goes_to_the_first_end_then_the_first_start_then_the_first_choice() -> Result<()> {
    for (choices, winner) in [(["abc", "b"], 2), (["bc", "abc"], 2), (["ab", "ab"], 1)] {
        let mut app = sh("printf abc").spawn()?;
        app.exit(0)?;
        let choices = [Expected::from(Eof), choices[0].into(), choices[1].into()];
        assert_eq!(app.expect_any(choices)?.index(), winner);
    }
    Ok(())
}
