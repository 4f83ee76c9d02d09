//! Lines of output, and on a terminal one line below them that changes.

use std::cell::Cell;
use std::time::{Duration, Instant};

use ttyproof_vterm::Golden;

use crate::print;
use crate::status_line::{self, ERASE_LINE};

const REFRESH: Duration = Duration::from_millis(100);

pub(super) struct Progress {
    is_live: bool,
    shown: Cell<Option<Instant>>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self { is_live: status_line::is_wanted(), shown: Cell::new(None) }
    }

    pub(super) fn show(&self, line: impl FnOnce() -> String) {
        if self.is_live && self.shown.get().is_none_or(|it| it.elapsed() >= REFRESH) {
            self.shown.set(Some(Instant::now()));
            let line = line();
            let columns = Golden::columns(&line);
            print(format_args!(
                "{ERASE_LINE}{}",
                columns[..columns.len().min(status_line::width())].concat()
            ));
        }
    }

    pub(super) fn say(&self, lines: &str) {
        let erase = if self.shown.take().is_some() { ERASE_LINE } else { "" };
        print(format_args!("{erase}{lines}\n"));
    }
}
