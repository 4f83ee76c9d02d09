//! What a program leaves changed.

use ttyproof_vterm::{Leftovers, Profile};

use crate::{ENGINES, profiled};

fn leftovers(output: &str) -> impl Iterator<Item = Leftovers> {
    let all = [Profile::Basic, Profile::Default, Profile::Modern].into_iter();
    all.flat_map(move |it| ENGINES.map(|engine| profiled(it, engine, "10x3", output).leftovers()))
}

#[test]
fn harmful_changes_count_until_they_are_undone() {
    let changes = [
        ("\x1b(0", "\x1b(B"),
        ("\x1b[4h", "\x1b[4l"),
        ("\x1b[4h\x1b(0", "\x1b[!p"),
        ("\x1b]8;;http://a\x07", "\x1b]8;;\x07"),
        ("\x1b[?12;25h", "\x1b[?12l"),
        ("\x1b[?12h", "\x1b[0 q"),
        ("\x1b[?2031h", "\x1b[?2031l"),
        ("\x1b[?2048s\x1b[?2048h", "\x1b[?2048r"),
        ("\x1b[?8452h", "\x1b[?8452l"),
    ];
    for (change, undo) in changes {
        assert!(leftovers(change).all(|it| !it.harmful.is_empty()), "{change:?}");
        for undone in [undo, "\x1bc"].map(|undo| format!("{change}{undo}")) {
            assert!(leftovers(&undone).all(|it| it == Leftovers::default()), "{undone:?}");
        }
    }
}

#[test]
fn other_modes_are_named() {
    for left in leftovers("\x1b[?1007;2027;7727h\x1b[?8l\x1b[2h") {
        let modes =
            "ANSI mode 2 is on, mode 8 is off, mode 1007 is on, mode 2027 is on, mode 7727 is on";
        assert_eq!((left.harmful.len(), left.other_modes.join(", ").as_str()), (0, modes));
    }
}

#[test]
fn what_has_no_lasting_effect_is_none() {
    let outputs = [
        "\x1b[?1000h\x1b[?1002h\x1b[?1003l",
        "\x1b[?47h\x1b[?1049l",
        "\x1b[?1048h\x1b[?1034h",
        "\x1b[!p\x1b[?3;4l\x1b[4l\x1b[?7;25h",
        "\x1b)0\x0eq\x0f",
    ];
    for output in outputs {
        assert!(leftovers(output).all(|it| it == Leftovers::default()), "{output:?}");
    }
}
