//! Annotations and the step summary.

use crate::Project;
use crate::variants::MIXED;

const LIMIT: usize = 1 << 20;

#[test]
fn a_failure_is_an_annotation() {
    let project = Project::with(&[("t/a,b.proof", "spawn echo '100% ##[error]'\nexit 1")]);
    let text = project
        .sh("export GITHUB_WORKSPACE=$PWD GITHUB_ACTIONS=true; cd t; ttyproof run .")
        .says(1, &["::stop-commands::"]);
    let annotation =
        text.lines().find(|line| line.starts_with("::error file=t/a%2Cb.proof,line=2,")).unwrap();
    assert!(annotation.contains("%0A  |100%25"), "{annotation}");
}

#[test]
fn an_annotation_points_into_the_included_file_and_names_the_variant() {
    let project = Project::with(&[
        ("t/a.proof", "matrix x 1\nmatrix y 2\ninclude ../fails.steps"),
        ("t/b.proof", "include ../wrong.steps"),
        ("fails.steps", "spawn false\nexit 0"),
        ("wrong.steps", "\n\n\npres x"),
    ]);
    project.sh("export GITHUB_WORKSPACE=$PWD GITHUB_ACTIONS=true; cd t; ttyproof run .").says(
        2,
        &[
            "\n::error file=fails.steps,line=2,title=ttyproof a.proof[x=1%2Cy=2]::",
            "\n::error file=wrong.steps,line=4,",
        ],
    );
}

#[test]
fn the_summary_is_appended_with_text_as_text_and_no_secret() {
    let hostile = "spawn sh -c 'echo \"$TOKEN\"; echo \\`\\`\\`\\`; read x'\ntype-secret TOKEN\npress Enter\nexit 1";
    let project = Project::with(&[("a.proof", MIXED), ("<b>.proof", hostile), ("s.md", "before")]);
    project.sh("TOKEN=Zq8kW3xv GITHUB_STEP_SUMMARY=s.md ttyproof run .").says(1, &[]);
    let summary = project.sh("cat s.md").says(
        0,
        &[
            "before\n\n### ttyproof: 1 passed, 2 failed, 1 skipped\n",
            "<code>&lt;b&gt;.proof</code></summary>\n\n`````diff\n<b>.proof:4: ",
            "|▒▒▒▒▒▒▒▒\n  |````\n",
            "\n`````\n\n</details>",
            "<code>a.proof[n=10]</code>, which <code>requires &#39;no-such&lt;program&#39;</code>",
        ],
    );
    assert!(!summary.contains("Zq8"), "{summary}");
}

#[test]
fn the_summary_keeps_the_file_within_its_limit() {
    let project = Project::with(&[("a.proof", "matrix n 1 2 3 4 5 6 7 8 9\nspawn false\nexit 0")]);
    project.write("s.md", "x".repeat(LIMIT - 600));
    project.sh("GITHUB_STEP_SUMMARY=s.md ttyproof run .").says(1, &[]);
    let summary = project.read("s.md");
    let (added, shown) = (summary.trim_start_matches('x'), summary.matches("</details>").count());
    assert!(summary.len() <= LIMIT && shown > 0, "{added}");
    assert!(added.contains(&format!("No room for {} more", 9 - shown)), "{added}");
}

#[test]
fn a_summary_that_cannot_be_written_is_a_warning() {
    let project = Project::with(&[("a.proof", "spawn true\nexit 0")]);
    project.write("full.md", "x".repeat(LIMIT));
    for file in ["no/folder.md", "full.md"] {
        let text = project
            .sh(&format!("GITHUB_STEP_SUMMARY={file} ttyproof run ."))
            .says(0, &[&format!("warning: cannot write the step summary {file}: ")]);
        assert!(text.ends_with("\n1 passed, 0 failed\n"), "{text}");
    }
    assert_eq!(project.read("full.md").len(), LIMIT);
}
