//! What the end of a Rust test makes of a crash, and of warnings.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ttyproof::{Eof, Pattern, Pty, Result, Session, assert_screen};

use crate::{assert_says, sh};

const ABORTS: &str = "echo Menu; read line; printf '\\033[2J'; kill -ABRT $$";
const PANICS: &str = r#"echo Menu; read line; echo Saved; echo "thread 'main' panicked at a.rs:4:5:"
    echo '   4 | save("Saved"); boom()'; echo bye; exit 101"#;

fn after_enter(script: &str) -> Result<Session> {
    let mut app = sh(script).strict(false).spawn()?;
    app.press("Enter")?;
    Ok(app)
}

fn panic_of(work: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(work)).unwrap_err().downcast().unwrap()
}

#[test]
fn dropping_a_session_fails_the_test_after_a_crash() -> Result<()> {
    for script in [ABORTS, "read line; sleep 0.3; kill -ABRT $$"] {
        let app = after_enter(script)?;
        let message = panic_of(|| drop(app));
        assert!(message.contains("crashed: signal ABRT"), "{message}");
        assert!(message.contains(r#"`exit_signal("ABRT")`"#), "{message}");
    }
    Ok(())
}

#[tokio::test]
async fn so_does_dropping_a_tokio_session() -> Result<()> {
    let mut app = sh(ABORTS).spawn_async()?;
    app.press("Enter").await?;
    assert!(panic_of(|| drop(app)).contains("crashed: signal ABRT"));
    Ok(())
}

#[test]
fn a_closure_that_panics_has_crashed() -> Result<()> {
    let mut app = Pty::new().run(|_| panic!("boom"))?;
    assert_says(app.finish().unwrap_err(), &["crashed: a panic: boom"]);
    assert!(catch_unwind(AssertUnwindSafe(|| drop(app))).is_err());
    Ok(())
}

#[test]
fn only_an_assertion_on_the_report_or_the_exit_expects_a_crash() -> Result<()> {
    type Steps = fn(&mut Session) -> Result<()>;
    let cases: [(Steps, &str); 12] = [
        (|_| Ok(()), "fails"),
        (|app| app.see_no("Welcome"), "fails"),
        (|app| app.see("Menu").map(drop), "fails"),
        (|app| app.see("Saved").map(drop), "fails"),
        (|app| app.expect("Saved").map(drop), "fails"),
        (|app| app.see("panicked").map(drop), "passes"),
        (|app| app.see("Saved\nthread 'main'").map(drop), "passes"),
        (|app| app.see("bye").map(drop), "passes"),
        (|app| app.expect("boom").map(drop), "passes"),
        (|app| app.exit(101), "passes"),
        (|app| app.screen().map(drop), "warns"),
        (|app| app.expect(Eof).map(drop), "warns"),
    ];
    for (index, (steps, expected)) in cases.into_iter().enumerate() {
        let mut app = after_enter(PANICS)?;
        steps(&mut app)?;
        let result = match app.finish() {
            Err(error) => {
                assert_says(error, &["crashed: a panic at a.rs:4", "`exit(101)`"]);
                "fails"
            }
            Ok(()) if app.warnings().is_empty() => "passes",
            Ok(()) => "warns",
        };
        assert_eq!(result, expected, "case {index}");
    }
    Ok(())
}

#[test]
fn an_exit_code_a_sent_signal_and_a_hang_are_no_crash() -> Result<()> {
    for script in ["read line; exit 2", "read line; sleep 1000", "read line; while :; do :; done"] {
        after_enter(script)?.finish()?;
    }
    let mut app = sh("read line").spawn()?;
    app.signal("ABRT")?;
    app.finish()
}

#[test]
fn a_failed_step_is_not_followed_by_a_panic() -> Result<()> {
    let mut app = after_enter(ABORTS)?;
    assert_says(app.see("Welcome").unwrap_err(), &["ABRT"]);
    app.see_no("Welcome")
}

#[test]
fn a_changed_snapshot_of_a_crash_waits_for_the_exit() -> Result<()> {
    let mut app = after_enter(PANICS)?;
    app.quick(true).see("panicked")?;
    assert_screen!(app, @"|Welcome");
    assert_says(app.finish().unwrap_err(), &["crashed", "is not stored"]);
    Ok(())
}

#[test]
fn a_see_no_that_cannot_fail_gets_a_warning() -> Result<()> {
    let regex = |source| Pattern::regex(source).unwrap();
    for (pattern, warns) in [
        ("a\tb".into(), true),
        ("\x1b[31m".into(), true),
        ("a\r\nb".into(), true),
        (regex(r"\x1b\[[0-9]+m"), true),
        (regex(r"a[\t\r]+|(\tb)"), true),
        ("a\nb".into(), false),
        (regex(r"a\r?\nb"), false),
        (regex(r"a\sb|\t"), false),
    ] {
        let mut app = sh("true").strict(false).spawn()?;
        app.see_no(&pattern)?;
        assert_eq!(app.warnings().len(), usize::from(warns), "{pattern}");
        assert_eq!(app.strict(true).see_no(&pattern).is_err(), warns, "{pattern}");
    }
    Ok(())
}
