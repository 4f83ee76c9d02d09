//! Variants, and updates that several tests have a say in.

use ttyproof_script::ScriptFile;

use crate::project::{Project, says, script};

#[test]
fn each_combination_is_a_test() {
    let project = script("matrix a 1 'x y'\nif a=1 matrix b 3 4\nspawn true\nif a=2 exit 1");
    let file = ScriptFile::load(&project.path("a.proof")).unwrap();
    let names: Vec<_> = file.variants().iter().map(ToString::to_string).collect();
    assert_eq!(names, ["[a=1,b=3]", "[a=1,b=4]", "[a=x y]"]);
    says(&file.lints()[0].to_string(), &["line 4", "`a` is never `2`"]);
}

#[test]
fn a_thousand_variants_are_the_limit() {
    let tens: String =
        ["a", "b", "c"].map(|name| format!("matrix {name} 0 1 2 3 4 5 6 7 8 9\n")).concat();
    let project = script(&format!("{tens}spawn true"));
    assert_eq!(ScriptFile::load(&project.path("a.proof")).unwrap().variants().len(), 1000);
    says(
        &script(&format!("{tens}matrix d 0 1\nspawn true")).mistake(),
        &["a.proof:4:1", "1000 variants"],
    );
}

#[test]
fn update_fills_blocks_behind_conditions_and_in_includes() {
    let project = Project::with(&[
        (
            "a.proof",
            "matrix n 1 2\nsandbox\nstdout f\nspawn echo ${n}\nexit 0\nif n=1 check file f\ninclude b.steps\nif n=3 screen\n",
        ),
        (
            "b.steps",
            "if n=2 check file f\r\n  |old\r\nspawn seq 3\r\nexit 0\r\nscreen rows=1..2\r\n",
        ),
    ]);
    assert_eq!(project.update(), ["", ""]);
    assert!(
        project
            .read("a.proof")
            .ends_with("if n=1 check file f\n  |1\ninclude b.steps\nif n=3 screen\n")
    );
    assert_eq!(
        project.read("b.steps"),
        "if n=2 check file f\r\n  |2\r\nspawn seq 3\r\nexit 0\r\nscreen rows=1..2\r\n  size 80x1\r\n  |2\r\n  cursor hidden\r\n"
    );
    assert_eq!(project.run(), ["", ""]);
}

#[test]
fn variants_that_differ_only_in_size_share_a_golden() {
    let project = script("matrix w 20 30\nsize ${w}x3\nspawn echo hi\nexit 0\nscreen\n");
    assert_eq!(project.update(), ["", ""]);
    assert!(project.read("a.proof").ends_with("screen\n  |hi\n  cursor row=1 col=0\n"));
    assert_eq!(project.run(), ["", ""]);
}

#[test]
fn where_variants_disagree_nothing_is_written() {
    // The block holds for the first variant, and another one would be right for all.
    let text = "matrix lang en 'd e'\nmatrix w 20 30\nspawn true\nscreen\nspawn echo ${lang}\nexit 0\nscreen\n  |en\n";
    let project = script(text);
    for message in project.update() {
        says(&message, &["a.proof:7", "disagree", "\n  if lang=en screen\n  if lang='d e' screen"]);
    }
    assert_eq!(project.read("a.proof"), text);
}

#[test]
fn a_failed_variant_holds_the_others_back() {
    let text = "matrix code 0 1\nspawn true\nexit ${code}\nscreen\n";
    let project = script(text);
    says(&project.update()[0], &["not stored", "a.proof[code=1] has failed"]);
    assert_eq!(project.read("a.proof"), text);
}

#[test]
fn scripts_share_an_included_golden_or_leave_it() {
    let with = |word| {
        let b = format!("spawn echo {word}\ninclude c.steps");
        Project::with(&[
            ("a.proof", "spawn echo a\ninclude c.steps"),
            ("b.proof", &b),
            ("c.steps", "exit 0\nscreen\n  |\n"),
        ])
    };
    let project = with("a");
    assert_eq!(
        (project.update(), project.read("c.steps")),
        (vec![String::new(); 2], "exit 0\nscreen\n  |a\n".into())
    );
    let project = with("b");
    project.update().iter().for_each(|message| says(message, &["c.steps:2", "scripts disagree"]));
    assert_eq!(project.read("c.steps"), "exit 0\nscreen\n  |\n");
}

#[test]
fn a_block_that_is_reached_twice_has_to_hold_twice() {
    let twice = "spawn echo a\ninclude c.steps\nspawn echo b\ninclude c.steps";
    let project = Project::with(&[("a.proof", twice), ("c.steps", "exit 0\nscreen\n")]);
    says(&project.update()[0], &["c.steps:2", "more than once"]);
    assert_eq!(project.read("c.steps"), "exit 0\nscreen\n");
}

#[test]
fn a_script_that_another_includes_is_updated_with_it() {
    let project =
        Project::with(&[("a.proof", "include b.proof\n"), ("b.proof", "spawn echo\nscreen\n")]);
    let tests = ttyproof_script::Test::all(ttyproof_script::discover(&[project.path("")]));
    assert_eq!(tests[0].group, tests[1].group);
}
