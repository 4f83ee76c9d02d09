//! Rows, columns, `from`, `loose` and `new`.

use ttyproof_vterm::{Baseline, Engine, Pattern, Scope, Search};

use crate::{ENGINES, screen, terminal};

const NONE: [i32; 0] = [];

fn regex(source: &str) -> Pattern {
    Pattern::regex(source).unwrap()
}

#[test]
fn spans_narrow_each_other_and_count_from_either_end() {
    let screen = screen("6x4", "abcdef\r\ngh世kl\r\nmnopqr\r\nstuvwx");
    let text =
        |scope: Scope| screen.scoped(&scope).map(|it| it.text()).map_err(|it| it.to_string());
    assert_eq!(text(Scope::new().rows(-1..)).unwrap(), "stuvwx");
    assert_eq!(text(Scope::new().rows(1..).rows(..=-2).cols(-3..-1)).unwrap(), " k\npq");
    assert_eq!(text(Scope::new().rows(-2..=-1).cols(..1)).unwrap(), "m\ns");
    assert!(text(Scope::new().rows(-5..)).unwrap_err().contains("leaves the 6x4 screen"));
    assert!(text(Scope::new().rows(2..).rows(..3)).unwrap_err().contains("the 2 rows"));
    assert!(text(Scope::new().rows(-1..2)).unwrap_err().contains("does not fit"));
    assert!(text(Scope::new().rows(i32::MIN..=i32::MAX)).is_err());
}

#[test]
fn from_gives_the_same_rows_wherever_they_are() {
    let turn = Scope::new().from_last(regex("^> "));
    for size in ["9x2", "9x4", "9x20"] {
        let screen = screen(size, "> a\r\nold\r\n> b\r\none\r\ntwo\r\n");
        let golden = screen.scoped(&turn).unwrap().to_string();
        assert_eq!(golden, "size 9x4\n|> b\n|one\n|two\ncursor row=3 col=0\n");
        assert!(screen.scoped(&Scope::new().from_last("nowhere")).is_err());
    }
}

#[test]
fn loose_blanks_match_line_ends_but_not_nothing() {
    let screen = screen("20x4", "it was  the\r\n   last cafe\u{301}\r\nin 12 towns");
    let find = |pattern: Pattern| {
        let found = Search::new(pattern, Scope::new().loose()).find_all(&screen, None).unwrap();
        found.first().map(|it| it.group(1).unwrap_or(it.text()).to_owned())
    };
    assert_eq!(find("was the last".into()).unwrap(), "was  the\n   last");
    assert_eq!(find(" the\nlast".into()).unwrap(), "  the\n   last");
    assert!(find("caf\u{e9} in".into()).is_some());
    assert_eq!(find(regex(r"(?i)^IT was the .* in   (\d+) towns$")).unwrap(), "12");
    assert_eq!(find("wasthe".into()).or(find("la st".into())), None);
}

/// The rows of the matches that `later` makes new.
fn new_rows(engine: Engine, earlier: &str, later: &str, pattern: &str, scope: Scope) -> Vec<i32> {
    let mut terminal = terminal(engine, "12x5", earlier.replace('\n', "\r\n"));
    let (screen, scrolled) = (terminal.screen().unwrap(), terminal.scrolled());
    terminal.feed(later.replace('\n', "\r\n").as_bytes());
    let baseline = Baseline { screen: &screen, scrolled: terminal.scrolled() - scrolled };
    let search = Search::new(regex(pattern), scope.new_text());
    let found = search.find_all(&terminal.screen().unwrap(), Some(baseline)).unwrap();
    found.iter().map(|it| it.place().0).collect()
}

#[test]
fn text_is_new_although_the_same_text_has_scrolled_off() {
    for engine in ENGINES {
        for lines in [5, 2000] {
            let (full, all) = ("ok\n".repeat(lines), Scope::new);
            assert_eq!(new_rows(engine, &full, "ok\n", "ok", all()), [3]);
            assert_eq!(new_rows(engine, &full, "ok\n", "ok", all().rows(-2..)), [3]);
            assert_eq!(new_rows(engine, &full, "no\nno\n", "ok", all()), NONE);
            assert_eq!(new_rows(engine, &full, "ok\n\n\n\n\n\n", "ok", all()), [-2]);
            assert_eq!(new_rows(engine, &full, &"\n".repeat(1500), "ok", all()), NONE);
        }
        let bold = Scope::new().style("bold".parse().unwrap());
        assert_eq!(new_rows(engine, "\x1b[1mok\n\n\n\n", "ok\n", "ok", bold), [3]);
    }
}

#[test]
fn a_repaint_makes_nothing_new() {
    let rows = |earlier, later, scope| new_rows(Engine::default(), earlier, later, "ok", scope);
    assert_eq!(rows("ok", "\x1b[H\x1b[2Jok", Scope::new()), NONE);
    assert_eq!(rows("ok", "\x1b[H\x1b[2J\n\n  ok", Scope::new()), NONE);
    assert_eq!(
        rows("ok\n1\n2\n3\n4\n5", "\x1b[H\x1b[2J\x1b[3Jnew\nok\n1\n2\n3\n4\n5", Scope::new()),
        NONE
    );
    // A status line that stays at the bottom while the rows above it scroll.
    assert_eq!(rows("\n\n\n\nok", "\rlog\nok", Scope::new().rows(-1..)), NONE);
    assert_eq!(rows("\x1b[?1049ha\nb\nok\nc\nd", "\na\nb\nok\nc\nd", Scope::new()), NONE);
}

#[test]
fn the_new_match_is_the_one_that_was_not_there() {
    let rows = |earlier, later, pattern| {
        new_rows(Engine::default(), earlier, later, pattern, Scope::new())
    };
    assert_eq!(rows("\n\nok", "\x1b[Hok", "ok"), [0]);
    assert_eq!(rows("3 left", "\r2", r"\d left"), [0]);
}

#[test]
fn a_program_may_scroll_its_pane_itself() {
    let chat = |rows: [&str; 3]| {
        format!("\x1b[H┌Chat┐\n{}└────┘", rows.map(|it| format!("│{it:4}│\n")).concat())
    };
    let rows = |later| {
        new_rows(
            Engine::default(),
            &chat(["ok", "b", "c"]),
            &chat(later),
            "ok",
            Scope::new().pane("Chat"),
        )
    };
    assert_eq!(rows(["b", "c", "ok"]), [3]);
    assert_eq!(rows(["a", "ok", "b"]), NONE);
    assert_eq!(rows(["ok", "b", "d"]), NONE);
}
