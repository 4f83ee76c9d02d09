//! Real programs, with golden screens and no sleep.

use ttyproof::{Command, Key, Pattern, Position, Result, Sandbox, Session, assert_screen};

fn start(command_line: &str, cols: u16, rows: u16) -> Result<Session> {
    let mut words = command_line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command
        .args(words)
        .env("PS1", "$ ")
        .env("LESS", "")
        .env_remove("FZF_DEFAULT_OPTS")
        .env_remove("PYTHONSTARTUP");
    let sandbox = Sandbox::new()?;
    std::fs::write(
        sandbox.path().join("numbers"),
        (1..=500).map(|number| format!("line {number}\n")).collect::<String>(),
    )?;
    command.in_sandbox(&sandbox).size(cols, rows).spawn()
}

fn finish(mut app: Session, code: i32) -> Result<()> {
    app.exit(code)?;
    assert!(!app.used_fallback());
    app.check_restored()
}

#[test]
#[ignore = "needs bash"]
fn bash_edits_history_and_controls_jobs() -> Result<()> {
    let mut app = start("bash --norc", 40, 12)?;
    app.send_line("echo one two")?;
    app.press("Up Ctrl+W")?;
    app.type_text("three\nwc -l num\t\n")?;
    app.send_line("sleep 600")?;
    app.press("Ctrl+C")?;
    assert_screen!(app);
    app.send_line("exit 4")?;
    finish(app, 4)
}

#[test]
#[ignore = "needs vim"]
fn vim_edits_and_takes_the_mouse() -> Result<()> {
    let mut app = start("vim -u NONE -N -n -i NONE", 30, 6)?;
    app.type_text(":set mouse=a ttymouse=sgr\nihéllo 世界 oops")?;
    app.press("Ctrl+W Backspace Esc y y p")?;
    app.click(Position { row: 0, col: 1 })?;
    app.press("r e")?;
    assert_screen!(app);
    app.type_text(":wq note\n")?;
    app.exit(0)?;
    assert_eq!(
        std::fs::read_to_string(app.sandbox().unwrap().path().join("note"))?,
        "hello 世界\nhéllo 世界\n"
    );
    finish(app, 0)
}

#[test]
#[ignore = "needs less"]
fn less_searches_and_follows_a_resize() -> Result<()> {
    let mut app = start("less numbers", 20, 4)?;
    app.type_text("/250\n")?;
    assert_screen!(app, styled);
    app.resize(20, 6)?;
    app.press('j')?;
    assert_screen!(app);
    app.press('q')?;
    finish(app, 0)
}

#[test]
#[ignore = "needs nano"]
fn nano_cuts_and_pastes() -> Result<()> {
    let mut app = start("nano --ignorercfiles numbers", 60, 10)?;
    app.press("Ctrl+K Down Ctrl+U")?;
    app.type_text("typed ")?;
    // The title and the help rows differ between versions.
    assert_screen!(app.screen()?.region(Position { row: 1, col: 0 }, 60, 4)?);
    app.press("Ctrl+X n")?;
    finish(app, 0)
}

#[test]
#[ignore = "needs dialog"]
fn dialog_draws_boxes_and_tells_esc_from_an_arrow() -> Result<()> {
    let mut app = start("dialog --menu Fruit 11 30 3 a Apple b Banana c Cherry", 40, 14)?;
    app.press(Key::Down)?;
    assert_screen!(app);
    app.see_styled("Banana", "on-blue")?;
    app.press(Key::Esc)?;
    app.exit(255)
}

#[test]
#[ignore = "needs fzf"]
fn fzf_filters() -> Result<()> {
    let mut command = Command::new("sh");
    let mut app = command
        .args(["-c", "seq 1000 | fzf --no-unicode --info=hidden"])
        .sandbox()
        .size(30, 6)
        .spawn()?;
    app.type_text("777")?;
    assert_screen!(app);
    app.press(Key::Enter)?;
    app.see(Pattern::regex("^777$")?)?;
    finish(app, 0)
}

#[test]
#[ignore = "needs python3"]
fn the_python_repl_evaluates() -> Result<()> {
    let mut app = start("env PYTHON_BASIC_REPL=1 python3 -q", 40, 8)?;
    app.type_text("def double(x):\n  return 2 * x\n\ndouble(21)\n")?;
    assert_screen!(app);
    app.press("Ctrl+D")?;
    finish(app, 0)
}
