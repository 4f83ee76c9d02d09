//! Scopes as values.

use ttyproof::{Command, Mouse, Position, Result, Scope, Scroll, assert_screen};

use crate::{BRIEFLY, assert_says, sh};

/// Two panes, and below them the input, spelled out.
fn panes() -> Command {
    sh(r"stty raw -echo
        printf '\033[?1002;1006h+-A---+-B---+\r\n|x    |\033[7mx\033[m    |\r\n|one  |two  |\r\n+-----+-----+\r\n'
        exec cat -v")
}

#[test]
fn a_kept_scope_serves_assertions_goldens_and_the_mouse() -> Result<()> {
    let (mut app, [a, b]) = (panes().spawn()?, ["A", "B"].map(|it| Scope::new().pane(it)));
    assert_eq!(app.scope(&b).see_styled("x", "inverse")?.start(), Position { row: 1, col: 7 });
    app.scope(&a).see_no_styled("x", "inverse")?;
    assert_eq!(app.scope(&b).rows(-1..).capture(ttyproof::Regex::new(r"\w+")?)?, "two");
    assert_eq!(
        app.pane("A").see_that("it has two rows", |it| it.rows().len() == 2)?.text(),
        "x\none"
    );
    assert_screen!(app.scope(&b), @"
    |x
    |two
    ");
    assert_says(
        app.within(BRIEFLY).scope(&a).see("two").unwrap_err(),
        &["scopes.rs", "outside the scope"],
    );

    app.scope(&b).click("x")?;
    app.new_text().see("<0;8;2M")?;
    app.scope(&a).mouse(Mouse::drag("x", Position { row: 1, col: 1 }).ending_in(&b))?;
    app.new_text().see("<0;2;2M^[[<32;9;3M")?;
    app.scope(&b).scroll(Scroll::Down, 1)?;
    app.new_text().see("<65;10;2M")?;
    assert!(app.scope(&a).new_text().screen().is_err());
    Ok(())
}

#[tokio::test]
async fn a_scope_can_be_awaited_in_a_task() -> Result<()> {
    let task = tokio::spawn(async {
        let mut app = panes().spawn_async()?;
        app.pane("A").loose().see("x one").await?;
        app.rows(4..).press_until("k", "kkk").await?;
        ttyproof::tokio::assert_screen!(app.pane("B").rows(1..), @"|two").await;
        app.cols(..6).see_no("two").await
    });
    task.await.unwrap()
}

#[test]
#[ignore = "needs dialog"]
fn dialog_has_frames_in_either_kind_of_line() -> Result<()> {
    for lines in ["--no-shadow", "--ascii-lines"] {
        let words = "--title Fruit --menu Pick 11 30 2 a apple b banana c cherry";
        let mut app = Command::new("dialog")
            .args([lines, "--backtitle", "Shop"])
            .args(words.split(' '))
            .spawn()?;
        app.pane("Fruit").see("banana")?;
        app.pane("Fruit").see_no("Shop")?;
        app.pane("Fruit").press_until("Down", "cherry")?;
    }
    Ok(())
}
