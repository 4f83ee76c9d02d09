//! Files, helpers and streams.

use crate::project::{Project, fails, passes, says, script};

#[test]
fn a_file_is_written_whole_with_its_folders() {
    passes(
        r#"sandbox
let word=two
file a/b/tool
  |#!/bin/sh
  |	echo "${word} $1" > ~/said
  |
file empty
file ~/.config/rc
  |x
run a/b/tool one
check file ~/said
  |two one
check file a/b/tool /\n\techo.*\n\n\z/
check file empty /\A\z/
run grep -q x ../home/.config/rc
cwd a
check file b/tool "said"
"#,
    );
}

#[test]
fn a_file_cannot_leave_the_sandbox() {
    for path in ["../x", "/tmp/x", "a/../../x", "~/../x"] {
        let mistake = script(&format!("sandbox\nfile {path}\nrun true")).mistake();
        says(&mistake, &["a.proof:2:1", "leaves the sandbox"]);
    }
    says(&script("file x\nrun true").mistake(), &["a.proof:1:1", "`sandbox`"]);
    let outside = Project::with(&[("old", "kept")]);
    for (target, path) in
        [("", "link/new"), ("old", "link"), ("new", "link"), ("no/../new", "link")]
    {
        let target = outside.path(target);
        let text = format!("sandbox\nrun ln -s {} link\nfile {path}\n  |x", target.display());
        fails(&text, &["a.proof:3", "leaves the sandbox"]);
    }
    assert!(outside.read("old") == "kept" && !outside.path("new").exists());
    fails("sandbox\nrun ln -s loop loop\nfile loop", &["symbolic links"]);
    fails("sandbox\nrun mkfifo pipe\nfile pipe", &["not a regular file"]);
    passes("sandbox\nrun ln -s real link\nfile link\n  |x\ncheck file real\n  |x");
}

#[test]
fn a_checked_file_reads_like_a_clean_one() {
    for bytes in
        [r"a\nb", r"\357\273\277a \r\nb\r\n\r\n", r"\377\376a\0\n\0b\0", r"\376\377\0a\0\n\0b"]
    {
        passes(&format!(
            "sandbox\nstdout f\nspawn printf '{bytes}'\nexit 0\ncheck file f\n  |a\n  |b\ncheck file f /^b$/"
        ));
    }
    let printing =
        |bytes| format!("sandbox\nstdout f\nspawn printf '{bytes}'\nexit 0\ncheck file f\n");
    passes(&(printing(r"\033[1ma\rb") + "  |␛[1ma␍b"));
    fails(&(printing(r"a\351") + "  |aé"), &["not UTF-8", "byte 1"]);
    fails(&(printing(r"\n a") + "  |a"), &["-   1 |a", "+   2 | a"]);
    fails(&printing("a"), &["no block yet", "--update"]);
}

#[test]
fn each_check_of_a_file_can_fail() {
    let start = "sandbox\nfile f\n  |tea\nrun mkfifo pipe\nrun truncate -s 17M big\nrun ln -s no dangling\n";
    for (check, says) in [
        ("check file f \"milk\"", "has no \"milk\""),
        ("check file g\n  |", "does not exist"),
        ("check no-file f", "exists"),
        ("check no-file dangling", "exists"),
        ("check file pipe /x/", "not a regular file"),
        ("check file big /x/", "16 MiB"),
    ] {
        fails(&format!("{start}{check}"), &["a.proof:7", says]);
    }
}

#[test]
fn checks_wait_for_the_program() {
    let saves = "spawn sh -c 'while read x; do sleep 0.2; echo $x > f; done'\n";
    for clock in ["", "clock\n"] {
        passes(&format!(
            "sandbox\n{clock}{saves}send-line 'a'\ncheck file f\n  |a\nsend-line 'b'\nrun grep b f"
        ));
        fails(
            &format!("sandbox\ntimeout 1s\n{clock}{saves}send-line 'a'\ncheck no-file f"),
            &["exists"],
        );
    }
    passes(
        "sandbox\nrun sh -c '(sleep 0.2; echo late > f) > /dev/null 2>&1 &'\ncheck file f 'late'",
    );
}

#[test]
fn masks_and_secrets_hold_in_files() {
    let project = script(
        "sandbox\nenv KEY=hunter2!x\nmask /pid (?<rest>\\d+)/\nmask /\\d\\d:\\d\\d/\n\
         spawn sh -c 'read key; printf \"pid $$ up\\n$(date +%R) $key\" > f'\ntype-secret KEY\npress Enter\ncheck file f\n",
    );
    assert_eq!(project.update(), [""]);
    assert!(project.read("a.proof").ends_with("  |pid ▒\n  |▒▒▒▒▒ ▒▒▒▒▒▒▒▒▒\n"));
}

#[test]
fn a_file_that_varies_is_not_stored() {
    let text = "sandbox\nrun sh -c 'echo $$ > f'\ncheck file f\n";
    let project = script(text);
    says(&project.update()[0], &["a.proof:3", "varies from run to run"]);
    assert_eq!(project.read("a.proof"), text);
}

#[test]
fn a_file_is_stored_at_rest() {
    for clock in ["", "clock\n"] {
        let program = "echo early > f; (sleep 0.4; echo late > f) & read x";
        let project =
            script(&format!("sandbox\n{clock}spawn sh -c '{program}'\ncheck file f\n  |old\n"));
        assert_eq!(project.update(), [""]);
        assert!(project.read("a.proof").ends_with("check file f\n  |late\n"));
    }
}

#[test]
fn a_helper_has_no_terminal_and_ends_with_the_script() {
    passes("run sh -c '! test -t 0 && ! test -t 1 && ! (: < /dev/tty) && ! read x'");
    fails("run sh -c 'seq 100000; kill -TERM $$'", &["signal TERM", "|100000"]);
    fails("run no-such-helper", &["a.proof:1", "not found"]);
    for (ending, message) in [("wait", "timed out after 1s"), (":", "")] {
        let project =
            script(&format!("timeout 1s\nrun sh -c 'sleep 600 & echo $! > pid; {ending}'"));
        let outcome = project.run().remove(0);
        assert!(outcome.contains(message) && outcome.is_empty() == message.is_empty(), "{outcome}");
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", project.read("pid").trim()));
        assert!(!stat.is_ok_and(|stat| stat.contains("(sleep) S")));
    }
}

#[test]
fn streams_are_files_and_the_terminal_stays() {
    passes(
        "sandbox\nfile in\n  |piped\nfile both\n  |an old text that is longer\nstdin in\nstdout both\nstderr ./both\n\
         spawn sh -c 'cat; echo two >&2; read x < /dev/tty; echo $x'\nsend-line 'typed'\nexit 0\n\
         check file both\n  |piped\n  |two\n  |typed\nscreen\n  |typed",
    );
    fails("stdin missing\nspawn cat", &["a.proof:2", "its stdin `missing`"]);
    let project = Project::with(&[("a.proof", "stdin f\nstdout f\nspawn cat"), ("f", "kept")]);
    says(&project.run()[0], &["would empty"]);
    assert_eq!(project.read("f"), "kept");
    says(&script("spawn cat\nstdout f\nrun true").mistake(), &["a.proof:2:1", "none follows"]);
}

#[test]
fn unset_removes_what_is_inherited_or_set() {
    passes("env A=1 B=2\nunset A HOME\nenv C=3\nspawn sh -c 'echo \"[$A$B$C$HOME]\"'\nsee '[23]'");
    passes(
        "env KEY=swordfish\nunset KEY\nspawn sh -c 'read x; echo \"[$KEY${#x}]\"'\ntype-secret KEY\npress Enter\nsee '[9]'",
    );
}

#[test]
fn a_file_is_not_stored_while_what_was_left_running_writes_it() {
    let writer = r#"sh -c 'trap "" HUP; echo a > out; (sleep 0.3; echo b >> out) &'"#;
    for start in [format!("run {writer}"), format!("spawn {writer}\nexit 0")] {
        let project = script(&format!("sandbox\n{start}\ncheck file out\n"));
        assert_eq!(project.update(), [""]);
        says(&project.read("a.proof"), &["  |a\n  |b\n"]);
    }
}

#[test]
fn an_escaped_or_wrapped_secret_stays_out_of_a_stored_file() {
    let project = script(
        r#"sandbox
env PIN='qz"7k\w9'
file out
  |{"pin": "qz\"7k\\w9"}
  |qz"7
  |k\w9
spawn cat
type-secret PIN
check file out
"#,
    );
    assert_eq!(project.update(), [""]);
    let stored = project.read("a.proof");
    says(stored.split("check file").nth(1).unwrap(), &["\"▒▒▒▒▒▒▒▒▒▒\"}\n  |▒▒▒▒\n  |▒▒▒▒\n"]);
}
