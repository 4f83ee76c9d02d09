//! From autoexpect, to Tcl expect and to Rust.

use ttyproof_expect::Result;

use crate::Project;

const ASK: &str = r#"printf '\033[1;32m?\033[0m Name [you]: '; read name
printf 'Cost in $ {net}: '; read cost
printf 'Hello, %s. You owe "%s".\n' "$name" "$cost" | tee answer
"#;

#[test]
fn autoexpects_lines_become_statements() {
    let written = "#!/usr/bin/expect -f\r\nset timeout -1\r\nspawn sh {ask.sh}\r\nmatch_max 100000\r\n\
        expect -exact \"\x1b\\[1;32m?\x1b\\[0m Name \\[you\\]: \"\r\nsend -- \"Ann\\r\"\r\n\
        expect -exact \"Ann\\r\r\nCost in \\$ {net}: \"\r\nsleep .1\r\nsend -s -- \"\\$5 \\[x\\]\x1b\\[D\\r\"\r\nexpect eof\r\n";
    let project = Project::with(&[("old/ask.exp", written), ("old/ask.sh", ASK)]);
    project
        .sh("ttyproof convert old/ask.exp -o ask.proof && ttyproof run ask.proof")
        .says(0, &["1 passed"]);
    let expected = r#"strict
timeout 86400s
cwd old
spawn sh ask.sh
expect "? Name [you]: "
type "Ann"
press Enter
expect "Cost in $ {net}: "
type "$5 [x]"
press Left Enter
exit any
"#;
    assert_eq!(project.read("ask.proof"), expected);
    project.sh("ttyproof convert old/ask.exp -o ask.proof").says(2, &["--force"]);
}

#[test]
fn other_tcl_is_refused_with_its_line() {
    for (tcl, says) in [
        ("interact", "`interact`"),
        ("send -- \"$name\"", "$variable"),
        ("if {1} {\nexit\n}", "`if`"),
        ("send \"a", "missing"),
        ("send \"a\"b", "missing"),
        ("spawn $env(EDITOR)", "$variable"),
        ("expect a {send b}", "does not branch"),
        ("expect {\n a {}\n b {}\n}", "does not branch"),
        ("expect { \"a\" {send b} }", "does not branch"),
        ("expect timeout", "`timeout`"),
        ("expect -notransfer a", "-notransfer"),
        ("expect -re {^a}", "`^`"),
        ("expect -re {(a)\\1}", "`\\1`"),
        ("expect -re {a(?=b)}", "`(?=`"),
        ("expect -re {\\e.*m}", "escape"),
        ("expect {[a}", "missing"),
    ] {
        let project =
            Project::with(&[("a.exp", &format!("spawn cat\nexpect -exact \"a\nb\"\n{tcl}\n"))]);
        project.sh("ttyproof convert a.exp -o a.proof").says(2, &["a.exp:4:", says]);
        assert!(!project.path("a.proof").exists());
    }
}

#[test]
#[ignore = "needs expect"]
fn real_autoexpect_converts_in_each_mode() -> Result<()> {
    for mode in ["-quiet", "-p", "-c"] {
        let project = Project::with(&[("ask.sh", ASK)]);
        let mut autoexpect = ttyproof_expect::Command::new("autoexpect");
        let mut person = autoexpect
            .args([mode, "sh", "ask.sh"])
            .in_sandbox(&project.0)
            .timeout(crate::AT_LENGTH)
            .spawn()?;
        person.see("Name")?;
        person.type_text("Zoë\n")?;
        person.see("Cost")?;
        person.type_text("$5 [x]\n")?;
        person.exit(0)?;
        project.sh("rm answer; ttyproof convert script.exp -o a.proof && ttyproof run a.proof && cat answer").says(0, &["Zoë. You owe \"$5 [x]\""]);
    }
    Ok(())
}

#[test]
#[ignore = "needs expect"]
fn real_expect_runs_an_exported_script_and_can_fail_it() {
    let script = r#"# A comment that ends in a backslash \
        size 70x9
        env TRAP='[exit 9] $x {'
        timeout 60s
        spawn sh ask.sh "$y [z] } é"
        screen
        type "Zoë 😀 {\"[exit 9]\"\\"
        press Enter
        expect /Cost in \$ \{\w+/
        type-secret COST
        press Enter
        screen
        see "You owe"
        check no-flicker
        exit 0"#;
    let ask = ASK.replace("read", "read -r") + r#"echo "$TRAP $1 $(stty size)" >> answer"#;
    let project = Project::with(&[("t/a.proof", script), ("t/ask.sh", &ask)]);
    project.sh("COST='$5 é' ttyproof run t --update && ttyproof convert t/a.proof -o a.exp && mv t/answer wanted").says(0, &[]);
    assert!(project.read("a.exp").contains("# Tcl expect cannot check: check no-flicker"));
    let expect = |change: &str| {
        project.sh(&format!("{change}; here=$PWD; cd /; COST='$5 é' expect \"$here/a.exp\""))
    };
    expect("true").says(0, &[]);
    assert_eq!(project.read("t/answer"), project.read("wanted"));

    expect("echo '; exit 4' >> t/ask.sh").says(1, &["expected exit status 0, got 4"]);
    expect("sed -i s/owe/pay/ t/ask.sh").says(1, &["ended before owe"]);
    expect("sed -i 's/set timeout 60/set timeout 1/' a.exp; sed -i s/Name/Who/ t/ask.sh")
        .says(1, &["timed out"]);
}

#[test]
#[ignore = "needs expect and dialog"]
fn real_expect_drives_a_full_screen_program() {
    let script = "timeout 60s\nspawn dialog --menu Fruit 11 30 3 a Apple b Banana\nsee /Fr.it/\nscreen\npress Down\nclick \"Cancel\"\nexit 1";
    let project = Project::with(&[("a.proof", script)]);
    project
        .sh("ttyproof run . --update && ttyproof convert a.proof -o a.exp && expect a.exp")
        .says(0, &[]);
}

/// The statements that follow the `spawn`.
fn imported(tcl: &str) -> String {
    let project = Project::with(&[("a.exp", &format!("spawn cat\n{tcl}\n"))]);
    let script = project.sh("ttyproof convert a.exp -o a.proof && tail -n +3 a.proof").says(0, &[]);
    script.trim_end().to_owned()
}

#[test]
fn patterns_keep_their_sense() {
    for (tcl, pattern) in [
        (r#""Name: ""#, r#""Name: ""#),
        ("{Cost $ }", r#""Cost $ ""#),
        ("{\n  \"a b\"\n}", r#""a b""#),
        ("*assword:*", r#""assword:""#),
        ("a*b?.", r"/a(?s:.*?)b(?s:.)\./"),
        (r"{\[y\] [a-c^]}", r"/\[y\] [a-c\^]/"),
        ("{> $}", r"/> \z/"),
        ("-gl eof", r#""eof""#),
        ("-- -x", r#""-x""#),
        ("-ex {a*[b]}", r#""a*[b]""#),
        ("-nocase -ex a.", r"/(?i)a\./"),
        (r#""a\r\nb""#, r#""a\nb""#),
        (r#""\r\n""#, r#""\n""#),
        (r#""42\r""#, r"/42[\r\n]/"),
        (r"-re {^(\d+)\r?\n.{2}\y}", r"/\A(\d+)\n(?s:.){2}\b/"),
        (r"-re {[[:alpha:]&~][^\r]{x\b}}", r"/[\pL\&\~][^\n\r]\{x\x08\}/"),
    ] {
        assert_eq!(imported(&format!("expect {tcl}")), format!("expect {pattern}"), "{tcl}");
    }
    for flag in ["", "-exact"] {
        let script = imported(&format!("send \"hi\\r\"\nexpect {flag} hi"));
        assert!(script.ends_with("expect \"hi\""), "{script}");
    }
}

#[test]
fn timeouts_keep_their_sense() {
    let tcl = "set timeout 3\nexpect a\nset timeout -1\nexpect -timeout 2 b\nexpect c\n\
               set timeout 0\nexpect d\nsend e";
    let expected = [
        "timeout 3s\nexpect \"a\"\ntimeout 86400s\ntimeout 2s\nexpect \"b\"\ntimeout 86400s\nexpect \"c\"",
        "timeout 10s\ntimeout 1ms\nexpect \"d\"\ntimeout 10s\ntype \"e\"",
    ];
    assert_eq!(imported(tcl), expected.join("\n"));
}

#[test]
#[ignore = "needs expect and bash"]
fn what_autoexpect_writes_for_a_shell_replays() -> Result<()> {
    for mode in ["-quiet", "-p"] {
        let project = Project::with(&[("shell", "#!/bin/sh\nPS1='ready> ' exec bash --norc")]);
        project.sh("chmod +x shell").says(0, &[]);
        let mut autoexpect = ttyproof_expect::Command::new("autoexpect");
        autoexpect.arg(mode).env("SHELL", "./shell").in_sandbox(&project.0);
        let mut person = autoexpect.timeout(crate::AT_LENGTH).spawn()?;
        person.expect("ready> ")?;
        person.type_text("echo $((6*7)) | tee answer\n")?;
        person.expect("42")?;
        person.expect("ready> ")?;
        person.type_text("exit\n")?;
        person.exit(0)?;
        project
            .sh("rm answer; ttyproof convert script.exp -o a.proof && sed -i s/86400s/60s/ a.proof && SHELL=./shell ttyproof run a.proof")
            .says(0, &[]);
        assert_eq!(project.read("answer"), "42\n");
    }
    Ok(())
}

#[test]
fn a_binary_of_the_package_is_named_with_bin() {
    let manifest = "[package]\nname = 'app'\n[[bin]]\nname = 'named'\npath = 'src/bin/file.rs'";
    let sources = ["src/main.rs", "src/bin/one.rs", "src/bin/two/main.rs", "src/bin/file.rs"];
    let project = Project::with(&[("p/Cargo.toml", manifest)]);
    sources.iter().for_each(|source| project.write(&format!("p/{source}"), ""));
    let export = |program: &str, to: &str| {
        project.write("p/a.proof", format!("spawn {program} x"));
        project.sh(&format!("ttyproof convert p/a.proof -o {to} --force && cat {to}"))
    };
    for (program, name) in [
        ("app", "app"),
        ("one", "one"),
        ("named", "named"),
        ("./target/debug/two", "two"),
        ("../target/x86_64-unknown-linux-gnu/release/app", "app"),
    ] {
        export(program, "p/tests/a.rs").says(0, &[&format!("ttyproof::bin!(\"{name}\");")]);
    }
    for program in [
        "sh",
        "file",
        "./app",
        "/usr/bin/app",
        "../other/target/debug/app",
        "target/debug/examples/app",
    ] {
        export(program, "p/tests/a.rs").says(0, &[&format!("Command::new(\"{program}\")")]);
    }
    export("app", "p/src/a.rs").says(0, &["Command::new"]);
    project.write("p/Cargo.toml", "[package");
    export("app", "p/tests/a.rs").says(2, &["Cargo.toml: cannot be read", "line 1"]);
}

#[test]
fn what_an_export_cannot_do_is_refused_with_its_line() {
    for (step, ending) in [
        ("capture word /a/", "exp"),
        ("if see 'a' press Enter", "exp"),
        ("press Down until 'a'", "exp"),
        ("resize ${N}x9", "exp"),
        ("sleep ${N}s", "rs"),
        ("terminal ${N}", "rs"),
        ("if N=9 terminal other", "rs"),
    ] {
        let project = Project::with(&[
            ("a.proof", "let N\nspawn cat\ninclude more.steps"),
            ("more.steps", &format!("\n{step}")),
        ]);
        project
            .sh(&format!("ttyproof convert a.proof -o a.{ending}"))
            .says(2, &[&format!("more.steps:2: cannot convert `{step}`")]);
        assert!(!project.path(&format!("a.{ending}")).exists());
    }
}

#[test]
fn a_name_that_is_not_declared_stays_text() {
    Project::with(&[("a.proof", "spawn echo ${HOME}")])
        .sh("for to in a.rs a.exp; do ttyproof convert a.proof -o $to && tail -n 6 $to; done")
        .says(0, &[r#"cmd.arg("${HOME}");"#, r#"start "echo" "\$\{HOME\}""#]);
}

#[test]
fn a_moved_script_keeps_its_text_and_its_folders() {
    let script = "matrix place data other\nif place=other cwd ${place}\nSpawn  cat   note\n\
        include ${place}.steps\nif place=data sandbox data\nspawn cat note\ninclude seen.steps\n";
    let project = Project::with(&[
        ("old/a.proof", script),
        ("old/note", "top"),
        ("old/data/note", "data"),
        ("old/other/note", "other"),
        ("old/data.steps", "see 'top'"),
        ("old/other.steps", "see 'other'"),
        ("old/seen.steps", "see \"${place}\""),
        ("old/b.proof", "include setup.steps\nspawn cat note\nsee 'data'"),
        ("old/c.proof", "include setup.steps a=b\nspawn ls"),
        ("old/setup.steps", "sandbox data"),
    ]);
    project.sh("ttyproof convert old/a.proof -o old/same.proof").says(0, &[]);
    assert_eq!(project.read("old/same.proof"), script);
    project
        .sh("ttyproof convert old/a.proof -o new/a.proof && ttyproof run new && cat new/a.proof")
        .says(0, &["2 passed", "\nSpawn  cat   note\ninclude ../old/${place}.steps\n"]);
    project
        .sh("ttyproof convert old/b.proof -o new/b.proof && ttyproof run new/b.proof")
        .says(0, &[]);
    project
        .sh("ttyproof convert old/c.proof -o new/c.proof")
        .says(2, &["setup.steps:1: ", "different directory"]);
}

#[test]
fn a_pace_is_carried_into_rust_and_passed_over_in_tcl() {
    let project = Project::with(&[("a.proof", "pace 40ms\nspawn cat\ntype \"a\"\npace 0ms\n")]);
    project
        .sh("ttyproof convert a.proof -o a.rs && cat a.rs")
        .says(0, &["cmd.pace(std::time::Duration::from_millis(40))", "app.pace("]);
    project.sh("ttyproof convert a.proof -o a.exp").says(0, &[]);
}
