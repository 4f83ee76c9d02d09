//! `finally` and `start_timeout`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;

use ttyproof::{Result, Sandbox};

use crate::{AT_LENGTH, BRIEFLY, assert_says, sh};

const PROGRAM: &str = "read key; touch left-$key";

#[test]
fn final_steps_run_in_order_after_a_panic_and_after_each_other_s_failure() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let mut app = sh(PROGRAM).in_sandbox(&sandbox).spawn()?;
    app.finally(|app| app.press("NoSuchKey")).finally(|_| panic!("second"));
    app.finally(|app| app.send_line("q")).finally(|app| app.exit(0));
    let panic = catch_unwind(AssertUnwindSafe(move || {
        let _app = app;
        panic!("first");
    }));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"first"));
    assert!(sandbox.path().join("left-q").exists());
    Ok(())
}

#[test]
fn a_final_step_that_fails_fails_the_test() -> Result<()> {
    let mut app = sh("exit 3").spawn()?;
    app.finally(|app| app.exit(0));
    let panic = catch_unwind(AssertUnwindSafe(|| drop(app))).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("finally.rs"));
    Ok(())
}

#[tokio::test]
async fn final_steps_can_be_async() -> Result<()> {
    let (mut app, (sender, receiver)) = (sh("read key; exit $key").spawn_async()?, channel());
    app.finally(async move |app| {
        app.send_line("7").await?;
        sender.send(app.exit_any().await?).unwrap();
        Ok(())
    });
    drop(app);
    assert_eq!(receiver.try_recv(), Ok(ttyproof::ExitStatus::Code(7)));
    Ok(())
}

#[test]
fn the_start_timeout_lasts_until_the_first_assertion_is_over() -> Result<()> {
    let mut slow = sh("sleep 0.5; echo ready; cat");
    let mut app = slow.start_timeout(AT_LENGTH).spawn()?;
    app.timeout(BRIEFLY).sleep(std::time::Duration::from_millis(1))?;
    app.see("ready")?;
    assert_says(app.see("never").unwrap_err(), &["after 200ms"]);
    assert_says(app.start_timeout(AT_LENGTH).see("never").unwrap_err(), &["after 200ms"]);
    Ok(())
}
