//! A run that cannot start replaces the reports of the run before, which would pass for its own.

use std::time::{Duration, SystemTime};

use ttyproof_trace::html;

use super::verdict::Verdict;
use super::{Options, junit};
use crate::{Problem, has_extension, save};

/// The problem is told anyway, so a failure to write it down is not.
pub(super) fn replace(options: &Options, problem: &Problem) {
    if options.list {
        return;
    }
    let message = problem.to_string();
    if let Some(directory) = &options.report {
        let _ = html::write_error(directory, &message);
    }
    if let Some(path) =
        options.junit.as_deref().filter(|it| it.is_file() && has_extension(it, "xml"))
    {
        let verdicts = [Verdict::of_refused_run(message)];
        let _ = save(path, &junit::document(&verdicts, &[], SystemTime::now(), Duration::ZERO));
    }
}
