# Right result: `cargo llvm-cov` reports the lines that ran, in continuous mode or with `finally`, also confined and in virtual time.
. "$CASES/common.inc"
PATH=${COVERAGE_TOOLS:?set it to what .ci/coverage-tools prints}:$PATH
export LLVM_COV=$COVERAGE_TOOLS/llvm-cov LLVM_PROFDATA=$COVERAGE_TOOLS/llvm-profdata
unset CARGO_TARGET_DIR
mkdir src tests
printf '[package]\nname = "app"\nedition = "2024"\n[workspace]\n' > Cargo.toml
cat > src/main.rs <<'END'
fn main() {
    println!("ready");
    std::io::stdin().lines().next();
}
END
cat > tests/it.rs <<'END'
#[test]
fn script() {
    let mut run = std::process::Command::new("ttyproof");
    run.args(["run", "t.proof"]).env("APP", env!("CARGO_BIN_EXE_app"));
    assert!(run.status().unwrap().success());
}
END
cover() {
    cargo llvm-cov --offline --test it --lcov --output-path lines
}

script 'let APP' '${APP}'
loses 'continuous mode' cover
grep -x DA:2,0 lines
script 'let APP' 'finally press Enter' '${APP}'
saves cover
grep -x DA:2,1 lines

export RUSTFLAGS=-Cllvm-args=-runtime-counter-relocation LLVM_PROFILE_FILE_NAME=%p-%m%c.profraw
script 'let APP' sandbox confine virtual-time '${APP}'
saves cover
grep -x DA:2,1 lines
