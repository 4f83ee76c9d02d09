//! Every verb, on both engines and with the fallback forced.

use std::time::Duration;

use ttyproof::{
    Button, Command, Engine, ErrorKind, Key, Modifiers, Mouse, Pattern, Position, Result, Scroll,
    Signal, Theme,
};

use crate::{assert_says, awkward, sh};

fn use_every_verb(engine: Engine, fallback: bool) -> Result<()> {
    let mut command = awkward("reads ^[?1;1002;1004;1006;2004h");
    let mut app = command.engine(engine).fallback(fallback).timeout(crate::AT_LENGTH).spawn()?;
    app.see("ready")?;
    app.type_text("aé")?;
    app.press([Key::Up.into(), Key::Char('a').ctrl()] as [ttyproof::KeyPress; 2])?;
    app.send(b"\xff!")?;
    app.send_line("line")?;
    app.paste("x\ny")?;
    app.focus(true)?;
    app.click("ready")?;
    app.drag(Position { row: 0, col: 0 }, "line")?;
    app.scroll(Scroll::Up, 1)?;
    app.mouse(Mouse::down("ready").button(Button::Middle).modifiers(Modifiers::ALT))?;
    app.expect("[<9;3;1M\n")?;
    app.send_now("now")?;
    app.see("now")?;
    app.resize(40, 20)?;
    app.sleep(Duration::ZERO)?;
    app.see_no("absent")?;
    app.mask("now");
    let expected = r"ready a \xc3\xa9 \x1bOA \x01 \xff! line\r \x1b[200~x\ry\x1b[201~ \x1b[I \x1b[<0;3;1M \x1b[<0;3;1m
        \x1b[<0;1;1M \x1b[<32;2;7M \x1b[<0;2;7m \x1b[<64;2;7M \x1b[<9;3;1M ▒▒▒";
    assert_eq!(app.screen()?.text(), expected.split_whitespace().collect::<Vec<_>>().join("\n"));
    app.see_that("it is 40 wide", |screen| screen.size().cols() == 40)?;
    app.check_no_bell()?;
    app.check_no_flicker()?;
    app.signal(Signal::TERM)?;
    app.exit_signal("SIGTERM")?;
    assert_says(
        app.check_restored().unwrap_err(),
        &["echo is off", "mouse", "bracketed paste", "focus", "cursor keys"],
    );
    assert_eq!(app.used_fallback(), fallback);
    Ok(())
}

#[test]
fn with_the_default_engine() -> Result<()> {
    use_every_verb(Engine::Alacritty, false)
}

#[test]
fn with_the_vt100_engine() -> Result<()> {
    use_every_verb(Engine::Vt100, false)
}

#[test]
fn with_the_fallback() -> Result<()> {
    use_every_verb(Engine::Alacritty, true)
}

#[test]
fn the_mouse_needs_a_program_that_asks_for_it() -> Result<()> {
    let mut app = awkward("reads").spawn()?;
    assert_says(app.click("ready").unwrap_err(), &["has not asked for the mouse"]);
    assert_says(
        app.click(Position { row: 24, col: 0 }).unwrap_err(),
        &["outside the 80x24 screen"],
    );
    Ok(())
}

#[test]
fn keys_follow_the_kitty_protocol_once_it_is_on() -> Result<()> {
    let mut app = awkward("reads ^[>1u").spawn()?;
    app.press("Esc Ctrl+C")?;
    assert_eq!(app.screen()?.text(), "ready\n\\x1b[27u\n\\x1b[99;5u");
    Ok(())
}

#[test]
fn a_program_can_ask_for_the_theme() -> Result<()> {
    awkward("reads ^]11;?^\\").theme(Theme::LIGHT).spawn()?.see("rgb:ffff/ffff/ffff").map(drop)
}

#[test]
fn a_resize_signals_the_program() -> Result<()> {
    let mut app = sh("trap 'stty size' WINCH; while :; do read x; done").spawn()?;
    app.resize(50, 7)?;
    app.see("7 50")?;
    assert_eq!(app.resize(1, 7).unwrap_err().kind(), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn the_checks_can_fail() -> Result<()> {
    let mut app =
        sh(r"printf apple; read x; printf '\033[H\033[Japple\a\033[31m\033[?25l'").spawn()?;
    app.press(Key::Enter)?;
    app.exit(0)?;
    assert_says(app.check_no_bell().unwrap_err(), &["the bell rang"]);
    assert_says(app.check_no_flicker().unwrap_err(), &["\"apple\" was erased and drawn again"]);
    assert_says(app.check_restored().unwrap_err(), &["cursor is hidden", "colour"]);
    Ok(())
}

#[test]
fn the_largest_and_the_smallest_screen_work() -> Result<()> {
    for (cols, rows) in [(1000, 1000), (2, 1)] {
        let mut app =
            Command::new("printf").arg("日").size(cols, rows).timeout(crate::AT_LENGTH).spawn()?;
        app.see(Pattern::regex("^日$")?)?;
    }
    assert_says(
        Command::new("true").size(1001, 5).spawn().unwrap_err(),
        &["1001x5", "2x1 to 1000x1000"],
    );
    Ok(())
}
