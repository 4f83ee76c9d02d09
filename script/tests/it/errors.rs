use crate::parse;

#[test]
fn an_error_shows_the_place_the_line_and_a_suggestion() {
    let expected = "test.proof:2:9: unknown key `Entr`; did you mean `Enter`?
    2 | press 世 Entr
      |          ^";
    assert_eq!(parse("spawn x\npress 世 Entr").unwrap_err().to_string(), expected);
}

#[test]
fn each_mistake_is_named_at_its_column() {
    for (line, place, says) in [
        ("pres Enter", "2:1", "did you mean `press`?"),
        ("send_line \"x\"", "2:1", "did you mean `send-line`?"),
        ("type hello", "2:6", "expected text in quotes"),
        ("type “hello”", "2:6", "curly quote"),
        ("type \"hello”", "2:12", "curly quote"),
        ("spawn echo ‘a b’", "2:12", "curly quote"),
        ("type\u{a0}\"x\"", "2:5", "non-breaking"),
        ("type \"a\\qb\"", "2:8", "unknown escape"),
        ("type \"\\xff\"", "2:6", "not UTF-8"),
        ("type \"a\" # why", "2:10", "a line of its own"),
        ("see \"a\" # why", "2:9", "a line of its own"),
        ("press Enter # and why", "2:13", "a line of its own"),
        ("spawn cat #why", "2:11", "a line of its own"),
        ("wait 1s", "2:1", "use `see`"),
        ("press a\u{a0}b", "2:7", r"`a\u{a0}b`"),
        ("see /(/", "2:5", "unclosed group"),
        ("see /a/i", "2:5", "(?i)"),
        ("see \"\"", "2:5", "empty pattern"),
        ("see \"a\" bold on-bleu", "2:17", "did you mean `blue`?"),
        ("press Down*0", "2:7", "repeat count"),
        ("scroll up 10001", "2:11", "10000"),
        ("timeout 5", "2:9", "like 5s"),
        ("resize 1x5", "2:8", "2x1 to 1000x1000"),
        ("size 40x10", "2:1", "`resize`"),
        ("signal TREM", "2:8", "did you mean `TERM`?"),
        ("check no-bel", "2:7", "did you mean `no-bell`?"),
        ("exit 256", "2:6", "0 to 255"),
        ("spawn sh -c 'x", "2:13", "never closed"),
        ("|row", "2:1", "no `screen` statement"),
        ("screen\n  |a\n  cursor row=1", "4:15", "`col=`"),
        ("screen\n  |a\n  text", "4:3", "a row starts with `|`"),
        ("screen\n  style row=0 col=0 \"a\" red", "3:3", "`screen styled`"),
    ] {
        let message = parse(format!("spawn x\n{line}\n")).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("test.proof:{place}: ")) && message.contains(says),
            "{line}\n{message}"
        );
    }
}

#[test]
fn press_points_to_type_only_for_text() {
    let message = |keys| parse(format!("spawn x\npress {keys}")).unwrap_err().message;
    for text in ["\"hello\"", "'I am here'", "“hello”", "hello", "name Enter"] {
        assert!(message(text).ends_with("`type` types text"), "{}", message(text));
    }
    for keys in ["\"Enter\"", "'Down Ctrl+C'", "entr", "Ctrl-c", "F25", "Down*0", ""] {
        assert!(!message(keys).contains("`type`"), "{}", message(keys));
    }
    assert!(parse("spawn x\npress \" h i \" '").is_ok());
}

#[test]
fn a_script_needs_a_program_before_all_else() {
    assert!(parse("# nothing\n").unwrap_err().message.contains("no `spawn`"));
    assert!(parse("press x\nspawn x").unwrap_err().message.contains("`spawn` has to come first"));
}

#[test]
fn repeats_are_limited_over_the_whole_script() {
    let error = parse(format!("spawn x\n{}", "press x*100000\n".repeat(11))).unwrap_err();
    assert!(error.line == 12 && error.message.contains("1000000"), "{error}");
}

#[test]
fn a_check_that_cannot_fail_gets_a_remark() {
    let remarks = |lines: &str| {
        let text = format!("let known=1\nspawn cat\n{lines}\n");
        let file = ttyproof_script::ScriptFile::parse("a.proof".as_ref(), text.into()).unwrap();
        file.lints().iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
    };
    for (lines, part) in [
        ("see-no \"${known} ${knwon}\"", "line 3 looks for the literal text `${knwon}`"),
        ("check no-file ${HOME}/x", "`HOME` is not declared"),
        ("check no-file *.bak", "has a `*`"),
        ("check file a\n  |▒▒ ▒", "all mask"),
        ("if os=darwin press x", "never `darwin`"),
        ("if known=2 press x\n  press y", "line 4 always runs"),
        ("stdout a\nrun date\nspawn cat", "line 4 keeps its stdout"),
    ] {
        assert!(remarks(lines).contains(part), "{lines}: {}", remarks(lines));
    }
    let sound =
        "see-no '${x}'\nsee-no \"${known}\"\ncheck file a\n  |\nif os=MacOS press x\npress y";
    assert_eq!(remarks(sound), "");
}
