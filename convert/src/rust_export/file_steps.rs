//! `file`, `run` and the checks of files.

use ttyproof_script::{FileStep, Planned};

use super::Test;
use super::code::string;
use crate::text::NO_BLOCK;

impl Test<'_> {
    pub(super) fn file_step(&mut self, file_step: &FileStep, at: &Planned) {
        match file_step {
            FileStep::File(path, rows) => self.write_file(path, &FileStep::contents(rows)),
            FileStep::Run(words) => self.run(words),
            FileStep::CheckText(_, None) => self.fail(&format!("{}: {NO_BLOCK}", at.place())),
            FileStep::CheckText(path, Some(text)) => {
                self.check("check_file", path, |_| Some(string(&text.to_string())));
            }
            FileStep::CheckPattern(path, pattern) => {
                self.check("check_file_has", path, |test| Some(test.pattern("pattern", pattern)));
            }
            FileStep::CheckAbsent(path) => self.check("check_no_file", path, |_| None),
        }
    }

    fn write_file(&mut self, path: &str, contents: &str) {
        self.catch_up();
        match self.plain_sandbox() {
            Some(sandbox) => self.code.line(&format!("let here = &{sandbox};")),
            None => {
                self.command(&[], false);
                self.code.line("let here = cmd.files();");
            }
        }
        let (path, contents) = (self.text("path", path), self.text("text", contents));
        self.code.call("", "here.write", &[&path, &contents], "?;");
    }

    fn run(&mut self, words: &[String]) {
        if !std::mem::replace(&mut self.has_helpers, true) {
            self.code.outer_line("let mut helpers = Vec::new();");
        }
        self.catch_up();
        self.command(words, false);
        self.code.line("helpers.push(cmd.run()?);");
    }

    fn check(&mut self, verb: &str, path: &str, test: impl FnOnce(&mut Self) -> Option<String>) {
        let sessions = self.terminals.sessions();
        let is_alone = sessions.len() == 1 && !self.has_helpers;
        let owner = if is_alone && self.terminals.current().has_same_paths {
            self.locals.read(&sessions[0])
        } else {
            self.command(&[], false);
            self.code.line("let mut here = cmd.files();");
            for session in &sessions {
                let borrowed = format!("&mut {}", self.locals.read(session));
                let list = if session.is_optional { borrowed } else { format!("[{borrowed}]") };
                self.code.set("here", "beside", &[&list]);
            }
            if self.has_helpers {
                self.code.set("here", "after", &["&helpers"]);
            }
            "here".to_owned()
        };
        let (path, test) = (self.text("path", path), test(self));
        let arguments = Vec::from_iter([&*path].into_iter().chain(test.as_deref()));
        self.code.call("", &format!("{owner}.{verb}"), &arguments, "?;");
    }
}
