use std::fs;

use ttyproof_script::{Outcome, Runner, ScriptFile};

use crate::utf16;

pub(crate) fn update(script: impl AsRef<[u8]>) -> (Outcome, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.proof");
    fs::write(&path, script).unwrap();
    let outcome = Runner::default().update(&ScriptFile::load(&path).unwrap()).remove(0);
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
fn no_golden_holds_a_long_part_of_a_secret_or_a_link_with_it() {
    let program = r#"'printf "New password: "; read x; echo "Using ${x%??}"; printf "\033]8;;a:?t=$x\007go"'"#;
    let steps = format!("spawn sh -c {program}\ntype-secret PW\npress Enter\nscreen styled\n");
    let (outcome, bytes) = update(format!("env PW=password-1a2b\n{steps}"));
    let golden = String::from_utf8(bytes).unwrap().split_once("styled\n").unwrap().1.to_owned();
    assert!(outcome.error.is_none() && !golden.contains("1a"), "{golden}");
    assert!(golden.contains("|New password: ▒") && golden.contains("link \"a:?t=▒"), "{golden}");
}
