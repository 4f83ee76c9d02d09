use ttyproof_vterm::{CursorShape, Engine, Pattern, Position, Size};

use crate::{ENGINES, screen, terminal};

#[test]
fn cells_keep_colours_attributes_and_links() {
    let output = "\x1b[31ma\x1b[0;38;5;208;104mb\x1b[0;48:2::1:2:3mc\x1b[0;1;2;3;4;5;7;9md\x1b[0;8me\x1b[m\
                  \x1b]8;id=1;http://x/a;b\x07日\x1b]8;;\x07.";
    let screen = screen("20x1", output);
    let expected = r#"size 20x1
|abcd 日.
cursor row=0 col=8
style row=0 col=0 "a" red
style row=0 col=1 "b" color-208 on-bright-blue
style row=0 col=2 "c" on-#010203
style row=0 col=3 "d" bold dim italic underline blink inverse strike
style row=0 col=5 "日" link "http://x/a;b"
"#;
    assert_eq!(screen.styled().to_string(), expected);
    assert_eq!(screen.links()[0].uri, "http://x/a;b");
}

#[test]
fn both_engines_keep_title_bells_clipboard_cursor_shape_and_scrollback() {
    for engine in ENGINES {
        let output = "\x1b]2;a;b\x07\x07\x07\x1b]52;c;aGk=\x1b\\\x1b[6 q1\r\n2\r\n3";
        let mut terminal = terminal(engine, "10x2", output);
        let screen = terminal.screen().unwrap();
        assert_eq!((screen.title(), screen.bells(), screen.clipboard()), ("a;b", 2, Some("hi")));
        assert_eq!(screen.cursor().shape, CursorShape::Bar);
        assert_eq!(screen.scrollback().collect::<Vec<_>>(), ["1"]);

        terminal.feed(b"\r\n4\x1b[?1049h\n\n\n");
        assert_eq!(terminal.screen().unwrap().scrollback().collect::<Vec<_>>(), ["1", "2"]);
        terminal.feed(b"\x1b[?1049l");
        terminal.feed("\r\nmore".repeat(3000).as_bytes());
        assert_eq!(terminal.screen().unwrap().scrollback().len(), 1000);
        terminal.feed(b"\x1b[3J");
        assert_eq!(terminal.screen().unwrap().scrollback().len(), 0);
    }
}

#[test]
fn a_resize_reflows_wrapped_lines_also_behind_the_alternate_screen() {
    let mut terminal = terminal(Engine::Alacritty, "6x4", "abcdefgh\r\n$ \x1b[?1049h");
    terminal.resize(Size::new(12, 4).unwrap());
    terminal.feed(b"\x1b[?1049lx");
    assert_eq!(terminal.screen().unwrap().text(), "abcdefgh\n$ x");
    terminal.resize(Size::new(4, 4).unwrap());
    assert_eq!(terminal.screen().unwrap().text(), "abcd\nefgh\n$ x");
}

#[test]
fn search_crosses_soft_wraps_and_finds_blanks_at_the_end() {
    let screen = screen("5x4", "abcd日本\r\nNo: ");
    assert_eq!(screen.find("d日本").unwrap().start(), Position { row: 0, col: 3 });
    assert!(screen.contains("No: "));
    assert!(screen.contains(Pattern::regex("^No:$").unwrap()));
    assert!(!screen.contains("本No"));
}

#[test]
fn masks_keep_columns_and_can_cover_one_group() {
    let screen = screen("20x1", "日 pid 123 of 45");
    assert_eq!(screen.mask("日").row(0), "▒▒ pid 123 of 45");
    assert_eq!(
        screen.mask(Pattern::regex(r"pid (?<mask>\d+)").unwrap()).row(0),
        "日 pid ▒▒▒ of 45"
    );
    assert_eq!(
        screen.mask(Pattern::regex(r"of (?<rest>\d)").unwrap()).row(0),
        "日 pid 123 of ▒▒▒▒▒▒"
    );
}

#[test]
fn a_region_is_a_screen_without_half_characters() {
    let screen = screen("10x3", "a日本語\r\n0123456");
    let region = screen.region(Position { row: 0, col: 2 }, 4, 2).unwrap();
    assert_eq!(region.to_string(), "size 4x2\n| 本\n|2345\ncursor hidden\n");
    assert!(screen.region(Position { row: 2, col: 0 }, 4, 2).is_err());
}

#[test]
fn ignored_sequences_are_named() {
    assert_eq!(
        terminal(Engine::Vt100, "9x2", "\x1b(0q\x1b[4h\x1b(0").ignored(),
        [r"\e(0", r"\e[4h"]
    );
    assert_eq!(terminal(Engine::Alacritty, "9x2", "\x1b(0q\x1b[4h\x1b#6").ignored(), [r"\e#6"]);
}

#[test]
fn an_overlong_osc_string_is_dropped_whole() {
    let mut terminal = terminal(Engine::Alacritty, "9x2", "\x1b]2;kept\x07\x1b]2;");
    for _ in 0..3 {
        terminal.feed(&[b'x'; 1 << 19]);
    }
    terminal.feed(b"\x07after");
    let screen = terminal.screen().unwrap();
    assert_eq!((screen.title(), screen.text().as_str()), ("kept", "after"));
}

#[test]
fn a_long_repeat_ends_where_the_characters_would() {
    for engine in ENGINES {
        let repeated = terminal(engine, "7x3", "ab\x1b[65535b!").screen().unwrap();
        let written = terminal(engine, "7x3", format!("a{}!", "b".repeat(65536))).screen().unwrap();
        assert_eq!(repeated.plain(), written.plain());
    }
}

#[test]
fn flicker_is_text_that_was_erased_and_came_back() {
    for engine in ENGINES {
        for (redraw, expected) in [
            ("\x1b[H\x1b[Jtitle\r\nDone", &["title"][..]),
            ("\x1b[H     \rtitle", &["title"]),
            ("\x1b[2;1H\x1b[KDone", &[]),
            ("\x1b[Htitle\x1b[K", &[]),
            ("\x1b[?2026h\x1b[H\x1b[Jtitle\x1b[?2026l", &[]),
            ("\x1b[?1049h\x1b[2J\x1b[?1049l", &[]),
            ("\r\x1b[KLoading\r\n\n", &["Loading"]),
        ] {
            let mut terminal = terminal(engine, "20x3", "title\r\nLoading");
            terminal.end_frame().unwrap();
            terminal.feed(redraw.as_bytes());
            terminal.end_frame().unwrap();
            assert_eq!(terminal.flickered(), expected, "{engine} {redraw:?}");
        }
    }
}

#[test]
fn a_row_that_lost_its_continuation_in_a_resize_is_not_wrapped() {
    let mut terminal = terminal(Engine::Alacritty, "3x2", "abcd\x1b[H\x1b[4h");
    terminal.resize(Size::new(6, 1).unwrap());
    b"1234".iter().for_each(|byte| _ = terminal.feed(&[*byte]));
    assert!(!terminal.screen().unwrap().is_wrapped(0));
}

#[test]
fn the_cursor_stays_on_its_cell_when_rows_below_it_wrap() {
    let mut terminal = terminal(Engine::Alacritty, "8x7", "top\r\nabcdefgh\r\nijklmnop\x1b[1;3H");
    terminal.resize(Size::new(3, 7).unwrap());
    assert_eq!(
        terminal.screen().unwrap().to_string(),
        "size 3x7\n|top\n|abc\n|def\n|gh\n|ijk\n|lmn\n|op\ncursor row=0 col=2\n"
    );
}

#[test]
fn links_and_marks_survive_the_sweeping_of_old_ones() {
    let churn: String = (0..5000).map(|number| format!("\r\x1b]8;;{number}\x07x\u{301}")).collect();
    let screen = screen("9x2", format!("\x1b]8;;kept\x07e\u{308}\r\n{churn}y"));
    let links: Vec<_> = screen.links().into_iter().map(|link| link.uri + &link.text).collect();
    assert_eq!(links, ["kepte\u{308}", "4999x\u{301}y"]);
}

#[test]
fn titles_and_addresses_keep_all_their_semicolons() {
    let text = format!("http://x/{};;end", ";a=é".repeat(100));
    let output = format!("\x1b]2;{text}\x07\x1b]8;id=1;{text}\x1b\\link\x1b]8;;\x1b\\.");
    for step in [1, 7, output.len()] {
        let mut terminal = terminal(Engine::Alacritty, "9x2", "");
        output.as_bytes().chunks(step).for_each(|piece| _ = terminal.feed(piece));
        let screen = terminal.screen().unwrap();
        let link = &screen.links()[0];
        assert_eq!((screen.title(), &*link.uri, &*link.text), (&*text, &*text, "link"));
    }
}
