use ttyproof_vterm::{Golden, Pattern, Position, Screen};

use crate::screen;

fn masked(output: &str, masks: &[&str]) -> Screen {
    masks.iter().fold(screen("12x3", output), |it, mask| it.mask(Pattern::regex(mask).unwrap()))
}

fn link(address: &str, text: &str) -> String {
    format!("\x1b]8;;{address}\x07{text}\x1b]8;;\x07")
}

fn holds(golden: &str, screen: &Screen) -> bool {
    golden.parse::<Golden>().unwrap().matches(screen)
}

#[test]
fn the_width_of_masked_text_does_not_show() {
    let [short, long] = ["7", "1234"].map(|number| {
        let go = link(&format!("a:id-{number}/x"), "go");
        let output = format!("{go}\r\ntook \x1b[1m{number}\x1b[m s");
        masked(&output, &[r"took (?<rest>\d+)", r"id-(?<mask>\d+)"])
    });
    assert_eq!(short, long);
    let golden = r#"size 12x3
|go
|took ▒▒▒▒▒▒▒
cursor row=1 col=5
style row=0 col=0 "go" link "a:id-▒/x"
style row=1 col=5 "▒▒▒▒▒▒▒" bold
"#;
    assert_eq!(long.styled().to_string(), golden);
    assert_eq!(masked(&link("a:1/x/2", "go"), &[r"(?<rest>\d)"]).links()[0].uri, "a:▒");
}

#[test]
fn a_cursor_is_compared_unless_both_are_in_a_rest_mask() {
    for (output, cursor, is_same) in [
        ("took 7", "row=0 col=5", true),
        ("took 7", "row=0 col=6", true),
        ("took 1234", "row=0 col=6", true),
        ("took 7", "row=0 col=4", false),
        ("took 7", "row=0 col=12", false),
        ("took 7", "row=1 col=6", false),
        ("took 7", "hidden", false),
        ("took 7\r", "row=0 col=6", false),
        ("took 7\n", "row=0 col=6", false),
        ("took 7\x1b[?25l", "row=0 col=6", false),
    ] {
        let screen = masked(output, &[r"took (?<rest>\d+)"]);
        let golden = format!("|took ▒▒▒▒▒▒▒\ncursor {cursor}");
        assert_eq!(holds(&golden, &screen), is_same, "{output:?} {cursor}");
    }
    assert!(!holds("|▒▒▒\ncursor row=0 col=2", &masked("123\x08\x08", &[r"\d+"])));
}

#[test]
fn an_address_that_is_spelled_out_is_compared() {
    let screen = masked(&link("a:id-42", "go 42"), &[r"\d+", "nothing"]);
    let region = screen.region(Position::default(), 6, 1).unwrap();
    for (address, is_same) in
        [("a:id-▒", true), ("a:id-42", true), ("a:id-43", false), ("b:id-▒", false)]
    {
        let golden = format!("|go ▒▒\nstyle row=0 col=0 \"go \" link \"{address}\"");
        assert_eq!([holds(&golden, &screen), holds(&golden, &region)], [is_same; 2], "{address}");
    }
}

#[test]
fn frames_are_not_text() {
    for (golden, all, mostly) in [
        ("", false, false),
        ("|┌───┐\n|│▒▒▒│\n|└───┘", true, true),
        ("|Title\n|▒▒▒▒▒▒\n|▒▒▒▒▒▒", false, true),
        ("|▒▒▒▒▒▒▒▒\n|pid ▒▒▒▒▒▒▒▒▒▒▒▒▒▒", false, false),
        ("|one two ▒\n|        ▒\n|        ▒", false, false),
    ] {
        let golden: Golden = golden.parse().unwrap();
        assert_eq!((golden.is_all_mask(), golden.is_mostly_mask()), (all, mostly), "{golden}");
    }
}
