//! `ttyproof check`.

use crate::Project;

/// The `FILE:LINE:COLUMN` of each finding.
fn places(text: &str) -> Vec<&str> {
    let starts = text.lines().filter_map(|line| Some(line.split_once(": ")?.0));
    starts.filter(|start| start.matches(':').count() == 2 && !start.contains(' ')).collect()
}

#[test]
fn a_clean_folder_passes_and_nothing_runs() {
    let project = Project::with(&[
        ("a.proof", "matrix n 1 2\nrun touch ran\ninclude b.steps"),
        ("b.steps", "spawn touch ran\nexit 0"),
    ]);
    assert_eq!(
        project.sh("ttyproof check .").says(0, &[]),
        "2 files checked, 0 errors, 0 warnings\n"
    );
    assert!(!project.path("ran").exists());
    project
        .sh("mkdir empty; ttyproof check empty")
        .says(2, &["no .proof or .steps file found in empty"]);
}

#[test]
fn every_file_is_checked_and_an_error_is_shown_once() {
    let project = Project::with(&[
        ("a.steps", "spawn cat\n  pres x"),
        ("alone.steps", "press Entr"),
        ("t/b.proof", "matrix n 1 2\ninclude ../a.steps"),
        ("t/c.proof", "include ../a.steps"),
        ("t/d.proof", "include ../a.steps"),
        ("t/e.proof", "matrix s 9x9 big\nsize ${s}\nspawn true\nexit 0"),
    ]);
    let text = project
        .sh("ttyproof check . gone.proof")
        .says(2, &["included from t/b.proof:2:1", "7 files checked, 4 errors"]);
    assert_eq!(
        places(&text),
        ["t/../a.steps:2:3", "t/e.proof:2:6", "gone.proof:1:1", "alone.steps:1:7"]
    );
    project.sh("ttyproof check a.steps").says(2, &["a.steps:2:3: "]);
}

#[test]
fn warnings_have_places_and_do_not_fail() {
    let script = "matrix n 1 2\nspawn cat\nif n=3 see 'x'\n  if n=2 screen\nif see 'x' check file out\ninclude in.steps";
    let project = Project::with(&[
        ("a.proof", script),
        ("b.proof", "spawn cat\ninclude in.steps"),
        ("in.steps", "mask /.+/\nscreen\n  |▒▒\n"),
    ]);
    let text = project.sh("ttyproof check .").says(
        0,
        &[
            "a.proof:3:1: warning: the condition is the same in every variant",
            "a.proof:4:3: warning: this `screen` has no block yet",
            "a.proof:5:1: warning: this `check file` has no block yet",
            "in.steps:2:1: warning: the golden is all mask",
            "a.proof:4:3: warning: the statement always runs",
            "0 errors, 5 warnings",
        ],
    );
    assert_eq!(places(&text).len(), 5);
}
