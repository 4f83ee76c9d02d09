use std::ops::ControlFlow;

use ttyproof::{Result, assert_screen};
use ttyproof_prompts::{Completion, Console, Key, Repl};

use crate::{Asking, ask_on, console};

pub(crate) fn repl() -> Repl<'static, Vec<String>> {
    let words = || {
        (1..=9)
            .map(|number| (format!("item{number}"), format!("No. {number}")))
            .chain([("only".into(), String::new())])
    };
    Repl::<Vec<String>>::new()
        .prefix(|lines| format!("{}> ", lines.len()))
        .completer(move |_, typed| Completion::starting_with(typed.word, words()))
}

fn start(
    cols: u16,
    rows: u16,
    repl: fn() -> Repl<'static, Vec<String>>,
) -> Result<Asking<Vec<String>>> {
    ask_on(cols, rows, move |tty| {
        let keep = |lines: &mut Vec<_>, line: &str, _: &mut Console| {
            lines.push(line.to_owned());
            ControlFlow::Continue(())
        };
        let mut lines = Vec::new();
        repl().run_on(&mut lines, &mut console(tty), keep).map(|()| lines)
    })
}

#[test]
fn the_drop_down_follows_tab_and_the_arrows() -> Result<()> {
    let mut app = start(30, 8, repl)?;
    app.type_text("get it")?;
    assert_screen!(app);
    app.press("Shift+Tab Up")?;
    assert_screen!(app, styled);
    app.press("Esc")?;
    assert_screen!(app, @"|0> get it");
    app.press("Tab Down Enter Space o Tab Enter Ctrl+D")?;
    assert_eq!(app.answer()?, ["get item2 only"]);
    Ok(())
}

#[test]
fn it_works_where_the_drop_down_has_no_room() -> Result<()> {
    for (cols, rows) in [(30, 1), (9, 5), (2, 2)] {
        let mut app = start(cols, rows, repl)?;
        app.press("i Tab*3 Enter*2 Ctrl+D")?;
        assert_eq!(app.answer()?, ["item3"]);
    }
    Ok(())
}

#[test]
fn history_bindings_title_and_ctrl_c() -> Result<()> {
    let shout = |_: &mut _, line: &mut ttyproof_prompts::LineEditor| {
        line.set_text(&line.text().to_uppercase())
    };
    let mut app = ask_on(30, 8, move |tty| {
        let mut repl = repl().with_history(["old"]).title("My\x1b[1m shell").bind(Key::F(2), shout);
        repl.run_on(&mut Vec::new(), &mut console(tty), |_, _, _| ControlFlow::Continue(()))?;
        Ok(repl.history().collect::<Vec<_>>().join(","))
    })?;
    assert_eq!(app.screen()?.title(), "My shell");
    app.press("x Ctrl+C a Enter Enter b Up*3 F2 Enter b Up Down")?;
    assert_screen!(app);
    app.press("Ctrl+L")?;
    assert_screen!(app, @"|0> b");
    app.press("Ctrl+U Ctrl+D")?;
    assert_eq!(app.answer()?, "old,a,OLD");
    assert_eq!(app.screen()?.title(), "");
    Ok(())
}

fn with_history() -> Repl<'static, Vec<String>> {
    repl().with_history(["cafe\u{301} one", "tea", "café two", "milk", "café two"])
}

#[test]
fn ctrl_r_searches_back_and_ctrl_s_forward() -> Result<()> {
    let mut app = start(60, 8, with_history)?;
    app.press("Ctrl+R")?;
    app.type_text("fé")?;
    app.see("(reverse-i-search)`fé': café two")?;
    app.press("Ctrl+R")?;
    app.see(" one")?;
    app.press("Ctrl+R")?;
    app.see("(failed reverse-i-search)")?;
    app.press("Ctrl+S")?;
    app.see("(i-search)`fé': café two")?;
    app.press("Enter Ctrl+D")?;
    assert_eq!(app.answer()?, ["café two"]);
    assert_screen!(app, @r"
        |0> café two
        |1>
    ");
    Ok(())
}

#[test]
fn a_search_ends_in_the_match_or_in_the_draft() -> Result<()> {
    for (keys, line) in [
        ("x Ctrl+R t e Ctrl+G y", "xy"),
        ("x Ctrl+R z Esc y", "xy"),
        ("Ctrl+R l k Esc x", "mixlk"),
        ("Ctrl+R t e z Backspace End s", "teas"),
        ("Ctrl+R l k Up", "café two"),
        ("x Ctrl+R l k Down Down", "x"),
        ("Ctrl+R t e Ctrl+C Ctrl+R Ctrl+R", "tea"),
    ] {
        let mut app = start(60, 8, with_history)?;
        app.press(keys)?;
        app.press("Enter Ctrl+D")?;
        assert_eq!(app.answer()?, [line], "{keys}");
    }
    Ok(())
}

#[test]
fn up_and_down_move_through_lines_before_the_history() -> Result<()> {
    let mut app = start(30, 8, with_history)?;
    app.paste("a\nb")?;
    app.press("Up 1 Down 2 Up Up")?;
    assert_screen!(app, @"|0> café two");
    app.press("Down Enter Ctrl+D")?;
    assert_eq!(app.answer()?, ["a1\nb2"]);
    Ok(())
}
