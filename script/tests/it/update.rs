use std::fs;

use ttyproof_script::{Outcome, Runner, ScriptFile, explain_variance};
use ttyproof_vterm::{Engine, Size, Terminal};

use crate::utf16;

fn update(script: impl AsRef<[u8]>) -> (Outcome, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.proof");
    fs::write(&path, script).unwrap();
    let outcome = Runner::default().update(&ScriptFile::load(&path).unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    (outcome, fs::read(path).unwrap())
}

#[test]
fn only_the_blocks_change() {
    let before = "\u{feff}# é \r\nSIZE 9x4\nspawn printf 'a\\nb\\nc'  \r\nscreen\r\n\t|a  \r\n\t# kept\r\n\t|old\r\n\r\nScreen";
    let after = before.replace("|old", "|b\r\n\t|c")
        + "\r\n  size 9x4\r\n  |a\r\n  |b\r\n  |c\r\n  cursor row=2 col=1";
    let (outcome, bytes) = update(before);
    assert_eq!((outcome.error.is_none(), outcome.updated), (true, 2));
    assert_eq!(String::from_utf8(bytes).unwrap(), after);
    assert_eq!(update(utf16(before, u16::to_be_bytes)).1, utf16(&after, u16::to_be_bytes));
    assert_eq!(update(&after).0.updated, 0);
}

#[test]
fn many_outdated_screens_cost_no_timeout() {
    let (outcome, bytes) =
        update(format!("timeout 1440m\nspawn cat\n{}", "press x\nscreen\n  |old\n".repeat(70)));
    assert_eq!((outcome.error.is_none(), outcome.updated), (true, 70));
    assert!(bytes.ends_with(format!("  |{}\n", "x".repeat(70)).as_bytes()));
}

#[test]
fn a_late_reply_gets_into_the_golden() {
    let (_, bytes) = update("spawn sh -c '(sleep 0.7; echo late) & read x'\nscreen\n  |old\n");
    assert!(bytes.ends_with(b"screen\n  |late\n"));
}

#[test]
fn a_run_that_fails_writes_nothing() {
    let script = "spawn echo hi\nscreen\nexit 1\n";
    let (outcome, bytes) = update(script);
    assert_eq!((outcome.error.unwrap().line(), &bytes[..]), (3, script.as_bytes()));
}

#[test]
fn a_golden_that_does_not_hold_names_its_cells_and_a_mask() {
    let script = "spawn sh -c 'echo \"pid $$\"'\nscreen\n";
    let message = update(script).0.error.unwrap().to_string();
    assert!(
        message.contains("test.proof:2: the new golden screen does not hold")
            && message.contains("row=0 col=4"),
        "{message}"
    );
    let mask = message.lines().last().unwrap();
    assert!(update(format!("{mask}\n{script}")).0.error.is_none(), "{mask}");
}

#[test]
fn state_that_is_kept_between_runs_gets_no_mask() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        "cwd {:?}\nspawn sh -c 'echo note >> notes; cat notes; echo end'\nscreen\n",
        folder.path()
    );
    let message = update(script).0.error.unwrap().to_string();
    assert!(message.contains("with `sandbox`") && !message.contains("mask /"), "{message}");
}

#[test]
fn no_golden_holds_a_long_part_of_a_secret_or_a_link_with_it() {
    let program = r#"'printf "New password: "; read x; echo "Using ${x%??}"; printf "\033]8;;a:?t=$x\007go"'"#;
    let steps = format!("spawn sh -c {program}\ntype-secret PW\npress Enter\nscreen styled\n");
    let (outcome, bytes) = update(format!("env PW=password-1a2b\n{steps}"));
    let golden = String::from_utf8(bytes).unwrap().split_once("styled\n").unwrap().1.to_owned();
    assert!(outcome.error.is_none() && !golden.contains("1a"), "{golden}");
    assert!(golden.contains("|New password: ▒") && golden.contains("link \"a:?t=▒"), "{golden}");
}

#[test]
fn a_suggested_mask_covers_later_runs_and_spares_the_rest() {
    let screen = |row: &str| {
        let mut terminal = Terminal::new(Size::new(50, 2).unwrap(), Engine::default());
        terminal.feed(format!("{row}\r\n7 of 12 kept").as_bytes());
        terminal.screen().unwrap()
    };
    for (runs, kept) in [
        (["at 10:15:01 ok", "at 10:15:02 ok", "at 23:59:59 ok"], "ok"),
        (
            [
                "Sun Dec 20 06:47:04 UTC 2026 ok",
                "Sun Dec 20 06:47:05 UTC 2026 ok",
                "Mon Jan  4 00:00:00 UTC 2027 ok",
            ],
            "ok",
        ),
        (["pid=4711", "pid=4719", "pid=1234567"], "pid="),
        (
            ["in /tmp/tmp.Ab3dE/x now", "in /tmp/tmp.zz9Qp/x now", "in /tmp/tmp.12345/x now"],
            "/tmp/tmp.",
        ),
        (["took 9ms in all", "took 12ms in all", "took 345ms in all"], "took"),
        (["4711 is up", "4712 is up", "9999 is up"], "is up"),
        (["⠋ working", "⠙ working", "⠧ working"], "working"),
    ] {
        let [first, second, third] = runs.map(screen);
        let variances = explain_variance(first.plain().rows(), &second);
        let masked = [first, second, third]
            .map(|screen| variances.iter().fold(screen, |screen, it| screen.mask(&it.mask)).text());
        assert!(masked[0] == masked[1] && masked[0] == masked[2], "{masked:?} {variances:?}");
        assert!(masked[0].contains(kept) && masked[0].ends_with("7 of 12 kept"), "{masked:?}");
    }
}
