//! `TERM=dumb`.

use ttyproof::{Result, Session};

use crate::process::shell;

fn dumb(scene: &str) -> Result<Session> {
    shell(r#"exec "$0" "$1""#).arg(scene).env("TERM", "dumb").env("VISUAL", "true").spawn()
}

#[test]
fn it_asks_in_lines_and_again_after_a_wrong_answer() -> Result<()> {
    let mut app = dumb("interview")?;
    app.type_text("Bo\npink\n3\n\n")?;
    app.exit(0)?;
    let expected = r#"? Name (nobody) Bo
? Colour
  1. red
  2. green (default)
  3. blue
> pink
! "pink" is not among the items.
> 3
? Sure? (Y/n)
got Bo blue true"#;
    assert_eq!(app.screen()?.text(), expected);
    app.check_restored()
}

#[test]
fn a_password_is_not_echoed_and_echo_comes_back() -> Result<()> {
    let mut app = dumb("password")?;
    app.type_text("hunter2")?;
    assert_eq!(app.screen()?.text(), "? Password");
    app.press("Enter")?;
    app.exit(0)?;
    assert_eq!(app.screen()?.text(), "? Password\ngot hunter2");
    app.check_restored()?;

    let mut app = dumb("password")?;
    app.see("Password")?;
    app.signal("TERM")?;
    app.exit_signal("TERM")?;
    app.check_restored()
}

#[test]
fn the_ways_out_stay_distinct() -> Result<()> {
    for (keys, error) in
        [("Esc Enter", "Cancelled"), ("a Ctrl+C", "Interrupted"), ("Ctrl+D", "EndOfInput")]
    {
        let mut app = dumb("colour")?;
        app.press(keys)?;
        app.exit(3)?;
        app.see(format!("error: {error}"))?;
        app.check_restored()?;
    }
    Ok(())
}

#[test]
fn a_repl_outlives_ctrl_c_and_an_editor_opens() -> Result<()> {
    let mut app = dumb("repl")?;
    app.type_text("false\x03true\n\x04")?;
    app.exit(0)?;
    app.see("> true\n[ok=true interrupted=false]\n>\ngot end")?;

    let mut app = dumb("editor")?;
    app.press("Enter")?;
    app.see("got draft").map(drop)
}
