//! What a resize does with coloured blanks.

use ttyproof_vterm::{Engine, Screen, Size};

use crate::terminal;

fn narrowed(output: &str) -> Screen {
    let mut terminal = terminal(Engine::Alacritty, "8x4", output);
    terminal.resize(Size::new(4, 4).unwrap());
    terminal.screen().unwrap()
}

#[test]
fn blanks_that_an_erase_coloured_do_not_wrap() {
    for erase in ["K", "J", "7X", "7P", "7@"] {
        let screen = narrowed(&format!("\x1b[44ma\x1b[{erase}\r\nb\x1b[m\r\n$"));
        assert_eq!((&*screen.text(), screen.scrollback().len()), ("a\nb\n$", 0), "{erase}");
        assert!(screen.styled().to_string().contains(r#"row=0 col=0 "a   " on-blue"#), "{erase}");
    }
}

#[test]
fn text_wraps_into_erased_rows_before_it_scrolls() {
    let screen = narrowed("\x1b[44m\x1b[2Jabcdef\r\n$");
    assert_eq!((&*screen.text(), screen.scrollback().len()), ("abcd\nef\n$", 0));
}

#[test]
fn coloured_spaces_are_text_and_wrap() {
    assert_eq!(narrowed("\x1b[44ma     \x1b[m\r\n$").text(), "a\n\n$");
}

#[test]
fn rows_that_are_used_again_after_widening_keep_no_colour() {
    let output = format!("\x1b[44m{}\x1b[m", "\n".repeat(20));
    let mut terminal = terminal(Engine::Alacritty, "4x4", output);
    terminal.resize(Size::new(8, 4).unwrap());
    terminal.feed(b"\n\n\n\n");
    for _ in 0..300 {
        assert!(!terminal.screen().unwrap().styled().to_string().contains("on-blue"));
        terminal.feed(b"\n\n\n\n");
    }
}
