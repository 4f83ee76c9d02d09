//! Crashes, warnings and strict mode, under `ttyproof run`.

use crate::Project;

const CRASHES: &str = r#"spawn sh -c 'read x; echo "thread '"'main'"' panicked at a.rs:4:5:"; exit 101'
press Enter
"#;

#[test]
fn a_crash_fails_the_script_whichever_program_it_is_of() {
    let aborts = "spawn sh -c 'read x; kill -ABRT $$'\npress Enter\n";
    for rest in ["", "spawn true\nexit 0\n", "terminal other\nspawn cat\n"] {
        let project = Project::with(&[("a.proof", &format!("{aborts}{rest}"))]);
        project
            .sh("ttyproof run a.proof")
            .says(1, &["a.proof:2: the program crashed: signal ABRT"]);
    }
}

#[test]
fn an_update_stores_a_crash_only_if_the_script_asks_for_the_exit() {
    let clock = if cfg!(target_os = "linux") { "clock\n" } else { "" };
    for (before, block) in
        [("", "screen\n"), ("", "screen now\n  |old\n"), (clock, "screen\n  |old\n")]
    {
        for assertion in ["", "see \"panicked\"\n"] {
            let script = format!("{before}{CRASHES}{assertion}{block}");
            let project = Project::with(&[("a.proof", &script)]);
            project
                .sh("ttyproof run --update a.proof")
                .says(1, &["crashed", "is not stored", "`exit 101`"]);
            assert_eq!(project.read("a.proof"), script);

            project.write("a.proof", format!("{script}exit 101\n"));
            project.sh("ttyproof run --strict --update a.proof").says(0, &["updated 1 screen"]);
            assert!(project.read("a.proof").contains("|thread 'main' panicked"));
        }
    }
}

#[test]
fn a_warning_reaches_every_report_and_fails_a_strict_test() {
    let script = format!("{CRASHES}screen\n  |\n  |thread 'main' panicked at a.rs:4:5:\n");
    let project = Project::with(&[("a.proof", &script), ("b.proof", &format!("strict\n{script}"))]);
    let warning = "warning: a.proof:3: the program crashed";
    let run = "GITHUB_ACTIONS=true GITHUB_STEP_SUMMARY=summary.md ttyproof run --junit junit.xml --report report";
    let text = project
        .sh(&format!("{run} a.proof"))
        .says(0, &["PASS", warning, "::warning file=a.proof,line=3"]);
    assert!(text.ends_with("\n1 passed, 0 failed\n"), "{text}");
    for file in ["junit.xml", "report/index.html", "summary.md"] {
        assert!(project.read(file).contains(warning), "{file}");
    }
    for run in [
        "ttyproof run --strict a.proof",
        "TTYPROOF_STRICT=1 ttyproof run a.proof",
        "ttyproof run b.proof",
    ] {
        project.sh(run).says(1, &["a warning fails this strict test", "0 passed, 1 failed"]);
    }
}

#[test]
fn a_strict_update_stores_no_golden_that_is_all_mask() {
    let script = "mask /.+/\nspawn echo hi\nscreen\n";
    let project = Project::with(&[("a.proof", script)]);
    project.sh("ttyproof run --strict --update a.proof").says(1, &["all mask"]);
    assert_eq!(project.read("a.proof"), script);
    project
        .sh("ttyproof run --update a.proof")
        .says(0, &["warning: a.proof:3: the golden is all mask"]);
}

#[test]
#[cfg(target_os = "linux")]
fn an_update_waits_for_a_first_frame_and_warns_of_a_blank_one() {
    let slow = "timeout 60s\nspawn sh -c 'sleep 8; echo Ready; read x'\nscreen\n";
    let silent = "timeout 1s\nspawn sleep 100\nscreen\n";
    let project = Project::with(&[
        ("a.proof", slow),
        ("b.proof", silent),
        ("c.proof", "spawn cat\nscreen\n"),
    ]);
    project.sh("ttyproof run --strict --update a.proof c.proof").says(0, &["2 passed"]);
    assert!(project.read("a.proof").contains("|Ready"));
    project.sh("ttyproof run --update b.proof").says(0, &["warning", "the new golden is blank"]);
}

#[test]
fn an_update_warns_of_the_present_time_though_its_second_run_agrees() {
    // Both runs get the text from one `date`, as they would from two within a second.
    let script = "spawn sh -c 'echo \"Rain at $NOW\"'\nscreen\n";
    for (format, shown) in [("%T", "`mask /"), ("%R", "virtual-time"), ("%F", "time or date")] {
        let project = Project::with(&[("a.proof", script)]);
        let update = format!("NOW=$(date +{format}) ttyproof run --update");
        project.sh(&format!("{update} --strict a.proof")).says(1, &["a.proof:2", shown]);
        assert_eq!(project.read("a.proof"), script);
        project.sh(&format!("{update} a.proof")).says(0, &["warning: a.proof:2", shown]);
    }
    // Another time is a fixed one. Six hours away, it is not the present one by 12 hours either.
    let project = Project::with(&[("a.proof", script)]);
    let fixed = "NOW=$(TZ=XXX+6 date +%T) TZ=UTC ttyproof run --update --strict a.proof";
    project.sh(fixed).says(0, &["updated 1 screen"]);
}
