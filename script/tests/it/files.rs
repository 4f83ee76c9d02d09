//! Scripts as people save them.

use ttyproof_script::{ScriptFile, Statement};

use crate::{parse, utf16};

const CLEAN: &str = "size 9x9\nspawn sh -c 'x y'\npress Ctrl+c PageUp\nsee \"é 世\" bold on-red\nscreen\n  |a b\n  cursor hidden\nexit signal INT\n";

#[test]
fn every_way_of_saving_reads_like_the_clean_one() {
    let marked = format!("\u{feff}{CLEAN}");
    let variants = [
        marked.clone().into_bytes(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('\n', " \t\n").into(),
        CLEAN.trim_end().into(),
        CLEAN.replace("  ", "\t").replace("press ", "press\t").into(),
        format!("    {}", CLEAN.trim_end().replace('\n', "\n    ")).into(),
        "SIZE 9X9\nSpawn sh -c 'x y'\nPRESS CTRL+C pageup\nSee \"é 世\" BOLD On-Red\nSCREEN\n  |a b\n  Cursor Hidden\nExit Signal sigint".into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
    ];
    for variant in variants {
        assert_eq!(parse(&variant).unwrap(), parse(CLEAN).unwrap(), "{}", variant.escape_ascii());
    }
}

#[test]
fn a_legacy_code_page_is_named() {
    let message = parse(b"spawn x\ntype \"caf\xe9\"\n").unwrap_err().to_string();
    assert!(
        message.starts_with("test.proof:2:10: ") && message.contains("Windows-1252"),
        "{message}"
    );
}

#[test]
fn a_huge_file_is_refused_unread() {
    assert!(ScriptFile::load("/dev/zero".as_ref()).unwrap_err().message.contains("8 MiB"));
}

#[test]
fn words_split_as_in_a_shell_and_nothing_expands() {
    let words = [r"a b", "$HOME", "*", r#"q"\n$"#, "", "xy z", "a#", "tab\t'"].map(String::from);
    let script = r#"spawn a\ b $HOME * "q\"\n\$" '' x'y 'z a# $'tab\t\''"#;
    assert_eq!(parse(script).unwrap(), [Statement::Spawn(words.into())]);
}
