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
    project.sh("ttyproof show cut.cast").says(2, &["cut.cast:5:"]);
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
    project.sh("ttyproof show out -o out.png").says(2, &[".svg"]);
}
