//! The prompts that take typed text.

use ttyproof::{Eof, Result, Sandbox, assert_screen};
use ttyproof_prompts::{
    Choice, Confirm, Editor, Error, Input, Key, List, Multiline, Password, Theme, complete_path,
};

use crate::{ask, ask_on, console};

#[test]
fn input_shows_its_default_hint_help_and_answer() -> Result<()> {
    let mut app = ask(|it| {
        Input::new("Town")
            .default("Ulm")
            .hint("or any")
            .help("Where you live.")
            .transform(str::to_uppercase)
            .ask_on(it)
    })?;
    assert_screen!(app, styled);
    app.type_text("? bonn? ")?;
    assert_screen!(app);
    app.press("Enter")?;
    assert_eq!(app.answer()?, "BONN?");
    assert_screen!(app, styled);
    Ok(())
}

#[test]
fn the_cursor_follows_a_spacing_vowel_sign() -> Result<()> {
    let mut app = ask(|it| Input::new("Town").ask_on(it))?;
    app.type_text("\u{9a2}\u{9be}\u{995}\u{9be}x")?;
    app.press("Left")?;
    let screen = app.screen()?;
    let last = screen.find("x").unwrap().start();
    assert_eq!(screen.cursor().position, last);
    app.press("Enter")?;
    assert_eq!(app.answer()?, "\u{9a2}\u{9be}\u{995}\u{9be}x");
    Ok(())
}

#[test]
fn an_invalid_answer_shows_the_latest_reason_and_keeps_the_text() -> Result<()> {
    let adult = |age: &u8| if *age < 18 { Err("Too young.".to_owned()) } else { Ok(()) };
    let mut app = ask(move |it| Input::parsed("Age").default(7).validate(adult).ask_on(it))?;
    app.press("Enter")?;
    app.see_styled("! Too young.", "red")?;
    app.type_text("4x\n")?;
    assert_screen!(app);
    app.type_text("\x7f2\n")?;
    assert_eq!(app.answer()?, 42);
    assert_screen!(app, @"|* Age 42");
    Ok(())
}

#[test]
fn lengths_can_be_checked_as_you_type() -> Result<()> {
    let mut app = ask(|it| {
        Input::new("Code")
            .trim(false)
            .min_length(2)
            .max_length(3)
            .validate_as_you_type()
            .hide_answer()
            .ask_on(it)
    })?;
    app.type_text("e\u{301}")?;
    app.see("at least 2 characters")?;
    app.type_text(" 世界")?;
    app.see("at most 3 characters")?;
    app.press("Backspace")?;
    app.see_no("!")?;
    app.press("Enter")?;
    assert_eq!(app.answer()?, "e\u{301} 世");
    assert_screen!(app, @"|");
    Ok(())
}

#[test]
fn emacs_keys_edit() -> Result<()> {
    let mut app = ask(|it| Input::new("Text").ask_on(it))?;
    app.type_text("one two-three fuor")?;
    app.press("Left*2 Ctrl+T Alt+b Ctrl+W Ctrl+A Ctrl+Y Ctrl+Right Alt+Backspace Ctrl+D Ctrl+E ! Home Alt+d Delete Enter")?;
    assert_eq!(app.answer()?, "three four!");
    Ok(())
}

#[test]
fn tab_completes_paths() -> Result<()> {
    let folder = Sandbox::new()?;
    ["notes/a", "notes/b", "novel", ".hidden"]
        .iter()
        .try_for_each(|name| std::fs::create_dir_all(folder.path().join(name)))?;
    let root = format!("{}/", folder.path().display());
    let inside = move |text: &str| {
        complete_path(&format!("{root}{text}")).iter().map(|path| path.replace(&root, "")).collect()
    };
    let mut app = ask(|it| Input::new("File").complete(inside).ask_on(it))?;
    app.press("Tab*2")?;
    assert_screen!(app);
    app.press("Enter Tab Down Enter*2")?;
    assert_eq!(app.answer()?, "notes/b/");
    Ok(())
}

#[test]
fn a_password_is_never_in_the_output_not_on_a_retry_either() -> Result<()> {
    let mut app =
        ask(|it| Password::new("Password").min_length(4).confirm("Again").help("?").ask_on(it))?;
    app.type_text("Z?Z\n")?;
    assert_screen!(app);
    app.type_text("Z\nZ")?;
    assert_screen!(app);
    app.press("Enter")?;
    app.see("do not match")?;
    app.type_text("Z?ZZ\nZ?ZZ\n")?;
    assert_eq!(app.answer()?, "Z?ZZ");
    assert_screen!(app, @"|* Password (hidden)");
    assert!(!app.expect(Eof)?.before().contains('Z'));
    Ok(())
}

#[test]
fn a_silent_password_shows_nothing() -> Result<()> {
    let mut app = ask(|it| Password::new("Password").silent().ask_on(it))?;
    let empty = app.screen()?;
    app.type_text("abc")?;
    assert_eq!(app.screen()?, empty);
    app.press("Enter")?;
    assert_eq!(app.answer()?, "abc");
    Ok(())
}

#[test]
fn multiline_keeps_spaces_and_collapses() -> Result<()> {
    let mut app = ask(|it| Multiline::new("Poem").ask_on(it))?;
    app.type_text("  roses\n")?;
    app.paste("are\nred ")?;
    app.press("Up*2 !")?;
    assert_screen!(app);
    app.press("Ctrl+D")?;
    assert_eq!(app.answer()?, "  r!oses\nare\nred ");
    assert_screen!(app, @"|* Poem   r!oses (+2 lines)");
    Ok(())
}

#[test]
fn confirm_takes_any_case_or_its_default() -> Result<()> {
    let mut app = ask(|it| {
        ["A?", "B?", "C?"]
            .map(|label| Confirm::new(label).default(true).ask_on(it))
            .into_iter()
            .collect()
    })?;
    app.type_text("nO\n\nmaybe\n")?;
    assert_screen!(app);
    app.type_text("\x15YES\n")?;
    let answers: Vec<bool> = app.answer()?;
    assert_eq!(answers, [false, true, true]);
    Ok(())
}

#[test]
fn a_choice_asks_again_or_fails() -> Result<()> {
    let choice = || Choice::new("Size", ["S", "M", "L"]);
    let mut app = ask(move |it| {
        Ok((choice().ask_on(it)?.index, choice().case_sensitive().ask_once().ask_on(it)))
    })?;
    app.type_text("x\n")?;
    assert_screen!(app);
    app.type_text("\x7fl\nl\n")?;
    assert!(matches!(app.answer()?, (2, Err(Error::Invalid(_)))));
    Ok(())
}

#[test]
fn a_list_collects_until_an_empty_line() -> Result<()> {
    let mut app = ask(|it| List::<u16>::parsed("Ports").min_items(2).max_items(2).ask_on(it))?;
    app.type_text("80\n\n")?;
    assert_screen!(app);
    app.type_text("44\n1\n")?;
    app.see("at most 2 items")?;
    app.type_text("\x7f\x7f3\n\n")?;
    assert_eq!(app.answer()?, [80, 443]);
    assert_screen!(app, @"|* Ports 80, 443");
    Ok(())
}

#[test]
fn an_editor_gets_the_terminal_and_its_text_back_after_a_refusal() -> Result<()> {
    let mut app = ask(|it| {
        Editor::new("Notes").text("a\n").command("head -n 1 >>").min_length(5).ask_on(it)
    })?;
    assert_screen!(app);
    app.type_text("\nb\n")?;
    app.see("at least 5 characters")?;
    app.type_text("\nc\n")?;
    assert_eq!(app.answer()?, "a\nb\nc\n");
    app.see("* Notes a (+2 lines)").map(drop)
}

#[test]
fn the_theme_and_the_help_key_can_be_changed() -> Result<()> {
    let mut app = ask_on(40, 4, |tty| {
        Input::new("Name")
            .required()
            .help("Yours.")
            .help_key(Key::Ctrl('g'))
            .ask_on(&mut console(tty).theme(Theme::unicode()))
    })?;
    app.press("Enter Ctrl+G")?;
    assert_screen!(app);
    app.type_text("?\n")?;
    assert_eq!(app.answer()?, "?");
    app.see("✓ Name ?").map(drop)
}

#[test]
fn a_paste_beyond_the_limit_is_refused() -> Result<()> {
    let mut app = ask(|it| Input::new("Text").ask_on(it))?;
    app.timeout(std::time::Duration::from_secs(300)).paste(&"x".repeat((1 << 20) + 1))?;
    app.see("the limit is 1 MiB")?;
    app.press("Enter")?;
    assert_eq!(app.answer()?, "");
    Ok(())
}

#[test]
fn pasted_lines_become_items_and_a_password_keeps_its_tab() -> Result<()> {
    let mut app = ask(|console| {
        Ok((List::<u8>::parsed("Ports").ask_on(console)?, Password::new("Key").ask_on(console)?))
    })?;
    app.paste("1\n2\n\n3x\n")?;
    // Alt+Left, as rxvt sends it.
    app.send("\x1b\x1b[D")?;
    app.press("Backspace Enter Enter")?;
    app.paste("a\tb")?;
    app.press("Enter")?;
    assert_eq!(app.answer()?, (vec![1, 2, 3], "a\tb".to_owned()));
    Ok(())
}
