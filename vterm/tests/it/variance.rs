use ttyproof_vterm::{Golden, Pattern, Screen, Variance};

use crate::screen;

fn shown(text: &str) -> Screen {
    screen("50x14", text.replace('\n', "\r\n"))
}

fn among(texts: &[&str]) -> Variance {
    Variance::among(&texts.iter().map(|text| shown(text).styled()).collect::<Vec<_>>())
}

fn with_masks(screen: &Screen, masks: &[Pattern]) -> Golden {
    masks.iter().fold(screen.clone(), |screen, mask| screen.mask(mask)).styled()
}

/// The first showing as a script stores it, which forgets soft wraps.
fn stored(screen: &Screen) -> Golden {
    screen.styled().without_size().to_string().parse::<Golden>().unwrap().with_styles()
}

#[test]
fn a_suggested_mask_covers_later_runs_and_spares_the_rest() {
    let wrapped =
        ["12:34:56", "12:34:57", "01:00:00"].map(|it| format!("{}at {it}", "x ".repeat(22)));
    let linked = ["Ab3dE", "zz9Qp", "12345"]
        .map(|it| format!("\x1b]8;;file:///tmp/tmp.{it}/a\x07open\x1b]8;;\x07"));
    for (runs, kept) in [
        (["at 10:15:01 ok", "at 10:15:02 ok", "at 23:59:59 ok"], "ok"),
        (
            [
                "Sun Dec 20 06:47:04 UTC 2026 ok",
                "Sun Dec 20 06:47:05 UTC 2026 ok",
                "Mon Jan  4 00:00:00 UTC 2027 ok",
            ],
            "ok",
        ),
        (["2026-12-20T06:47:04Z up", "2026-12-20T06:47:05Z up", "2027-01-04T00:00:00Z up"], "up"),
        (["at 9:59:01 AM", "at 9:59:02 AM", "at 10:00:00 PM"], "at"),
        (["pid=4711", "pid=4719", "pid=1234567"], "pid="),
        (["pid 4711 is up", "pid 4719 is up", "pid 12 is up"], "pid"),
        (
            ["in /tmp/tmp.Ab3dE/x now", "in /tmp/tmp.zz9Qp/x now", "in /tmp/tmp.12345/x now"],
            "/tmp/tmp.▒▒▒▒▒/x now",
        ),
        (["commit 3fa9c01 made", "commit 77b0e2d made", "commit 1234567 made"], "made"),
        (["took 9ms in all", "took 12ms in all", "took 345ms in all"], "took"),
        (["done (0.8s)", "done (0.9s)", "done (1m 12s)"], "done ("),
        (["4711 is up", "4712 is up", "9999 is up"], "is up"),
        (["Process:\n4711", "Process:\n4712", "Process:\n99"], "Process:"),
        (["⠋ working", "⠙ working", "⠧ working"], "working"),
        (["| saving a/b-c", "/ saving a/b-c", "\\ saving a/b-c"], "saving a/b-c"),
        (["│12:34:56      │", "│12:34:57      │", "│01:00:00      │"], "│▒▒▒▒▒▒▒▒      │"),
        (["│pid 4711   │ a", "│pid 4712   │ a", "│pid 123456 │ a"], "▒│ a"),
        (["│cpu   9%│ a", "│cpu  10%│ a", "│cpu 100%│ a"], "▒%│ a"),
        (["┌ up 9s ────┐", "┌ up 8s ────┐", "┌ up 100s ──┐"], "▒┐"),
        (["時刻12:34:56です", "時刻12:34:57です", "時刻01:00:00です"], "時刻▒▒▒▒▒▒▒▒です"),
        (
            ["at 10:15:01 of 00:03:20", "at 10:15:02 of 00:03:20", "at 11:00:00 of 00:03:20"],
            "03:20",
        ),
        (
            ["\x1b[1mjob 9\x1b[m: 5ms", "\x1b[1mjob 10\x1b[m: 12ms", "\x1b[1mjob 123\x1b[m: 1s"],
            "job",
        ),
        (wrapped.each_ref().map(String::as_str), "x at"),
        (linked.each_ref().map(String::as_str), "/tmp/tmp.▒/a"),
    ] {
        let screens = runs.map(|row| shown(&format!("{row}\n7 of 12 kept")));
        let variance = Variance::among(&[stored(&screens[0]), screens[1].styled()]);
        let masks = variance.masks().unwrap_or_else(|| panic!("no mask for {runs:?}"));
        let [first, second, third] = screens.map(|it| with_masks(&it, masks).to_string());
        assert!(first == second && first == third, "{first}{third}{masks:?}");
        assert!(first.contains(kept) && first.contains("|7 of 12 kept\n"), "{first}{masks:?}");
    }
}

#[test]
fn steady_text_under_a_mask_is_still_checked() {
    let variance = among(&["pid 9 is up", "pid 10 is up"]);
    let masked = |text| with_masks(&shown(text), variance.masks().unwrap());
    assert_eq!(masked("pid 9 is up"), masked("pid 123 is up"));
    assert_ne!(masked("pid 9 is up"), masked("pid 9 is down"));
    assert_ne!(masked("pid 9 is up"), masked("pid 9 is up, but slow"));
}

#[test]
fn a_mask_spares_other_screens() {
    let others = [shown("Users\nuser id 7").plain(), shown("Log\n\njob id 3").plain()];
    let masks = among(&["job id 41", "job id 42"]).masks_beside(&[], &others).unwrap();
    assert_eq!(with_masks(&shown("Users\nuser id 7"), &masks).rows()[1], "user id 7");
    assert!(with_masks(&shown("Log\n\njob id 3"), &masks).rows()[2].ends_with('▒'));
    assert_eq!(among(&["job id 1", "job id 2"]).masks_beside(&masks, &others), Some(Vec::new()));
}

#[test]
fn no_mask_hides_another_screen() {
    let many =
        [1, 2].map(|it| ('a'..='k').map(|name| format!("{name} is {it}\n")).collect::<String>());
    for showings in [
        ["list\nred", "list\nblue"],
        ["list\ngetName", "list\nsetName"],
        ["red\ngreen\n/ saving", "red\ngreen\nsaved green"],
        ["> red\n  blue", "  red\n> blue"],
        ["one", "one\ntwo"],
        ["line 1\nline 2\nline 3", "line 2\nline 3\nline 4"],
        ["│12:34:56│", "│12:34:57│"],
        ["id 9 has a long story to tell", "id 10 has a long story to tell"],
        ["same", "\x1b[1msame"],
        ["same", "same\r"],
        [&many[0], &many[1]],
    ] {
        let variance = among(&showings);
        assert!(!variance.is_empty() && !variance.to_string().is_empty(), "{showings:?}");
        assert_eq!(variance.masks(), None, "{showings:?}");
    }
}

#[test]
fn clocks_are_told_from_numbers() {
    for (showings, is_clock, is_timed) in [
        (&["12:34:56", "12:34:57"][..], true, true),
        (&["took 3.2s", "took 11.0s"], true, true),
        (&["up 12 min", "up 13 min"], true, true),
        (&["took 900ms", "took 1.1s"], true, true),
        (&["tick 7", "tick 8"], true, true),
        (&["sent 7", "sent 8", "sent 8", "sent 11"], true, true),
        (&["3 items", "4 items"], false, false),
        (&["3 messages", "4 messages"], false, false),
        (&["main.rs:12:34", "main.rs:12:35"], false, false),
        (&["12:34:56 3 items", "12:34:57 4 items"], false, false),
        (&["12:34:56 red", "12:34:57 blue"], false, false),
        (&["12:34:56 red", "12:34:57 \x1b[1mred"], false, false),
        (&["⠋ working", "⠙ working"], false, true),
        (&["same", "same"], false, false),
    ] {
        let variance = among(showings);
        assert_eq!(
            (variance.is_clock_like(), variance.depends_on_time()),
            (is_clock, is_timed),
            "{showings:?}"
        );
    }
}

#[test]
fn only_rows_that_pile_up_suggest_state() {
    assert!(among(&["1 kept\nnote\nend", "2 kept\nnote\nnote\nend"]).suggests_state());
    for showings in
        [["pid 1", "pid 2"], ["", "late"], ["a\nb", "a"], ["a\nb", "a\nc\nd"], ["a", "a"]]
    {
        assert!(!among(&showings).suggests_state(), "{showings:?}");
    }
}

#[test]
fn places_are_named_with_samples() {
    for (showings, says) in [
        (["pid 4711", "pid 4719"], r#"the cells at row=0 col=4..8 vary ("4711", then "4719")"#),
        (["日本1:05│", "日本1:06│"], r#"the cells at row=0 col=4..8 vary ("1:05", then "1:06")"#),
        (["a", "a\x1b[?25l"], "the cursor varies (row=0 col=1, then hidden)"),
        (["a", "\x1b[1ma"], "the style at row=0 col=0 varies (none, then bold)"),
        (
            ["\x1b]8;;a:1\x07a", "\x1b]8;;a:2\x07a"],
            r#"the link's address at row=0 col=0 varies ("a:1", then "a:2")"#,
        ),
    ] {
        assert_eq!(among(&showings).to_string(), says);
    }
    let many = among(&[&"a\n".repeat(12), &"b\n".repeat(12)]).to_string();
    assert!(many.lines().count() == 6 && many.ends_with("and 7 more places vary"), "{many}");
}

#[test]
fn masks_mend_random_screens_and_leave_steady_rows() {
    const STEADY: [&str; 14] = [
        "pid ", "at", " ", "    ", "│", "日本", "e\u{301}", "▒▒", "7 ", "-", "\n", "\x1b[1m",
        "\x1b[m", "(a.b)",
    ];
    let value = |kind: usize, random: &mut fastrand::Rng| match kind {
        0 => random.u32(..2000).to_string(),
        1 => format!("12:34:{:02}", random.u8(..60)),
        2 => format!("{}ms", random.u32(..200)),
        3 => ["|", "/", "-", "\\"][random.usize(..4)].to_owned(),
        _ => ["red", "語", "", "\n"][random.usize(..4)].to_owned(),
    };
    let mut mended = 0;
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut texts = vec!["keep 12 - 3ms\n".to_owned(); random.usize(2..5)];
        for _ in 0..random.usize(1..12) {
            let (steady, kind) = (STEADY[random.usize(..STEADY.len())], random.usize(..20));
            for text in &mut texts {
                *text += steady;
                text.extend((kind < 5).then(|| value(kind, &mut random)));
            }
        }
        let size = format!("{}x30", random.usize(14..40));
        let screens: Vec<_> =
            texts.iter().map(|it| screen(&size, it.replace('\n', "\r\n"))).collect();
        let variance = Variance::among(&screens.iter().map(Screen::styled).collect::<Vec<_>>());
        assert_eq!(variance.is_empty(), variance.to_string().is_empty(), "seed {seed}");
        assert!(!(variance.is_empty() && variance.is_clock_like()), "seed {seed}");
        let Some(masks @ [_, ..]) = variance.masks() else { continue };
        let first = with_masks(&screens[0], masks);
        assert!(screens.iter().all(|it| with_masks(it, masks) == first), "seed {seed}");
        assert_eq!(first.rows()[0], "keep 12 - 3ms", "seed {seed}");
        mended += 1;
    }
    assert!(mended > 30, "{mended}");
}
