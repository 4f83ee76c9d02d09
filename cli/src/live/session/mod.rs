//! Answers `start`, `do` and `save`.

mod capture;
mod record;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde_json::Value;
use ttyproof_expect::Result;
use ttyproof_expect::host::{Host, Place, Window};
use ttyproof_script::recording::Recording;
use ttyproof_script::{Effect, Evaluation, Line, Options, Repl, Runner, Snippet};
use ttyproof_vterm::Screen;

use self::capture::LastCapture;
use self::record::PendingInput;
use super::connection::Reply;
use super::directory::Name;
use super::report::Report;
use super::view::SharedView;
use super::{parse, save};
use crate::Problem;

const NOT_SAVED: &str =
    "`save` omits this check, since the saved script is strict, so the warning would fail it.";

pub(super) struct Session {
    name: String,
    repl: Repl,
    /// For replays, which wait as `ttyproof run` does.
    runner: Runner,
    home: PathBuf,
    recording: Recording,
    view: Arc<SharedView>,
    has_started: bool,
    /// The last statement that sent anything, until its text is known to be a secret or none.
    pending: Option<PendingInput>,
    last: Option<LastCapture>,
    /// Those that have given a warning, which is not given twice.
    hollow_checks: BTreeSet<String>,
}

impl Session {
    pub(super) fn new(
        name: &Name,
        quick: bool,
        interrupt: Arc<AtomicBool>,
        view: Arc<SharedView>,
    ) -> Result<Self, Problem> {
        let mut runner = Runner::default();
        runner.options.hooks.interrupt = Some(interrupt);
        Ok(Self {
            name: name.to_string(),
            repl: Repl::new(Options { quick, ..runner.options.clone() }),
            runner,
            home: std::env::current_dir()?,
            recording: Recording::default(),
            view,
            has_started: false,
            pending: None,
            last: None,
            hollow_checks: BTreeSet::new(),
        })
    }

    pub(super) fn has_started(&self) -> bool {
        self.has_started
    }

    pub(super) fn redact(&self, text: &str) -> String {
        self.repl.secrets().redact(text)
    }

    pub(super) fn answer(&mut self, request: &Value) -> Result<Reply, Problem> {
        if request.get("save").is_some() {
            if self.last.as_ref().is_none_or(|it| !it.is_current) || self.has_changed() {
                self.capture(false)?;
            }
            // An included file may have typed secrets too.
            self.recording.secrets.values = self.repl.secrets().clone();
            return save::save(request, &mut self.recording, &self.home, self.runner.clone());
        }
        let arguments = request["do"].as_array().ok_or("the session does not know this request")?;
        let arguments: Vec<_> = arguments.iter().filter_map(Value::as_str).collect();
        let (mut report, is_json) = (Report::default(), request["json"] == true);
        let script = match parse::read(&arguments, &self.name, &self.repl) {
            Ok(script) => script,
            Err(error) => return Ok(Report::unreadable(&error, is_json)),
        };
        let was_full = self.recording.is_full();
        let outcome = self.run(script.lines, &request["secrets"], &mut report);
        let earlier = self.warnings();
        match outcome.and_then(|()| self.capture(request["now"] == true)) {
            Ok(capture) => report.capture = capture,
            Err(error) => report.fail(error, self.peek()),
        }
        report.remarks.extend(self.warnings().into_iter().filter(|it| !earlier.contains(it)));
        self.classify_pending(None);
        self.hide_secrets_in_view();
        report.is_cut_short = self.recording.is_full() && !was_full;
        let state = crate::json::state(&mut self.repl);
        let secrets = match &report.capture {
            Some(capture) => self.repl.secrets_on(&capture.screen),
            None => self.repl.secrets().clone(),
        };
        Ok(report.reply(state, &secrets, is_json))
    }

    fn run(&mut self, lines: Vec<Line>, secrets: &Value, report: &mut Report) -> Result<()> {
        // The caller may be answering what the program has come to on its own.
        if !lines.is_empty() && self.has_changed() {
            self.capture(false)?;
        }
        for mut line in lines {
            self.bind_secret(&mut line.statement, secrets);
            self.hide_secrets_in_view();
            report.take(self.step(&line))?;
            if report.skip.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn step(&mut self, Line { statement, number, .. }: &Line) -> Evaluation {
        if statement.effect() == Effect::SwitchesTerminal {
            self.leave_terminal();
        }
        let (text, time) = (statement.to_string(), self.clock_time());
        let earlier = self.warnings();
        let turn =
            Snippet { text: &text, file: &self.name, line: Some(*number), ..Snippet::default() };
        let mut answer = self.repl.eval(Snippet { updates: statement.lacks_block(), ..turn });
        if let (Some(done), [block]) = (answer.done.first_mut(), &answer.blocks[..]) {
            done.fill(block);
        }
        let mut warnings = self.warnings();
        warnings.retain(|it| !earlier.contains(it));
        if !warnings.is_empty() && statement.effect().is_passive() {
            self.hollow_checks.insert(text.clone());
        }
        let is_hollow = self.hollow_checks.contains(&text);
        answer.remarks.extend(warnings.into_iter().chain(is_hollow.then(|| NOT_SAVED.to_owned())));

        // The view waits until it is known what the program may not show.
        let view = self.view.clone();
        let mut viewed = view.lock();
        let session = self.repl.session();
        viewed.window = session.as_deref().map(Window::from).unwrap_or_default();
        self.has_started |= session.is_some();
        let sent = session.map(|it| Host::from(it).take_inputs()).unwrap_or_default();
        match answer.done.first() {
            Some(done) if !is_hollow => {
                text.strip_prefix("spawn ").into_iter().for_each(|it| viewed.command = it.into());
                self.note_success(
                    self.without_credentials(done.clone(), answer.reply.as_ref()),
                    sent,
                );
            }
            _ => self.note_failure(statement, sent, time),
        }
        viewed.secrets = self.repl.secrets().clone();
        answer
    }

    fn warnings(&self) -> Vec<String> {
        self.repl.warnings().iter().map(ToString::to_string).collect()
    }

    fn hide_secrets_in_view(&self) {
        self.view.lock().secrets = self.repl.secrets().clone();
    }

    fn place(&self) -> Place {
        Place::Script(self.name.as_str().into(), 1)
    }

    fn clock_time(&mut self) -> Option<Duration> {
        Host::from(self.repl.session()?).clock_time()
    }

    fn peek(&mut self) -> Option<Screen> {
        Host::from(self.repl.session()?).peek()
    }
}
