//! Forms, settings and actions.

use ttyproof::{Result, assert_screen};
use ttyproof_prompts::{ActionMenu, Align, Confirm, Error, Flow, Input, SettingsMenu};

use crate::ask;

#[cfg(feature = "form")]
#[test]
fn a_form_asks_in_order_and_skips_what_does_not_apply() -> Result<()> {
    use ttyproof_prompts::{Form, Select};

    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Order {
        size: String,
        extra: Option<bool>,
        count: u8,
    }
    let mut app = ask(|it| {
        let is_large = |so_far: &ttyproof_prompts::Answers| {
            so_far.get::<String>("size").is_some_and(|size| size == "large")
        };
        (Form::new().field("size", Select::new("Size", ["small", "large"])))
            .field_with("extra", |so_far| is_large(so_far).then(|| Confirm::new("Extra?")))
            .field("count", Input::<u8>::parsed("Count"))
            .ask_on(it)
    })?;
    app.press("Enter 3")?;
    assert_screen!(app);
    app.press("Enter")?;
    let answers = app.answer()?;
    assert_eq!(answers.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["size", "count"]);
    assert_eq!(
        answers.deserialize::<Order>().unwrap(),
        Order { size: "small".into(), extra: None, count: 3 }
    );
    Ok(())
}

pub(crate) fn settings() -> SettingsMenu<'static, (String, bool)> {
    let sound = SettingsMenu::<(String, bool)>::new("Sound").field(
        "Muted",
        |it| it.1.to_string(),
        |it, console| Confirm::new("Muted?").ask_on(console).map(|yes| it.1 = yes),
    );
    SettingsMenu::<(String, bool)>::new("Settings")
        .field(
            "Name",
            |it| it.0.clone(),
            |it, console| Input::new("Name").ask_on(console).map(|name| it.0 = name),
        )
        .submenu(sound)
}

#[test]
fn a_settings_menu_comes_back_to_where_it_was() -> Result<()> {
    let mut app = ask(|it| {
        let mut state = ("Ann".to_owned(), false);
        settings().edit_on(&mut state, it).map(|()| state)
    })?;
    app.press("Enter x Esc Down Enter*2 y Enter")?;
    assert_screen!(app);
    app.press("Esc")?;
    assert_screen!(app);
    app.press("Down Enter")?;
    assert_eq!(app.answer()?, ("Ann".to_owned(), true));
    assert_screen!(app, @"|");
    Ok(())
}

pub(crate) fn actions(align: Align) -> ActionMenu<'static, u32> {
    let deepest = ActionMenu::new("Deepest").action('u', "Unwind", |_| Ok(Flow::Unwind));
    let more =
        ActionMenu::new("More").submenu('d', deepest).action('b', "Back", |_| Ok(Flow::Back));
    ActionMenu::<u32>::new("Main")
        .align(align)
        .submenu('m', more)
        .action('q', "Quit", |_| Ok(Flow::Quit))
        .action('a', "Add", |it| {
            *it.state += 1;
            it.menu.relabel('a', format!("Add to {}", it.state));
            let _ = it.menu.add('r', "Reset", |it| {
                *it.state = 0;
                it.menu.remove('r');
                Ok(Flow::Stay)
            });
            Ok(Flow::Stay)
        })
}

#[test]
fn an_action_menu_changes_while_it_lives() -> Result<()> {
    let mut app = ask(|it| {
        let mut count = 0;
        actions(Align::Left).in_place().run_on(&mut count, it).map(|()| count)
    })?;
    app.press("a Enter")?;
    assert_screen!(app, styled);
    app.press("r r")?;
    assert_screen!(app);
    app.press("m b m Esc m d")?;
    app.see("Deepest")?;
    app.press("u a q")?;
    assert_eq!(app.answer()?, 1);
    Ok(())
}

#[test]
fn an_action_menu_can_keep_to_the_right_and_leaves_a_line_for_each_action() -> Result<()> {
    let mut app = ask(|it| actions(Align::Right).run_on(&mut 0, it))?;
    app.press('a')?;
    assert_screen!(app);
    app.press("Esc")?;
    assert!(matches!(app.outcome()?, Err(Error::Cancelled)));
    Ok(())
}
