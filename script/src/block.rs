//! The indented rows below a statement.

use ttyproof_expect::host::{FileText, Place};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::{BLANKS, Scanner};
use ttyproof_vterm::{Error, Golden};

pub(crate) const BLOCK_INDENT: &str = "  ";

/// An error in the line with this index. Its offset counts from the start of that line.
pub(crate) type Located = (usize, Error);

/// Which lines belong to a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    /// The screen format.
    Screen,
    /// Rows after `|`, and nothing else.
    Rows,
}

/// A block that `--update` fills.
#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    /// Of `screen`.
    Screen(Golden),
    /// Of `check file` and `check output`.
    File(FileText),
}

impl Block {
    /// Its lines. Even a blank one needs one, or there would be no block.
    pub fn lines(&self) -> Vec<String> {
        let lines: Vec<_> = match self {
            Self::Screen(it) => it.to_string().split_terminator('\n').map(str::to_owned).collect(),
            Self::File(text) => text.lines().iter().map(|line| format!("|{line}")).collect(),
        };
        if lines.is_empty() { vec!["|".to_owned()] } else { lines }
    }

    /// Its text, without the lines for the size, the cursor and styles.
    pub fn rows(&self) -> &[String] {
        match self {
            Self::Screen(golden) => golden.rows(),
            Self::File(text) => text.lines(),
        }
    }

    /// From its lines. `styled` is for a screen's.
    pub(crate) fn parse(text: &str, is_screen: bool, styled: bool) -> Result<Self, String> {
        let lines: Vec<_> = text.split('\n').collect();
        match is_screen {
            true => golden(&lines, styled).map(Self::Screen).map_err(|(_, it)| it.to_string()),
            false => Ok(Self::File(file_text(&lines))),
        }
    }

    pub(crate) fn redacted(&self, secrets: &Secrets) -> Self {
        match self {
            Self::Screen(golden) => Self::Screen(secrets.redact_golden(golden)),
            Self::File(text) => Self::File(FileText::new(&secrets.redact(&text.to_string()))),
        }
    }

    /// The diff from the block that it replaces, if there is one.
    pub fn diff_from(&self, old: Option<&Self>) -> String {
        match (old, self) {
            (Some(Self::Screen(old)), Self::Screen(new)) => old.diff(new),
            (Some(Self::File(old)), Self::File(new)) => old.diff(new),
            (_, Self::Screen(new)) => Golden::default().diff(new),
            (_, Self::File(new)) => FileText::default().diff(new),
        }
    }

    /// What an update prints for it: the place, and the diff without the rows that stay.
    pub(crate) fn change_from(&self, old: Option<&Self>, at: &Place, secrets: &Secrets) -> String {
        let old = old.map(|it| it.redacted(secrets));
        let diff = self.redacted(secrets).diff_from(old.as_ref());
        let is_change = |line: &&str| {
            let text = line.trim_start();
            line.starts_with(['-', '+']) || text.starts_with('^') || text.starts_with("moved ")
        };
        let lines = diff
            .lines()
            .filter(is_change)
            .map(|it| it.strip_suffix(':').filter(|_| it.starts_with(' ')).unwrap_or(it));
        let what = if old.is_some() { "changed golden (- old, + new)" } else { "new golden" };
        lines.fold(format!("{at}: {what}"), |text, line| text + "\n" + line)
    }

    /// Its golden, if it is a screen's.
    pub fn golden(&self) -> Option<&Golden> {
        if let Self::Screen(golden) = self { Some(golden) } else { None }
    }
}

/// The text after each `|`.
pub(crate) fn rows<'a>(lines: &[&'a str]) -> impl Iterator<Item = &'a str> {
    lines.iter().map(|line| line.trim_start_matches(BLANKS).strip_prefix('|').unwrap_or(line))
}

pub(crate) fn file_text(lines: &[&str]) -> FileText {
    FileText::new(&rows(lines).collect::<Vec<_>>().join("\n"))
}

pub(crate) fn golden(lines: &[&str], styled: bool) -> Result<Golden, Located> {
    let joined = lines.join("\n");
    let golden: Golden = joined.parse().map_err(|error: Error| {
        let before = &joined[..error.offset()];
        let column = before.len() - before.rfind('\n').map_or(0, |at| at + 1);
        (before.matches('\n').count(), Error::new(error.to_string()).shifted(column))
    })?;
    match lines.iter().position(|line| Scanner::new(line).keyword("style")) {
        Some(index) if !styled => {
            Err((index, Scanner::new(lines[index]).error("`style` lines need `screen styled`")))
        }
        _ => Ok(if styled { golden.with_styles() } else { golden }),
    }
}

/// Prints lines below a statement.
pub(crate) fn print(
    f: &mut std::fmt::Formatter<'_>,
    lines: impl IntoIterator<Item = String>,
) -> std::fmt::Result {
    lines.into_iter().try_for_each(|line| write!(f, "\n{BLOCK_INDENT}{line}"))
}
