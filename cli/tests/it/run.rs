use ttyproof_expect::Result;

use crate::Project;

const PASSES: &str = "spawn echo hi\nsee \"hi\"\n";
const FAILS: &str = "spawn echo hi\nscreen\n  |ho\n";

#[test]
fn folders_are_searched_filtered_and_listed() {
    let project = Project::with(&[
        ("t/a.proof", PASSES),
        ("t/deep/b.PROOF", PASSES),
        ("t/.git/c.proof", FAILS),
        ("t/note.txt", ""),
    ]);
    let text = project
        .sh("ln -s .. t/loop; ttyproof run t t/a.proof")
        .says(0, &["PASS", "t/deep/b.PROOF"]);
    assert!(text.ends_with("\n2 passed, 0 failed\n") && !text.contains('\x1b'));
    assert_eq!(project.sh("ttyproof run . --list -k deep").says(0, &[]), "t/deep/b.PROOF\n");
    project.sh("ttyproof run t -k nothing").says(2, &["no script", "nothing"]);
    project.sh("mkdir empty; ttyproof run empty").says(2, &["no .proof script found in empty"]);
}

#[test]
fn an_unreadable_script_does_not_stop_the_others() {
    let project = Project::with(&[
        ("a.proof", "spawn touch spawned\npres x"),
        ("b.proof", FAILS),
        ("c.proof", PASSES),
    ]);
    project.sh("ttyproof run . gone.proof").says(
        2,
        &["a.proof:2:1:", "b.proof:2:", "gone.proof: cannot be read", "1 passed, 3 failed"],
    );
    assert!(!project.path("spawned").exists());
    project.sh("ttyproof run b.proof").says(1, &["-   0 |ho\n+   0 |hi\n        ^\n"]);
    assert_eq!(project.read("b.proof"), FAILS);
}

#[test]
fn scripts_run_at_the_same_time() {
    let project = Project::with(&[
        ("a.proof", "spawn cat pipe\nsee 'met'"),
        ("b.proof", "spawn sh -c 'echo met > pipe'\nexit 0"),
    ]);
    project.sh("mkfifo pipe; ttyproof run . -j 2").says(0, &["2 passed"]);
}

#[test]
fn an_empty_screen_fails_until_it_is_updated() {
    let project = Project::with(&[("a.proof", "spawn echo hi\nscreen\n")]);
    project.sh("ttyproof run .").says(1, &["a.proof:2:", "--update", "|hi"]);
    project
        .sh("chmod 640 a.proof; ttyproof run . --update --repeat 2 && ls -l a.proof")
        .says(0, &["updated 1 screen", "-rw-r-----"]);
    project.sh("ttyproof run .").says(0, &[]);
}

#[test]
fn repeating_finds_a_flake() {
    let project = Project::with(&[(
        "a.proof",
        "spawn sh -c 'echo >> count; [ $(wc -l < count) != 3 ]'\nexit 0",
    )]);
    project.sh("ttyproof run . --repeat 5").says(1, &["run 3 of 5", "0 passed, 1 failed"]);
    project.sh("ttyproof run . --repeat 100001").says(2, &["100000"]);
}

#[test]
fn shards_are_stable_disjoint_and_complete() {
    let project = Project::with(&[]);
    (0..30).for_each(|number| project.write(&format!("t/{number}.proof"), PASSES));
    let shard = |number| {
        project.sh(&format!("ttyproof run t --list --partition hash:{number}/3")).says(0, &["t/"])
    };
    let shards = [1, 2, 3].map(shard);
    let mut all: Vec<_> = shards.iter().flat_map(|shard| shard.lines()).collect();
    all.sort();
    assert_eq!(all, project.sh("ttyproof run t --list").says(0, &[]).lines().collect::<Vec<_>>());

    project.write("t/00.proof", PASSES);
    let moved = project.sh("mv t u; ttyproof run u --list --partition hash:1/3").says(0, &[]);
    assert_eq!(moved.replace("u/00.proof\n", "").replace("u/", "t/"), shards[0]);
    project.sh("ttyproof run u --partition hash:4/3").says(2, &["hash:I/N"]);
}

#[test]
fn slices_are_dealt_in_turn_after_the_filter() {
    let names = ["a/1x", "a/2", "a/3x", "b/4x", "b/5x"].map(|name| format!("{name}.proof"));
    let project = Project::with(&names.each_ref().map(|name| (name.as_str(), PASSES)));
    let slice = |it| project.sh(&format!("ttyproof run a b -k x --list --partition slice:{it}"));
    assert_eq!(slice("1/3").says(0, &[]), "a/1x.proof\nb/5x.proof\n");
    assert_eq!(slice("3/3").says(0, &[]), "b/4x.proof\n");
    slice("0/3").says(2, &["slice:I/N"]);
}

#[test]
#[ignore = "needs python3"]
fn the_exit_code_is_known_if_the_caller_ignores_sigchld() {
    let project = Project::with(&[("a.proof", "spawn sh -c 'exit 7'\nexit 7\n")]);
    let caller = "import os, signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN); \
                  os.execvp('ttyproof', ['ttyproof', 'run', '.'])";
    project.sh(&format!("python3 -c \"{caller}\"")).says(0, &["1 passed"]);
}

#[test]
fn the_callers_terminal_locale_and_ci_do_not_reach_the_program() {
    let script = "spawn sh -c 'echo \"$TERM/$NO_COLOR$CI$COLUMNS$LC_ALL$TMUX/$KEPT\"'\nsee /^xterm-256color\\/\\/yes$/";
    let project = Project::with(&[("a.proof", script)]);
    project.sh("TERM=dumb NO_COLOR=1 CI=1 COLUMNS=7 TMUX=x KEPT=yes ttyproof run .").says(0, &[]);
}

#[test]
fn the_engine_and_the_fallback_can_be_chosen() {
    let project = Project::with(&[(
        "a.proof",
        "spawn sh -c 'printf \"\\033(0q\"; read x'\npress Enter\nsee '─'",
    )]);
    project.sh("ttyproof run . --fallback").says(0, &["used the fallback"]);
    project.sh("ttyproof run . --engine vt100").says(1, &[r"ignored by the vt100 engine: \e(0"]);
}

#[test]
fn a_terminal_shows_progress_and_ctrl_c_still_reports() -> Result<()> {
    let hangs = "timeout 60m\nspawn sh -c 'trap \"\" HUP INT; echo $$ > id; sleep 3600'\nexit 0";
    let project = Project::with(&[("a.proof", PASSES), ("b.proof", hangs), ("c.proof", PASSES)]);
    project.sh("mkfifo id").says(0, &[]);
    let mut run =
        project.on_terminal().args(["run", ".", "-j1", "--junit", "junit.xml"]).spawn()?;
    run.see_styled("PASS", "green")?;
    run.see("] 1/3")?;
    let id = project.read("id");
    run.press("Ctrl+C")?;
    run.exit(130)?;
    run.see("b.proof:3: interrupted")?;
    run.see("1 of 3 scripts did not start\n1 passed, 1 failed")?;
    assert!(
        project.read("junit.xml").contains("interrupted")
            && !std::fs::exists(format!("/proc/{}", id.trim()))?
    );
    run.check_restored()
}

#[test]
fn the_help_of_every_command_has_an_example_and_exit_codes() {
    let project = Project::with(&[]);
    for parent in ["ttyproof", "ttyproof live"] {
        let help = project.sh(&format!("{parent} -h")).says(0, &["Commands:\n"]);
        let rows = help.lines().skip_while(|it| *it != "Commands:").skip(1);
        let names = rows.map_while(|it| it.split_whitespace().next()).filter(|it| *it != "help");
        for command in names.map(|name| format!("{parent} {name}")) {
            let help = project.sh(&format!("{command} --help")).says(0, &["\nExample", "xit code"]);
            assert!(help.contains(&format!("  {command} ")) || help.contains("| ttyproof drive"));
            assert!(help.lines().all(|it| it.chars().count() <= 110), "{help}");
        }
    }
}

#[test]
fn the_first_example_of_the_help_passes() {
    let project = Project::with(&[]);
    let help = project.sh("ttyproof --help").says(0, &[]);
    let examples: Vec<_> = help.split("\n\n").filter(|it| it.starts_with("  ")).collect();
    let script: String = examples[0].lines().map(|it| format!("{}\n", it.trim())).collect();
    project.write("hello.proof", script);
    project.sh(&format!("set -e\n{}", examples[1])).says(0, &["1 passed, 0 failed"]);
    assert!(project.read("hello.proof").contains("  |Hello, Ann.\n"));
}

#[test]
fn completions_are_printed() {
    Project::with(&[]).sh("ttyproof completions bash").says(0, &["--partition"]);
}

#[test]
fn quick_fails_an_idle_program_at_once_and_a_clock_is_named() {
    let script = "timeout 1440m\nspawn sh -c 'echo at 10:15:07; cat'\nscreen\n  |at 09:00:00\n";
    let project = Project::with(&[("a.proof", script)]);
    for command in ["ttyproof run --quick a.proof", "TTYPROOF_QUICK=1 ttyproof run a.proof"] {
        project
            .sh(command)
            .says(1, &["a.proof:3: gave up", "like a clock", "`virtual-time` above", "\n  mask /"]);
    }
}

#[test]
fn a_golden_that_is_all_mask_is_noted() {
    let project =
        Project::with(&[("a.proof", "mask /.+/\nspawn echo hi\nexit 0\nscreen\n  |▒▒\n")]);
    project.sh("ttyproof run a.proof").says(0, &["warning: a.proof:4: the golden is all mask"]);
}

#[test]
fn the_clock_flag_holds_for_scripts_that_name_none_and_the_report_shows_its_time() {
    let program = "spawn sh -c 'sleep 5; date +%FT%T'\n";
    let project = Project::with(&[
        ("a.proof", &format!("{program}see '1999-12-31T00:00:05'")),
        ("b.proof", &format!("clock\n{program}see '2030-01-01T00:00:05'")),
    ]);
    project.sh("ttyproof run --clock=1999-12-31 . --report out").says(0, &["2 passed"]);
    assert!(project.read("out/index.html").contains("· clock 5.000 s"));
    project.sh("ttyproof run --clock=soon .").says(2, &["is no instant"]);
}

#[test]
fn the_best_tier_is_named_by_a_statement_an_option_or_a_variable() {
    let script = "spawn sh -c 'stty raw; echo hi; read x'\nsee-no \"bye\"";
    let own = format!("waiting threads\n{script}");
    let project = Project::with(&[("a.proof", script), ("own.proof", &own)]);
    for command in [
        "ttyproof run own.proof --fallback",
        "TTYPROOF_WAITING=fallback ttyproof run a.proof --waiting Threads",
        "TTYPROOF_WAITING=threads ttyproof run a.proof",
    ] {
        project.sh(command).says(0, &["(used the weaker threads tier)"]);
    }
    project
        .sh("TTYPROOF_WAITING=thread ttyproof run a.proof")
        .says(1, &["TTYPROOF_WAITING: ", "kernel, threads or fallback"]);
}

#[test]
#[ignore = "needs runsc, and root"]
fn programs_run_under_gvisor() {
    let script = "spawn sh -c 'read x; echo got $x'\nsend-line \"it\"\nsee \"got it\"\nexit 0";
    Project::with(&[("a.proof", script)])
        .sh("runsc --root=$PWD/state --network=none do $(command -v ttyproof) run a.proof")
        .says(0, &["1 passed"]);
}
