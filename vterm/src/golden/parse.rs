use std::str::FromStr;

use super::{CursorLine, Golden, StyleRun};
use crate::screen::SCROLLBACK_ROWS;
use crate::syntax::{BLANKS, Scanner, unknown, visible};
use crate::{Error, Size, Style};

pub(super) const MAX_ROWS: usize = Size::MAX.rows as usize + SCROLLBACK_ROWS;

/// Lines may be indented, and may come in any order but for the rows.
impl FromStr for Golden {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut golden = Self::default();
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            let content = line.trim_end_matches(['\n', '\r', ' ', '\t']);
            golden.add_line(Scanner::new(content)).map_err(|error| error.shifted(offset))?;
            offset += line.len();
        }
        golden.drop_blank_end();
        golden.runs.sort_by_key(|run| run.start);
        Ok(golden)
    }
}

impl Golden {
    fn add_line(&mut self, mut line: Scanner<'_>) -> Result<(), Error> {
        let repeated =
            line.error(format!("this screen already has a `{}` line", visible(line.peek())));
        if let Some(row) = line.rest().strip_prefix('|') {
            return self.add_row(row, &line);
        } else if line.rest().is_empty() || line.rest().starts_with('#') {
            return Ok(());
        } else if line.keyword("size") {
            if self.size.replace(line.parse("a size")?).is_some() {
                return Err(repeated);
            }
        } else if line.keyword("cursor") {
            let cursor = if line.keyword("hidden") {
                CursorLine::Hidden
            } else {
                CursorLine::At(line.position()?)
            };
            if self.cursor.replace(cursor).is_some() {
                return Err(repeated);
            }
        } else if line.keyword("style") {
            self.runs.push(style_run(&mut line)?);
            self.styled = true;
        } else {
            let error = unknown("screen line", line.peek(), ["size", "cursor", "style"]);
            return Err(line.error(format!("{error} (a row starts with `|`)")));
        }
        line.end()
    }

    fn add_row(&mut self, row: &str, line: &Scanner<'_>) -> Result<(), Error> {
        if let Some(at) = row.find(char::is_control) {
            let message = "a row cannot contain a tab or another control character; write the spaces that the screen shows";
            return Err(line.error(message).shifted(at + 1));
        }
        if self.rows.len() == MAX_ROWS {
            let message = format!("a screen has at most {MAX_ROWS} rows, with its scrollback");
            return Err(line.error(message));
        }
        self.rows.push(row.trim_end_matches(BLANKS).to_owned());
        Ok(())
    }
}

fn style_run(line: &mut Scanner<'_>) -> Result<StyleRun, Error> {
    let mut run =
        StyleRun { start: line.position()?, text: line.text()?, style: Style::PLAIN, link: None };
    while !line.rest().is_empty() {
        if line.keyword("link") {
            run.link = Some(line.text()?);
        } else {
            line.word("a style", |word| run.style.add_word(word))?;
        }
    }
    Ok(run)
}
