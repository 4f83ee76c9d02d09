//! Variants and skips under `scripts!`, in a user's crate.

use std::path::Path;

use crate::Project;

const UNFILLED: &str = "matrix size 20x3 30x4 40x5\nsize ${size}\nspawn echo hi\nexit 0\nscreen\n";

#[test]
#[ignore = "needs cargo-nextest"]
fn cargo_test_and_nextest_update_variants_and_show_skips() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = format!(
        "[package]\nname = \"suite\"\nedition = \"2024\"\n[[test]]\nname = \"scripts\"\nharness = false\n\
         [dev-dependencies]\nttyproof = {{ path = {:?}, features = [\"scripts\"] }}\n[profile.dev]\ndebug = false\n",
        root.join("harness")
    );
    let project = Project::with(&[
        ("Cargo.toml", &manifest),
        ("tests/scripts.rs", "ttyproof::scripts!(\"t\");\n"),
        (
            "t/needs.proof",
            "matrix tool sh no-such-program\ninclude needs.steps\nspawn true\nexit 0",
        ),
        ("t/needs.steps", "let PATH\nenv PATH=${PATH}\nrequire ${tool}"),
        ("t/some.proof", "matrix n 1 2\nrequire n=2\nspawn true\nexit 0"),
        ("t/late.proof", "spawn true\nexit 0\nrequire no-such-program"),
    ]);
    project.write("Cargo.lock", std::fs::read(root.join("Cargo.lock")).unwrap());
    let cargo = |command: &str| {
        project.sh(&format!(
            "unset CI $(env | grep -E -o '^(NEXTEST|CARGO_BIN_EXE)[A-Za-z0-9_]*=' | tr -d =)
            export CARGO_TERM_COLOR=never CARGO_NET_OFFLINE=true CARGO_TARGET_DIR='{}/variants'; {command}",
            env!("CARGO_TARGET_TMPDIR")
        ))
    };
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
