//! `expect`, and output that must not be lost.

use ttyproof::{Command, Eof, Expected, Regex, Result};

use crate::{AT_LENGTH, BRIEFLY, assert_says, sh};

#[test]
fn a_match_has_its_captures_and_the_text_before_it() -> Result<()> {
    let mut app = sh(r"printf 'a\n\033[1mkey\033[m=12 rest'").spawn()?;
    let found = app.expect(Regex::new(r"(\w+)=(?<value>\d+)")?)?;
    assert_eq!(
        (found.before(), found.text(), found.group(1), found.name("value")),
        ("a\n", "key=12", Some("key"), Some("12"))
    );
    let end = app.expect_any([Expected::from("key"), Eof.into()])?;
    assert_eq!((end.index(), end.before()), (1, " rest"));
    Ok(())
}

#[test]
fn a_regex_at_the_end_of_the_output_waits_for_the_rest() -> Result<()> {
    let mut app = sh("printf id=12; sleep 0.2; printf 34; read x").spawn()?;
    assert_eq!(app.expect(Regex::new(r"id=(\d+)")?)?.group(1), Some("1234"));
    Ok(())
}

#[test]
fn a_pattern_a_character_and_an_escape_may_be_split_over_reads() -> Result<()> {
    let mut app = sh(r"printf 'caf\303'; sleep 0.05; printf '\251 \316\225\033['; sleep 0.05; printf '31mx'; read x").spawn()?;
    app.expect("café Εx")?;
    app.see_styled("x", "red")?;
    assert_eq!(app.screen()?.text(), "café Εx");
    Ok(())
}

#[test]
fn output_just_before_the_exit_is_never_lost() -> Result<()> {
    let mut command = Command::new("printf");
    command.arg("%20000s").timeout(AT_LENGTH);
    let run_many = || {
        (0..250).try_for_each(|_| {
            command.spawn()?.expect(Eof).map(|end| assert_eq!(end.before().len(), 20_000))
        })
    };
    std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(run_many))
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap())
    })
}

#[test]
fn a_program_never_stalls_while_the_test_does_something_else() -> Result<()> {
    let sandbox = ttyproof::Sandbox::new()?;
    sh("mkfifo done").in_sandbox(&sandbox).spawn()?.exit(0)?;
    let mut app = sh("printf %1000000s; echo yes > done; printf %1000000s")
        .in_sandbox(&sandbox)
        .timeout(AT_LENGTH)
        .spawn()?;
    assert_eq!(std::fs::read_to_string(sandbox.path().join("done"))?, "yes\n");
    app.exit(0)?;
    assert_eq!(app.expect(Eof)?.before().len(), 2_000_000);
    Ok(())
}

#[test]
fn a_megabyte_sent_to_raw_cat_comes_back_whole() -> Result<()> {
    let text: String = (0..1 << 17).map(|number| format!("{number:07} ")).collect();
    let mut app = sh("stty raw -echo; exec cat").timeout(AT_LENGTH).spawn()?;
    app.send(&text)?;
    app.send("end")?;
    assert!(app.expect("end")?.before() == text);
    Ok(())
}

#[test]
fn input_that_is_never_read_is_an_error_in_time() -> Result<()> {
    let mut app = sh("stty raw -echo; echo deaf; exec sleep 600").spawn()?;
    app.see("deaf")?;
    assert_says(
        app.timeout(BRIEFLY).send_now([b'x'; 1 << 20].as_slice()).unwrap_err(),
        &["timed out", "read its input", "sleeping"],
    );

    let mut app = Command::new("true").spawn()?;
    for error in [app.press('x'), app.send("x"), app.send_now("x"), app.resize(9, 9)] {
        assert_says(error.unwrap_err(), &["exited with code 0"]);
    }
    Ok(())
}

#[test]
fn a_line_that_the_kernel_would_cut_is_refused() -> Result<()> {
    let mut app = sh("stty -echo; read line; echo ${#line}").spawn()?;
    assert_says(app.send_line("x".repeat(5000)).unwrap_err(), &["4095 bytes"]);
    app.send_line("x".repeat(4095))?;
    app.see("4095").map(drop)
}

#[test]
fn an_accent_may_come_in_a_later_read() -> Result<()> {
    let mut app = sh(r"printf cafe; read x; printf '\314\201 \303\251'; read x").spawn()?;
    app.expect("caf")?;
    app.send("\x04")?;
    assert_eq!(app.expect("\u{e9}")?.text(), "e\u{301}");
    assert_eq!(app.expect("e\u{301}")?.before(), " ");
    app.see("caf\u{e9} e\u{301}")?;
    Ok(())
}

#[test]
fn the_cr_that_readline_leaves_is_passed_over_unless_it_is_asked_for() -> Result<()> {
    let mut app = sh(r"for n in 1 2 3 4; do printf 'sum\n\033[?2004l\r4%s\n' $n; done").spawn()?;
    app.expect("sum\n41\n")?;
    app.expect("sum\n\r42\n")?;
    assert_eq!(app.expect(Regex::new(r"sum\n(\d+)\n")?)?.group(1), Some("43"));
    assert_eq!(app.expect("44")?.before(), "sum\n\r");
    Ok(())
}
