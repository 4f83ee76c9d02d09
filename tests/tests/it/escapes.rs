//! Raw output, notifications, the cursor and profiles.

use ttyproof::{Command, CursorCheck, CursorShape, Pattern, Profile, Result, Theme};

use crate::{BRIEFLY, assert_says, sh};

#[tokio::test]
async fn the_checks_can_be_awaited() -> Result<()> {
    let script = r"stty raw -echo; printf '\033[?2031h\033]9;Tea\007\033[6 q> '; exec cat -v";
    let mut app = sh(script).profile(Profile::Modern).spawn_async()?;
    let found = app.expect_raw(Pattern::regex(r"\x1b\[(\d) q")?).await?;
    assert_eq!((found.before(), found.group(1)), ("\x1b[?2031h\x1b]9;Tea\x07", Some("6")));
    app.check_notification("Tea").await?;
    app.check_cursor(CursorShape::Bar).await?;
    app.check_cursor(CursorCheck::after("> ")).await?;
    app.theme(Theme::LIGHT).await?;
    assert_eq!(app.screen().await?.text(), "> ^[[?997;2n");
    Ok(())
}

#[test]
fn a_character_that_comes_in_two_reads_is_one_in_the_raw_output() -> Result<()> {
    let mut app = sh(r"stty -echo; printf 'a\303'; read x; printf '\251\377b'").spawn()?;
    app.expect_raw("a")?;
    app.press("Enter")?;
    assert_eq!(app.expect_raw("b")?.before(), "é\u{fffd}");
    Ok(())
}

#[test]
fn raw_output_with_the_echo_of_a_secret_is_not_quoted() -> Result<()> {
    let mut app = Command::new("cat").spawn()?;
    app.type_secret_as("PIN", "471")?;
    let error = app.within(BRIEFLY).expect_raw("never").unwrap_err();
    assert!(!error.to_string().contains("\"471"), "{error}");
    assert_says(error, &["unread raw output: \"▒▒▒\""]);
    Ok(())
}

#[test]
#[ignore = "needs vim"]
fn vim_runs_and_restores_the_terminal_in_each_profile() -> Result<()> {
    for profile in [Profile::Basic, Profile::Default, Profile::Modern] {
        let mut vim = Command::new("vim");
        let mut app = vim.args(["--clean", "-n"]).profile(profile).strict(true).spawn()?;
        app.type_text("itea")?;
        app.check_cursor(CursorCheck::after("tea"))?;
        app.press("Esc")?;
        app.type_text(":q!\n")?;
        app.exit(0)?;
        app.check_restored()?;
    }
    Ok(())
}
