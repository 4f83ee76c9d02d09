//! Variants and skips under `scripts!`, in a user's crate.

use crate::user_crate::UserCrate;

const UNFILLED: &str = "matrix size 20x3 30x4 40x5\nsize ${size}\nspawn echo hi\nexit 0\nscreen\n";

#[test]
#[ignore = "needs cargo-nextest"]
fn cargo_test_and_nextest_update_variants_and_show_skips() {
    let user = UserCrate::with(&[
        ("tests/scripts.rs", "ttyproof::scripts!(\"t\");\n"),
        (
            "t/needs.proof",
            "matrix tool sh no-such-program\ninclude needs.steps\nspawn true\nexit 0",
        ),
        ("t/needs.steps", "let PATH\nenv PATH=${PATH}\nrequire ${tool}"),
        ("t/some.proof", "matrix n 1 2\nrequire n=2\nspawn true\nexit 0"),
        ("t/late.proof", "spawn true\nexit 0\nrequire no-such-program"),
    ]);
    let (project, cargo) = (&user.project, |command: &str| user.cargo(command));
    for runner in ["cargo test", "cargo nextest run -j3"] {
        project.write("t/sizes.proof", UNFILLED);
        cargo(&format!("TTYPROOF_UPDATE=1 {runner}")).says(0, &["sizes[size=30x4]"]);
        assert!(project.read("t/sizes.proof").contains("\n  |hi\n"));
    }
    cargo("cargo test").says(0, &["5 passed; 0 failed; 3 ignored", "requires no-such-program"]);
    cargo("cargo test -- --exact 'some[n=2]'").says(0, &["1 passed; 0 failed; 0 ignored"]);
    cargo("TTYPROOF_NO_SKIP=1 cargo test").says(101, &["5 passed; 3 failed; 0 ignored"]);
    // nextest cannot know of the late skip.
    cargo("cargo nextest run").says(0, &["6 tests run: 6 passed", " 2 skipped"]);
    cargo("TTYPROOF_NO_SKIP=1 cargo nextest run --no-fail-fast")
        .says(100, &["8 tests run: 5 passed", " 3 failed, 0 skipped"]);
}
