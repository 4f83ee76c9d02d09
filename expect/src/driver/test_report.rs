//! What the session of a Rust test leaves: a transcript, and a report if the test fails.
//!
//! A session is dropped before its test is over, and a failed step may have been expected. So the
//! trace waits for as long as one of the session's errors lives, to see what becomes of that.

use std::io;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use ttyproof_trace::{Failure, Report, Trace, Tracer};

use super::test_outcome::{is_past_test, should_panic};
use crate::error::{Error, ErrorKind, Place, Result};

pub(super) struct TestReport {
    test: String,
    spawn: &'static Location<'static>,
    /// The directory for the reports of failures.
    failures: Option<PathBuf>,
    transcript: Option<PathBuf>,
    /// From the end of the session until it is reported.
    waiting: Mutex<Option<Trace>>,
}

impl TestReport {
    pub(super) fn if_wanted(
        spawn: &'static Location<'static>,
        transcript: Option<&Path>,
    ) -> Result<Option<Self>> {
        // Now, while a bad directory can still fail the test.
        let prepare = |folder| {
            std::fs::create_dir_all(folder).and_then(|()| std::path::absolute(folder)).map_err(
                |error| Place::Code(spawn).error(ErrorKind::Io, cannot_write(folder, &error)),
            )
        };
        let transcript = transcript.map(prepare).transpose()?;
        let failures = ttyproof_trace::report_folder();
        Ok((failures.is_some() || transcript.is_some()).then(|| Self {
            // The test harness names each thread after its test.
            test: thread::current().name().unwrap_or("test").to_owned(),
            spawn,
            failures,
            transcript,
            waiting: Mutex::default(),
        }))
    }

    pub(super) fn tie(self: &Arc<Self>, error: Error) -> Error {
        if self.failures.is_none() {
            return error;
        }
        let suspect = Suspect { report: self.clone(), failure: Failure::from(&error) };
        error.with_companion(Arc::new(suspect))
    }

    pub(super) fn end_session(&self, tracer: &Tracer) {
        let mut trace = tracer.finish(&self.test);
        if thread::panicking() && trace.failure.is_none() {
            let message = "The test panicked after this step.".to_owned();
            trace.failure = Some(Failure { message, screens: None });
        }
        if let Some(folder) = &self.transcript
            && let Err(error) = write_transcript(folder, &trace)
        {
            eprintln!("{}", cannot_write(folder, &error));
        }
        if thread::panicking() {
            self.leave(trace);
        } else {
            *self.waiting() = Some(trace);
        }
    }

    fn leave(&self, trace: Trace) {
        if let Some(folder) = &self.failures
            && !(thread::panicking() && should_panic(&self.test, self.spawn))
        {
            ttyproof_trace::leave_report(folder, trace);
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Option<Trace>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Lives as long as an error that may fail the test.
struct Suspect {
    report: Arc<TestReport>,
    failure: Failure,
}

impl Drop for Suspect {
    fn drop(&mut self) {
        let trace = self.report.waiting().take_if(|_| thread::panicking() || is_past_test());
        if let Some(mut trace) = trace {
            trace.failure = Some(self.failure.clone());
            self.report.leave(trace);
        }
    }
}

fn write_transcript(folder: &Path, trace: &Trace) -> io::Result<()> {
    let mut report = Report::create(folder)?;
    report.add(trace)?;
    report.finish().map(drop)
}

fn cannot_write(folder: &Path, error: &io::Error) -> String {
    format!("cannot write the transcript into {}: {error}", folder.display())
}
