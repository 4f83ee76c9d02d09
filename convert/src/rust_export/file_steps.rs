//! `file`, `run` and the checks of files and of a helper's output.

use ttyproof_script::{FileStep, Planned, Setting};

use super::Test;
use super::code::string;
use crate::text::{NO_BLOCK, NO_OUTPUT_BLOCK};

impl Test<'_> {
    pub(super) fn file_step(&mut self, file_step: &FileStep, at: &Planned) {
        match file_step {
            FileStep::File(path, rows) => self.write_file(path, &FileStep::contents(rows)),
            FileStep::Run(words) => self.run(words, "run()"),
            FileStep::RunExit(Some(code), words) => self.run(words, &format!("run_exit({code})")),
            FileStep::RunExit(None, words) => self.run(words, "run_any()"),
            FileStep::CheckText(_, None) => self.fail(&format!("{}: {NO_BLOCK}", at.place())),
            FileStep::CheckText(path, Some(text)) => {
                self.check("check_file", path, |_| Some(string(&text.to_string())));
            }
            FileStep::CheckPattern(path, pattern) => {
                self.check("check_file_has", path, |test| Some(test.pattern("pattern", pattern)));
            }
            FileStep::CheckAbsent(path) => self.check("check_no_file", path, |_| None),
            FileStep::CheckLacks(path, pattern) => {
                self.check("check_file_lacks", path, |test| Some(test.pattern("pattern", pattern)));
            }
            FileStep::CheckOutput(None) => self.fail(&format!("{}: {NO_OUTPUT_BLOCK}", at.place())),
            FileStep::CheckOutput(Some(text)) => {
                self.check_output("check_output", &string(&text.to_string()))
            }
            FileStep::CheckOutputPattern(pattern) => {
                let pattern = self.pattern("pattern", pattern);
                self.check_output("check_output_has", &pattern);
            }
            FileStep::CheckOutputLacks(pattern) => {
                let pattern = self.pattern("pattern", pattern);
                self.check_output("check_output_lacks", &pattern);
            }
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

    fn run(&mut self, words: &[String], call: &str) {
        if !std::mem::replace(&mut self.has_helpers, true) {
            self.code.outer_line("let mut helpers = Vec::new();");
        }
        self.catch_up();
        self.command(words, false);
        self.code.line(&format!("helpers.push(cmd.{call}?);"));
        if self.guard.is_none() {
            self.helper_settings = self.settings_seen;
        }
    }

    fn check_output(&mut self, verb: &str, argument: &str) {
        self.code.line("let last = helpers.last_mut();");
        self.code.bind("last", "last.expect", &["\"no helper has run yet\""], ";");
        for kept in self.settings.clone() {
            if kept.number >= self.helper_settings && matches!(kept.setting, Setting::Mask(_)) {
                self.repeat(&kept, |test| test.apply("last", kept.setting));
            }
        }
        self.code.call("", &format!("last.{verb}"), &[argument], "?;");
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
