//! Which tests leave a report. The samples pass, unless they are run again with `WRONG` set.

use std::{env, fs, process};

use ttyproof::{Result, Sandbox};

mod samples {
    use ttyproof::{Command, Result, Session};

    fn app() -> Session {
        Command::new("true").spawn().unwrap()
    }

    fn code() -> i32 {
        std::env::var_os("WRONG").is_some().into()
    }

    #[test]
    fn returns() -> Result<()> {
        app().exit(code())
    }

    #[tokio::test]
    async fn returns_boxed() -> Result<(), Box<dyn std::error::Error>> {
        let mut app = Command::new("true").spawn_async()?;
        Ok(app.exit(code()).await?)
    }

    #[test]
    fn unwraps() {
        app().exit(code()).unwrap();
    }

    #[test]
    fn unwraps_later() {
        let outcome = app().exit(code());
        outcome.unwrap();
    }

    #[test]
    fn asserts() {
        let _app = app();
        assert_eq!(code(), 0);
    }

    #[test]
    fn expects_an_error() {
        assert!(app().exit(5).is_err());
    }

    #[tokio::test]
    async fn reads_an_error_later() {
        let error = Command::new("true").spawn_async().unwrap().exit(5).await.unwrap_err();
        assert!(format!("{error} {error:?}").contains("exit code 5"));
    }

    #[test]
    #[should_panic(expected = "exit code 5")]
    fn is_meant_to_panic() {
        app().exit(5).unwrap();
    }
}

#[test]
fn only_a_failing_test_leaves_a_report() -> Result<()> {
    let folder = Sandbox::new()?;
    let mut tests = process::Command::new(env::current_exe()?);
    tests.arg("test_reports::samples").env("WRONG", "1").env("TTYPROOF_REPORT", folder.path());
    let said = String::from_utf8(tests.output()?.stdout).unwrap();
    assert!(said.contains("3 passed; 5 failed"), "{said}");
    let reports = fs::read_dir(folder.path())?.flatten().map(|entry| entry.path());
    let mut left: Vec<_> = reports.map(|path| path.extension().unwrap().to_owned()).collect();
    left.sort();
    assert_eq!(left, ["asserts", "returns", "returns_boxed", "unwraps", "unwraps_later"]);
    let page = fs::read_to_string(folder.path().join("test_reports.samples.returns/index.html"))?;
    assert!(page.contains("expected exit code 1"));
    Ok(())
}
