//! The body of a test, laid out as rustfmt would by default.
//!
//! Every statement is one call with plain arguments, which keeps rustfmt's rules few. It never
//! breaks a line after a name of up to four letters, so every method is called on such a name.

use std::collections::BTreeSet;

use ttyproof_vterm::Golden;

const MAX_WIDTH: usize = 100;
const MAX_ARGUMENTS_WIDTH: usize = 60;
pub(super) const INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct Code {
    text: String,
    /// The heads of the blocks that the next line belongs in, such as `if holds`.
    pub(super) blocks: Vec<String>,
    /// Those of the last line. So no block is empty, and neighbours with one head are joined.
    open: Vec<String>,
    /// All that have been written.
    pub(super) heads: BTreeSet<String>,
}

impl Code {
    fn enter(&mut self) {
        let kept = self.open.iter().zip(&self.blocks).take_while(|(a, b)| a == b).count();
        for depth in (kept..self.open.len()).rev() {
            self.text += &format!("{}}}\n", INDENT.repeat(depth + 1));
        }
        for (depth, head) in self.blocks.iter().enumerate().skip(kept) {
            self.text += &format!("{}{head} {{\n", INDENT.repeat(depth + 1));
            self.heads.insert(head.clone());
        }
        self.open.clone_from(&self.blocks);
    }

    pub(super) fn indent(&self) -> String {
        INDENT.repeat(self.blocks.len() + 1)
    }

    pub(super) fn line(&mut self, line: &str) {
        self.enter();
        self.text += &format!("{}{line}\n", self.indent());
    }

    /// For a variable that has to outlive the blocks.
    pub(super) fn outer_line(&mut self, line: &str) {
        let blocks = std::mem::take(&mut self.blocks);
        self.line(line);
        self.blocks = blocks;
    }

    pub(super) fn blank(&mut self) {
        if self.blocks.is_empty() {
            self.enter();
            if !self.text.is_empty() && !self.text.ends_with("\n\n") {
                self.text.push('\n');
            }
        }
    }

    /// `start` is empty or like `let name = `, and `end` is `;` or `?;`.
    pub(super) fn call(&mut self, start: &str, function: &str, arguments: &[&str], end: &str) {
        let (joined, indent) = (arguments.join(", "), self.indent());
        let call = format!("{function}({joined}){end}");
        let may_stay_whole = arguments.len() < 2 || width(&joined) <= MAX_ARGUMENTS_WIDTH;
        let room = MAX_WIDTH.saturating_sub(indent.len());
        if may_stay_whole && width(start) + width(&call) <= room {
            self.line(&format!("{start}{call}"));
        } else if may_stay_whole && !start.is_empty() && INDENT.len() + width(&call) <= room {
            self.line(&format!("{}\n{indent}{INDENT}{call}", start.trim_end()));
        } else {
            let arguments: String =
                arguments.iter().map(|argument| format!("{indent}{INDENT}{argument},\n")).collect();
            self.line(&format!("{start}{function}(\n{arguments}{indent}){end}"));
        }
    }

    pub(super) fn set(&mut self, owner: &str, method: &str, arguments: &[&str]) {
        self.call("", &format!("{owner}.{method}"), arguments, ";");
    }

    /// Writes a `let`, and returns the variable.
    pub(super) fn bind(
        &mut self,
        name: &str,
        function: &str,
        arguments: &[&str],
        end: &str,
    ) -> String {
        self.call(&format!("let {name} = "), function, arguments, end);
        name.to_owned()
    }

    pub(super) fn finish(mut self) -> String {
        self.blocks.clear();
        self.enter();
        self.text
    }
}

/// A variable of the test. Its name may shadow that of another.
#[derive(Clone, PartialEq)]
pub(super) struct Local {
    number: usize,
    pub(super) name: String,
    /// It is an `Option`, since it is set behind an `if`.
    pub(super) is_optional: bool,
}

/// Knows from a first draft of the test which variables are read, as others would be warned of.
#[derive(Default)]
pub(super) struct Locals {
    count: usize,
    read: BTreeSet<usize>,
}

impl Locals {
    pub(super) fn again(self) -> Self {
        Self { count: 0, ..self }
    }

    pub(super) fn declare(&mut self, name: String, is_optional: bool) -> Local {
        self.count += 1;
        Local { number: self.count, name, is_optional }
    }

    pub(super) fn is_read(&self, local: &Local) -> bool {
        self.read.contains(&local.number)
    }

    /// Its name, in a place that does not count as reading it.
    pub(super) fn name(&self, local: &Local) -> String {
        format!("{}{}", if self.is_read(local) { "" } else { "_" }, local.name)
    }

    pub(super) fn read(&mut self, local: &Local) -> String {
        self.read.insert(local.number);
        local.name.clone()
    }
}

/// Hands out identifiers, none of them twice.
#[derive(Default)]
pub(super) struct Names(BTreeSet<String>);

impl Names {
    pub(super) fn fresh(&mut self, test: &str) -> String {
        let numbered = (2..).map(|number| format!("{test}_{number}"));
        let mut names = [test.to_owned()].into_iter().chain(numbered);
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

/// Its ASCII words, joined by `_`, up to a length.
pub(super) fn snake_case(text: &str, longest: usize) -> String {
    let words: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("_").to_lowercase().chars().take(longest).collect();
    name.trim_end_matches('_').to_owned()
}

fn width(text: &str) -> usize {
    Golden::columns(text).len()
}

pub(super) fn string(text: &str) -> String {
    let is_plain =
        !text.contains(|c: char| c == '"' || c.escape_debug().len() > 2 || c.is_control());
    if is_plain && text.contains('\\') { format!("r\"{text}\"") } else { format!("{text:?}") }
}

pub(super) fn duration(time: std::time::Duration) -> String {
    format!("std::time::Duration::from_millis({})", time.as_millis())
}
