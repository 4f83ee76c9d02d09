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

#[test]
fn a_diff_aligns_rows_with_their_styles_and_the_cursor() {
    let (old, new) = ("\x1b[1mone\x1b[m\r\ntwo\r\n", "top\r\n\x1b[1mone\x1b[m\r\ntwo\r\n");
    let [old, new] = [old, new].map(|it| screen("9x5", it).styled().without_size());
    let diff = "+   0 |top
      moved down 1 row:
    1 |one
    2 |two
      cursor row=3 col=0 (moved down 1 row)
";
    assert_eq!(old.diff(&new), diff);
    assert!(new.diff(&old).starts_with("-   0 |top\n      moved up 1 row:\n"));
    let [removed, added] = old.aligned_differences(&new);
    assert!(removed.is_empty() && added.iter().map(|it| (it.row, it.cols.clone())).eq([(0, 0..3)]));
}

#[test]
fn aligning_keeps_every_row_in_order() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut text = || (0..rng.usize(..9)).map(|_| rng.u8(..4).to_string()).collect::<Vec<_>>();
        let (old, new) = (text(), text());
        let pairs = ttyproof_vterm::align_rows(&old, &new);
        assert!(pairs.iter().filter_map(|it| it.0).eq(0..old.len()), "{old:?} {new:?}");
        assert!(pairs.iter().filter_map(|it| it.1).eq(0..new.len()), "{old:?} {new:?}");
    }
}
