//! Text is found in either normal form.

use ttyproof_vterm::{Pattern, Position};

use crate::{ENGINES, screen, terminal};

/// Each row spells one text.
const SPELLINGS: [&[&str]; 6] = [
    &["\u{e9}t\u{e9}", "e\u{301}te\u{301}", "\u{e9}te\u{301}"],
    &["\u{1ec7}", "e\u{323}\u{302}", "e\u{302}\u{323}", "\u{ea}\u{323}"],
    &[
        "\u{d55c}\u{ae00}",
        "\u{1112}\u{1161}\u{11ab}\u{1100}\u{1173}\u{11af}",
        "\u{d558}\u{11ab}\u{ae00}",
    ],
    &["\u{304c}", "\u{304b}\u{3099}"],
    &["\u{439}", "\u{438}\u{306}"],
    &["\u{c5}", "A\u{30a}"],
];

#[test]
fn every_spelling_finds_every_other() {
    for (engine, spellings) in ENGINES.into_iter().flat_map(|it| SPELLINGS.map(|row| (it, row))) {
        for shown in spellings {
            let screen = terminal(engine, "20x2", format!("a\u{300} {shown}!")).screen().unwrap();
            for asked in spellings {
                for pattern in [Pattern::text(*asked), Pattern::regex(asked).unwrap()] {
                    let all = screen.find_all(&pattern);
                    let all: Vec<_> = all.iter().map(|it| (it.text(), it.start().col)).collect();
                    assert_eq!(all, [(*shown, 2)], "{pattern:?} on {engine}");
                }
            }
        }
    }
}

#[test]
fn an_accent_still_counts() {
    assert!(!screen("9x2", "caf\u{e9}").contains("cafe"));
    assert!(!screen("9x2", "cafe").contains("caf\u{e9}"));
    assert!(!screen("9x2", "cafe\u{300}").contains("caf\u{e9}"));
    assert!(!screen("9x2", "\u{1112}\u{1161}\u{11ab}").contains("\u{d558}"));
}

#[test]
fn a_match_has_its_cells_across_a_wrap_and_its_blanks() {
    let screen = screen("4x3", "ab e\u{301}te\u{301}:");
    assert_eq!(screen.find("\u{e9}t\u{e9}").unwrap().middle(), Position { row: 1, col: 0 });
    assert!(screen.contains("t\u{e9}: "));
    assert!(screen.contains(Pattern::regex(r"^ab .t\x{e9}:$").unwrap()));
}

#[test]
fn the_pattern_s_own_spelling_goes_first() {
    let screen = screen("9x2", "cafe\u{301}\r\ncaf\u{e9}");
    let rows = |text| screen.find_all(text).iter().map(|it| it.start().row).collect::<Vec<_>>();
    assert_eq!(
        (rows("caf\u{e9}"), rows("cafe\u{301}"), rows("cafe")),
        (vec![1, 0], vec![0, 1], vec![0])
    );
    assert_eq!(screen.find(Pattern::regex("caf.").unwrap()).unwrap().text(), "cafe");
}

#[test]
fn captures_belong_to_their_match_in_either_spelling() {
    let screen = screen("20x3", "cafe\u{301}=1\r\ncaf\u{e9}=2!\r\ncafe\u{301}=3");
    let shown = [("caf\u{e9}", "2"), ("cafe\u{301}", "1"), ("cafe\u{301}", "3")];
    for (word, order) in [("caf\u{e9}", [0, 1, 2]), ("cafe\u{301}", [1, 2, 0])] {
        let found = screen.find_all(Pattern::regex(&format!(r"({word})=(?<n>\d)(!)?")).unwrap());
        let captures: Vec<_> =
            found.iter().map(|it| (it.group(1), it.name("n"), it.group(3))).collect();
        let expected = order
            .map(|index| shown[index])
            .map(|(word, n)| (Some(word), Some(n), (n == "2").then_some("!")));
        assert_eq!(captures, expected);
    }
}

#[test]
fn masks_go_by_the_spelling() {
    let screen = screen("9x2", "e\u{301} \u{e9}");
    assert_eq!(screen.mask("\u{e9}").text(), "e\u{301} ▒");
}
