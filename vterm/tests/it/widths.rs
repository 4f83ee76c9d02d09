use std::process::Command;

use ttyproof_vterm::{Engine, Terminal};

use crate::terminal;

fn width(terminal: &mut Terminal, c: char) -> u32 {
    terminal.feed(format!("\ra{c}").as_bytes());
    u32::from(terminal.screen().unwrap().cursor().position.col) - 1
}

#[test]
fn widths_are_those_of_wcwidth() {
    let mut terminal = terminal(Engine::Alacritty, "9x1", "");
    for (characters, expected) in [
        ("\u{301}\u{9cd}\u{1160}\u{200b}\u{fe0f}\u{e0100}", 0),
        ("\u{ad}\u{605}\u{9be}\u{b3e}\u{bbe}\u{cc2}\u{d3e}\u{dcf}\u{2630}\u{ff9e}\u{10fffd}", 1),
        ("日😀\u{302e}\u{3164}\u{3248}\u{20000}", 2),
        // Newer than Unicode 14.
        ("\u{11f00}", 0),
        ("\u{1fae8}\u{31350}", 2),
        // Not assigned.
        ("\u{378}\u{10ffff}", 1),
    ] {
        for c in characters.chars() {
            assert_eq!(width(&mut terminal, c), expected, "{}", c.escape_unicode());
        }
    }
}

#[test]
#[ignore = "needs python3 and glibc"]
fn every_assigned_code_point_is_as_wide_as_the_system_says() {
    let output = Command::new("python3").args(["tools/widths.py", "--list"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut terminal = terminal(Engine::Alacritty, "4x1", "");
    let known: Vec<_> = (0..)
        .zip(output.stdout)
        .skip(1)
        .filter_map(|(code, digit)| Some((char::from_u32(code)?, char::from(digit).to_digit(10)?)))
        .collect();
    assert!(known.len() > 280_000);
    let wrong: Vec<_> =
        known.iter().filter(|(c, wide)| width(&mut terminal, *c) != *wide).collect();
    assert!(wrong.is_empty(), "does this glibc follow Unicode 14? These differ: {wrong:?}");
}
