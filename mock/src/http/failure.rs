//! What the server has to say when a test fails, and why it fails one itself.

use std::fmt::Write;

use super::request::Request;

/// No more of each kind are listed.
const SHOWN: usize = 10;

/// What the server has refused, or could not do.
#[derive(Default)]
pub(super) struct Problems {
    lines: Vec<String>,
    more: usize,
    /// The first that fails the test.
    pub(super) fatal: Option<String>,
}

impl Problems {
    pub(super) fn note(&mut self, line: String) {
        match self.lines.contains(&line) {
            true => {}
            false if self.lines.len() < SHOWN => self.lines.push(line),
            false => self.more += 1,
        }
    }

    pub(super) fn fail(&mut self, line: String) {
        self.fatal.get_or_insert_with(|| line.clone());
        self.note(line);
    }

    pub(super) fn lines(&self) -> String {
        let more = (self.more > 0).then(|| format!("and {} more problems", self.more));
        self.lines.iter().chain(&more).map(|it| format!("server: {it}\n")).collect()
    }
}

/// A line for each request, which says this of it.
pub(super) fn list<'a>(requests: impl Iterator<Item = &'a Request>, what: &str) -> String {
    let (mut text, mut requests) = (String::new(), requests.fuse());
    for request in requests.by_ref().take(SHOWN) {
        let _ = writeln!(text, "server: {request} {what}");
    }
    if let more @ 1.. = requests.count() {
        let _ = writeln!(text, "server: and {more} more such requests");
    }
    text
}
