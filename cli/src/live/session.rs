//! Runs statements, looks at the screen, and keeps the journal.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use serde_json::Value;
use ttyproof_expect::host::{Host, Live, Place, Sent, Window, block_on};
use ttyproof_expect::{Error, Result};
use ttyproof_script::{
    Answer, Flow, Input, Line, Look, Options, Runner, Statement, Turn, Variable,
};
use ttyproof_vterm::{Golden, Pattern, Screen};

use super::folder::Name;
use super::journal::{Entry, Journal, is_passive};
use super::mirror::Mirror;
use super::report::{Calm, Report, Sight};
use super::typing::{awaits_echo, retell, secret_name};
use super::wire::Reply;
use super::{phrase, save};
use crate::Problem;
use crate::drive::server::Server;
use crate::record::{needs_styles, steady_text};

/// A screen that still changes after this long is shown as it is.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Session {
    name: String,
    server: Server,
    /// For replays, which wait as `ttyproof run` does.
    runner: Runner,
    home: PathBuf,
    journal: Journal,
    mirror: Arc<Mirror>,
    has_started: bool,
    /// The last statement that sent anything, until its text is known to be a secret or none.
    unjudged: Option<Typing>,
    /// How many of the journal's secrets the interpreter hides.
    hidden: usize,
    last: Option<Seen>,
}

struct Typing {
    sent: Vec<Sent>,
    /// The statement's place in the journal, unless it is to stay as it is in any case.
    place: Option<usize>,
    has_failed: bool,
}

/// The last look.
struct Seen {
    screen: Screen,
    was_at_rest: bool,
    at: Instant,
    /// No statement has followed but those that only look.
    is_present: bool,
}

impl Session {
    pub(super) fn new(
        name: &Name,
        quick: bool,
        interrupt: Arc<AtomicBool>,
        mirror: Arc<Mirror>,
    ) -> Result<Self, Problem> {
        let mut runner = Runner::default();
        runner.options.hooks.interrupt = Some(interrupt);
        Ok(Self {
            name: name.to_string(),
            server: Server::new(Options { quick, ..runner.options.clone() }),
            runner,
            home: std::env::current_dir()?,
            journal: Journal::default(),
            mirror,
            has_started: false,
            unjudged: None,
            hidden: 0,
            last: None,
        })
    }

    pub(super) fn has_started(&self) -> bool {
        self.has_started
    }

    pub(super) fn redact(&self, text: &str) -> String {
        self.server.dialogue.secrets().redact(text)
    }

    pub(super) fn answer(&mut self, request: &Value) -> Result<Reply, Problem> {
        if request.get("save").is_some() {
            if self.last.as_ref().is_none_or(|it| !it.is_present) || self.has_moved_on() {
                self.look(false)?;
            }
            let secrets = self.server.dialogue.secrets();
            return save::save(request, &self.journal, secrets, &self.home, self.runner.clone());
        }
        let arguments = request["do"].as_array().ok_or("the session does not know this request")?;
        let arguments: Vec<_> = arguments.iter().filter_map(Value::as_str).collect();
        let (mut report, is_json) = (Report::default(), request["json"] == true);
        let script = match phrase::read(&arguments, &self.name, &self.server.dialogue) {
            Ok(script) => script,
            Err(error) => return Ok(Report::unreadable(&error, is_json)),
        };
        let was_full = self.journal.is_full;
        let outcome = self.run(script.lines, &request["secrets"], &mut report);
        match outcome.and_then(|()| self.look(request["now"] == true)) {
            Ok(sight) => report.sight = sight,
            Err(error) => report.fail(error, self.peek()),
        }
        self.judge(None);
        self.mirror.scene().secrets = self.server.dialogue.secrets().clone();
        report.is_cut_short = self.journal.is_full && !was_full;
        let state = self.server.state();
        Ok(report.reply(state, self.server.dialogue.secrets(), is_json))
    }

    fn run(&mut self, lines: Vec<Line>, secrets: &Value, report: &mut Report) -> Result<()> {
        // The caller may be answering what the program has come to by itself.
        if !lines.is_empty() && self.has_moved_on() {
            self.look(false)?;
        }
        for Line { mut statement, number, .. } in lines {
            if let Some(name) = secret_name(&statement).map(str::to_owned) {
                let given = secrets[&name].as_str().map(str::to_owned);
                if let Some(value) = given.or_else(|| self.server.dialogue.secret(&name)) {
                    self.server.dialogue.add_secret(&name, &value);
                    let own = self.journal.vault.keep(&name, &value);
                    rename_secret(&mut statement, &own);
                    self.hide_secrets();
                    self.mirror.scene().secrets = self.server.dialogue.secrets().clone();
                }
            }
            let answer = self.step(statement, number);
            report.take(answer)?;
            if report.skip.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn step(&mut self, statement: Statement, line: u32) -> Answer {
        let (text, time) = (statement.to_string(), self.clock_time());
        let turn = Turn { text: &text, file: &self.name, line: Some(line), ..Turn::default() };
        let mut answer =
            self.server.dialogue.say(Turn { updates: statement.lacks_block(), ..turn });
        if let (Some(done), [block]) = (answer.done.first_mut(), &answer.blocks[..]) {
            done.fill(block);
        }
        let place = answer.done.first().cloned().map(|done| self.note(done));

        // The mirror waits until it is known what the program may not show.
        let mirror = self.mirror.clone();
        let mut scene = mirror.scene();
        let session = self.server.dialogue.session();
        scene.window = session.as_deref().map(Window::from).unwrap_or_default();
        self.has_started |= session.is_some();
        let sent = session.map(|it| Host::from(it).take_inputs()).unwrap_or_default();
        if !sent.is_empty() || place.is_some() && !is_passive(&statement) {
            self.last.iter_mut().for_each(|it| it.is_present = false);
        }
        if !sent.is_empty() {
            self.judge(sent[0].screen.clone());
            let has_failed = place.is_none();
            let place = match statement.innermost() {
                _ if secret_name(&statement).is_some() => None,
                Statement::Flow(Flow::Include(_)) if !has_failed => None,
                _ => place.or_else(|| Some(self.journal.add(Entry::Step(Vec::new())))),
            };
            let is_due = !awaits_echo(&sent);
            self.unjudged =
                secret_name(&statement).is_none().then_some(Typing { sent, place, has_failed });
            if is_due {
                self.judge(None);
            }
        } else if place.is_none()
            && let Some(spent) =
                self.clock_time().zip(time).map(|(now, then)| now.saturating_sub(then))
            && spent.as_millis() > 0
        {
            self.journal.step(Input::Advance(Duration::from_millis(spent.as_millis() as u64)));
        }
        scene.secrets = self.server.dialogue.secrets().clone();
        if let Some(command) = text.strip_prefix("spawn ").filter(|_| place.is_some()) {
            scene.command = command.to_owned();
        }
        answer
    }

    /// Puts a statement that has succeeded into the journal, and gives its place.
    fn note(&mut self, statement: Statement) -> usize {
        match (statement, self.peek()) {
            (Statement::Screen(snapshot), Some(like)) => {
                self.journal.add(Entry::Stated(snapshot, like))
            }
            // The goldens are those of the one variant that has run.
            (Statement::Variable(Variable::Matrix(name, values)), _) => {
                self.journal.step(Variable::Let(name, values.into_iter().next()))
            }
            (statement, _) => {
                if matches!(statement, Statement::Look(Look::Exit(_))) {
                    let program = self.server.dialogue.session().and_then(|it| it.id().into());
                    self.journal.note_exit_statement(program);
                }
                self.journal.step(statement)
            }
        }
    }

    /// Decides on the text that was sent last, by the screen that it led to.
    fn judge(&mut self, after: Option<Screen>) {
        let Some(Typing { sent, place, has_failed }) = self.unjudged.take() else { return };
        let session = self.server.dialogue.session();
        let Some(after) = after
            .or_else(|| Live::from(session.filter(|_| awaits_echo(&sent))?).screen().ok())
            .or_else(|| sent[0].screen.clone())
        else {
            return;
        };
        let inputs = retell(&sent, &after, &mut self.journal.vault);
        let has_secret = inputs.iter().any(|it| matches!(it, Input::TypeSecret(_)));
        if let Some(place) = place.filter(|_| has_secret || has_failed) {
            let why = has_failed
                .then(|| Statement::Comment(" A step sent this, and then failed.".into()));
            self.journal.replace(
                place,
                why.into_iter().chain(inputs.into_iter().map(Into::into)).collect(),
            );
        }
        self.hide_secrets();
    }

    fn hide_secrets(&mut self) {
        let all = &self.journal.vault.0;
        for (name, value) in &all[std::mem::replace(&mut self.hidden, all.len())..] {
            self.server.dialogue.add_secret(name, value);
        }
    }

    fn place(&self) -> Place {
        Place::Script(self.name.as_str().into(), 1)
    }

    fn clock_time(&mut self) -> Option<Duration> {
        Host::from(self.server.dialogue.session()?).clock_time()
    }

    fn peek(&mut self) -> Option<Screen> {
        let place = self.place();
        Host::from(self.server.dialogue.session()?).peek(place).ok()
    }

    /// Whether the screen has changed by itself since it was last seen at rest.
    fn has_moved_on(&mut self) -> bool {
        let now = self.peek();
        let last = self.last.as_ref().filter(|it| it.is_present && it.was_at_rest);
        last.zip(now)
            .is_some_and(|(last, now)| last.screen != now && last.screen.text() != now.text())
    }

    /// Waits for the screen, and keeps a golden of it if it is at rest.
    fn look(&mut self, is_hasty: bool) -> Result<Option<Sight>, Error> {
        let (place, start, time) = (self.place(), Instant::now(), self.clock_time());
        let Some(mut app) = self.server.dialogue.session().map(Host::from) else { return Ok(None) };
        // On a clock, looking for rest would spend time that a replay does not.
        let calm = if is_hasty || time.is_some() {
            block_on(app.settled(place.clone()))?;
            if time.is_some() {
                Calm::OnClock { has_timers: app.has_timers() }
            } else {
                Calm::Settled
            }
        } else {
            block_on(app.try_rest(place.clone(), PATIENCE))?.map_or(Calm::AtRest, Calm::Restless)
        };
        let has_spent_time = app.clock_time() != time;
        let screen = app.peek(place)?;
        self.judge(None);
        let screen = self.server.dialogue.secrets().mask(&screen);

        let last = self.last.take();
        let styled = last.as_ref().is_some_and(|it| needs_styles(&it.screen, &screen));
        let last = last.filter(|it| it.is_present);
        let was_at_rest = matches!(calm, Calm::AtRest | Calm::OnClock { .. });
        match (&calm, &last) {
            (Calm::Settled, _) => {}
            (Calm::Restless(_), Some(Seen { was_at_rest: false, .. })) => {}
            (Calm::Restless(showings), _) => self.note_restless(&screen, showings),
            (_, Some(last))
                if last.was_at_rest && !has_spent_time && last.screen.text() == screen.text() => {}
            _ => {
                if time.is_none() {
                    let since = last.as_ref().map_or(start, |it| it.at);
                    self.journal.slowest = self.journal.slowest.max(since.elapsed());
                }
                self.journal.add(Entry::Screen { screen: screen.clone(), styled });
            }
        }
        if let Some(app) = self.server.dialogue.session().filter(|_| was_at_rest)
            && !app.is_alive()
            && let Ok((_, Some(status))) = { Live::from(&mut *app).drain() }
        {
            self.journal.note_end(app.id().into(), status);
        }
        let (is_present, at) = (!matches!(calm, Calm::Settled), last.map_or(start, |it| it.at));
        self.last = Some(Seen { screen: screen.clone(), was_at_rest, at, is_present });
        Ok(Some(Sight { screen, styled, calm }))
    }

    /// Of a screen that keeps changing, a replay waits for some text that has stayed.
    fn note_restless(&mut self, screen: &Screen, showings: &[Golden]) {
        self.journal
            .step(Statement::Comment(" A screen is left out here: it kept changing.".into()));
        let stays = |text: &String| {
            showings.iter().all(|it| it.rows().iter().any(|row| row.contains(text)))
        };
        if let Some(text) = steady_text(screen).filter(|it| !showings.is_empty() && stays(it)) {
            self.journal.step(Look::See(Pattern::text(&text), Default::default()));
        }
    }
}

fn rename_secret(statement: &mut Statement, name: &str) {
    match statement {
        Statement::If(_, then) => rename_secret(then, name),
        statement => *statement = Input::TypeSecret(name.to_owned()).into(),
    }
}
