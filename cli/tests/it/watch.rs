//! `run --watch`.

use ttyproof_expect::{Result, Session};

use crate::Project;

/// The output of the next round.
fn round(watch: &mut Session) -> Result<String> {
    Ok(watch.expect("for changes; press Ctrl+C to stop")?.before().to_owned())
}

#[test]
fn only_what_a_change_affects_runs_again() -> Result<()> {
    let project = Project::with(&[
        ("a.proof", "spawn sh a.sh\nsee \"one\"\n"),
        ("a.sh", "echo one; echo run >> log"),
        ("b.proof", "include steps/b.steps\n"),
        ("steps/b.steps", "spawn echo two\nsee \"two\"\n"),
        ("c.proof", "sandbox files\nspawn cat text\nsee \"three\"\n"),
        ("files/text", "three"),
    ]);
    let mut watch =
        project.on_terminal().args(["run", "--watch", "."]).env("TERM", "dumb").spawn()?;
    assert!(round(&mut watch)?.contains("3 passed"));
    for (file, text, ran, outcome) in [
        ("a.sh", "echo other", "a.proof", "0 passed, 1 failed"),
        ("steps/b.steps", "nonsense", "b.proof", "0 passed, 1 failed"),
        ("steps/b.steps", "spawn echo 2\nsee \"2\"\n", "b.proof", "1 passed, 0 failed"),
        ("files/text", "three, still", "c.proof", "1 passed, 0 failed"),
        ("new/d.proof", "spawn echo four\nsee \"four\"\n", "new/d.proof", "1 passed, 0 failed"),
    ] {
        project.write("unrelated", file);
        project.write(file, text);
        let said = round(&mut watch)?;
        assert!(said.contains(&format!("changed: {file}")), "{said}");
        assert!(said.contains(&format!("s {ran}")) && said.contains(outcome), "{said}");
    }
    watch.press("Ctrl+C")?;
    watch.exit(130)
}

#[test]
fn a_file_that_the_test_writes_does_not_keep_it_running() -> Result<()> {
    let script = "spawn sh -c 'echo run >> log; echo done'\nsee \"done\"\nexit 0\n";
    let project = Project::with(&[("a.proof", script), ("log", "")]);
    let mut watch = project.on_terminal().args(["run", "--watch", "."]).spawn()?;
    round(&mut watch)?;
    assert!(project.read("log").lines().count() <= 2);
    Ok(())
}
