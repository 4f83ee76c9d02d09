//! `Select` and `MultiSelect`.

use ttyproof::{Result, assert_screen};
use ttyproof_prompts::{MultiSelect, Select};

use crate::{ask, ask_on, console};

const FRUIT: [&str; 4] = ["apple", "Banana", "cherry", "grape"];

#[test]
fn select_highlights_describes_and_filters() -> Result<()> {
    let mut app = ask(|it| {
        Select::new("Fruit", FRUIT)
            .describe(|name| format!("{} letters", name.len()))
            .default("Banana")
            .ask_on(it)
    })?;
    assert_screen!(app, styled);
    app.type_text("AP")?;
    app.press("Down")?;
    assert_screen!(app);
    app.press("Enter")?;
    let picked = app.answer()?;
    assert_eq!((picked.index, picked.value), (3, "grape"));
    assert_screen!(app, @"|* Fruit grape");
    Ok(())
}

#[test]
fn a_page_marks_what_is_beyond_it_and_wraps_round() -> Result<()> {
    let mut app = ask(|it| Select::new("Number", 0..30).default_index(15).ask_on(it))?;
    assert_screen!(app);
    app.resize(40, 4)?;
    app.press("End Down Up")?;
    assert_screen!(app);
    app.press("PageUp Enter")?;
    assert_eq!(app.answer()?.value, 22);
    Ok(())
}

#[test]
fn vi_keys_and_a_custom_filter() -> Result<()> {
    let mut app = ask(|it| {
        Select::new("Fruit", FRUIT).vi_keys().filter(|text, name| name.ends_with(text)).ask_on(it)
    })?;
    app.type_text("jjk")?;
    app.see("> Banana")?;
    app.type_text("/e")?;
    assert_screen!(app);
    app.press("Esc j Enter")?;
    assert_eq!(app.answer()?.value, "Banana");
    Ok(())
}

#[test]
fn an_entry_adds_a_new_item() -> Result<()> {
    let mut app = ask(|it| {
        Select::new("Fruit", FRUIT.map(String::from))
            .or_add("Another...", |name| Ok(name.to_owned()))
            .ask_on(it)
    })?;
    app.type_text("kiw")?;
    assert_screen!(app);
    app.press("Enter Esc Enter i")?;
    assert_screen!(app);
    app.press("Enter")?;
    let picked = app.answer()?;
    assert_eq!((picked.index, picked.value.as_str()), (4, "kiwi"));
    Ok(())
}

#[test]
fn moving_the_highlight_writes_only_the_rows_that_change() -> Result<()> {
    let mut app = ask(|it| Select::new("Fruit", FRUIT).ask_on(it))?;
    app.expect("grape")?;
    app.press("Down")?;
    app.screen()?;
    app.press("Esc")?;
    let written = app.expect("? Fruit")?.before().replace('\r', "");
    assert_eq!(written, "  apple> Banana");
    app.outcome().map(drop)
}

fn values<T>(picked: Vec<ttyproof_prompts::Selected<T>>) -> Vec<T> {
    picked.into_iter().map(|picked| picked.value).collect()
}

#[test]
fn multi_select_picks_some_all_or_none() -> Result<()> {
    let mut app = ask_on(60, 8, |tty| {
        MultiSelect::new("Fruit", FRUIT)
            .preselect([2])
            .min_items(1)
            .max_items(3)
            .ask_on(&mut console(tty))
    })?;
    assert_screen!(app, styled);
    app.press("Right Enter")?;
    assert_screen!(app);
    app.press("Left Enter")?;
    app.see("at least 1 item.")?;
    app.press("g r Space Down Space Enter")?;
    assert_eq!(values(app.answer()?), ["apple", "grape"]);
    assert_screen!(app, @"|* Fruit apple, grape");
    Ok(())
}

#[test]
fn multi_select_can_keep_its_filter_and_do_without_all_and_none() -> Result<()> {
    let mut app = ask(|it| {
        MultiSelect::new("Fruit", FRUIT).keep_filter().without_all().without_none().ask_on(it)
    })?;
    app.see("(Space picks)")?;
    app.press("a p Space Left Right")?;
    assert_screen!(app);
    app.press("Enter")?;
    assert_eq!(values(app.answer()?), ["apple"]);
    Ok(())
}

#[test]
fn filters_and_names_match_in_either_normal_form() -> Result<()> {
    use ttyproof_prompts::{Choice, Completion, Console};
    for (label, typed) in [("Café", "cafe\u{301}"), ("Cafe\u{301}", "café")] {
        let mut app = ask(move |it| Select::new("Pick", ["cafeteria", label]).ask_on(it))?;
        app.send_line(typed)?;
        assert_eq!(app.answer()?.index, 1);
        let it = &mut Console::scripted([typed; 2]);
        assert_eq!(Select::new("Pick", ["tea", label]).ask_on(it).unwrap().index, 1);
        assert_eq!(Choice::new("Pick", ["tea", label]).ask_on(it).unwrap().index, 1);
        assert_eq!(Completion::starting_with(typed, [(label, "")]).len(), 1);
    }
    Ok(())
}
