//! What the profiles add and leave out.

use ttyproof_vterm::{Engine, Modes, Position, Profile, Screen, Size, Terminal, Theme};

use crate::{ENGINES, profiled};

const FAMILY: &str = "👨\u{200d}👩\u{200d}👧";

fn replies(terminal: &mut Terminal) -> String {
    String::from_utf8(terminal.take_replies()).unwrap()
}

fn modern(output: &str) -> Terminal {
    profiled(Profile::Modern, Engine::default(), "10x3", output)
}

fn clustered(output: &str) -> Screen {
    modern(&format!("\x1b[?2027h{output}")).screen().unwrap()
}

#[test]
fn basic_has_no_key_protocols_or_synchronized_updates() {
    for engine in ENGINES {
        let output = "a\x1b7b\x1b[>1u\x1b[=5u\x1b[>4;2m\x1b[?2026h\x1b[<uc";
        let mut terminal = profiled(Profile::Basic, engine, "10x3", output);
        assert_eq!(terminal.modes(), Modes::default(), "{engine}");
        assert_eq!(terminal.screen().unwrap().text(), "abc");
        assert!(terminal.ignored().contains(&r"\e[?2026h".to_owned()), "{:?}", terminal.ignored());
    }
}

#[test]
fn basic_answers_only_the_queries_of_a_vt100() {
    let newer = [
        "[>c",
        "[=c",
        "[>q",
        "[?6n",
        "[?996n",
        "[?2026$p",
        "[4$p",
        "[?u",
        "[?4m",
        "[14t",
        "[18t",
        "]11;?\x07",
        "]4;1;?\x07",
        "]52;c;?\x07",
        "P+q544e\x1b\\",
        "P$qm\x1b\\",
    ];
    for (query, engine) in newer.iter().flat_map(|it| ENGINES.map(|engine| (it, engine))) {
        let ask = |profile| replies(&mut profiled(profile, engine, "10x3", format!("\x1b{query}")));
        assert!(ask(Profile::Basic).is_empty() && !ask(Profile::Default).is_empty(), "{query:?}");
    }
    let mut terminal = profiled(Profile::Basic, Engine::default(), "10x3", "\x1b[c\x1b[5n\x1b[6n");
    assert_eq!(replies(&mut terminal), "\x1b[?62;22c\x1b[0n\x1b[1;1R");
}

#[test]
fn only_modern_has_the_new_modes() {
    for mode in [2027, 2031, 2048] {
        let state = |profile, before: &str| {
            let mut terminal = profiled(profile, Engine::default(), "10x3", before);
            terminal.take_replies();
            terminal.feed(format!("\x1b[?{mode}$p").as_bytes());
            replies(&mut terminal).replace(&format!("\x1b[?{mode};"), "")
        };
        let set = format!("\x1b[?{mode}h");
        assert_eq!(state(Profile::Default, &set), "0$y");
        assert_eq!(state(Profile::Modern, ""), "2$y");
        assert_eq!(state(Profile::Modern, &set), "1$y");
        assert_eq!(state(Profile::Modern, &format!("{set}\x1b[?{mode}l")), "2$y");
        assert_eq!(state(Profile::Modern, &format!("{set}\x1bc")), "2$y");
        let after_soft_reset = if mode == 2027 { "2$y" } else { "1$y" };
        assert_eq!(state(Profile::Modern, &format!("{set}\x1b[!p")), after_soft_reset);
    }
    let output = format!("\x1b[?2027h\x1b[?2031h\x1b[?2048h{FAMILY}");
    let mut terminal = profiled(Profile::Default, Engine::default(), "10x3", output);
    assert_eq!(terminal.screen().unwrap().cursor().position.col, 6);
    terminal.set_theme(Theme::LIGHT);
    terminal.resize(Size::default());
    assert_eq!(replies(&mut terminal), "");
}

#[test]
fn a_change_of_theme_is_reported() {
    let mut terminal = modern("\x1b[?2031h\x1b]4;1;blue\x07");
    terminal.set_theme(Theme::DARK);
    assert_eq!(replies(&mut terminal), "");
    terminal.set_theme(Theme::LIGHT);
    terminal.set_theme(Theme::DARK);
    assert_eq!(replies(&mut terminal), "\x1b[?997;2n\x1b[?997;1n");
    terminal.feed(b"\x1b[?2031l");
    terminal.set_theme(Theme::LIGHT);
    assert_eq!(replies(&mut terminal), "");
}

#[test]
fn the_size_is_reported_at_each_request_and_change() {
    let mut terminal = modern("\x1b[?2048h\x1b[?2048h");
    assert_eq!(replies(&mut terminal), "\x1b[48;3;10;48;80t".repeat(2));
    terminal.resize(Size::default());
    assert_eq!(replies(&mut terminal), "\x1b[48;24;80;384;640t");
    terminal.feed(b"\x1b[?2048l");
    terminal.resize(Size::MIN);
    assert_eq!(replies(&mut terminal), "");
}

#[test]
fn a_cluster_takes_one_cell_or_two() {
    let clusters = [
        (FAMILY, 2),
        ("👍🏽", 2),
        ("🇩🇪", 2),
        ("❤", 1),
        ("❤\u{fe0f}", 2),
        ("⌚\u{fe0e}", 2),
        ("1\u{fe0f}\u{20e3}", 2),
        ("🏳\u{fe0f}\u{200d}🌈", 2),
        ("🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}", 2),
        ("e\u{301}", 1),
        ("\u{1112}\u{1161}\u{11ab}", 2),
    ];
    for (cluster, width) in clusters {
        let screen = clustered(&format!("{cluster}{cluster}|"));
        let text = |col| screen.cell(Position { row: 0, col }).unwrap().text();
        assert_eq!([text(0), text(width), text(2 * width)], [cluster, cluster, "|"]);
    }
    assert_eq!(modern(FAMILY).screen().unwrap().cursor().position.col, 6, "the mode starts off");
}

#[test]
fn a_cluster_that_grows_wide_wraps_and_inserts_as_a_wide_character_does() {
    for before in ["123456789", "12345678", "abc\r\x1b[4h", "ab世\x1b[2G"] {
        let [grown, wide] = ["❤\u{fe0f}", "世"].map(|it| clustered(&format!("{before}{it}x")));
        assert_eq!(grown.cursor(), wide.cursor(), "{before:?}");
        assert_eq!(grown.text().replace("❤\u{fe0f}", "世"), wide.text());
    }
    assert!(clustered("123456789❤\u{fe0f}").contains("9❤"));
}

#[test]
fn a_move_ends_a_cluster() {
    assert_eq!(clustered("🇩\x1b[1G🇪").text(), "🇪");
    assert_eq!(clustered("👍\x1b[3G🏽").cursor().position.col, 4);
}

#[test]
fn a_cluster_keeps_its_columns_in_the_scrollback() {
    let screen = clustered(&format!("{FAMILY}{FAMILY}|\r\n\n\n")).with_scrollback();
    assert_eq!(screen.find("|").unwrap().start(), Position { row: 0, col: 4 });
}
