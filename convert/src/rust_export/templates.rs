//! Steps with a variable in the place of keys, a number or a name. The test parses its value.

use ttyproof_script::Template;

use super::Test;

impl Test<'_> {
    /// `None` unless Rust can read that argument from text as the script does.
    pub(super) fn template(&mut self, template: &Template) -> Option<()> {
        let line = template.to_string();
        let words: Vec<_> = line.split_ascii_whitespace().collect();
        let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
        match words[..] {
            [verb, ref keys @ ..]
                if is(verb, "press") && !keys.iter().any(|it| is(it, "until")) =>
            {
                let keys = self.expanded(&keys.join(" "));
                self.verb("press", &[&keys]);
            }
            [verb, signal] if is(verb, "signal") => {
                let signal = self.expanded(signal);
                self.verb("signal", &[&signal]);
            }
            [verb, size] if is(verb, "resize") => {
                self.parse("size", "ttyproof::Size", size);
                self.verb("resize", &["size.cols()", "size.rows()"]);
            }
            [verb, code] if is(verb, "exit") => {
                self.parse("code", "u8", code);
                self.verb("exit", &["code.into()"]);
                return Some(());
            }
            [verb, kind, signal] if is(verb, "exit") && is(kind, "signal") => {
                let signal = self.expanded(signal);
                self.verb("exit_signal", &[&signal]);
                return Some(());
            }
            _ => return None,
        }
        self.terminals.current().is_behind = true;
        Some(())
    }

    fn parse(&mut self, name: &str, kind: &str, word: &str) {
        let text = self.expanded(word);
        self.code.bind("read", &format!("str::parse::<{kind}>"), &[&text], ";");
        self.code.bind(
            name,
            "read.expect",
            &[&format!("\"the value is not a valid {name}\"")],
            ";",
        );
    }
}
