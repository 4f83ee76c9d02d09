//! Pending goldens, `review`, and failing early.

use ttyproof_expect::Result;

use crate::Project;

/// It is never idle.
const POLLS: &str = "stty -echo -icanon min 0 time 1; echo new; while :; do head -c1; done";

fn outdated(name: &str) -> String {
    format!("spawn echo {name} new\nscreen\n  |{name} old\n")
}

#[test]
fn a_person_decides_one_by_one() -> Result<()> {
    let project = Project::with(&[]);
    ["a", "b", "c", "d"].iter().for_each(|it| project.write(&format!("{it}.proof"), outdated(it)));
    project.sh("ttyproof run .").says(1, &["4 new goldens pending; see `ttyproof review`"]);

    let mut app = project.on_terminal().arg("review").size(60, 50).spawn()?;
    app.see("[1/4] a.proof")?;
    app.see("at a.proof:2, after:\n  spawn echo a new")?;
    app.see("-   0 |a old  +   0 |a new")?;
    app.see_styled("old", "red inverse")?;
    for (key, next) in [("a", "[2/4] b.proof"), ("r", "[3/4] c.proof"), ("Enter", "[4/4] d.proof")]
    {
        app.press(key)?;
        app.see(next)?;
    }
    app.press("q")?;
    app.see("1 accepted, 1 rejected, 2 still pending")?;
    app.exit(0)?;
    app.check_restored()?;
    assert!(project.read("a.proof").contains("|a new") && project.read("b.proof") == outdated("b"));

    let mut narrow = project.on_terminal().arg("review").size(26, 50).spawn()?;
    narrow.see("-   0 |c old\n+   0 |c new")?;
    narrow.press("a")?;
    narrow.see("[2/2]")?;
    narrow.press("Ctrl+C")?;
    narrow.exit(130)?;
    project
        .sh("ttyproof review")
        .says(0, &["[1/1] d.proof", "+   0 |d new", "1 new golden pending"]);
    assert_eq!(project.read("d.proof"), outdated("d"));
    Ok(())
}

#[test]
fn a_pass_drops_what_is_pending_and_an_edit_is_refused() {
    let script = "spawn cat text\nscreen\n  |old\n";
    let project = Project::with(&[("a.proof", script), ("text", "new")]);
    project.sh("ttyproof run a.proof; ls -A").says(0, &["pending", "a.proof\ntext\n"]);
    for edited in [format!("size 9x9\n{script}"), script.replace("old", "mine")] {
        project.write("a.proof", &edited);
        project.sh("ttyproof review --accept").says(1, &["refused", "has changed since the run"]);
        assert_eq!(project.read("a.proof"), edited);
    }
    project.write("a.proof", script);
    project.write("text", "old");
    project.sh("ttyproof run a.proof && ttyproof review --accept").says(0, &["nothing is pending"]);
    project.sh("ttyproof review missing").says(2, &["missing does not exist"]);
}

#[test]
fn only_what_an_update_would_store_is_pending() {
    let project = Project::with(&[
        ("crash.proof", "spawn sh -c 'echo new; kill -SEGV $$'\nscreen\n  |old\n"),
        (
            "restless.proof",
            "timeout 300ms\nspawn sh -c 'while :; do echo $((i+=1)); sleep .02; done'\nscreen\n  |old\n",
        ),
        (
            "secret.proof",
            "env KEY=hunter2222\nspawn cat\ntype-secret KEY\npress Enter\nscreen\n  |old\n",
        ),
        ("now.proof", "spawn sh -c 'echo first; read a'\nscreen now\n"),
    ]);
    project.sh("ttyproof run --quick .").says(1, &["2 new goldens pending"]);
    project.sh(r#"grep -r hunter "$TTYPROOF_PENDING_DIR""#).says(1, &[]);
    project
        .sh("ttyproof review --accept && ttyproof run secret.proof now.proof")
        .says(0, &["2 accepted"]);
}

#[test]
fn quick_rest_gathers_all_goldens_of_a_script() {
    let script = "timeout 600s\nspawn sh app\nscreen\n  |old\ninclude more.steps\nrun echo out\ncheck output\n";
    let steps = "type \"x\"\r\nsee \"x\"\r\nscreen\r\n  |old\r\n  |x\r\n";
    let project = Project::with(&[("a.proof", script), ("more.steps", steps), ("app", POLLS)]);
    let says =
        ["a.proof:3: gave up", "at rest", "failed again: more.steps:3", "3 new goldens pending"];
    project.sh("ttyproof run --quick=rest a.proof").says(1, &says);
    project
        .sh("ttyproof review --accept more.steps && ttyproof review --accept")
        .says(0, &["2 accepted"]);
    assert_eq!(project.read("more.steps"), steps.replace("old", "new"));
    project.sh("ttyproof run a.proof").says(0, &[]);

    for wait in ["see \"absent\"", "expect \"absent\"", "check no-file app", "check bell", "exit 0"]
    {
        project.write(
            &format!("waits/{}.proof", wait.replace('"', "")),
            format!("timeout 600s\ncwd ..\nspawn sh app\n{wait}\n"),
        );
    }
    project.sh("TTYPROOF_QUICK=rest timeout 200 ttyproof run -j5 waits").says(1, &["5 failed"]);
}

#[test]
fn a_plain_run_sends_nothing_after_a_failed_golden() {
    let script =
        "spawn sh -c 'echo new; read a; touch went-on'\nscreen\n  |old\npress Enter\nexit 0\n";
    let project = Project::with(&[("a.proof", script)]);
    project.sh("ttyproof run --quick a.proof").says(1, &["1 new golden pending"]);
    assert!(!project.path("went-on").exists());
}

#[test]
fn variants_have_to_agree() {
    let script = |word| format!("matrix n 1 2\nspawn echo {word}\nscreen\n  |old\n");
    let project =
        Project::with(&[("same.proof", &script("new")), ("other.proof", &script("${n}"))]);
    let says = [
        "same.proof[n=1], same.proof[n=2]",
        "shows a different screen",
        "1 accepted, 0 rejected, 2 refused",
    ];
    project.sh("ttyproof run .; ttyproof review --accept").says(1, &says);
    assert_eq!(project.read("other.proof"), script("${n}"));
}

#[test]
fn a_report_carries_goldens_to_another_checkout() {
    let [ci, home] = [(); 2].map(|()| Project::with(&[("tests/a.proof", &outdated("a"))]));
    let report = home.path("report");
    ci.sh(&format!("ttyproof run tests --report '{}'", report.display())).says(1, &[]);
    home.sh("cd tests && ttyproof review --accept ../report")
        .says(1, &["does not exist", "directory"]);
    home.sh("ttyproof review --accept report && ttyproof run tests").says(0, &["1 accepted"]);
    home.sh("ttyproof review report").says(0, &["nothing is pending"]);
    assert_eq!(ci.read("tests/a.proof"), outdated("a"));

    home.write(&format!("report/pending.ttyproof/{0}-{0}.json", "0".repeat(20)), "{");
    home.sh("ttyproof review report").says(2, &["cannot read"]);
}

#[test]
fn an_update_prints_what_has_changed() {
    let project = Project::with(&[]);
    project.write("a.proof", "spawn sh -c 'echo top; echo kept'\nscreen\n  |kept\n");
    let says = "a.proof:2: changed golden (- old, + new)\n+   0 |top\n      moved down 1 row\n";
    project.sh("ttyproof run --update a.proof").says(0, &[says]);
}

#[test]
fn a_terminal_shows_the_diff_while_the_wait_goes_on() -> Result<()> {
    let app = "echo new; until [ -e go ]; do sleep .2; done; printf '\\033[Hold'; read a";
    let script = "timeout 600s\nspawn sh app\nscreen\n  |old\n";
    let project = Project::with(&[("a.proof", script), ("app", app)]);
    let mut run = project.on_terminal().args(["run", "a.proof"]).spawn()?;
    run.see("WAIT a.proof:3: the screen is at rest")?;
    run.see("+   0 |new")?;
    project.write("go", "");
    run.see("1 passed")?;
    run.exit(0)
}
