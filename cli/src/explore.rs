//! `ttyproof explore`.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ttyproof_explore::{Options, Outcome, Progress};
use ttyproof_vterm::Golden;

use crate::status_line::{self, ERASE_LINE};
use crate::{FAILED, INTERRUPTED, Problem, print};

pub(crate) fn explore(options: Options) -> Result<u8, Problem> {
    let console = Console { is_live: status_line::is_wanted(), shown: Mutex::default() };
    Ok(match ttyproof_explore::explore(options, crate::sys::signals::stop_flag()?, console)? {
        Outcome::NothingFound => 0,
        Outcome::Found => FAILED,
        Outcome::Interrupted => INTERRUPTED,
    })
}

const REFRESH: Duration = Duration::from_millis(100);

/// Lines of output, and on a terminal one line below them that changes.
struct Console {
    is_live: bool,
    shown: Mutex<Option<Instant>>,
}

impl Progress for Console {
    fn show(&self, line: &dyn Fn() -> String) {
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_live && shown.is_none_or(|it| it.elapsed() >= REFRESH) {
            *shown = Some(Instant::now());
            let line = line();
            let columns = Golden::columns(&line);
            print(format_args!(
                "{ERASE_LINE}{}",
                columns[..columns.len().min(status_line::width())].concat()
            ));
        }
    }

    fn say(&self, lines: &str) {
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        let erase = if shown.take().is_some() { ERASE_LINE } else { "" };
        print(format_args!("{erase}{lines}\n"));
    }
}
