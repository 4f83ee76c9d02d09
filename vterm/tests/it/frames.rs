//! Frames in the manners that programs draw them.

use ttyproof_vterm::{Pattern, Scope, Screen};

fn drawn(picture: &str) -> Screen {
    let rows: Vec<_> = picture.lines().skip(1).map(str::trim_start).collect();
    crate::screen("60x20", rows.join("\r\n"))
}

/// The text in each pane, with `/` between its rows.
#[track_caller]
fn assert_panes(picture: &str, panes: &[(&str, &str)]) {
    for (title, text) in panes {
        let pane = drawn(picture).scoped(&Scope::new().pane(*title));
        assert_eq!(pane.map(|it| it.text().replace('\n', "/")), Ok(text.to_string()), "{title}");
    }
}

fn failure(picture: &str, title: &str) -> String {
    drawn(picture).scoped(&Scope::new().pane(title)).unwrap_err().to_string()
}

#[test]
fn titles_may_be_set_off_by_corners() {
    let picture = "
        ╭─┐one┌──┐menu┌─┬─┐two┌─╮
        │a  ╭┐in┌╮      │b     ↑│
        │   │c   │      │      █│
        │   ╰┘up└╯      │      ↓│
        ╰┘↑ go ↓└───────┴──┘end└╯";
    let first = "a  ╭┐in┌╮/   │c   │/   ╰┘up└╯";
    let second = "b     ↑/      █/      ↓";
    let panes = [("one", first), ("go", first), ("two", second), ("end", second), ("up", "c")];
    assert_panes(picture, &panes);
}

#[test]
fn scrollbars_may_replace_sides_and_corners() {
    let picture = "
        ╭─A─╮┌B──▲┌C──█┌D───┐▲─E─┐┌F──║
        │a  ▐│b  █│c  ║│d   │█e  ││f  █
        │   ││   ║│   ║│    │║   ││   ║
        ╰───╯└───▼└───║◄═█══►▼───┘└───║";
    assert_panes(
        picture,
        &[("A", "a"), ("B", "b"), ("C", "c"), ("D", "d"), ("E", "e"), ("F", "f")],
    );
}

#[test]
fn borders_may_be_blocks() {
    let picture = "
        ▊▔ A ▔▎▊█ B █▎█▀ C ▀█▛▀ D ▀▜▗▄ E ▄▖
        ▊a    ▎▊b    ▎█c    █▌d    ▐▐e    ▌
        ▊▁▁▁▁▁▎▊▁▁▁▁▁▎█▄▄▄▄▄█▙▄▄▄▄▄▟▝▀▀▀▀▀▘";
    assert_panes(picture, &[("A", "a"), ("B", "b"), ("C", "c"), ("D", "d"), ("E", "e")]);
}

#[test]
fn a_title_on_a_shared_line_is_that_of_the_frame_below() {
    let picture = "
        +-A---+-Tall--+-C++-+
        |a    |       |c    |
        +-B---+ - x - +-----+
        |b    |       |     |
        |b    |       |     |
        +-----+-------+-----+";
    assert_panes(picture, &[("A", "a"), ("B", "b/b"), ("Tall", "/ - x -"), ("C++", "c")]);
}

#[test]
fn a_frame_without_a_title_is_known_by_its_first_row() {
    let picture = "
        ┌─────────┐╭─Help──╮
        │         ││Keys   │
        │ 3/30    ││       │
        │─────────││       │
        │ > a.rs  ││       │
        └─────────┘╰───────╯";
    assert_panes(picture, &[("3/30", "/ 3/30/─────────/ > a.rs")]);
    assert!(failure(picture, "a.rs").starts_with("no frame has"));
    assert!(failure(picture, "Keys").starts_with("no frame has"));
}

#[test]
fn what_a_popup_hides_is_blank() {
    let picture = "
        ╭─A──────╮╭─B──────╮
        │a1      ││      b1│
        │a2 ╭─Ask─────╮  b2│
        ╰───│sure? ┌Top─┐b3│
        ╭─C─│      │t   │b4│
        │c1 ╰──────└────┘b5│
        │c2      ││      b6│
        ╰────────╯╰────────╯";
    let right = "      b1/      b2/      b3/      b4/      b5/      b6";
    assert_panes(
        picture,
        &[("A", "a1/a2"), ("B", right), ("C", "c1/c2"), ("Ask", "sure?"), ("Top", "t")],
    );
}

#[test]
fn a_row_of_the_wrong_width_does_not_break_its_frame() {
    let picture = "
        ╭─A───╮ ╭─B──╮
        │a    │ │c   │
        │⚠ b │ │ d  │
        ╰─────╯ ╰────╯";
    assert_panes(picture, &[("A", "a/⚠ b │"), ("B", "c/d  │")]);
}

#[test]
fn the_smallest_frame_wins_and_a_tie_is_an_error() {
    let picture = "
        ┌Log─┐┌Log─┐┌Logs┐┌Tab 1─┐┌Tab 10┐┌Tab 1───┐
        │a   ││b   ││c   ││d     ││e     ││f       │
        └────┘└────┘└────┘└──────┘└──────┘└────────┘";
    assert_panes(picture, &[("Logs", "c"), ("Tab 1", "d")]);
    let tie = failure(picture, "Log");
    assert!(tie.contains("rows=1..2 cols=1..5 and at rows=1..2 cols=7..11;"), "{tie}");
    let text = |scope: Scope| drawn(picture).scoped(&scope).unwrap().text();
    assert_eq!(text(Scope::new().cols(6..).pane("Log")), "b");
    assert_eq!(text(Scope::new().pane(Pattern::regex(r"^Tab \d\d$").unwrap())), "e");
    assert_eq!(
        failure(picture, "lgos"),
        r#"no frame has the title "lgos"; the nearest is "Logs". The titles are "Log", "Logs", "Tab 1", "Tab 10""#
    );
}

#[test]
fn text_between_frames_is_no_title() {
    for picture in [
        "\n┌─┐ x ┌─┐\n│ │   │ │\n└─┘   └─┘",
        "\n+-+ x +-+\n| |   | |\n+-+   +-+",
        "\n┌─ x ─┐\n│     │",
    ] {
        assert!(failure(picture, "x").starts_with("no frame has"), "{picture}");
    }
}

#[test]
fn a_screen_of_random_lines_is_no_trouble() {
    let (mut rng, signs) =
        (fastrand::Rng::with_seed(1), Vec::from_iter("+-|┌┐└┘┬┼├─│█▲║ x世".chars()));
    for _ in 0..300 {
        let signs = &signs[rng.usize(..4)..rng.usize(4..=signs.len())];
        let text: String = (0..200).map(|_| rng.choice(signs).unwrap()).collect();
        let screen = crate::screen("20x10", text);
        if let Ok(pane) = screen.scoped(&Scope::new().pane(Pattern::regex(".").unwrap())) {
            assert!(pane.size().cols() <= 18 && pane.size().rows() <= 8);
        }
    }
}
