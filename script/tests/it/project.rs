//! Scripts in a temporary folder.

use std::fs;

use tempfile::TempDir;
use ttyproof_script::{Outcome, Runner, ScriptFile, Test, discover, store};

pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            fs::create_dir_all(project.path(name).parent().unwrap()).unwrap();
            fs::write(project.path(name), text).unwrap();
        }
        project
    }

    pub(crate) fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn without_folder(&self, message: impl ToString) -> String {
        message.to_string().replace(&format!("{}/", self.0.path().display()), "")
    }

    /// What is found before `a.proof` runs.
    pub(crate) fn mistake(&self) -> String {
        self.without_folder(ScriptFile::load(&self.path("a.proof")).unwrap_err())
    }

    fn tests(&self) -> Vec<Test> {
        Test::all(discover(&[self.0.path().to_owned()]))
    }

    /// For each test: nothing, the reason for a skip, or the failure.
    fn tell(&self, outcome: Outcome) -> String {
        let skip = outcome.skip().unwrap_or_default().to_owned();
        outcome.error.map_or(skip, |error| self.without_folder(error))
    }

    pub(crate) fn run(&self) -> Vec<String> {
        let run = |test: &Test| Runner::default().run(&test.load().unwrap(), &test.variant);
        self.tests().iter().map(run).map(|it| self.tell(it)).collect()
    }

    pub(crate) fn update(&self) -> Vec<String> {
        let propose = |test: &Test| Runner::default().propose(&test.load().unwrap(), &test.variant);
        store(self.tests().iter().map(propose).collect())
            .into_iter()
            .map(|it| self.tell(it))
            .collect()
    }
}

pub(crate) fn script(text: &str) -> Project {
    Project::with(&[("a.proof", text)])
}

#[track_caller]
pub(crate) fn passes(text: &str) {
    script(text).run().iter().for_each(|message| assert!(message.is_empty(), "{message}"));
}

#[track_caller]
pub(crate) fn says(message: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(message.contains(part), "no {part:?} in:\n{message}"));
}

#[track_caller]
pub(crate) fn fails(text: &str, parts: &[&str]) -> String {
    let message = script(text).run().remove(0);
    says(&message, parts);
    message
}
