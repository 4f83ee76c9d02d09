use ttyproof_vterm::{Engine, Theme};

use crate::{ENGINES, terminal};

#[test]
fn every_query_is_answered_in_order_by_both_engines() {
    let version = format!("\x1bP>|ttyproof({})\x1b\\", env!("CARGO_PKG_VERSION"));
    let (queries, replies): (String, String) = [
        ("\x1b[3;7H\x1b[6n", "\x1b[3;7R"),
        ("\x1b[5n", "\x1b[0n"),
        ("\x1b[c", "\x1b[?62;22c"),
        ("\x1b[>c", "\x1b[>1;10;0c"),
        ("\x1b[>q", &version),
        ("\x1b[?2004h\x1b[?2004$p", "\x1b[?2004;1$y"),
        ("\x1b[?2026$p", "\x1b[?2026;2$y"),
        ("\x1b[?31337$p", "\x1b[?31337;0$y"),
        ("\x1b[18t", "\x1b[8;10;60t"),
        ("\x1b[14t", "\x1b[4;160;480t"),
        ("\x1b]4;1;?\x07", "\x1b]4;1;rgb:cdcd/0000/0000\x07"),
        ("\x1b]4;1;rgb:1/22/333\x07\x1b]4;1;?\x07", "\x1b]4;1;rgb:1111/2222/3333\x07"),
        ("\x1b]10;?\x1b\\", "\x1b]10;rgb:e5e5/e5e5/e5e5\x1b\\"),
        ("\x1b]11;?\x07", "\x1b]11;rgb:0000/0000/0000\x07"),
        ("\x1bP+q436f;6e6f\x1b\\", "\x1bP1+r436f=323536\x1b\\\x1bP0+r6e6f\x1b\\"),
        ("\x1b[1;31m\x1bP$qm\x1b\\", "\x1bP1$r0;1;31m\x1b\\"),
        ("\x1b[>5u\x1b[?u", "\x1b[?5u"),
        (
            "\x1b[?1049h\x1b[?u\x1b[?1049l\x1b[=1;3u\x1b[?u\x1b[<u\x1b[?u",
            "\x1b[?0u\x1b[?4u\x1b[?0u",
        ),
    ]
    .into_iter()
    .unzip();
    for engine in ENGINES {
        assert_eq!(
            String::from_utf8(terminal(engine, "60x10", &queries).take_replies()).unwrap(),
            replies
        );
    }
}

#[test]
fn the_theme_is_what_programs_are_told() {
    let mut terminal = terminal(Engine::default(), "9x2", "");
    terminal.set_theme(Theme::LIGHT);
    terminal.feed(b"\x1b]11;?\x07\x1b[?996n");
    assert_eq!(terminal.take_replies(), b"\x1b]11;rgb:ffff/ffff/ffff\x07\x1b[?997;2n");
}

#[test]
fn the_cursor_report_counts_from_the_origin() {
    assert_eq!(
        terminal(Engine::Alacritty, "9x9", "\x1b[4;8r\x1b[?6h\x1b[2;2H\x1b[6n").take_replies(),
        b"\x1b[2;2R"
    );
}

#[test]
fn queued_replies_are_bounded() {
    assert_eq!(
        terminal(Engine::default(), "9x2", "\x1b[5n".repeat(20_000)).take_replies().len(),
        64 << 10
    );
}
