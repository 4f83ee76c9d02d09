//! Signals, hang-ups, pipes and the environment, with a spawned program.

use ttyproof::{Command, Regex, Result, assert_screen};

use crate::check_manners;

fn asker(scene: &str) -> Command {
    let mut command = ttyproof::bin!("asker");
    command.arg(scene).size(60, 12).sandbox().env("RUST_BACKTRACE", "0");
    command
}

/// A shell script, in which `$0` is the program.
pub(crate) fn shell(script: &str) -> Command {
    let program =
        std::env::var_os("NEXTEST_BIN_EXE_asker").unwrap_or(env!("CARGO_BIN_EXE_asker").into());
    let mut command = Command::new("sh");
    command.args(["-c", script]).arg(program).size(60, 12).sandbox();
    command
}

#[test]
fn the_terminal_is_restored_after_a_signal_or_a_panic() -> Result<()> {
    for signal in ["TERM", "INT", "HUP"] {
        let mut app = asker("colour").spawn()?;
        app.see("blue")?;
        app.signal(signal)?;
        app.exit_signal(signal)?;
        check_manners(&mut app)?;
    }
    let mut app = asker("panic").spawn()?;
    app.press("Enter")?;
    app.exit(101)?;
    app.see("a broken validator")?;
    check_manners(&mut app)
}

#[test]
fn ctrl_z_gives_the_terminal_back_and_fg_takes_it_again() -> Result<()> {
    let mut app = shell(r#"set -m; "$0" colour; echo stopped; read x; fg >/dev/null"#).spawn()?;
    app.press("Down Ctrl+Z")?;
    app.see("stopped")?;
    app.check_restored()?;
    app.press("Enter")?;
    app.see("> blue")?;
    app.press("Enter")?;
    app.exit(0)?;
    app.see("* Colour blue\ngot blue")?;
    check_manners(&mut app)
}

#[test]
fn a_hang_up_ends_the_prompt_even_where_the_signal_is_ignored() -> Result<()> {
    let mut app = shell(r#"trap '' HUP; exec "$0" colour"#).spawn()?;
    app.see("blue")?;
    app.hang_up()?;
    app.exit(3)
}

#[test]
fn two_answers_in_one_write_both_arrive() -> Result<()> {
    let mut app = asker("two").spawn()?;
    app.send("ann\rbob\r")?;
    app.exit(0)?;
    assert_screen!(app, @r"
        |* First ann
        |* Second bob
        |got ann+bob
    ");
    check_manners(&mut app)
}

#[test]
fn the_editor_is_visual_before_editor_and_its_file_is_private_and_removed() -> Result<()> {
    let report = r#"sh -c 'ls -l "$1" | cut -c1-10 >> "$1"; echo "$1" >> "$1"' with-arguments"#;
    let answer = Regex::new(r"got draft\n-rw-------\n(.*)/answer.md\n")?;
    for (visual, editor) in [(report, "false"), ("", report)] {
        let mut app =
            asker("editor").size(200, 12).env("VISUAL", visual).env("EDITOR", editor).spawn()?;
        app.press("Enter")?;
        let path = app.expect(&answer)?;
        app.exit(0)?;
        assert!(!std::fs::exists(path.group(1).unwrap())?);
        check_manners(&mut app)?;
    }
    let mut app = asker("editor").env("VISUAL", "false").spawn()?;
    app.press("Enter")?;
    app.see("`false` failed")?;
    app.press("Esc")?;
    app.exit(3)?;
    check_manners(&mut app)
}

#[test]
fn what_a_failing_editor_saved_is_there_for_the_next_try() -> Result<()> {
    let editor = r#"sh -c 'grep -q more "$1" || { echo more >> "$1"; exit 1; }' editor"#;
    let mut app = asker("editor").env("VISUAL", editor).spawn()?;
    app.press("Enter Enter")?;
    app.expect("got draft\nmore\n")?;
    app.exit(0)?;
    check_manners(&mut app)
}

#[test]
fn the_editors_file_is_removed_when_the_program_is_killed() -> Result<()> {
    // The editor's shell outlives the program, and `cat` ends when that lets go of the pipe.
    let script =
        r#"mkdir tmp; TMPDIR=$PWD/tmp "$0" editor 3>&1 | cat; echo "left: [$(ls -A tmp)]""#;

    let mut app = shell(script)
        .env("VISUAL", "kill $PPID; while kill -0 $PPID 2> /dev/null; do :; done; :")
        .spawn()?;
    app.press("Enter")?;
    app.see("left: []").map(drop)
}

#[test]
fn a_repls_command_gets_a_normal_terminal_and_ctrl_c_ends_only_the_command() -> Result<()> {
    let mut app = asker("repl").spawn()?;
    app.type_text("cat\nechoed\n")?;
    app.check_restored()?;
    app.press("Ctrl+C")?;
    app.type_text("true\n")?;
    app.press("Ctrl+D")?;
    app.exit(0)?;
    assert_screen!(app);
    check_manners(&mut app)
}

/// The program's output, with pipes for all three streams and no terminal to open.
fn detached(scene: &str, input: &str) -> Result<String> {
    let mut app = shell(r#"printf "$2" | setsid -w "$0" "$1" 2>&1 | cat"#)
        .args([scene, input])
        .size(100, 12)
        .spawn()?;
    app.exit(0)?;
    Ok(app.screen()?.text())
}

#[test]
fn without_a_terminal_the_program_chooses() -> Result<()> {
    assert_eq!(detached("interview", "Ann")?, "error: NoTerminal");
    assert_eq!(detached("password", "secret")?, "error: NoTerminal");
    assert!(
        detached("lines", r"\357\273\277Ann\r\nBLUE\nn")?
            .ends_with("? Colour (red, green, blue)\n? Sure? (Y/n)\ngot Ann blue false")
    );
    assert!(detached("lines", r"Ann\n")?.ends_with("error: EndOfInput"));
    assert!(detached("lines", r"Ann\npink\n")?.contains("error: Invalid"));
    let defaults = detached("defaults", "ignored")?;
    assert!(
        defaults.starts_with("warning: there is no terminal")
            && defaults.ends_with("got nobody green true"),
        "{defaults}"
    );
    Ok(())
}

#[test]
fn after_sigstop_the_prompt_takes_the_terminal_again() -> Result<()> {
    // As a shell with job control does, this puts line mode back and prints.
    let script = r#"sh -c 'echo $$ > pid; exec "$0" colour' "$0" &
        trap 'kill -STOP $(cat pid); stty sane; printf "\n\n\n\nstopped\n"; kill -CONT $(cat pid)' USR1
        wait; wait"#;
    let mut app = shell(script).spawn()?;
    app.see("blue")?;
    let pid = app.id().unwrap().to_string();
    assert!(
        std::process::Command::new("sh").args(["-c", "kill -USR1 $0", &pid]).status()?.success()
    );
    app.see("stopped\n? Colour")?;
    app.press("Down")?;
    app.see("> blue")?;
    app.press("Enter")?;
    app.see("stopped\n* Colour blue\ngot blue")?;
    app.exit(0)?;
    app.check_restored()
}

#[test]
fn a_continue_by_itself_redraws_in_place() -> Result<()> {
    let mut app = asker("two").spawn()?;
    app.type_text("an")?;
    app.signal("CONT")?;
    app.type_text("n")?;
    assert_screen!(app, @"|? First ann");
    Ok(())
}
