//! The recorder, driven by ttyproof in the place of a person.

use ttyproof_expect::{Result, Scroll, Session};
use ttyproof_vterm::Position;

use crate::Project;

/// Records `program`, a shell command line, into `a.proof`.
fn record(project: &Project, options: &str, program: &str) -> Result<Session> {
    let line = format!("exec \"$0\" record -o a.proof {options} -- {program}");
    let mut command = ttyproof_expect::Command::new("sh");
    command
        .args(["-c", &line])
        .arg(crate::binary())
        .in_sandbox(&project.0)
        .size(60, 16)
        .timeout(crate::AT_LENGTH)
        .spawn()
}

/// Waits for the recorder's end, and returns the script without its golden blocks.
fn saved(project: &Project, mut recorder: Session) -> Result<String> {
    recorder.exit(0)?;
    recorder.see("Saved a.proof.")?;
    recorder.check_restored()?;
    let script = project.read("a.proof");
    Ok(script
        .lines()
        .filter(|line| !line.starts_with("  "))
        .map(|line| format!("{line}\n"))
        .collect())
}

/// The recording passes 20 replays, and fails once `change` has changed the program's output.
fn assert_is_a_test(project: &Project, secrets: &str, change: &str) {
    project.sh(&format!("{secrets} ttyproof run a.proof --repeat 20")).says(0, &["run 20 of 20"]);
    project
        .sh(&format!(
            "{change} && sed -i '1i timeout 2s' a.proof && {secrets} ttyproof run a.proof"
        ))
        .says(1, &["golden screen"]);
}

const ASK: &str = "printf 'Name: '; read name; printf 'Town: '; read town; echo \"Hello, $name of $town.\"; exit 3";

#[test]
fn a_dialogue_reads_as_a_person_would_write_it() -> Result<()> {
    let project = Project::with(&[("ask.sh", ASK)]);
    let mut person = record(&project, "", "sh ask.sh")?;
    person.see("Name:")?;
    person.type_text("Ann\nUlmm\x7f\n")?;
    person.see("Hello, Ann of Ulm.")?;
    saved(&project, person)?;
    let expected = r#"strict
size 60x16
spawn sh ask.sh
screen
  |Name:
  cursor row=0 col=6
type "Ann"
press Enter
type "Ulmm"
press Backspace
screen
  |Name: Ann
  |Town: Ulm
  cursor row=1 col=9
press Enter
screen
  |Name: Ann
  |Town: Ulm
  |Hello, Ann of Ulm.
  cursor row=3 col=0
exit 3
"#;
    assert_eq!(project.read("a.proof"), expected);
    assert_is_a_test(&project, "", "sed -i s/Hello/Hi/ ask.sh");
    Ok(())
}

#[test]
fn every_kind_of_input_gets_a_statement_and_no_reply_does() -> Result<()> {
    let dump = r"stty raw -echo; printf '\033[6n\033[?1002;1006;2004h'; dd bs=1 count=6 2>/dev/null >&2; printf 'an OK button'; exec cat -v";
    let project = Project::with(&[("dump.sh", dump)]);
    let mut person = record(&project, "", "sh dump.sh")?;
    person.see("OK")?;
    person.click("OK")?;
    let keys =
        "Down*3 Esc Alt+x Ctrl+Shift+Left F5 Shift+Tab Ctrl+J Ctrl+Space Ctrl+Z PageUp Delete";
    person.press(keys)?;
    person.press("Ctrl+] Ctrl+]")?;
    person.paste("two\nlines")?;
    person.drag(Position { row: 1, col: 1 }, Position { row: 2, col: 5 })?;
    person.scroll(Scroll::Down, 2)?;
    person.see("65;6;3M^[[<65")?;
    person.resize(70, 16)?;
    person.press("Ctrl+] s é Ctrl+] q")?;
    let expected = format!(
        "strict\nsize 60x16\nspawn sh dump.sh\nscreen\nclick \"OK\"\npress {keys} Ctrl+]\npaste \"two\\nlines\"\n\
         drag row=1 col=1 to row=2 col=5\nscroll down 2 at row=2 col=5\nresize 70x16\nscreen\npress é\nscreen\n\
         # The recording was stopped here, with the program still running.\n"
    );
    assert_eq!(saved(&project, person)?, expected);
    assert_is_a_test(&project, "", "sed -i s/button/knob/ dump.sh");
    Ok(())
}

#[test]
fn passwords_stay_out_of_the_file() -> Result<()> {
    let login = r#"printf 'Password: '; stty -echo; read one; printf '\nAgain: '; read two
        printf '\nPIN: '; stty -icanon; for i in 1 2 3 4; do pin=$pin$(dd bs=1 count=1 2>/dev/null); printf '*'; done
        stty echo icanon; printf '\nCoupon: '; read coupon; echo "Welcome ${#one} $two $((pin + 1))""#;
    let project = Project::with(&[("login.sh", login)]);
    let mut person = record(&project, "", "sh login.sh")?;
    person.type_text("hunter3\x7f2\nhunter2\n7312")?;
    person.press("Ctrl+] p")?;
    person.type_text("xyzzy\n")?;
    person.see("set PASSWORD to it")?;
    let steps = saved(&project, person)?;
    let typed: Vec<_> = steps.lines().filter(|line| line.starts_with("type")).collect();
    assert_eq!(
        typed,
        [
            "type-secret PASSWORD",
            "type-secret PASSWORD",
            "type-secret SECRET",
            "type-secret SECRET_2"
        ]
    );
    assert!(
        !["hunter", "7312", "xyzzy"].iter().any(|secret| project.read("a.proof").contains(secret))
    );
    assert_is_a_test(
        &project,
        "PASSWORD=hunter2 SECRET=7312 SECRET_2=xyzzy",
        "sed -i s/Welcome/Hi/ login.sh",
    );
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_password_stays_out_when_it_replaces_a_hint_or_is_edited_in_the_middle() -> Result<()> {
    let field = r#"
import os, tty
tty.setcbreak(0)
text, at = b"", 0
while True:
    shown = "*" * len(text) + "\b" * (len(text) - at) or "(required)"
    print("\r\x1b[KKey: " + shown, end="", flush=True)
    key = os.read(0, 99)
    if key == b"\n": break
    elif key == b"\x1b[H": at = 0
    elif key == b"\x1b[D": at -= 1
    else: text, at = text[:at] + key + text[at:], at + len(key)
print("\nWelcome" if text == b"zqxwvj77" else "\nDenied")
"#;
    let project = Project::with(&[("field.py", field)]);
    let mut person = record(&project, "", "python3 field.py")?;
    person.press("j 7 7 Home z q v Left x w Enter")?;
    person.see("Welcome")?;
    let steps = saved(&project, person)?;
    assert!(
        steps.ends_with("field.py\nscreen\ntype-secret SECRET\npress Enter\nscreen\nexit 0\n"),
        "{steps}"
    );
    assert_is_a_test(&project, "SECRET=zqxwvj77", "sed -i s/Welcome/Hi/ field.py");
    Ok(())
}

#[test]
fn a_screen_that_is_left_out_for_a_secret_is_named() -> Result<()> {
    for (opening, marking) in [("", "Ctrl+] p z"), ("stty -echo;", "z")] {
        let program = opening.to_owned() + r#"read token; echo "Using ${token%????}""#;
        let project = Project::with(&[("ask.sh", &program)]);
        let mut person = record(&project, "", "sh ask.sh")?;
        person.press(marking)?;
        person.type_text("q7xw-1234\n")?;
        person.see("Screens omitted")?;
        assert!(saved(&project, person)?.contains("# A screen is omitted here"));
        assert!(!project.read("a.proof").contains("zq7"));
    }
    Ok(())
}

#[test]
fn a_reply_that_the_person_waited_for_is_waited_for() -> Result<()> {
    let project = Project::with(&[(
        "get.sh",
        "stty -echo -icanon; echo ready; head -c1; (cat gate; sleep 0.3; echo done) & head -c1",
    )]);
    project.sh("mkfifo gate").says(0, &[]);
    let mut person = record(&project, "", "sh get.sh")?;
    person.press('g')?;
    person.see_that("the key is answered", |screen| screen.row(1) == "g")?;
    project.sh(": > gate && rm gate && touch gate").says(0, &[]);
    person.see("done")?;
    person.press("Left")?;
    assert_eq!(
        saved(&project, person)?,
        "strict\nsize 60x16\nspawn sh get.sh\nscreen\ntype \"g\"\nscreen\npress Left\nscreen\nexit 0\n"
    );
    project.sh("ttyproof run a.proof --repeat 3").says(0, &[]);
    Ok(())
}

#[test]
fn verifying_masks_a_clock_an_id_and_a_path() -> Result<()> {
    let project = Project::with(&[(
        "clock.sh",
        "date; echo \"pid $$\"; echo \"in $(mktemp -u) now\"; read x; echo Bye",
    )]);
    let mut person = record(&project, "--verify", "sh clock.sh")?;
    person.press("Enter")?;
    person.expect("Added `mask")?;
    person.expect("Verified")?;
    person.exit(0)?;
    assert!(
        project.read("a.proof").contains("|in /") && project.read("a.proof").contains("▒ now\n")
    );
    assert_is_a_test(&project, "", "sed -i s/Bye/Ciao/ clock.sh");
    Ok(())
}

#[test]
fn a_crash_or_a_signal_saves_what_there_is() -> Result<()> {
    let project = Project::with(&[]);
    let mut person = record(&project, "--size 20x5", "sh -c 'read x; kill -SEGV $$'")?;
    person.type_text("boom\n")?;
    assert!(
        saved(&project, person)?
            .ends_with("type \"boom\"\npress Enter\nscreen\nexit signal SEGV\n")
    );

    let mut refused = record(&project, "", "touch spawned")?;
    refused.exit(2)?;
    refused.see("--force")?;
    assert!(!project.path("spawned").exists());

    let mut person = record(&project, "--force", "cat")?;
    person.type_text("half")?;
    person.see("half")?;
    person.signal("TERM")?;
    assert!(saved(&project, person)?.contains("type \"half\"\n"));
    project.sh("ttyproof record -o b.proof -- cat").says(2, &["needs a terminal"]);
    Ok(())
}

#[test]
#[ignore = "needs bash"]
fn bash() -> Result<()> {
    let project = Project::with(&[("note", "first\n")]);
    let mut person = record(&project, "--env 'PS1=$ ' --sandbox=.", "bash --norc")?;
    person.type_text("cat no\t\n")?;
    person.press("Up Ctrl+A")?;
    person.type_text("wc -c; \x15exit; \n")?;
    assert!(
        saved(&project, person)?.contains(
            "type \"cat no\"\npress Tab\nscreen\npress Enter Up Ctrl+A\ntype \"wc -c; \"\n"
        )
    );
    assert_is_a_test(&project, "", "echo second > note");
    Ok(())
}

#[test]
#[ignore = "needs vim"]
fn vim() -> Result<()> {
    let project = Project::with(&[("note", "password\nsecret\n")]);
    let mut person = record(&project, "", "vim -u NONE -N -n -i NONE note")?;
    person.type_text("jjj\nyypohéllo 世界\x1b:q!\n")?;
    let steps = saved(&project, person)?;
    assert!(
        steps.contains("type \"yypohéllo 世界\"\npress Esc\n") && !steps.contains("secret"),
        "{steps}"
    );
    assert_is_a_test(&project, "", "echo other > note");
    Ok(())
}

#[test]
#[ignore = "needs dialog"]
fn dialog() -> Result<()> {
    let menus = "dialog --checklist Fruit 11 30 3 a Apple off b Banana off; dialog --passwordbox Key 8 30; dialog --insecure --passwordbox Code 8 30";
    let project = Project::with(&[("menus.sh", &menus.replace(';', " 2>/dev/null;"))]);
    let mut person = record(&project, "", "sh menus.sh")?;
    person.press("Down Space Enter")?;
    person.type_text("s3same\nopen!\n")?;
    let steps = saved(&project, person)?;
    assert!(
        steps.contains("press Down Space\nscreen\npress Enter\ntype-secret SECRET\n")
            && steps.contains("SECRET_2\n"),
        "{steps}"
    );
    assert_is_a_test(&project, "SECRET=s3same SECRET_2='open!'", "sed -i s/Banana/Berry/ menus.sh");
    Ok(())
}

#[test]
#[ignore = "needs fzf"]
fn fzf() -> Result<()> {
    let project =
        Project::with(&[("pick.sh", "echo \"picked $(seq 300 | fzf --sync --height 8)\"")]);
    let mut person = record(&project, "", "sh pick.sh")?;
    person.see("300/300")?;
    person.type_text("277")?;
    person.see(" 1/300")?;
    person.screen()?;
    person.press("Enter")?;
    assert!(saved(&project, person)?.ends_with("screen\npress Enter\nscreen\nexit 0\n"));
    assert_is_a_test(&project, "", "sed -i s/picked/chose/ pick.sh");
    Ok(())
}

#[test]
fn a_golden_is_held_for_rest_a_clock_is_masked_and_a_spinner_is_left_out() -> Result<()> {
    let program = r#"stty -echo
        (i=10; while :; do printf '\033[H00:00:%s up' $i; i=$(((i - 9) % 50 + 10)); sleep 0.2; done) & read x; kill $!
        (printf '\033[H\033[Ksaving'; sleep 0.5; printf '\rsaved ') & read x
        (while :; do for f in / -; do printf '\r%s waiting' $f; sleep 0.1; done; done) & read x; kill $!
        printf '\r\033[KBye'"#;
    let project = Project::with(&[("app.sh", program)]);
    let mut person = record(&project, "", "sh app.sh")?;
    person.press("Enter*3")?;
    person.expect("Added `mask")?;
    person.expect("kept changing: the cells at row=0 col=0")?;
    let steps = saved(&project, person)?;
    assert!(steps.contains("it kept changing.\nsee \"waiting\"\npress Enter\n"), "{steps}");
    assert!(["|▒▒▒▒▒▒▒▒ up\n", "|saved\n"].iter().all(|row| project.read("a.proof").contains(row)));
    project.sh("ttyproof run a.proof").says(0, &[]);
    Ok(())
}

#[test]
fn a_slow_start_gets_no_blank_golden_and_a_longer_timeout() -> Result<()> {
    let project = Project::with(&[("slow.sh", "sleep 9; printf 'Name: '; read name")]);
    let mut person = record(&project, "", "sh slow.sh")?;
    person.type_text("\x1ds")?;
    person.see("Name:")?;
    person.type_text("\n")?;
    saved(&project, person)?;
    let script = project.read("a.proof");
    assert!(script.contains("s\nspawn sh slow.sh\nscreen\n  |Name:\n"), "{script}");
    Ok(())
}

#[test]
fn a_recorded_crash_is_stated_and_passes() -> Result<()> {
    let project = Project::with(&[("bad.sh", "echo Go; read x; kill -ABRT $$")]);
    let mut person = record(&project, "--verify", "sh bad.sh")?;
    person.see("Go")?;
    person.type_text("\n")?;
    let script = saved(&project, person)?;
    assert!(script.starts_with("strict\n") && script.ends_with("exit signal ABRT\n"), "{script}");
    Ok(())
}
