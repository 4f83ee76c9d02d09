use rusqlite::Connection;
use ttyproof::{Result, Sandbox, Session, assert_screen, bin};

use crate::finish;

fn studybuddy(sandbox: &Sandbox, command: &str) -> Result<Session> {
    bin!("studybuddy")
        .args(command.split(' '))
        .env("STUDYBUDDY_DB", "notes.db")
        .in_sandbox(sandbox)
        .size(70, 10)
        .spawn()
}

/// Runs a command that asks nothing, and returns what it shows.
fn output(sandbox: &Sandbox, command: &str, code: i32) -> Result<String> {
    let mut app = studybuddy(sandbox, command)?;
    finish(&mut app, code)?;
    Ok(app.screen()?.text())
}

fn notebook() -> Result<Sandbox> {
    let sandbox = Sandbox::new()?;
    output(&sandbox, "init", 0).map(|_| sandbox)
}

#[test]
fn notes_are_listed_by_word() -> Result<()> {
    let sandbox = notebook()?;
    let mut app = studybuddy(&sandbox, "note new")?;
    app.type_text("Zeitgeist\nspirit of the age\n\nGerman\n")?;
    finish(&mut app, 0)?;

    let mut app = studybuddy(&sandbox, "note new")?;
    app.type_text("angst\ndread\n")?;
    assert_screen!(app);
    app.press("Enter")?;
    finish(&mut app, 0)?;

    assert_eq!(
        output(&sandbox, "note list", 0)?,
        "angst      dread [German]\nZeitgeist  spirit of the age [German]"
    );
    Ok(())
}

#[test]
fn quotes_and_other_scripts_are_stored_as_typed() -> Result<()> {
    let sandbox = notebook()?;
    let mut app = studybuddy(&sandbox, "note new")?;
    app.type_text("木漏れ日\n\"light\"'); DROP TABLE notes; --\n\nÜbung\n")?;
    finish(&mut app, 0)?;
    assert_eq!(
        output(&sandbox, "note list", 0)?,
        "木漏れ日  \"light\"'); DROP TABLE notes; -- [Übung]"
    );
    Ok(())
}

#[test]
fn an_empty_answer_is_refused_and_ctrl_c_stores_nothing() -> Result<()> {
    let sandbox = notebook()?;
    let mut app = studybuddy(&sandbox, "note new")?;
    app.type_text("word\n\n")?;
    app.see_styled("An answer is required.", "red")?;
    app.press("Ctrl+C")?;
    finish(&mut app, 130)?;
    assert!(output(&sandbox, "note list", 0)?.starts_with("No notes yet."));
    Ok(())
}

#[test]
fn mistakes_get_advice() -> Result<()> {
    let sandbox = Sandbox::new()?;
    assert!(output(&sandbox, "note new", 1)?.contains("run `studybuddy init` first"));
    assert_eq!(output(&sandbox, "note lsit", 2)?, "Unknown command `lsit`. Did you mean `list`?");
    Ok(())
}

#[test]
fn a_locked_or_damaged_notebook_is_named_and_left_alone() -> Result<()> {
    let sandbox = notebook()?;
    let path = sandbox.path().join("notes.db");
    let other_program = Connection::open(&path).unwrap();
    other_program.execute_batch("BEGIN EXCLUSIVE").unwrap();
    assert_eq!(output(&sandbox, "note new", 1)?, "error: notes.db is locked by another program");
    drop(other_program);

    std::fs::write(&path, "not a database")?;
    assert!(output(&sandbox, "init", 1)?.starts_with("error: notes.db is damaged"));
    assert_eq!(std::fs::read_to_string(&path)?, "not a database");
    Ok(())
}

#[test]
fn a_notebook_of_format_1_opens() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let format_1 = "CREATE TABLE notes (id INTEGER PRIMARY KEY, word TEXT NOT NULL, definition TEXT NOT NULL, category TEXT NOT NULL);
        INSERT INTO notes VALUES (1, 'old', 'not new', 'English');
        PRAGMA user_version = 1";
    Connection::open(sandbox.path().join("notes.db")).unwrap().execute_batch(format_1).unwrap();
    assert_eq!(output(&sandbox, "note list", 0)?, "old  not new [English]");
    Ok(())
}
