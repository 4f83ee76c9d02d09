//! To Tcl expect, and from autoexpect.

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
    let expected = r#"cwd old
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
        check no-bell
        exit 0"#;
    let ask = ASK.replace("read", "read -r") + r#"echo "$TRAP $1 $(stty size)" >> answer"#;
    let project = Project::with(&[("t/a.proof", script), ("t/ask.sh", &ask)]);
    project.sh("COST='$5 é' ttyproof run t --update && ttyproof convert t/a.proof -o a.exp && mv t/answer wanted").says(0, &[]);
    assert!(project.read("a.exp").contains("# Tcl expect cannot check: check no-bell"));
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
