use ttyproof_vterm::{Golden, Size};

use crate::screen;

#[test]
fn size_and_cursor_are_compared_only_where_present() {
    let screen = screen("10x3", "\r\nab");
    for (golden, holds) in [
        ("|\n|ab", true),
        ("  |  \r\n\t|ab \r\n|\n CURSOR row=1 col=2\nsize 10x3", true),
        ("|ab", false),
        ("|\n|ab\nsize 10x4", false),
        ("|\n|ab\ncursor hidden", false),
        ("|\n|ab\nstyle row=1 col=0 \"ab\" red", false),
    ] {
        assert_eq!(golden.parse::<Golden>().unwrap().matches(&screen), holds, "{golden:?}");
    }
}

#[test]
fn a_diff_marks_rows_and_cells() {
    let expected: Golden = "|same\n|日本 red\ncursor row=0 col=0".parse().unwrap();
    let actual = expected.restate(&screen("20x3", "same\r\n日語 rod"));
    let diff = "    0 |same
-   1 |日本 red
+   1 |日語 rod
         ^^  ^
-     cursor row=0 col=0
+     cursor row=1 col=8
";
    assert_eq!(expected.diff(&actual), diff);
}

#[test]
fn a_diff_spells_out_cells_that_look_the_same() {
    for (golden, output, says) in [
        ("|a\u{a0}b", "a b", r#"^ ("\u{a0}" expected, " " actual)"#),
        ("|e\u{301}", "\u{e9}", r#"^ ("e\u{301}" expected, "\u{e9}" actual)"#),
    ] {
        let expected: Golden = golden.parse().unwrap();
        let diff = expected.diff(&expected.restate(&screen("9x2", output)));
        assert!(diff.contains(says), "{diff}");
    }
}

#[test]
fn errors_give_the_place_and_a_suggestion() {
    let error = "|a\n  cursr hidden".parse::<Golden>().unwrap_err();
    assert_eq!(error.offset(), 5);
    assert!(error.to_string().contains("did you mean `cursor`"), "{error}");
    assert!(
        "style row=0 col=0 \"a\" blod"
            .parse::<Golden>()
            .unwrap_err()
            .to_string()
            .contains("`bold`")
    );
}

#[test]
fn sizes_have_limits() {
    for (size, fits) in
        [("2x1", true), ("1000x1000", true), ("1x5", false), ("5x0", false), ("99999x2", false)]
    {
        assert_eq!(size.parse::<Size>().is_ok(), fits, "{size}");
    }
}
