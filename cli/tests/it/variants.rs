//! Variants and skips in `ttyproof run`.

use crate::Project;

/// Its variants pass, are skipped and fail, in an order that sorting by name would change.
pub(crate) const MIXED: &str =
    "matrix n 9 10 1\nif n=10 require 'no-such<program'\nspawn test ${n} = 9\nexit 0\n";
const PASSES: &str = "spawn true\nexit 0\n";

#[test]
fn each_is_counted_and_a_skip_can_be_made_a_failure() {
    let project = Project::with(&[("a.proof", MIXED)]);
    let text = project.sh("ttyproof run .").says(1, &["SKIP", "a.proof[n=10] (requires"]);
    assert!(text.ends_with("failed: a.proof[n=1]\n1 passed, 1 failed, 1 skipped\n"), "{text}");
    project.sh("ttyproof run . -k n=10").says(0, &["0 passed, 0 failed, 1 skipped\n"]);
    let text = project.sh("ttyproof run . --no-skip").says(1, &["a.proof:2: the script requires"]);
    assert!(text.ends_with("[n=10]\nfailed: a.proof[n=1]\n1 passed, 2 failed\n"), "{text}");
}

#[test]
fn a_listed_name_is_a_path() {
    let odd = "matrix v a/b '[x]' 'y z,w=1'\nspawn true\nexit 0";
    let project = Project::with(&[
        ("t/a.proof", MIXED),
        ("t/[b].proof", odd),
        ("t/c.proof", PASSES),
        ("bad.proof", "matrix n 1\npres x"),
    ]);
    let list = |paths: &str| project.sh(&format!("ttyproof run --list {paths}"));
    let all = list("t").says(0, &[]);
    assert_eq!(all.lines().count(), 7);
    for name in all.lines() {
        assert_eq!(list(&format!("'{name}'")).says(0, &[]), format!("{name}\n"));
    }
    assert_eq!(
        list("'t/a.proof[n=1]' t/c.proof './t/a.proof[n=9]'").says(0, &[]),
        "t/a.proof[n=9]\nt/a.proof[n=1]\nt/c.proof\n"
    );
    assert_eq!(list("t 't/a.proof[n=1]'").says(0, &[]), all);
    project.sh("ttyproof run 't/a.proof[n=9]'").says(0, &["1 passed, 0 failed\n"]);
    list("t 't/a.proof[n=2]'").says(2, &["t/a.proof has no variant [n=2]"]);
    list("'t/c.proof[n=2]'").says(2, &["t/c.proof has no variant [n=2]"]);
    project.sh("ttyproof run 'bad.proof[n=1]'").says(2, &["bad.proof:2:1:"]);
}

#[test]
fn shards_part_variants_and_a_matrix_moves_no_other_script() {
    let project = Project::with(&[]);
    (0..9).for_each(|number| project.write(&format!("{number}.proof"), PASSES));
    let shards = |kind| {
        let list = |it| format!("ttyproof run . --list --partition {kind}:{it}/3");
        [1, 2, 3].map(|it| project.sh(&list(it)).says(0, &[]))
    };
    let before = ["hash", "slice"].map(shards);
    project.write("4.proof", format!("matrix n a b c d e f g h i j k\n{PASSES}"));
    for (before, after) in before.iter().zip(["hash", "slice"].map(shards)) {
        let others = |it: &String| {
            it.lines().filter(|it| !it.starts_with('4')).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(before.each_ref().map(others), after.each_ref().map(others));
        assert_eq!(after.concat().matches("4.proof[").count(), 11);
        assert!(after.iter().all(|shard| shard.contains("4.proof[")), "{after:?}");
    }
}

#[test]
fn junit_has_them_in_order_and_a_skip_with_its_reason() {
    let project = Project::with(&[("a.proof", MIXED)]);
    let junit =
        |flags| project.sh(&format!("ttyproof run . --junit j.xml {flags} >log; cat j.xml"));
    let text = junit("").says(
        0,
        &[
            r#"tests="3" failures="1" errors="0" skipped="1""#,
            r#"<skipped message="requires &#39;no-such&lt;program&#39;">"#,
        ],
    );
    let places = ["[n=9]", "[n=10]", "<skipped", "[n=1]"].map(|it| text.find(it).unwrap());
    assert!(places.is_sorted(), "{text}");
    let text = junit("--no-skip").says(0, &[r#"tests="3" failures="2" errors="0" time"#]);
    assert!(!text.contains("<skipped"));
}
