use ttyproof::{Result, Sandbox, Session, assert_screen, bin};

use crate::finish;

/// The shell, connected to a small database, on a clear screen.
fn connected(cols: u16, rows: u16) -> Result<Session> {
    let sandbox = Sandbox::new()?;
    let tables = "CREATE TABLE cities (name TEXT, 名前 TEXT, people INT); INSERT INTO cities VALUES ('Tokyo', '東京', 14);
        CREATE TABLE coasts (km INT)";
    rusqlite::Connection::open(sandbox.path().join("world.db"))
        .unwrap()
        .execute_batch(tables)
        .unwrap();
    let mut app = bin!("sql-shell").in_sandbox(&sandbox).size(cols, rows).spawn()?;
    app.see("sql>")?;
    app.type_text("connect w\t\n")?;
    app.press("Ctrl+L")?;
    assert_eq!(app.screen()?.text(), "world>");
    Ok(app)
}

fn leave(mut app: Session) -> Result<()> {
    app.press("Ctrl+C Ctrl+D")?;
    finish(&mut app, 0)
}

#[test]
fn at_the_bottom_row_the_drop_down_makes_room_and_scrolls() -> Result<()> {
    let mut app = connected(44, 8)?;
    app.press("Enter*8 Tab*8")?;
    assert_screen!(app);
    leave(app)
}

#[test]
fn at_the_right_edge_it_moves_left_and_keeps_wide_characters_aligned() -> Result<()> {
    let mut app = connected(44, 8)?;
    app.type_text("select * from cities order by \t\t")?;
    assert_screen!(app);
    app.press("Enter Enter")?;
    app.see("Tokyo  東京  14")?;
    leave(app)
}

#[test]
fn a_wrapped_line_follows_a_resize() -> Result<()> {
    let mut app = connected(24, 10)?;
    app.type_text("select name, people from c")?;
    assert_screen!(app);
    app.resize(50, 10)?;
    assert_screen!(app);
    leave(app)
}

#[test]
fn history_brings_a_line_back() -> Result<()> {
    let mut app = connected(70, 10)?;
    app.type_text("select people from cities\nformat json\n")?;
    app.press("Up Up Enter")?;
    app.see(r#"{"columns":["people"],"rows":[[14]]}"#)?;
    leave(app)
}

#[test]
fn mistakes_are_explained() -> Result<()> {
    let mut app = connected(80, 14)?;
    app.type_text("selct 1\nshow tabels\nshow rows cities --limit many\nselect nothing\n")?;
    assert_screen!(app);
    leave(app)
}

#[test]
fn ctrl_c_ends_a_query_and_not_the_shell() -> Result<()> {
    let mut app = connected(90, 6)?;
    app.send_line("with n(i) as (select 1 union all select i from n) select max(i) from n")?;
    app.press("Ctrl+C")?;
    app.see("error: interrupted\nworld>")?;
    leave(app)
}

#[test]
fn a_terminal_too_small_for_the_drop_down_still_completes() -> Result<()> {
    let mut app = connected(30, 1)?;
    app.type_text("select * from c\t\t")?;
    assert_screen!(app, @"|world> select * from coasts");
    leave(app)
}

#[test]
fn a_pasted_comment_ends_with_its_line() -> Result<()> {
    let mut app = connected(60, 12)?;
    app.paste("delete from cities -- it's just one\nwhere name = 'Ulm'\n")?;
    app.type_text("\nselect name from cities\n")?;
    app.see("where name = 'Ulm'\nok")?;
    app.see("Tokyo")?;
    leave(app)
}

#[test]
fn names_with_spaces_are_completed_whole() -> Result<()> {
    let mut app = connected(60, 12)?;
    let folder = app.sandbox().unwrap().path().join("my data");
    std::fs::create_dir(&folder)?;
    std::fs::write(folder.join("shop.db"), "")?;
    app.type_text("disconnect\nconnect m\t\t\ncreate table 'open orders' (a)\nselect * from o\t")?;
    app.see(r#"shop> select * from "open orders""#)?;
    leave(app)
}

#[test]
fn a_completed_path_opens_from_home_and_in_quotes() -> Result<()> {
    let home = Sandbox::new()?;
    std::fs::create_dir(home.path().join("my files")).unwrap();
    std::fs::write(home.path().join("my files/it's (1).db"), "").unwrap();
    for (typed, completed) in [
        ("~/my\t\t", r"~/my\ files/it\'s\ (1).db"),
        ("\"~/my f\t\t", r#""~/my files/it's (1).db""#),
        ("~/'my f\ti\t", r"'~/my files/it'\''s (1).db'"),
    ] {
        let mut app = bin!("sql-shell").env("HOME", home.path()).spawn()?;
        app.type_text(&format!("connect {typed}"))?;
        app.see(format!("connect {completed}"))?;
        app.press("Enter")?;
        app.see("it's (1)>")?;
        leave(app)?;
    }
    Ok(())
}
