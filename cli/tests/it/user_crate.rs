//! A user's crate, outside the checkout.

use std::fs::File;
use std::path::Path;

use crate::Project;

const PROGRAM: &str = r#"fn main() {
    println!("Name?");
    let name = std::io::stdin().lines().next().unwrap().unwrap();
    let delay = std::env::var("DELAY").map_or(0, |millis| millis.parse().unwrap());
    std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(delay));
        println!("Hello, {name}.");
    });
    std::io::stdin().lines().next();
}
"#;

const TEST: &str = r#"use ttyproof::{Key, assert_screen};

#[test]
fn greets() -> ttyproof::Result<()> {
    let mut app = ttyproof::bin!("my-app").size(30, 5).spawn()?;
    app.type_text("Ann")?;
    app.press("Enter")?;
    assert_screen!(app);
    assert_screen!(app, @"");
    app.press(Key::Enter)?;
    app.exit(0)?;
    app.check_restored()
}
"#;

/// A crate that depends on this checkout. All of them build in one folder, which is kept between
/// runs, so only one exists at a time.
pub(crate) struct UserCrate {
    pub(crate) project: Project,
    _lock: File,
}

impl UserCrate {
    const BUILD_FOLDER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/user-crate");

    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let manifest = format!(
            "[package]\nname = \"my-app\"\nedition = \"2024\"\n[[test]]\nname = \"scripts\"\nharness = false\n\
             [dev-dependencies]\nttyproof = {{ path = {:?}, features = [\"mock\", \"scripts\"] }}\n",
            Self::checkout().join("harness")
        );
        Self::without_manifest(&[files, &[("Cargo.toml", &manifest)]].concat())
    }

    pub(crate) fn without_manifest(files: &[(&str, &str)]) -> Self {
        // Cargo goes by the files' times, so they are written after the last crate's build.
        let lock = File::create(format!("{}.lock", Self::BUILD_FOLDER)).unwrap();
        lock.lock().unwrap();
        let project = Project::with(files);
        project.write("Cargo.lock", std::fs::read(Self::checkout().join("Cargo.lock")).unwrap());
        Self { project, _lock: lock }
    }

    fn checkout() -> &'static Path {
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
    }

    /// Runs a command with none of this run's own cargo settings.
    pub(crate) fn cargo(&self, command: &str) -> crate::Ran {
        self.project.sh(&format!(
            "unset CI $(env | grep -E -o '^(INSTA|NEXTEST|CARGO_BIN_EXE)[A-Za-z0-9_]*=' | tr -d =)
            export CARGO_TERM_COLOR=never CARGO_PROFILE_DEV_DEBUG=false CARGO_NET_OFFLINE=true CARGO_TARGET_DIR='{}'; {command}",
            Self::BUILD_FOLDER
        ))
    }
}

/// A crate with a program, a script for it, and these files.
fn with_program(files: &[(&str, &str)]) -> UserCrate {
    let own = [
        ("src/main.rs", PROGRAM),
        ("tests/scripts.rs", "ttyproof::scripts!(\"tests/proof\");\n"),
        ("tests/proof/starts.proof", "spawn my-app\nsee 'Name?'"),
    ];
    UserCrate::with(&[&own[..], files].concat())
}

#[test]
#[ignore = "needs cargo-insta and cargo-nextest"]
fn from_a_failing_snapshot_to_the_shards_of_an_archive() {
    let user = with_program(&[
        ("tests/app.rs", TEST),
        ("tests/proof/deep/ends.proof", "spawn my-app\npress Enter*2\nexit 0"),
    ]);
    let (project, cargo) = (&user.project, |command| user.cargo(command));
    cargo("TTYPROOF_REPORT=traces cargo test --test app")
        .says(101, &["+|Hello, Ann.", "traces/greets/index.html"]);
    cargo("DELAY=700 cargo insta test --accept --test app").says(0, &[]);
    assert!(
        project.read("tests/app.rs").contains("|Hello, Ann.")
            && project.read("traces/greets/index.html").contains("Hello, Ann.")
    );
    cargo("DELAY=700 cargo test").says(0, &["greets ... ok", "deep/ends ... ok"]);
    project.write(
        "tests/timed.rs",
        TEST.replace(".spawn()", ".clock().spawn()")
            .replace("    assert_screen!(app, @\"\");\n", ""),
    );
    cargo("DELAY=700 INSTA_UPDATE=always cargo test --test timed -- --nocapture")
        .says(0, &["timers were pending"]);
    assert!(!project.read("tests/snapshots/timed__greets.snap").contains("Hello"));
    cargo("DELAY=700 cargo test --test timed && rm tests/timed.rs").says(0, &[]);
    cargo("cargo test --test scripts -- --exact starts")
        .says(0, &["1 passed; 0 failed; 0 ignored; 0 measured; 1 filtered out"]);
    cargo("cargo test --test scripts -- sta --no-capture --test-threads 1 deep --nocapture")
        .says(0, &["2 passed"]);
    cargo("cargo test --test scripts -- sta deep --skip ends").says(0, &["1 passed", "1 filtered"]);
    cargo("cargo test --test scripts -- --exact sta deep/ends")
        .says(0, &["1 passed", "1 filtered"]);

    cargo("cargo nextest archive --archive-file all.tar.zst && mv \"$CARGO_TARGET_DIR\" \"$CARGO_TARGET_DIR-away\"").says(0, &[]);
    let shards = cargo(
        "mkdir ../elsewhere; mv * ../elsewhere; cd ../elsewhere; kept=$CARGO_TARGET_DIR; unset CARGO_TARGET_DIR
        for shard in 1 2; do
            cargo nextest run --archive-file all.tar.zst --workspace-remap . --partition hash:$shard/2 --no-tests pass || status=1
        done
        mv * ../work; mv \"$kept-away\" \"$kept\"; exit $status",
    );
    assert_eq!(shards.says(0, &[]).matches(" PASS ").count(), 3);

    let changed = cargo(
        "sed -i s/Hello/Hallo/ src/main.rs; sed -i 's/.spawn/.timeout(std::time::Duration::from_secs(2)).spawn/' tests/app.rs; cargo test --test app",
    );
    changed.says(101, &["-   2 |Hello, Ann.\n+   2 |Hallo, Ann.\n        ^\n"]);
}

#[test]
#[ignore = "needs rustfmt"]
fn exported_tests_are_formatted_compile_and_pass() -> ttyproof_expect::Result<()> {
    let mut script = "# Long \"lines\"\nsandbox\nbackground #ffffff\nmask /x{500}/\n".to_owned();
    for length in 1..110 {
        script += &format!("env A{length}={}\n", "v".repeat(length));
    }
    script += "env TOKEN=hunter2\n";
    script += "spawn sh -c 'stty raw -echo; printf \"\\033[?1002h\\033[1mOK \\\"#\\\" 世\"; exec cat > /dev/null'\nscreen styled\n";
    for length in (20..100).map(|length| "世é".to_owned() + &"x".repeat(length)) {
        script += &format!(
            "send \"{length}\"\nsee /OK|{length}/ bold\nsee-no \"{length}\"\nmask \"{length}\"\n"
        );
    }
    script += "type-secret TOKEN\n";
    script += "send \"\\xff\\e\\\\\"\npress Ctrl+A*2 x\nclick /O./ Ctrl+Alt+right\ndrag 'OK' to row=3 col=4\nscroll up 2 at 'OK'\n\
               resize 30x9\ntimeout 20s\nsignal TERM\nexit signal TERM\n\nspawn true\n";
    let user = with_program(&[("long.proof", &script), ("hi.sh", "read x; echo \"hi $x\"")]);
    let project = &user.project;
    project
        .sh("ttyproof run long.proof --update && ttyproof convert long.proof -o tests/match.rs")
        .says(0, &[]);

    let mut person = project
        .on_terminal()
        .args(["record", "-o", "tests/says-hi.rs", "--", "sh", "hi.sh"])
        .spawn()?;
    person.type_text("\"you\"\n")?;
    person.exit(0)?;
    export_suites(project);
    let checks = "cargo fmt --check && cargo test --test suites --no-run && cargo test --test match --test says-hi";
    let text = user.cargo(checks).says(0, &["replays_match ... ok", "says_hi ... ok"]);
    assert!(!text.contains("warning"), "{text}");

    // What insta writes to standard error could land in the middle of a result's line.
    let text = user.cargo("cargo test --test suites 2> errors").says(
        101,
        &[
            "replays_variants_size_40x5_word_a_b_2 ... ok",
            "fails_one_variant_code_0 ... ok",
            "replays_skipped_tool_b ... ignored, requires tool=a",
            "scripts/fails-missing.proof:1: the script requires no-such-program",
        ],
    );
    let results: Vec<_> =
        text.lines().filter(|it| it.starts_with("test ") && it.contains("::")).collect();
    for result in &results {
        let should_fail = result.starts_with("test fails_") && !result.contains("code_0");
        assert_eq!(result.ends_with("FAILED"), should_fail, "{result}\n{text}");
    }
    for module in project.read("tests/suites/main.rs").lines() {
        let start = module.replace("mod ", "test ").replace(';', "::");
        assert!(results.iter().any(|it| it.starts_with(&start)), "{module}\n{text}");
    }
    Ok(())
}

/// Makes one test program of scripts that have every statement for suites.
fn export_suites(project: &Project) {
    project.write("scripts/skipped.proof", "matrix tool a b\nrequire tool=a\nrun true");
    project.write("scripts/fails-missing.proof", "require no-such-program\nrun true");
    project.write(
        "scripts/on-any-system.proof",
        format!("require os={}\nrun true", std::env::consts::OS),
    );
    let convert = r#"for script in scripts/*.proof; do
            name=$(basename "$script" .proof | tr - _)
            ttyproof convert "$script" -o "tests/suites/$name.rs"
            echo "mod $name;"
        done > modules; LC_ALL=C sort modules > tests/suites/main.rs"#;
    let exported = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/exported");
    project
        .sh(&format!("set -e; cp '{exported}'/suites/* '{exported}'/screens/* '{exported}'/rust-only/* scripts; {convert}"))
        .says(0, &[]);
}

#[test]
#[ignore = "needs a build of its own"]
fn a_script_that_needs_a_missing_feature_names_it() {
    let user = with_program(&[
        ("tests/proof/serves.proof", "serve\nspawn my-app"),
        ("tests/proof/stubs.proof", "stub git\nspawn my-app"),
        ("tests/proof/tls.proof", "serve https://a.invalid\nspawn my-app"),
    ]);
    user.cargo("cargo test --test scripts")
        .says(101, &["feature `mock-tls`", "3 passed; 1 failed"]);
    let text = user
        .cargo("sed -i 's/\"mock\", //' Cargo.toml; cargo test --test scripts")
        .says(101, &["serves.proof:1", "stubs.proof:1", "1 passed; 3 failed"]);
    assert_eq!(text.matches("need ttyproof's feature `mock`").count(), 3, "{text}");
}
