//! `stub`, and the checks of calls.

use ttyproof_script::{FileStep, StubRule, StubStep};

use super::Test;
use super::code::string;
use crate::text::Declarations;

/// The longest list that rustfmt is sure to leave in its line.
const SHORT_LIST: usize = 40;

impl Test<'_> {
    pub(super) fn stub_step(&mut self, step: &StubStep) {
        if !std::mem::replace(&mut self.has_stubs, true) {
            self.code.outer_line("// This needs ttyproof's feature `mock`.");
            self.code.outer_line("let mut stubs = ttyproof::mock::stub::Stubs::new();");
        }
        match step {
            StubStep::Stub(rule) => self.add_stub(rule),
            StubStep::Called(words) => self.check_call("stubs.check_called", words),
            StubStep::NotCalled(words) => self.check_call("stubs.check_not_called", words),
        }
    }

    /// Binds `call`. A word to a line keeps the code as rustfmt would have it.
    fn call_words(&mut self, words: &[String]) {
        self.code.line("let call = std::iter::empty::<String>();");
        for word in words {
            let word = self.text("text", word);
            self.code.bind("word", "String::from", &[&word], ";");
            self.code.line("let call = call.chain([word]);");
        }
    }

    fn add_stub(&mut self, StubRule { words, exit, reads_stdin, rows }: &StubRule) {
        let call = self.call_of(words);
        self.code.bind("stub", "ttyproof::mock::stub::Stub::new", &[&call], ";");
        if !rows.is_empty() {
            let output = self.text("text", &FileStep::contents(rows));
            self.code.bind("stub", "stub.prints", &[&output], ";");
        }
        if *exit != 0 {
            self.code.line(&format!("let stub = stub.exit({exit});"));
        }
        if *reads_stdin {
            self.code.line("let stub = stub.reads_stdin();");
        }
        self.code.line("stubs.add(stub)?;");
    }

    /// The words, as an expression.
    fn call_of(&mut self, words: &[String]) -> String {
        let list = format!("[{}]", Vec::from_iter(words.iter().map(|it| string(it))).join(", "));
        if list.len() <= SHORT_LIST && !words.iter().any(|it| self.is_open(it)) {
            return list;
        }
        self.call_words(words);
        "call".to_owned()
    }

    fn check_call(&mut self, method: &str, words: &[String]) {
        let call = self.call_of(words);
        let app = self.program();
        // That of a session which may be missing is a reference already.
        let is_borrowed = self.terminals.current().is_optional();
        let app = if is_borrowed { app } else { format!("&mut {app}") };
        self.code.call("", method, &[&app, &call], "?;");
    }
}
