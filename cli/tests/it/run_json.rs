//! `ttyproof run --json`.

use serde_json::{Value, json};

use crate::Project;

/// Both streams hold nothing but the results.
#[track_caller]
fn results(project: &Project, command: &str, code: i32) -> Vec<Value> {
    let text = project.sh(command).says(code, &[]);
    let parse = |line| serde_json::from_str::<Value>(line).unwrap_or_else(|_| panic!("{text}"));
    let mut results: Vec<_> = text.lines().map(parse).collect();
    results.sort_by_key(|it| it["name"].to_string());
    results
}

#[test]
fn each_result_is_a_line() {
    let project = Project::with(&[
        ("a.proof", "matrix code 0 1\nspawn true\ninclude end.steps\n"),
        ("end.steps", "\nexit ${code}\n"),
        ("b.proof", "require absent\nspawn true\n"),
        ("c.proof", "spawn true\nexti 0\n"),
    ]);
    let command = "GITHUB_ACTIONS=true ttyproof run --json --junit j.xml --report out .";
    let [passed, failed, skipped, unreadable] = &results(&project, command, 2)[..] else {
        panic!("other results");
    };
    let expected = json!({
        "name": "a.proof[code=0]", "file": "a.proof", "status": "passed",
        "seconds": passed["seconds"].as_f64(), "runs": 1, "skip": null, "failure": null,
        "diff": null, "warnings": [], "notes": passed["notes"].as_array(), "updated": 0,
        "changes": [], "pending": 0,
    });
    assert_eq!(*passed, expected);
    let place = |it: &Value| json!([it["status"], it["failure"]["file"], it["failure"]["line"]]);
    assert_eq!(place(failed), json!(["failed", "end.steps", 2]));
    assert_eq!(failed["diff"], Value::Null);
    assert_eq!(place(unreadable), json!(["failed", "c.proof", 2]));
    assert_eq!([&skipped["status"], &skipped["skip"]], ["skipped", "requires absent"]);
    assert!(project.read("j.xml").contains("b.proof") && project.path("out/index.html").exists());
}

#[test]
fn a_golden_that_fails_or_is_updated_has_its_diff() {
    let project = Project::with(&[
        (
            "file.proof",
            "sandbox\nspawn true\nfile f\n  |new\n  |\n  |end\ncheck file f\n  |old\n  |\n  |ens\n",
        ),
        ("output.proof", "run echo new\ncheck output\n  |old\n"),
        ("screen.proof", "spawn echo new\nscreen\n  |old\n"),
    ]);
    let failed = results(&project, "ttyproof run --json --quick .", 1);
    assert_eq!(failed.len(), 3);
    for result in &failed {
        let diff = result["diff"].as_str().unwrap();
        assert!(diff.starts_with('-') && diff.contains("|old\n+"), "{diff}");
        assert!(result["failure"]["message"].as_str().unwrap().contains(diff));
        assert_eq!(result["pending"], 1);
    }
    assert!(failed[0]["diff"].as_str().unwrap().contains("|end"));
    assert_eq!(failed[2]["diff"], "-   0 |old\n+   0 |new\n       ^^^");

    for result in results(&project, "ttyproof run --json --update .", 0) {
        assert_eq!(result["updated"], 1);
        assert!(result["changes"][0].as_str().unwrap().contains("|new"));
    }
}

#[test]
fn a_warning_has_its_place() {
    let script = "spawn sh -c 'echo hi; read x; read y'\nsee \"hi\"\nmask /(?s).+/\nscreen\n  |▒\n";
    let project = Project::with(&[("a.proof", script)]);
    let result = &results(&project, "ttyproof run --json --update .", 0)[0];
    let warning = &result["warnings"][0];
    assert_eq!(json!([warning["file"], warning["line"]]), json!(["a.proof", 4]), "{result}");
    assert!(warning["message"].as_str().unwrap().contains("mask"));
}

#[test]
fn a_secret_is_hidden() {
    let project = Project::with(&[("a.proof", "spawn cat\ntype-secret PIN\nscreen\n  |old\n")]);
    let result = &results(&project, "PIN=hunter22 ttyproof run --json --quick .", 1)[0];
    assert!(result["diff"].as_str().unwrap().contains('▒'));
    assert!(!result.to_string().contains("hunter"));
}

#[test]
fn watching_and_a_terminal_add_nothing_to_standard_output() -> ttyproof_expect::Result<()> {
    let project = Project::with(&[("a.proof", "spawn true\nexit 0\n")]);
    let mut on_terminal = project.on_terminal().args(["run", "--json", "."]).spawn()?;
    on_terminal.exit(0)?;
    assert!(!on_terminal.screen()?.text().contains("1 passed"));

    let out = project.path("out");
    let mut watch =
        project.on_terminal().args(["run", "--json", "--watch", "."]).stdout(&out).spawn()?;
    watch.see("watching 1 test")?;
    watch.press("Ctrl+C")?;
    watch.exit(130)?;
    assert_eq!(results(&project, "cat out", 0)[0]["status"], "passed");
    Ok(())
}
