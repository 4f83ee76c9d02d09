//! Colours and attributes. Where xterm 379 has the feature, the values are its own.

use ttyproof_vterm::{Color, Position, Rgb, UnderlineShape};

use crate::screen;

/// Control sequences without their `CSI`, and with spaces between them.
fn sequences(words: &str) -> String {
    words.split_whitespace().map(|word| format!("\x1b[{word}")).collect()
}

fn pen_after(words: &str) -> String {
    screen("9x2", sequences(words)).modes().pen.to_string()
}

#[test]
fn a_colour_may_mix_its_separators() {
    for (words, expected) in [
        ("38;5:196;1m", "color-196 bold"),
        ("48;5:196:7m", "on-color-196"),
        ("38:5:196:7m", "color-196"),
        ("38;2:1:2:3;1m", "#010203 bold"),
        ("38;2::1:2:3;1m", "#010203 bold"),
        ("38;2;1:2:3;1m", "#010203 bold"),
        ("38;2;1;2:3;1m", "#010203 bold"),
        ("38;2;1;2;3:4m", "#010203 underline"),
        ("38;2;1;2m", "#010200"),
        ("38:5;196;1m", "bold"),
        ("38;2:1:2;3m", "italic"),
        ("31;38;5;300;1m", "red bold"),
    ] {
        assert_eq!(pen_after(words), expected, "{words}");
    }
}

#[test]
fn a_pop_brings_back_what_the_push_named() {
    for (parts, expected) in [
        ("", "red on-blue bold italic"),
        ("1;30", "red on-magenta bold underline inverse"),
        ("4;31", "green on-blue inverse"),
        ("10;11;3;7", "red on-blue italic underline"),
        ("21;99", "green on-magenta underline inverse"),
    ] {
        for (push, pop) in [('{', '}'), ('p', 'q')] {
            let words = format!("1;3;31;44m {parts}#{push} 0;4;7;32;45m #{pop}");
            assert_eq!(pen_after(&words), expected, "{words}");
        }
    }
}

#[test]
fn the_stack_holds_ten_styles_and_counts_further_pushes() {
    let pushes: String = (101..=112).map(|color| format!("38;5;{color}m #{{ ")).collect();
    for (pops, expected) in [(2, ""), (3, "color-110"), (12, "color-101"), (13, "color-101")] {
        assert_eq!(pen_after(&format!("{pushes} m {}", "#} ".repeat(pops))), expected);
    }
}

#[test]
fn what_is_left_of_a_wide_character_is_erased_in_the_new_colour() {
    for (overwrite, left) in [("2Gx", 0), ("1Gx", 1), ("2G\x1b[X", 0), ("2G語", 3), ("1G\x1b[P", 0)]
    {
        let screen = screen("9x1", format!("\x1b[4;41m日本\x1b[44m\x1b[{overwrite}"));
        let cell = screen.cell(Position { row: 0, col: left }).unwrap();
        assert_eq!((&*cell.text(), &*cell.style().to_string()), (" ", "on-blue"), "{overwrite:?}");
    }
}

#[test]
fn cells_keep_the_shape_and_colour_of_underlines() {
    use UnderlineShape::*;
    let (plain, red) = (Color::Default, Color::Indexed(1));
    for (words, shape, color) in [
        ("4m", Some(Single), plain),
        ("21m", Some(Double), plain),
        ("4:2m", Some(Double), plain),
        ("4:3;58;5;1m", Some(Curly), red),
        ("4:4;58:2::1:2:3m", Some(Dotted), Color::Rgb(Rgb(1, 2, 3))),
        ("4:5;58:5:1m 59m", Some(Dashed), plain),
        ("4:3;58:5:1m 4:0m", None, plain),
        ("4:3;58:5:1m 24m 4m", Some(Single), red),
        ("4:3;58:5:1m m 4m", Some(Single), plain),
        ("4:3;58:5:1m !p 4m", Some(Single), plain),
        ("4:3;58:5:1m s m u", Some(Curly), red),
        ("4:3;58:5:1m #{ m #}", Some(Curly), red),
    ] {
        let screen = screen("9x1", sequences(words) + "a\x1b]8;;uri\x07b\u{301}\x1b]8;;\x07c");
        for (screen, col) in [(&screen, 0), (&screen, 1), (&screen, 2), (&screen.mask("c"), 2)] {
            let cell = screen.cell(Position { row: 0, col }).unwrap();
            assert_eq!((cell.underline_shape(), cell.underline_color()), (shape, color), "{words}");
        }
    }
}

#[test]
fn goldens_and_styles_do_not_tell_underlines_apart() {
    let plain = screen("9x1", "\x1b]8;;uri\x07\x1b[4mab");
    let fancy = screen("9x1", "\x1b]8;;uri\x07\x1b[4:3ma\x1b[21;58:5:1mb");
    assert_eq!(plain.styled().to_string(), fancy.styled().to_string());
    assert_eq!(plain.modes().pen, fancy.modes().pen);
}
