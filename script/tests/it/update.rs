use std::fs;

use ttyproof_script::{Outcome, Runner, ScriptFile};

use crate::utf16;

fn update_bytes(script: impl AsRef<[u8]>) -> (Outcome, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.proof");
    fs::write(&path, script).unwrap();
    let outcome = Runner::default().update(&ScriptFile::load(&path).unwrap()).remove(0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    (outcome, fs::read(path).unwrap())
}

/// How an update of the script ends, and the script after it.
pub(crate) fn update(script: impl AsRef<str>) -> (Outcome, String) {
    let (outcome, bytes) = update_bytes(script.as_ref());
    (outcome, String::from_utf8(bytes).unwrap())
}

#[test]
fn only_the_blocks_change() {
    let before = "\u{feff}# é \r\nSIZE 9x4\nspawn printf 'a\\nb\\nc'  \r\nscreen\r\n\t|a  \r\n\t# kept\r\n\t|old\r\n\r\nScreen";
    let after = before.replace("|old", "|b\r\n\t|c")
        + "\r\n  size 9x4\r\n  |a\r\n  |b\r\n  |c\r\n  cursor row=2 col=1";
    let (outcome, text) = update(before);
    assert_eq!((outcome.error.is_none(), outcome.updated), (true, 2));
    assert_eq!(text, after);
    assert_eq!(update_bytes(utf16(before, u16::to_be_bytes)).1, utf16(&after, u16::to_be_bytes));
    assert_eq!(update(&after).0.updated, 0);
}

#[test]
fn many_outdated_screens_cost_no_timeout() {
    let (outcome, text) =
        update(format!("timeout 1440m\nspawn cat\n{}", "press x\nscreen\n  |old\n".repeat(70)));
    assert_eq!((outcome.error.is_none(), outcome.updated), (true, 70));
    assert!(text.ends_with(&format!("  |{}\n", "x".repeat(70))));
}

#[test]
fn a_late_reply_gets_into_the_golden() {
    let (_, text) = update("spawn sh -c '(sleep 0.7; echo late) & read x'\nscreen\n  |old\n");
    assert!(text.ends_with("screen\n  |late\n"));
}

#[test]
fn a_run_that_fails_writes_nothing() {
    let script = "spawn echo hi\nscreen\nexit 1\n";
    let (outcome, text) = update(script);
    assert_eq!((outcome.error.unwrap().line(), &*text), (3, script));
}

#[test]
fn no_golden_holds_a_long_part_of_a_secret_or_a_link_with_it() {
    let program = r#"'printf "New password: "; read x; echo "Using ${x%??}"; printf "\033]8;;a:?t=$x\007go"'"#;
    let steps = format!("spawn sh -c {program}\ntype-secret PW\npress Enter\nscreen styled\n");
    let (outcome, text) = update(format!("env PW=password-1a2b\n{steps}"));
    let golden = text.split_once("styled\n").unwrap().1;
    assert!(outcome.error.is_none() && !golden.contains("1a"), "{golden}");
    assert!(golden.contains("|New password: ▒") && golden.contains("link \"a:?t=▒"), "{golden}");
}

#[test]
fn blocks_that_another_update_has_stored_meanwhile_stay() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.proof");
    let steps =
        "spawn echo ${n}\nif n=1 screen\nif n=2 screen\n  |old\nif not n=2 if not n=1 screen";
    fs::write(&path, format!("matrix n 1 2 3 4\n{steps}")).unwrap();
    let file = ScriptFile::load(&path).unwrap();
    let proposals: Vec<_> =
        file.variants().iter().map(|it| Runner::default().propose(&file, it)).collect();
    let errors: Vec<_> =
        proposals.into_iter().map(|it| ttyproof_script::store(vec![it]).remove(0).error).collect();
    assert!(
        matches!(&errors[..], [None, None, None, Some(it)] if it.summary().contains("a different new block"))
    );
    let text = fs::read_to_string(path).unwrap();
    assert_eq!(text.lines().filter(|it| it.contains('|')).collect::<String>(), "  |1  |2  |3");
}
