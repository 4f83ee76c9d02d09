//! Redefined colours, against xterm 379's replies.

use ttyproof_vterm::Engine;

use crate::terminal;

#[test]
fn every_spelling_is_a_change_and_is_reported() {
    for (spelling, expected) in [
        ("red", "ffff/0000/0000"),
        ("Dark Slate Gray", "2f2f/4f4f/4f4f"),
        ("grey50", "7f7f/7f7f/7f7f"),
        ("RebeccaPurple", "6666/3333/9999"),
        ("#f00", "f0f0/0000/0000"),
        ("#FF8000", "ffff/8080/0000"),
        ("#123456789", "1212/4545/7878"),
        ("#ffff00008080", "ffff/0000/8080"),
        ("RGB:f/8/0", "ffff/8888/0000"),
        ("rgb:123/800/fff", "1212/8080/ffff"),
        ("rgb:80ff/7fff/00ff", "8080/7f7f/0000"),
        ("rgbi:1/0.0/1e0", "ffff/0000/ffff"),
    ] {
        let mut terminal =
            terminal(Engine::default(), "9x2", format!("\x1b]11;{spelling}\x07\x1b]11;?\x07"));
        let reply = String::from_utf8(terminal.take_replies()).unwrap();
        assert_eq!(reply, format!("\x1b]11;rgb:{expected}\x07"), "{spelling}");
        assert!(terminal.modes().colors_redefined, "{spelling}");
    }
}

#[test]
fn a_spelling_that_is_not_converted_is_a_change_until_it_is_undone() {
    for spelling in ["CIELab:50/0/0", "TekHVC:10/50/20", "#", "#aéé1", "rgb://", "rgbi:nan/0/0"] {
        for undo in ["\x1b]111\x07", "\x1b]11;black\x07"] {
            let mut terminal =
                terminal(Engine::default(), "9x2", format!("\x1b]11;{spelling}\x07"));
            assert!(terminal.modes().colors_redefined, "{spelling}");
            terminal.feed(undo.as_bytes());
            assert!(!terminal.modes().colors_redefined, "{spelling}");
        }
    }
}

#[test]
fn one_command_can_set_and_reset_the_whole_palette() {
    let pairs: String = (0..256).map(|index| format!(";{index};#010203")).collect();
    let mut terminal = terminal(Engine::default(), "9x2", format!("\x1b]4{pairs};255;?\x07"));
    assert_eq!(terminal.take_replies(), b"\x1b]4;255;rgb:0101/0202/0303\x07");
    let all_but_one: String = (1..256).map(|index| format!(";{index}")).collect();
    terminal.feed(format!("\x1b]104{all_but_one}\x07").as_bytes());
    assert!(terminal.modes().colors_redefined);
    terminal.feed(b"\x1b]104;0\x07");
    assert!(!terminal.modes().colors_redefined);
}
