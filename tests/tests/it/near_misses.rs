//! A failure names the near miss, and only with evidence for it.

use std::fs;

use ttyproof::{Command, Error, Pattern, Pty, Regex, Result, Sandbox, Session};

use crate::{AT_LENGTH, assert_says, sh};

/// A program that has ended, so that a look fails at once.
fn printed(output: &str) -> Result<Session> {
    let mut app = sh("printf %s \"$0\"").arg(output).size(20, 4).timeout(AT_LENGTH).spawn()?;
    app.exit(0)?;
    Ok(app)
}

/// The paragraph between the summary and the screen or the output.
fn hint(error: Error) -> String {
    let message = error.to_string();
    let second = message.split("\n\n").nth(1).unwrap();
    let is_hint = !second.starts_with("screen:") && !second.starts_with("unread output:");
    if is_hint { second.to_owned() } else { String::new() }
}

fn regex(source: &str) -> Pattern {
    Pattern::regex(source).unwrap()
}

fn single_line(source: &str) -> Pattern {
    Regex::new(source).unwrap().into()
}

#[test]
fn see_and_expect_show_what_is_there_and_how_it_differs() -> Result<()> {
    let (case, spacing) = ("the letter case differs", "the spacing differs");
    for (output, pattern, there, advice) in [
        ("Saved it", "saved".into(), "Saved", case),
        ("all ÉTÉ", "été".into(), "ÉTÉ", case),
        ("Took 4", regex(r"took \d"), "Took 4", case),
        ("a   b", "a b".into(), "a   b", spacing),
        ("n:1", "n: 1".into(), "n:1", spacing),
        ("n   1", regex(r"n \d"), "n   1", spacing),
        ("one\ntwo", "one two".into(), r"one\ntwo", spacing),
        ("/usr/lo\ncal", "/usr/local".into(), r"/usr/lo\ncal", spacing),
        ("5\u{a0}kB", "5 kB".into(), r"5\u{a0}kB", spacing),
        ("│ one │\n│ two │", "one two".into(), r"one │\n│ two", spacing),
        ("One  Two", "one two".into(), "One  Two", "case and the spacing differ"),
        ("took 42", r"took \d+".into(), "took 42", "text in quotes is literal"),
        ("a\nready", "^ready$".into(), "ready", "text in quotes is literal"),
        ("a foo", "/foo/".into(), "foo", "slashes in quotes are literal"),
        ("a\nready\nb", single_line("^ready$"), "ready", "`Pattern::regex` or `(?m)`"),
    ] {
        let mut app = printed(output)?;
        for error in [app.see(&pattern).unwrap_err(), app.expect(&pattern).unwrap_err()] {
            let hint = hint(error);
            let says = hint.contains(&format!("has \"{there}\"")) && hint.contains(advice);
            assert!(says, "{pattern} in {output:?}: {hint}");
        }
    }
    Ok(())
}

#[test]
fn chance_is_no_evidence() -> Result<()> {
    for (output, pattern) in [
        ("hello", "absent".into()),
        ("a token", "OK".into()),
        ("a token", regex("OK")),
        ("hello\nkitty", "ok".into()),
        ("one │ two", "one two".into()),
        ("foobar", "foo ".into()),
        ("done twice", "done\n".into()),
        ("Done!", "Done.".into()),
        ("any", "[y/n]".into()),
        ("Sure", "Sure?".into()),
        ("Cat", "^C".into()),
        ("in /tmp", "/tmp/".into()),
        ("took long", r"took \d+".into()),
        ("text", r"\d*".into()),
        ("text", r"(\d".into()),
        ("text", "\t".into()),
        ("not ready", single_line("^ready")),
        ("a\n", regex(r"b\r?\n")),
        ("a\n", regex(r"(\x1b\[1m)?b")),
        ("a\n", regex(r"b[^\r\n]")),
    ] {
        let mut app = printed(output)?;
        for error in [app.see(&pattern).unwrap_err(), app.expect(&pattern).unwrap_err()] {
            assert_eq!(hint(error), "", "{pattern} in {output:?}");
        }
    }
    Ok(())
}

#[test]
fn a_styled_look_and_a_click_get_the_hint_too() -> Result<()> {
    let mut app = printed("\n  Save")?;
    for error in [app.see_styled("save", "bold").unwrap_err(), app.click("save").unwrap_err()] {
        assert_says(error, &["the screen has \"Save\" at row=1 col=2"]);
    }
    Ok(())
}

#[test]
fn text_that_has_scrolled_off_is_named() -> Result<()> {
    let mut app = printed(
        "Name: \nhere is one line that wraps\nthis is a line that breaks\nlast\n1\n2\n3\n4",
    )?;
    for text in ["Name: ", "line that wraps", "last\n1"] {
        let expected = format!("{text:?} has scrolled off the top of the screen");
        assert_eq!(hint(app.see(text).unwrap_err()), expected);
    }
    // The scrollback does not keep a blank at which a row wrapped.
    assert_says(app.see("that breaks").unwrap_err(), &["has scrolled off"]);
    assert_says(app.see("LAST").unwrap_err(), &["similar text has scrolled off", ": \"last\""]);
    assert_eq!(hint(app.see("absent").unwrap_err()), "");
    Ok(())
}

#[test]
fn expect_says_what_it_never_sees() -> Result<()> {
    let mut app = printed("\x1b[1;32mok\x1b[m\nnext")?;
    for (pattern, says) in [
        ("ok\r\n".into(), r#"the output has "ok\n", but `expect` never sees CR LF"#),
        (regex(r"o.*\r\n"), r#"the output has "ok\n", but `expect` never sees CR LF"#),
        ("\x1b[1;32mok".into(), r#"the output has "ok", but `expect` never sees escapes"#),
        (regex(r"\x1b\[[\d;]*mok"), r#"the output has "ok", but `expect` never sees escapes"#),
        ("ok\x1b[m\r\n".into(), r#"the output has "ok\n", but `expect` never sees escapes, and"#),
        ("absent\r\n".into(), "`expect` never sees CR LF"),
        (regex(r"\x1b\[2J"), "`expect` never sees escapes"),
    ] {
        let hint = hint(app.expect(&pattern).unwrap_err());
        assert!(hint.starts_with(says), "{pattern}: {hint}");
    }
    Ok(())
}

#[test]
fn expect_names_text_that_is_consumed() -> Result<()> {
    let mut app = printed("first second Third")?;
    app.expect("second")?;
    assert_says(app.expect("first").unwrap_err(), &["\"first\" came before", "earlier `expect`"]);
    assert_eq!(hint(app.expect("FIRST").unwrap_err()), "");
    assert_says(app.expect_any(["absent", "third"]).unwrap_err(), &["has \"Third\""]);
    Ok(())
}

#[test]
fn both_ends_of_long_output_are_searched_and_the_hint_is_short() -> Result<()> {
    let mut app = sh("echo First; seq 100000; echo Last").timeout(AT_LENGTH).spawn()?;
    app.exit(0)?;
    assert_says(app.expect("first").unwrap_err(), &["has \"First\""]);
    assert_says(app.expect("last").unwrap_err(), &["has \"Last\""]);
    let hint = hint(app.expect(r"(\d+\n){2000}").unwrap_err());
    assert!(hint.contains('…') && hint.len() < 600, "{hint}");
    Ok(())
}

#[test]
fn no_hint_gives_a_secret_away() -> Result<()> {
    let secret = std::env::var("CARGO_PKG_DESCRIPTION").unwrap();
    for after in ["", "seq 9"] {
        let mut app = sh(&format!("read x; echo Merci; {after}")).size(12, 6).spawn()?;
        app.type_secret("CARGO_PKG_DESCRIPTION")?;
        app.press("Enter")?;
        app.exit(0)?;
        for text in [secret[..10].to_uppercase(), format!("{}.+", &secret[..2])] {
            assert_eq!(hint(app.see(&text).unwrap_err()), "");
            assert_eq!(hint(app.expect(&text).unwrap_err()), "");
        }
        assert_says(app.see("merci").unwrap_err(), &["\"Merci\""]);
    }
    Ok(())
}

#[test]
fn a_command_line_is_told_from_a_missing_program() -> Result<()> {
    let sandbox = Sandbox::new()?;
    fs::create_dir(sandbox.path().join("ls files"))?;
    for (program, is_line) in [
        ("ls -l", true),
        ("ls /tmp", true),
        ("/bin/sh -c true", true),
        ("no-such-program -l", false),
        ("./gone -l", false),
        ("ls files/gone", false),
    ] {
        let message = Command::new(program).in_sandbox(&sandbox).spawn().unwrap_err().to_string();
        assert_eq!(message.contains("a whole command line"), is_line, "{message}");
    }
    Ok(())
}

#[test]
fn press_points_to_type_text_only_for_text() -> Result<()> {
    let mut app = printed("")?;
    for text in ["hello", "Hello world", "name", "42", "./run", "ls -l"] {
        assert_says(app.press(text).unwrap_err(), &["`type_text` types text"]);
    }
    for keys in ["Entr", "Ctrl+foo", "Ctrl c", "C-c", "^C", "ArrowUp", "F25", "x*0", ""] {
        let message = app.press(keys).unwrap_err().to_string();
        assert!(!message.contains("type_text"), "{message}");
    }
    Ok(())
}

#[test]
fn a_closure_that_has_returned_points_to_join() -> Result<()> {
    let mut app = Pty::new().run(|_| 7)?;
    let error = app.see("Name:").unwrap_err();
    assert!(!error.to_string().contains("code 0"), "{error}");
    assert_says(error, &["the closure returned while we waited", "`join` gives its value"]);
    assert_eq!(app.join()?, 7);
    assert!(!printed("")?.see("Name:").unwrap_err().to_string().contains("`join`"));
    Ok(())
}
