//! The steps of a session, for messages and the trace.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

use ttyproof_trace::{Failure, Tracer};

use crate::error::{Error, Place};
use crate::wording::shorten;

const INPUTS_SHOWN: usize = 8;

/// A verb in progress.
pub(crate) struct Step {
    pub(crate) place: Place,
    label: String,
    start: Instant,
    is_input: bool,
}

impl Step {
    /// A step that sends nothing.
    pub(crate) fn look(place: Place, label: String) -> Self {
        Self { place, label: shorten(label), start: Instant::now(), is_input: false }
    }

    pub(crate) fn input(place: Place, label: String) -> Self {
        Self { is_input: true, ..Self::look(place, label) }
    }

    pub(super) fn input_label(&self) -> Option<&str> {
        self.is_input.then_some(&self.label)
    }
}

pub(crate) struct Log {
    /// The command line.
    name: String,
    /// The line of a script, which stands in for the caller's.
    place: Option<Place>,
    inputs: VecDeque<String>,
    tracer: Option<Tracer>,
    /// Where to leave the trace of a Rust test that fails, and the test's name.
    report: Option<(PathBuf, String)>,
}

impl Log {
    /// A Rust test has no tracer of its own, and gets one if reports are asked for.
    pub(crate) fn new(name: String, place: &Place, tracer: Option<Tracer>) -> Self {
        let is_test = matches!(place, Place::Code(_)) && tracer.is_none();
        // The test harness names each thread after its test.
        let test = || std::thread::current().name().unwrap_or("test").to_owned();
        let report = ttyproof_trace::report_folder().filter(|_| is_test).map(|it| (it, test()));
        let tracer = tracer.or(report.as_ref().map(|_| Tracer::start()));
        Self { name: shorten(name), place: None, inputs: VecDeque::new(), tracer, report }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn tracer(&self) -> Option<&Tracer> {
        self.tracer.as_ref()
    }

    pub(super) fn inputs(&self) -> &VecDeque<String> {
        &self.inputs
    }

    #[track_caller]
    pub(crate) fn place(&self) -> Place {
        self.place.clone().unwrap_or(Place::caller())
    }

    pub(crate) fn set_place(&mut self, place: Place) {
        self.place = Some(place);
    }

    pub(crate) fn add(&mut self, step: Step, error: Option<&Error>) {
        if let Some(tracer) = &self.tracer {
            tracer.step(&step.label, step.place.line(), step.start, error.is_some());
            tracer.edit(|trace| trace.failure = error.map(Failure::from));
        }
        if step.is_input && error.is_none() {
            self.inputs.drain(..(self.inputs.len() + 1).saturating_sub(INPUTS_SHOWN));
            self.inputs.push_back(step.label);
        }
    }

    pub(super) fn leave_report(&self) {
        let (Some(tracer), Some((folder, test))) = (&self.tracer, &self.report) else { return };
        let mut trace = tracer.finish(test);
        if std::thread::panicking() && trace.failure.is_none() {
            let message = "The test panicked after this step.".to_owned();
            trace.failure = Some(Failure { message, screens: None });
        }
        if trace.failure.is_some() {
            ttyproof_trace::leave_report(folder, trace);
        }
    }
}
