//! `ttyproof convert` from VHS tapes.

use crate::Project;
use crate::demo::frames;

const PROMPT: &str = "strict\nenv PS1='\\[\\e[94m\\]>\\[\\e[m\\] '\n";
const CLOCK: &str = match cfg!(target_os = "linux") {
    true => {
        "# Sleeps cost no real time. Remove this for a program that is setuid or checks certificates.\n\
         virtual-time\n"
    }
    false => "",
};
const SPAWN: &str = "spawn bash --noprofile --norc +o history\n\n";

fn converted(tape: impl AsRef<[u8]>) -> String {
    let project = Project::with(&[]);
    project.write("a.tape", tape);
    project.sh("ttyproof convert a.tape -o a.proof && ttyproof check a.proof").says(0, &[]);
    project.read("a.proof")
}

#[test]
fn commands_become_statements() {
    for (tape, script) in [
        ("Type \"a \\n ${b}\" Enter", "type 'a \\n ${b}'\npress Enter"),
        (
            "Type@.5 `\"it's\"` 'x' bare Sleep 1",
            "demo typing 500ms\ntype \"\\\"it's\\\" x bare\"\nsleep 1s",
        ),
        (
            "Backspace@100ms 3 Escape\tPageDown 0 tab",
            "demo typing 100ms\npress Backspace*3\ndemo typing auto\npress Esc\npress Tab",
        ),
        (
            "Ctrl+C Ctrl+Alt+Shift+p Ctrl+[ 2",
            "press Ctrl+C\npress Ctrl+Alt+Shift+P\npress Ctrl+[*2",
        ),
        (
            "Alt+. Alt+Enter Shift+Tab Ctrl+/",
            "press Alt+.\npress Alt+Enter\npress Shift+Tab\npress Ctrl+/",
        ),
        (
            "Sleep .5 Sleep 500 ms Sleep 1.5s Sleep 2m",
            "sleep 500ms\nsleep 500ms\nsleep 1500ms\nsleep 120s",
        ),
        ("Up Hide\n\n\nShow # done", "press Up\ndemo off\n\ndemo on\n# done"),
        ("Wait", "timeout 15s\nsee />\\s*\\z/"),
        ("Wait+Screen@1m /a\\/b/ Wait+Line /c/", "timeout 60s\nsee /a\\/b/\ntimeout 15s\nsee /c/"),
        ("Set WaitTimeout 30s Set WaitPattern /\\$$/ Wait", "timeout 30s\nsee /\\$$/"),
        ("Copy \"a b\" Paste", "demo typing 0s\ntype \"a b\""),
        (
            "Up Screenshot /tmp/2.png Set TypingSpeed 1ms Up",
            "press Up\ndemo screenshot /tmp/2.png\ndemo typing 1ms\npress Up",
        ),
    ] {
        let sleeps = if script.contains("sleep") { "demo full-sleeps\n" } else { "" };
        assert_eq!(converted(tape), format!("{PROMPT}{CLOCK}{sleeps}{SPAWN}{script}\n"), "{tape}");
    }
}

#[test]
fn settings_come_before_the_shell_however_the_tape_is_saved() {
    let tape = "# A demo\nOutput out/a.gif\nRequire git\nSet Shell \"sh\"\nSet Theme {\n  \"name\": \"#x\", \"red\": \"#a12\"\n}\n\
                Set LoopOffset 20%\nSet FontSize 20\nSet Width 1000\nSet Padding 20\n\n# First\nHide\nEnv A \"b c\"\nSet Height 9\n";
    let script = format!(
        "strict\n# A demo\n# Output out/a.gif\nrequire git\n# Set LoopOffset 20%\n\
                  # Set FontSize 20\n# Set Width 1000\n# Set Padding 20\n\n# First\nenv A='b c'\nsize 73x21\n\
                  env PS1='> '\ndemo palette red=#aa1122\n{CLOCK}demo off\nspawn sh\n\n# Set Height 9\n"
    );
    let windows = format!("\u{feff}{}", tape.replace('\n', " \r\n"));
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [tape.as_bytes(), windows.as_bytes(), &wide] {
        assert_eq!(converted(saved), script);
    }
}

#[test]
fn anything_else_is_refused_with_its_line() {
    for (line, cause) in [
        ("Copy", "text in straight quotes"),
        ("Screenshot a.jpg", ".png"),
        ("Set Theme { \"red\": 1 }", "`red` is 1"),
        ("Paste", "clipboard"),
        ("ScrollUp 3", "scrollback"),
        ("Click 1 2", "`Click` is not a VHS command"),
        ("Set Colour 1", "`Colour` is not a VHS setting"),
        ("Set Shell cmd", "bash, zsh"),
        ("Set Width wide", "a number"),
        ("Type \"open", "never closed"),
        ("Type “a”", "straight quotes"),
        ("Sleep", "a time"),
        ("Sleep 2h", "`h` is not a VHS command"),
        ("Sleep 99999m", "24 hours"),
        ("Enter 100001", "count"),
        ("Ctrl+Nope", "Nope"),
        ("Wait /(/", "regular expression"),
        ("Wait+All", "`Screen`"),
        ("Env A", "a value"),
        ("Source none.tape", "no tape `none.tape`"),
        ("Source a.tape", "sources itself"),
    ] {
        let project = Project::with(&[("a.tape", &format!("Type \"a\"\n{line}\nEnter\n"))]);
        project.sh("ttyproof convert a.tape -o a.proof").says(2, &["a.tape:2:", cause]);
        assert!(!project.path("a.proof").exists());
    }
}

#[test]
fn a_sourced_tape_stands_in_place_and_has_its_own_lines() {
    let project =
        Project::with(&[("t/a.tape", "Source b.tape\nSource t/b.tape\n"), ("t/b.tape", "Up\n")]);
    project.sh("ttyproof convert t/a.tape -o t/a.proof").says(0, &[]);
    assert_eq!(
        project.read("t/a.proof"),
        format!("{PROMPT}{CLOCK}cwd ..\n{SPAWN}press Up\npress Up\n")
    );
    project.write("t/b.tape", "Up\n\nPaste");
    project.sh("ttyproof convert t/a.tape -o b.proof").says(2, &["t/b.tape:3:"]);
    project.sh("ttyproof demo t/a.tape -o a.gif").says(2, &["ttyproof convert"]);
}

fn plays_in(shell: &str) {
    let tape = format!(
        "Set Shell {shell}\nHide\nType \"echo unseen; clear\" Enter\nWait\nShow\nEnv WHO \"you\"\n\
         Type \"echo hi $WHO\" Enter\nWait+Screen /hi you/\nWait\nSleep 9\n"
    );
    let project = Project::with(&[("a.tape", &tape)]);
    let commands = "ttyproof convert a.tape -o a.proof && ttyproof run a.proof && ttyproof demo a.proof -o a.cast";
    project.sh(&format!("export HOME=$PWD; {commands}")).says(0, &[]);
    let film = frames(&project.read("a.cast"));
    let (last, millis) = film.last().unwrap();
    assert!(film[0].0 == ">" && last == "> echo hi $WHO\nhi you\n>" && *millis > 9000, "{film:?}");
}

#[test]
#[ignore = "needs bash, zsh and fish"]
fn a_converted_tape_passes_and_is_drawn() {
    ["bash", "sh", "zsh", "fish"].into_iter().for_each(plays_in);
}
