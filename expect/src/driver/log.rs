//! The steps of a session, for messages and the trace.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use ttyproof_trace::{Failure, Tracer};

use super::test_report::TestReport;
use crate::error::{Error, Place, Result};
use crate::wording::shorten;

const INPUTS_SHOWN: usize = 8;

/// A verb in progress.
pub(crate) struct Step {
    pub(crate) place: Place,
    label: String,
    start: Instant,
    is_input: bool,
    is_assertion: bool,
}

impl Step {
    /// A step that sends nothing.
    pub(crate) fn look(place: Place, label: String) -> Self {
        Self {
            place,
            label: shorten(label),
            start: Instant::now(),
            is_input: false,
            is_assertion: true,
        }
    }

    pub(crate) fn input(place: Place, label: String) -> Self {
        Self { is_input: true, ..Self::pause(place, label) }
    }

    /// A step that only lets time pass.
    pub(crate) fn pause(place: Place, label: String) -> Self {
        Self { is_assertion: false, ..Self::look(place, label) }
    }

    pub(super) fn is_assertion(&self) -> bool {
        self.is_assertion
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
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
    /// Of the last step, and whether that has failed.
    last: (Place, bool),
    follows_input: bool,
    inputs: VecDeque<String>,
    /// The latest few of any kind that have passed.
    steps: VecDeque<String>,
    tracer: Option<Tracer>,
    report: Option<Arc<TestReport>>,
}

impl Log {
    /// A Rust test has no tracer of its own, and gets one if a report or a transcript is asked for.
    pub(crate) fn new(
        name: String,
        place: &Place,
        tracer: Option<Tracer>,
        transcript: Option<&Path>,
    ) -> Result<Self> {
        let report = match (place, &tracer) {
            (Place::Code(spawn), None) => TestReport::if_wanted(spawn, transcript)?.map(Arc::new),
            _ => None,
        };
        let tracer = tracer.or(report.as_ref().map(|_| Tracer::start()));
        let last = (place.clone(), false);
        Ok(Self {
            name: shorten(name),
            place: None,
            last,
            follows_input: false,
            inputs: VecDeque::new(),
            steps: VecDeque::new(),
            tracer,
            report,
        })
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

    pub(super) fn steps(&self) -> &VecDeque<String> {
        &self.steps
    }

    #[track_caller]
    pub(crate) fn place(&self) -> Place {
        self.place.clone().unwrap_or(Place::caller())
    }

    pub(crate) fn last_place(&self) -> &Place {
        &self.last.0
    }

    /// Whether the last step has failed.
    pub(crate) fn has_failed(&self) -> bool {
        self.last.1
    }

    /// Whether the last step was an input.
    pub(crate) fn follows_input(&self) -> bool {
        self.follows_input
    }

    pub(crate) fn set_place(&mut self, place: Place) {
        self.place = Some(place);
    }

    pub(crate) fn add(&mut self, step: Step, error: Option<&Error>) {
        if let Some(tracer) = &self.tracer {
            tracer.step(&step.label, step.place.line(), step.start, error.is_some());
            tracer.edit(|trace| trace.failure = error.map(Failure::from));
        }
        self.follows_input = step.is_input;
        self.last = (step.place, error.is_some());
        if error.is_none() {
            self.steps.drain(..(self.steps.len() + 1).saturating_sub(INPUTS_SHOWN));
            self.steps.push_back(step.label.clone());
        }
        if step.is_input && error.is_none() {
            self.inputs.drain(..(self.inputs.len() + 1).saturating_sub(INPUTS_SHOWN));
            self.inputs.push_back(step.label);
        }
    }

    /// The error leaves the report, if it turns out to fail the test.
    pub(super) fn tie_to_report(&self, error: Error) -> Error {
        match &self.report {
            Some(report) => report.tie(error),
            None => error,
        }
    }

    pub(super) fn leave_report(&self) {
        if let (Some(tracer), Some(report)) = (&self.tracer, &self.report) {
            report.end_session(tracer);
        }
    }
}
