//! Scripted answers, and prompts that are set up wrongly.

use ttyproof_prompts::*;

#[test]
fn scripted_answers_serve_every_prompt_in_a_row() -> Result<()> {
    let answers = [
        "Ann", "pw", "pw", " a\nb", "", "2", "c, a", "edited", "l", "x", "y", "", "Name", "Bob",
        "", "a", "q",
    ];
    let it = &mut Console::scripted(answers);
    assert_eq!(Input::new("Name").ask_on(it)?, "Ann");
    assert_eq!(Password::new("Password").confirm("Again").ask_on(it)?, "pw");
    assert_eq!(Multiline::new("Poem").ask_on(it)?, " a\nb");
    assert!(Confirm::new("Sure?").default(true).ask_on(it)?);
    assert_eq!(Select::new("One", ["a", "b"]).ask_on(it)?.value, "b");
    assert_eq!(MultiSelect::new("Some", ["a", "b", "c"]).ask_on(it)?.len(), 2);
    assert_eq!(Editor::new("Notes").ask_on(it)?, "edited");
    assert_eq!(Choice::new("Size", ["S", "L"]).ask_on(it)?.value, "L");
    assert_eq!(List::new("Tags").ask_on(it)?, ["x", "y"]);
    let (mut settings, mut count) = Default::default();
    crate::menus::settings().edit_on(&mut settings, it)?;
    crate::menus::actions(Align::Left).run_on(&mut count, it)?;
    assert_eq!((settings.0.as_str(), count), ("Bob", 1));
    assert!(it.transcript().starts_with("* Name Ann\n* Password (hidden)\n"));
    assert!(matches!(Input::new("More").ask_on(it), Err(Error::EndOfInput)));
    Ok(())
}

#[test]
fn a_default_is_validated_too() {
    let it = &mut Console::scripted(["", ""]);
    assert!(matches!(
        Input::new("A").default("long").max_length(2).ask_on(it),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(
        Select::new("B", [1]).default(1).validate(|_| Err("no".into())).ask_on(it),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn a_wrong_set_up_is_an_error_that_names_it() {
    let it = &mut Console::scripted([""; 0]);
    let stay = |_: &mut ActionContext<()>| Ok(Flow::Stay);
    for (outcome, says) in [
        (Select::new("A", [0; 0]).ask_on(it).map(drop), "no items"),
        (Select::new("A", [1]).default(2).ask_on(it).map(drop), "not among the items"),
        (Select::new("A", [1]).default_index(1).ask_on(it).map(drop), "index 1"),
        (Select::new("A", [1]).page_size(0).ask_on(it).map(drop), "one row"),
        (MultiSelect::new("A", [1]).preselect([3]).ask_on(it).map(drop), "index 3"),
        (MultiSelect::new("A", [1]).min_items(2).ask_on(it).map(drop), "cannot be picked"),
        (Choice::new("A", ["a"]).default("b").ask_on(it).map(drop), "not among the options"),
        (Input::new("A").min_length(3).max_length(2).ask_on(it).map(drop), "at least 3"),
        (SettingsMenu::new("A").edit_on(&mut (), it), "no fields"),
        (ActionMenu::new("A").run_on(&mut (), it), "no actions"),
        (
            ActionMenu::new("A")
                .action('x', "One", stay)
                .action('x', "Two", stay)
                .run_on(&mut (), it),
            "'x' is taken",
        ),
    ] {
        assert!(
            matches!(&outcome, Err(Error::Setup(fault)) if fault.contains(says)),
            "{says}: {outcome:?}"
        );
    }
}

#[cfg(feature = "form")]
#[test]
fn a_forms_errors_name_the_field() {
    type Nested = std::collections::HashMap<String, std::collections::HashMap<String, u8>>;
    let it = &mut Console::scripted(["old", "old"]);
    let nested = Form::new().field("owner", Form::new().field("age", Input::new("A")));
    for (outcome, says) in [
        (nested.ask_on(it).unwrap().deserialize::<Nested>().map(drop), r#"field "owner.age": "#),
        (
            Form::new().field("age", Input::<u8>::parsed("A")).ask_on(it).map(drop),
            r#"field "age": "#,
        ),
        (
            Form::new().field("pet", Select::new("A", [0; 0])).ask_on(it).map(drop),
            r#"field "pet": "#,
        ),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(says), "{message}");
    }
}
