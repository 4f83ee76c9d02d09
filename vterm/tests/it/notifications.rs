//! OSC 9, 99 and 777.

use ttyproof_vterm::Engine;

use crate::terminal;

fn sent(commands: &[&str]) -> Vec<String> {
    let output: String = commands.iter().map(|it| format!("\x1b]{it}\x1b\\")).collect();
    terminal(Engine::default(), "10x3", output).notifications().map(|it| it.text()).collect()
}

#[test]
fn each_form_has_its_title_and_body() {
    assert_eq!(sent(&["9;tea; hot", "9;3 new mails"]), ["tea; hot", "3 new mails"]);
    assert_eq!(sent(&["777;notify;Tea;is; hot", "777;notify;Tea"]), ["Tea\nis; hot", "Tea"]);
    assert_eq!(sent(&["99;;Tea", "99;e=1:p=body;w6k="]), ["Tea", "é"]);
}

#[test]
fn parts_are_joined_by_their_id() {
    let parts = ["99;i=a:d=0;T", "99;i=b:d=0;Never", "99;i=a:d=0;ea", "99;i=a:p=body;hot"];
    assert_eq!(sent(&parts), ["Tea\nhot"]);
}

#[test]
fn other_commands_of_those_numbers_are_none() {
    let others = ["9;4;1;50", "9;9;/home", "777;preexec", "99;i=1:p=?;", "99;i=1:p=close;", "9;"];
    assert_eq!(sent(&others), [""; 0]);
}

#[test]
fn the_last_thousand_are_kept() {
    let terminal = terminal(Engine::default(), "10x3", "\x1b]9;a\x07".repeat(1500));
    assert!(terminal.notifications().map(|it| it.number).eq(500..1500));
}
