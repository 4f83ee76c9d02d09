use ttyproof::{Key, Regex, Result, assert_screen, bin};

use crate::finish;

#[test]
fn picks_a_colour() -> Result<()> {
    let mut app = bin!("survey").size(60, 12).spawn()?;
    app.type_text("Ann")?;
    app.press("Enter Down")?;
    assert_screen!(app);
    app.press(Key::Enter)?;
    app.send_line("30")?;
    app.see("Ann chose blue.")?;
    finish(&mut app, 0)
}

/// The classic style: no screen, only the output as a stream.
#[test]
fn as_a_dialogue() -> Result<()> {
    let mut app = bin!("survey").spawn()?;
    app.expect("What is your name?")?;
    app.send_line("Ann")?;
    app.expect("Choose a colour:")?;
    app.send_line("green")?;
    app.expect("How old are you?")?;
    app.send_line("41")?;
    let found = app.expect(Regex::new(r"chose (\w+)\. .* turn (\d+)\.")?)?;
    assert_eq!((found.group(1), found.group(2)), (Some("green"), Some("42")));
    finish(&mut app, 0)
}

#[tokio::test]
async fn two_people_at_once() -> Result<()> {
    async fn take_part(name: &str) -> Result<()> {
        let mut app = bin!("survey").spawn_async()?;
        app.type_text(&format!("{name}\nblue\n30\n")).await?;
        app.see(format!("{name} chose blue.")).await?;
        app.exit(0).await?;
        app.check_restored().await?;
        app.check_no_bell().await?;
        app.check_no_flicker().await
    }
    tokio::try_join!(take_part("Ann"), take_part("Bob")).map(drop)
}

#[test]
fn the_tour_visits_every_prompt() -> Result<()> {
    let mut app = bin!("survey").arg("--tour").env("VISUAL", "echo written >").spawn()?;
    app.type_text("\nlong enough\nlong enough\nHigh Street\x04\nstaging\nmars\n \nnew\n\n\n")?;
    app.press("Up Enter a q e Tab Enter")?;
    finish(&mut app, 0)?;
    assert_screen!(app);
    Ok(())
}

#[test]
#[ignore = "needs script from util-linux"]
fn on_a_dumb_terminal_the_tour_writes_no_escape() -> Result<()> {
    let sandbox = ttyproof::Sandbox::new()?;
    let survey = std::env::var_os("NEXTEST_BIN_EXE_survey");
    let mut app = ttyproof::Command::new("script")
        .args(["-qec", r#""$SURVEY" --tour"#, "bytes"])
        .in_sandbox(&sandbox)
        .env("SURVEY", survey.unwrap_or(env!("CARGO_BIN_EXE_survey").into()))
        .env("TERM", "dumb")
        .env("SHELL", "/bin/sh")
        .spawn()?;
    for (question, answer) in [
        ("Port", "?\n"),
        ("From 0 to 65535.", "\n"),
        ("Password", "long enough\n"),
        ("Again", "long enough\n"),
        ("Address", "High Street\nUlm\n\x04"),
        ("Go on?", "\n"),
        ("Deploy to", "staging\n"),
        ("4. Mars  2 years", "4\n"),
        ("4. tea", "map, 4\n"),
        ("Tags", "new\n\n"),
        ("Notes", "written\n"),
        ("Name  Ann", "name\nBo\n"),
        ("Name  Bo", "\n"),
        ("[a] Add one", "a\n"),
        ("[a] Add one to 1", "q\n"),
        ("planet>", "mars\n"),
    ] {
        app.expect(question)?;
        app.send(answer)?;
    }
    finish(&mut app, 0)?;
    let bytes = std::fs::read_to_string(sandbox.path().join("bytes")).unwrap();
    assert!(bytes.contains("planet> mars"), "{bytes:?}");
    assert!(!bytes.contains('\x1b') && !bytes.contains("long enough"), "{bytes:?}");
    Ok(())
}
