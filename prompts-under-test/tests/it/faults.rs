//! What goes wrong in other libraries. Those that need a process are in `process`.

use std::io::Write;
use std::time::Duration;

use ttyproof::{Pattern, Result, assert_screen};
use ttyproof_prompts::{Error, Input, Select};

use crate::{ask, ask_on, console};

#[test]
fn arrows_ring_no_bell_and_redraws_do_not_flicker() -> Result<()> {
    let mut app =
        ask(|it| Select::new("Pick", (0..20).map(|number| format!("item {number}"))).ask_on(it))?;
    app.press("Up Left Right Down*12 1 Backspace*2 Enter")?;
    app.answer().map(drop)
}

#[test]
fn a_wrapped_line_does_not_repeat_and_a_coloured_label_spares_the_output_above() -> Result<()> {
    let mut app = ask_on(12, 8, |mut tty| {
        write!(tty, "above\nunfinished")?;
        Input::new("\x1b[1;35mYour\x1b[0m name").ask_on(&mut console(tty))
    })?;
    app.type_text("abcdefghijklmnop\x7f\x7f\x7f\x7f")?;
    assert_screen!(app, @r"
        |above
        |unfinished
        |? Your name
        |abcdefghijkl
        cursor row=4 col=0
    ");
    app.press("Enter")?;
    app.answer()?;
    assert_screen!(app, @r"
        |above
        |unfinished
        |* Your name
        |abcdefghijkl
    ");
    Ok(())
}

#[test]
fn short_lists_and_empty_answers_leave_one_row_each() -> Result<()> {
    let mut app = ask(|it| {
        Ok((
            Select::new("One", [1]).ask_on(it)?,
            Select::new("Two", [1, 2]).ask_on(it)?,
            Input::new("None").ask_on(it)?,
        ))
    })?;
    app.press("Down Enter Down Enter Enter")?;
    app.answer()?;
    assert_screen!(app, @r"
        |* One 1
        |* Two 2
        |* None
    ");
    Ok(())
}

#[test]
fn a_resize_or_a_tiny_terminal_does_not_break_the_layout() -> Result<()> {
    let mut app = ask(|it| {
        it.print("above").and_then(|()| {
            Select::new("A rather long question", ["a rather long item", "b"]).ask_on(it)
        })
    })?;
    app.resize(14, 10)?;
    assert_screen!(app);
    app.resize(2, 1)?;
    app.press("Down Enter")?;
    assert_eq!(app.answer()?.value, "b");
    Ok(())
}

#[test]
fn a_terminal_of_0x0_counts_as_80x24() -> Result<()> {
    let mut app = ask_on(80, 24, |tty| {
        std::process::Command::new("stty")
            .args(["rows", "0", "cols", "0"])
            .stdin(tty.try_clone()?)
            .status()?;
        Select::new("Pick", ["a", "b"]).ask_on(&mut console(tty))
    })?;
    assert_screen!(app, @r"
        |? Pick (type to filter)
        |> a
        |  b
    ");
    app.press("Enter")?;
    app.answer().map(drop)
}

#[test]
fn editing_knows_bytes_from_characters_from_cells() -> Result<()> {
    for (typed, cursor, expected) in
        [("Ö你a", 5, "Öa"), ("x👩‍👩‍👧y", 5, "xy"), ("e\u{301}o\u{308}\u{304}!", 5, "e\u{301}!")]
    {
        let mut app = ask(|it| Input::new("A").ask_on(it))?;
        app.type_text(typed)?;
        app.press("Left Backspace")?;
        assert_eq!(app.screen()?.cursor().position.col, cursor);
        app.press("Enter")?;
        assert_eq!(app.answer()?, expected);
    }
    Ok(())
}

#[test]
fn selects_cope_with_no_match_with_twins_and_with_each_other() -> Result<()> {
    let mut app = ask(|it| {
        Ok([
            Select::new("A", ["a", "b", "a"]).ask_on(it)?.index,
            Select::new("B", ["a", "b", "a"]).ask_on(it)?.index,
        ])
    })?;
    app.press("z Down Enter")?;
    assert_screen!(app, @r"
        |? A z
        |  No match.
    ");
    app.press("Backspace a Down Enter Enter")?;
    assert_eq!(app.answer()?, [2, 0]);
    Ok(())
}

#[test]
fn a_pasted_newline_does_not_submit_and_application_arrows_move() -> Result<()> {
    let mut app = ask(|it| Input::new("Text").ask_on(it))?;
    app.paste("a\nb\x1b[2J\n")?;
    app.send("\x1bOD")?;
    app.type_text("-\n")?;
    assert_eq!(app.answer()?, "a -b");
    Ok(())
}

#[test]
fn escapes_in_an_item_do_not_reach_the_terminal() -> Result<()> {
    let mut app = ask(|it| {
        Select::new("Pick", ["\x1b[2J\x1b]2;owned\x07a\x07\nb\u{9b}"])
            .describe(|_| "\x1b[31mc".into())
            .ask_on(it)
    })?;
    app.see(Pattern::regex("^> a b  c$")?)?;
    app.press("Enter")?;
    app.answer()?;
    assert_eq!(app.screen()?.title(), "");
    Ok(())
}

#[test]
fn a_key_in_100_000_items_labels_only_those_that_show() -> Result<()> {
    let mut app = ask(|it| {
        let labelled = std::cell::Cell::new(0);
        let label = |number: &u32| (labelled.set(labelled.get() + 1), number.to_string()).1;
        let picked = Select::labelled("Number", 0..100_000, label).ask_on(it)?;
        Ok((picked.value, labelled.get()))
    })?;
    app.timeout(Duration::from_secs(120)).press("9*4 Down Enter")?;
    let (value, labelled) = app.answer()?;
    assert!(value == 19_999 && labelled < 100_200, "{value} {labelled}");
    Ok(())
}

#[test]
fn each_way_out_is_an_error_of_its_own() -> Result<()> {
    for (key, name) in [("Esc", "Cancelled"), ("Ctrl+C", "Interrupted"), ("Ctrl+D", "EndOfInput")] {
        let mut app = ask(|it| Select::new("Pick", ["a", "b"]).ask_on(it))?;
        app.press(key)?;
        assert_eq!(format!("{:?}", app.outcome()?.unwrap_err()), name);
        assert_screen!("unanswered", app);
    }
    Ok(())
}

#[test]
fn another_thread_or_a_deadline_ends_a_prompt_and_the_next_gets_the_input() -> Result<()> {
    let (sender, canceller) = std::sync::mpsc::channel();
    let mut app = ask(move |it| {
        sender.send(it.canceller()).unwrap();
        Ok((
            Input::new("A").ask_on(it),
            Input::new("B").timeout(Duration::from_millis(1)).ask_on(it),
            Input::new("C").ask_on(it)?,
        ))
    })?;
    app.see("? A")?;
    canceller.recv().unwrap().cancel();
    app.see("? C")?;
    app.send_line("mine")?;
    assert!(
        matches!(app.answer()?, (Err(Error::Aborted), Err(Error::TimedOut), text) if text == "mine")
    );
    Ok(())
}
