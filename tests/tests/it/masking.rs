//! Secrets and the sandbox's name, in what a test reads and in what it stores.

use ttyproof::{Pattern, Result, Session, assert_screen};

use crate::{BRIEFLY, sh};

const SECRET: &str = "zq81hunter77xk";
const BOX: &str = r#"printf "| Token: %.7s |\n| %-14s |\n" "$t" "${t#???????}""#;

fn typed(program: &str) -> Result<Session> {
    let mut app = sh(&format!("stty -echo; read t; {program}; read x")).sandbox().spawn()?;
    app.type_secret_as("PW", SECRET)?;
    app.press("Enter")?;
    Ok(app)
}

#[test]
fn a_search_finds_a_secret_that_printing_hides() -> Result<()> {
    let mut app = typed(r#"echo "You typed $t""#)?;
    let screen = app.screen()?;
    assert!(screen.contains(SECRET) && screen.contains("typed ▒"));
    assert!(screen.region(Default::default(), 30, 1)?.contains(SECRET));
    assert!(screen.with_scrollback().mask("You").contains(SECRET));
    assert!(!screen.mask("hunter").contains(SECRET));
    let mut printed = format!("{screen} {screen:?} {} {:?}", screen.text(), screen.find(SECRET));

    let failure = app.timeout(BRIEFLY).see_that("it is hidden", |it| {
        printed += &format!("{it:?}");
        !it.text().contains(SECRET)
    });
    printed += &failure.unwrap_err().to_string();
    assert!(!printed.contains("zq81"), "{printed}");
    Ok(())
}

#[test]
fn a_match_has_the_true_text_and_prints_none_of_a_secret() -> Result<()> {
    let mut app = typed(r#"echo "Using ${t%?????????}... ok""#)?;
    let found = app.expect("ok")?;
    assert_eq!(found.before(), "Using zq81h... ");
    assert!(format!("{found:?}").contains("Using ▒▒▒▒▒... "), "{found:?}");
    Ok(())
}

#[test]
fn a_wrapped_secret_is_masked_and_may_be_stored_in_the_clear() -> Result<()> {
    let mut app = typed(&format!("{BOX} | tee box"))?;
    assert_eq!(app.screen()?.text(), "| Token: ▒▒▒▒▒▒▒ |\n| ▒▒▒▒▒▒▒        |");
    assert_screen!(app.region(1..2, ..9), @"|| ▒▒▒▒▒▒▒");
    assert_screen!(app.region(1..2, ..9), @"|| ter77xk");
    app.check_file("box", "| Token: ▒▒▒▒▒▒▒ |\n| ▒▒▒▒▒▒▒        |")?;
    app.check_file("box", "| Token: zq81hun |\n| ter77xk        |")?;
    assert!(app.timeout(BRIEFLY).check_file("box", "| Token: zq81hun |\n| ter77xx |").is_err());
    Ok(())
}

fn shows_its_sandbox() -> Result<(Session, String)> {
    let mut command = sh(r#"basename "${PWD%/*}" | tee name; read x"#);
    let mut app = command.sandbox().spawn()?;
    let name = app.capture(Pattern::regex(r"ttyproof-\w{6}").unwrap())?;
    Ok((app, name))
}

#[test]
fn the_sandboxs_name_is_read_as_it_is_and_stored_masked() -> Result<()> {
    let (mut app, name) = shows_its_sandbox()?;
    let screen = app.screen()?;
    assert_eq!(screen.text(), name);
    assert_screen!(app, @"|ttyproof-▒▒▒▒▒▒");
    assert_screen!(screen, @"|ttyproof-▒▒▒▒▒▒");
    assert_screen!(app.region(.., 11..), @"|▒▒▒▒");
    app.check_file("name", "ttyproof-▒▒▒▒▒▒")?;
    app.check_file("name", &name)
}

#[test]
fn a_users_own_mask_or_filter_for_the_sandboxs_name_still_holds() -> Result<()> {
    let (mut app, _) = shows_its_sandbox()?;
    insta::with_settings!({filters => [(r"ttyproof-\w{6}", "[SANDBOX]")]}, {
        assert_screen!(app, @"|[SANDBOX]");
    });
    app.mask(Pattern::regex(r"ttyproof-\w+").unwrap());
    assert_screen!(app, @"|▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒");
    Ok(())
}
