//! What a failure says.

use ttyproof::{Engine, ErrorKind, Result};

use crate::{BRIEFLY, assert_says, awkward, sh};

#[test]
fn a_timeout_shows_the_line_the_wait_the_screen_the_inputs_and_the_program() -> Result<()> {
    let mut app = awkward("reads ^(0").engine(Engine::Vt100).spawn()?;
    app.press("x Down")?;
    app.screen()?;
    let (error, line) = (app.timeout(BRIEFLY).see("absent").unwrap_err(), line!());
    assert_eq!((format!("{error:?}"), error.kind()), (error.to_string(), ErrorKind::Timeout));
    let place = format!("messages.rs:{line}: timed out after 200ms waiting to see \"absent\"");
    assert_says(
        error,
        &[
            &place,
            "  |ready\n  |x\n",
            "  press x Down\n",
            "is waiting for input",
            r"ignored by the vt100 engine: \e(0",
        ],
    );
    Ok(())
}

#[test]
fn a_stopped_program_and_a_closed_terminal_are_named() -> Result<()> {
    for (script, says) in [
        ("kill -STOP $$", "is stopped"),
        ("exec sleep 600 <&- >&- 2>&-", "has closed the terminal"),
    ] {
        let mut app = sh(script).spawn()?;
        app.screen()?;
        assert_says(app.timeout(BRIEFLY).exit(0).unwrap_err(), &["timed out", says]);
    }
    Ok(())
}

#[test]
fn an_early_or_a_wrong_exit_is_told_at_once() -> Result<()> {
    let mut app = sh("echo no config; exit 9").timeout(std::time::Duration::MAX).spawn()?;
    assert_says(app.see("Welcome").unwrap_err(), &["exited with code 9", "|no config"]);
    assert_says(app.expect("Welcome").unwrap_err(), &[r#"unread output: "no config\n""#]);
    assert_says(app.exit(0).unwrap_err(), &["expected exit code 0", "ended with exit code 9"]);
    assert_says(sh("kill -TERM $$").spawn()?.exit(1).unwrap_err(), &["ended with signal TERM"]);
    Ok(())
}

#[test]
fn a_wrong_style_says_what_the_style_is() -> Result<()> {
    assert_says(
        sh(r"printf '\033[32mok'").spawn()?.see_styled("ok", "red").unwrap_err(),
        &["it is green"],
    );
    Ok(())
}

#[test]
fn a_secret_is_in_no_message_even_in_pieces() -> Result<()> {
    let secret = std::env::var("CARGO_PKG_DESCRIPTION").unwrap();
    let mut app = sh(r#"read x; echo "$x" | cut -c 3-; exit 1"#).size(12, 9).spawn()?;
    app.type_secret("CARGO_PKG_DESCRIPTION")?;
    app.press("Enter")?;
    for error in [app.exit(0).unwrap_err(), app.expect("absent").unwrap_err()] {
        let message = error.to_string();
        assert!(message.contains("▒▒▒▒") && !message.contains(&secret[2..8]), "{message}");
    }
    assert_says(app.type_secret("NOT_SET_ANYWHERE").unwrap_err(), &["NOT_SET_ANYWHERE is not set"]);
    Ok(())
}

#[test]
fn a_panic_in_the_vt100_engine_is_an_error() -> Result<()> {
    let output = "xxxxxxxxxxxxxxxxxxxxxxxx\u{2764}\u{fe0f}\x1b[Hxxxx日本x";
    let mut app = sh("printf %s \"$0\"").arg(output).engine(Engine::Vt100).size(5, 3).spawn()?;
    let error = app.screen().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Emulator);
    assert_says(error, &["the vt100 engine broke down"]);
    Ok(())
}
