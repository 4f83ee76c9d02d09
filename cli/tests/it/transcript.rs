//! Follows a part of the manual as its reader would, in one shell.
//!
//! | Words after a block's opening fence | What happens |
//! |---|---|
//! | `LANGUAGE file=NAME` | The block is saved as that file |
//! | `diff file=NAME` | Its `-` lines are replaced with its `+` lines in that file |
//! | `console` | Each `$ ` line is run. It has to succeed, and to print the lines below it |
//! | `console fails`, `console unordered` | It has to fail; its lines may come in any order |
//!
//! In an output, a line `...` stands for any lines, and a time in seconds for any other.

use regex::Regex;

use crate::{Project, Ran};

struct Expectation<'a> {
    command: &'a str,
    output: &'a str,
    words: Vec<&'a str>,
}

/// `shell` runs all the steps, as one script.
pub(crate) fn follow(text: &str, shell: impl FnOnce(&str) -> Ran) {
    let (staging, mut script, mut expected) = (Project::with(&[]), String::new(), Vec::new());
    let mut files = std::collections::HashMap::<&str, String>::new();
    for (index, block) in text.split("\n```").skip(1).step_by(2).enumerate() {
        let (info, body) = block.split_once('\n').unwrap();
        let words: Vec<_> = info.split(' ').collect();
        if let Some(name) = words.iter().find_map(|it| it.strip_prefix("file=")) {
            let lines = |sign| -> String {
                body.lines()
                    .filter_map(|it| Some(format!("{}\n", it.strip_prefix(sign)?)))
                    .collect()
            };
            let content = match words[0] {
                "diff" => files[name].replacen(&lines('-'), &lines('+'), 1),
                _ => format!("{body}\n"),
            };
            assert_ne!(files.insert(name, content.clone()), Some(content.clone()), "{block}");
            staging.write(&index.to_string(), content);
            script += &format!("cp '{}' {name}\n", staging.path(&index.to_string()).display());
        } else if words[0] == "console" {
            for step in body.strip_prefix("$ ").unwrap().split("\n$ ") {
                let (command, output) = step.split_once('\n').unwrap_or((step, ""));
                script += &format!("{command}\nprintf '\\037%s\\036' $?\n");
                expected.push(Expectation { command, output, words: words.clone() });
            }
        }
    }
    let printed = shell(&script).text;
    let results: Vec<_> = printed.split_terminator('\x1e').collect();
    assert!(!expected.is_empty() && results.len() == expected.len(), "{printed}");
    for (Expectation { command, output, words }, result) in expected.into_iter().zip(results) {
        let (actual, code) = result.split_once('\x1f').unwrap();
        let is_as_shown = matches(output, actual, words.contains(&"unordered"));
        let fails_as_shown = (code != "0") == words.contains(&"fails");
        assert!(is_as_shown && fails_as_shown, "`{command}` exits with {code}, after:\n{actual}");
    }
}

fn matches(shown: &str, actual: &str, is_unordered: bool) -> bool {
    let seconds = Regex::new(r" *\b\d+\.\d+s\b").unwrap();
    let [shown, actual] = [shown, actual].map(|text| {
        let text = seconds.replace_all(text.trim_end(), "TIME");
        let mut lines: Vec<_> = text.lines().map(|it| format!("{}\n", it.trim_end())).collect();
        if is_unordered {
            lines.sort();
        }
        lines
    });
    let pattern =
        |line: &String| if line == "...\n" { "(?:.*\n)*".into() } else { regex::escape(line) };
    let pattern: String = shown.iter().map(pattern).collect();
    Regex::new(&format!("^{pattern}$")).unwrap().is_match(&actual.concat())
}

#[test]
fn an_output_has_to_be_the_one_shown() {
    assert!(matches("a 0.1s\n...\nd", "a  12.25s\nb\nc\nd\n", false));
    assert!(matches("a\nb", "b\na\n", true));
    for actual in ["", "a\n", "b\na\n", "a\nb\nc\n", "a\nbb\n"] {
        assert!(!matches("a\nb", actual, false), "{actual:?}");
    }
    assert!(!matches("", "a", false));
}
