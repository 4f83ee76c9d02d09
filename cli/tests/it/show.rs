use crate::Project;

#[test]
fn raw_output_is_printed_in_the_screen_format() {
    let text = Project::with(&[])
        .sh(r"printf 'a\r\n\033[1mb' | ttyproof show --size 9x3 --styled -")
        .says(0, &[]);
    assert_eq!(text, "size 9x3\n|a\n|b\ncursor row=1 col=1\nstyle row=1 col=0 \"b\" bold\n");
}

#[test]
fn asciicasts_bring_their_sizes() {
    let events = "[0.1, \"o\", \"caf\\u00e9\"]\r\n[0.2, \"i\", \"typed\"]\n[0.3, \"r\", \"6x2\"]\n";
    let v2 = format!("\u{feff}{{\"version\": 2, \"width\": 9, \"height\": 3}}\n{events}");
    let v3 = format!(
        "{{\"version\": 3, \"term\": {{\"cols\": 9, \"rows\": 3}}}}\n# comment\n{events}[0, \"x\", \"0\"]"
    );
    let project = Project::with(&[
        ("2.cast", &v2),
        ("3.cast", &v3),
        ("cut.cast", &(v2.clone() + "[0.4, \"o")),
        ("1.cast", "{\n"),
    ]);
    for name in ["2.cast", "3.cast"] {
        assert_eq!(
            project.sh(&format!("ttyproof show {name}")).says(0, &[]),
            "size 6x2\n|café\ncursor row=0 col=4\n"
        );
    }
    project.sh("ttyproof show cut.cast").says(0, &["warning: cut.cast:5:", "|café"]);
    project.sh("ttyproof show 1.cast").says(2, &["1.cast:1:", "header"]);
    project.sh("ttyproof show gone").says(2, &["gone: cannot be read"]);
}

#[test]
fn svg_keeps_text_as_text_and_characters_in_their_columns() {
    let project = Project::with(&[("out", "日<b>&\r\n┌─")]);
    project.sh("ttyproof show out -o out.svg").says(0, &[]);
    let svg = project.read("out.svg");
    assert!(
        svg.contains(
            r#"<text x="18" textLength="36" xml:space="preserve" y="14">&lt;b&gt;&amp;</text>"#
        ),
        "{svg}"
    );
    assert!(svg.contains("<path "));
    project.sh("ttyproof show out -o out.jpg").says(2, &[".svg", ".png"]);
}

#[test]
fn a_cast_cut_anywhere_shows_what_it_holds_or_is_an_error() {
    let v1 = "{\n \"version\": 1, \"width\": 9, \"height\": 2,\n \"stdout\": [\n  [0.1, \"kept\"],\n  [1e-3, \" é\\u00e9\"]\n ]\n}";
    let v2 = "{\"version\": 2, \"width\": 9, \"height\": 2}\n[0.1, \"o\", \"kept\"]\n[1e-3, \"o\", \" é\\u00e9\"]";
    let project = Project::with(&[]);
    for cast in [v1, v2] {
        let kept = cast.find("kept\"]").unwrap() + 6;
        for length in (1..kept).step_by(7).chain(kept..=cast.len()) {
            project.write("cast", &cast.as_bytes()[..length]);
            let ran = project.sh("ttyproof show cast");
            assert!(!ran.text.contains("|{"), "{}", ran.text);
            if length == cast.len() {
                assert_eq!(ran.says(0, &[]), "size 9x2\n|kept éé\ncursor row=0 col=7\n");
            } else if length > kept + 1 {
                ran.says(0, &["cut short", "|kept"]);
            }
        }
    }
}

#[test]
fn json_is_never_drawn_as_output() {
    let header = "{\"version\": 2, \"width\": 9, \"height\": 2}";
    for (text, cause) in [
        ("{\n\"version\": 4, \"width\": 9}", ":1: this asciicast has version 4"),
        ("{\"width\": 9, \"height\": 2}\n[0, \"o\", \"a\"]", "no `version`"),
        ("{\"log\": {}}", "no `version`"),
        ("{\"version\": 2}", "no usable size"),
        ("{\"version\": 1, \"width\": 9, \"height\": 2}", "no `stdout`"),
        ("{\"version\": 1,\n\"stdout\": [[0, 5]]}", ":2: "),
        (&format!("// a title\n{header}"), "header"),
        ("{version: 2, width: 9}", "header"),
        ("[0.1, \"o\", \"a\"]\n", "header"),
        (&format!("{header}\n[0, \"o\n[1, \"o\", \"a\"]\n"), ":2: this is not an event"),
        (&header.chars().flat_map(|c| [c, '\0']).collect::<String>(), "UTF-16"),
    ] {
        Project::with(&[("a", text)]).sh("ttyproof show - < a").says(2, &[cause]);
    }
    for (text, flag) in
        [("[1] 4242", ""), ("[me@host ~]$", ""), ("{\"a\": 1} done", ""), (header, "--raw")]
    {
        Project::with(&[("a", text)])
            .sh(&format!("ttyproof show a {flag}"))
            .says(0, &[&format!("|{text}")]);
    }
}
