//! Regions, the scrollback, and the checks and inputs that came with them.

use crate::project::{fails, passes, script};

#[test]
fn a_region_ignores_what_lies_outside_even_while_it_rests() {
    let program =
        r#"echo "id 12 世界"; while sleep 0.2; do n=$((n + 1)); printf "\r$n"; done & read x"#;
    let project = script(&format!(
        "mask /id (?<mask>\\d+)/\nspawn sh -c '{program}'\nscreen rows=..1 cols=4..9\n"
    ));
    assert_eq!(project.update(), [""]);
    assert!(project.read("a.proof").contains("size 5x1\n  |▒ 世\n"), "{}", project.read("a.proof"));
    passes("spawn echo abc\nscreen cols=1..2\n  |b");
    fails("size 9x3\nspawn true\nscreen rows=2..4\n  |", &["`rows=2..4` leaves the 9x3 screen"]);
    fails("spawn seq 3\nscreen rows=1..\n  |2", &["+   1 |3"]);
}

#[test]
fn masks_and_secrets_reach_into_the_scrollback() {
    for engine in ["alacritty", "vt100"] {
        let project = script(&format!(
            "engine {engine}\nsize 8x2\nenv KEY=ab3-de6-gh\nmask /pid (?<rest>\\d+)/\n\
             spawn sh -c 'read k; echo pid 42; seq 3' \ntype 'key: '\ntype-secret KEY\npress Enter\nexit 0\nscreen scrollback\n"
        ));
        assert_eq!(project.update(), [""]);
        let text = project.read("a.proof");
        assert!(
            text.contains("  |key: ▒▒▒\n  |▒▒▒▒▒▒▒\n  |pid ▒▒▒▒\n  |1\n  |2\n  |3\n"),
            "{text}"
        );
    }
}

#[test]
fn a_full_scrollback_can_be_stored() {
    let project = script("spawn seq 3000\nexit 0\nscreen scrollback\nscreen scrollback rows=..2\n");
    assert_eq!((project.update(), project.run()), (vec![String::new()], vec![String::new()]));
    assert!(project.read("a.proof").contains("rows=..2\n  size 80x2\n  |1978\n  |1979\n"));
}

#[test]
fn title_clipboard_and_bell_can_fail() {
    for (check, says) in
        [("title 'x'", "not set"), ("clipboard 'x'", "not set"), ("bell", "has not rung")]
    {
        fails(&format!("spawn echo x\ncheck {check}"), &[says]);
    }
    let rings =
        "spawn sh -c 'printf \"\\a\"; read x; printf \"\\a\"; read x'\ncheck bell\ncheck bell\n";
    fails(
        &format!("{rings}press Enter\ncheck bell\npress Enter\ncheck bell"),
        &["a.proof:7", "since the last"],
    );
}

fn counter(step: &str) -> String {
    format!("spawn sh -c 'stty -echo; n=0; while printf \"\\r<$n>\"; read x; do {step}; done'\n")
}

#[test]
fn press_until_stops_at_the_text_however_slow_the_answer() {
    passes(
        &(counter("n=$((n + 1))")
            + "press Enter until '<0>'\npress Enter until '<25>'\nsee '<25>'"),
    );
    let late =
        "stty -echo; n=0; while read x; do n=$((n + 1)); (sleep 0.3; printf \"\\r<$n>\") & done";
    for clock in ["", "clock\n"] {
        passes(&format!(
            "{clock}spawn sh -c '{late}'\npress Enter until '<2>'\nsleep 500ms\nsee '<2>'"
        ));
    }
}

#[test]
fn press_until_gives_up() {
    fails(&(counter("n=1") + "press Enter until '<9>'"), &["stopped changing after 2 presses"]);
    fails(
        &(counter("n=$(((n + 1) % 3))") + "press Enter until '<9>'"),
        &["returned to an earlier state after 3 presses"],
    );
    fails(&(counter("n=$((n + 1))") + "timeout 1s\npress Enter until 'x'"), &["timeout of 1s"]);
    fails(&(counter("exit") + "press Enter until '<9>'"), &["exited"]);
    fails(&(counter("n=1") + "press Enter until '<0>' bold"), &["<0>\" bold"]);
}
