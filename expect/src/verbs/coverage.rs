//! Ends a program so that it writes its coverage counters, and tells of those that are lost.
//!
//! Each process gets one signal that it catches. Children come before their parents, since a
//! launcher may pass the signal on, and the leader's exit hangs up on the rest.

use std::time::{Duration, Instant};

use ttyproof_vterm::syntax::visible;

use super::side_effects::unless_late;
use crate::coverage::{Coverage, Runtime};
use crate::driver::{Driver, Progress, State, Step};
use crate::error::{ErrorKind, Fault, Result};
use crate::sys::process::ProcessFacts;
use crate::sys::{self, ExitStatus, Signal};
use crate::waiting::Goal;

const SIGNALS: [Signal; 3] = [Signal::TERM, Signal::HUP, Signal::INT];
/// What processes get after their signal, and after how long no more are asked.
const WRITING_TIME: Duration = Duration::from_secs(5);
const LAST_REQUEST: Duration = Duration::from_secs(10);

struct Process {
    facts: ProcessFacts,
    /// Unless it has no counters that we know of.
    runtime: Option<Runtime>,
    sent: Option<Signal>,
}

/// Does nothing without coverage, or a second time. It fails only in a strict test.
pub(crate) async fn end_program(driver: &mut Driver) -> Result<()> {
    let Some(coverage) = driver.coverage.take() else { return Ok(()) };
    let (leader, ending) = driver.link.with(|it| (it.backend().id(), it.backend().ending()));
    let Some(leader) = leader else { return Ok(()) };
    if let Some(ending) = ending {
        return judge_earlier_end(driver, &coverage, leader, ending.status().ok());
    }
    driver.trace_screen();
    driver.link.with(|state| {
        // What follows is neither a crash, nor a frame of a demo.
        (state.exit.is_asked, state.view.observer) = (true, None);
    });
    let process = |facts: ProcessFacts| {
        let runtime = facts.executable.as_deref().and_then(Runtime::of);
        Process { facts, runtime: runtime.filter(|it| coverage.measures(*it)), sent: None }
    };
    let mut all: Vec<_> = sys::processes_of(leader).into_iter().map(process).collect();
    if ask_to_end(driver, leader, &mut all).await.is_err_and(|it| it.kind == ErrorKind::Interrupted)
    {
        return Ok(());
    }
    let status = driver.link.with(|state| state.backend().ending()?.status().ok());
    warn(driver, all.iter().filter_map(|it| it.loss(&coverage, leader, status)))
}

fn warn(driver: &mut Driver, losses: impl IntoIterator<Item = String>) -> Result<()> {
    let place = driver.log.last_place().clone();
    match losses.into_iter().try_for_each(|message| driver.warnings.warn(&place, message)) {
        Ok(()) => Ok(()),
        Err(fault) => driver.finish(Step::look(place, "end of test".into()), Err(fault)),
    }
}

/// For a program that has ended within the test. Only its executable is left to go by.
fn judge_earlier_end(
    driver: &mut Driver,
    coverage: &Coverage,
    leader: u32,
    status: Option<ExitStatus>,
) -> Result<()> {
    let Some(path) = &coverage.executable else { return Ok(()) };
    let Some(runtime) = Runtime::of(path).filter(|it| coverage.measures(*it)) else {
        return Ok(());
    };
    let name = visible(&path.file_name().unwrap_or_default().to_string_lossy());
    if coverage.is_blocked(runtime) {
        return warn(driver, [blocked(runtime, &name)]);
    }
    let Some(ExitStatus::Signal(signal)) = status else { return Ok(()) };
    let is_saved = runtime == Runtime::Llvm && coverage.llvm_is_continuous
        || coverage.has_file_of(runtime, leader).unwrap_or(runtime == Runtime::Python);
    let loss =
        format!("{}: SIG{signal} killed it before the end of the test", lost(runtime, &name));
    // A test of that very signal has no remedy, so this fails no strict one.
    let is_strict = std::mem::take(&mut driver.warnings.is_strict);
    let warned = warn(driver, (!is_saved).then_some(loss));
    driver.warnings.is_strict = is_strict;
    warned
}

fn lost(runtime: Runtime, name: &str) -> String {
    format!("the {runtime} coverage counters of `{name}` are lost")
}

fn blocked(runtime: Runtime, name: &str) -> String {
    let (lost, setting) = (lost(runtime, name), runtime.folder_setting());
    format!("{lost}: they need a directory of their own, outside the sandbox; set {setting}")
}

async fn ask_to_end(driver: &mut Driver, leader: u32, all: &mut [Process]) -> Result<(), Fault> {
    let (start, deepest) = (Instant::now(), all.iter().map(|it| it.facts.depth).max());
    for depth in (0..=deepest.unwrap_or(0)).rev().take_while(|_| start.elapsed() < LAST_REQUEST) {
        // Listed anew, since an id that has left the program may be a stranger's by now.
        let mut asked = Vec::new();
        for now in sys::processes_of(leader) {
            let known = all.iter_mut().find(|it| (it.facts.id, it.facts.depth) == (now.id, depth));
            let signal = SIGNALS.into_iter().find(|it| now.catches(*it));
            if let Some((process, signal)) = known.zip(signal) {
                driver.link.with(|state| state.note_input(&[]))?;
                // A stopped process takes its signal only when it goes on.
                let signals = [signal].into_iter().chain(now.is_stopped.then_some(Signal::CONT));
                signals.for_each(|it| _ = sys::signal_process(now.id, it));
                process.sent = Some(signal);
                asked.push(now.id);
            }
        }
        await_end(driver, leader, &asked, true).await?;
    }
    let is_waiting = |it: &&Process| {
        it.sent.is_none()
            && (it.facts.id == leader || it.runtime.is_some())
            && is_alive(driver, leader, it)
    };
    let rest: Vec<_> = all.iter().filter(is_waiting).map(|it| it.facts.id).collect();
    if !rest.is_empty()
        && driver
            .link
            .with(|state| state.note_input(&[]).and_then(|()| state.connection.hang_up()))
            .is_ok()
    {
        driver.link.release_terminal()?;
    }
    await_end(driver, leader, &rest, false).await
}

fn is_alive(driver: &Driver, leader: u32, process: &Process) -> bool {
    driver.link.with(|state| lives(state, leader, process.facts.id))
}

fn lives(state: &State, leader: u32, id: u32) -> bool {
    if id == leader { state.backend().ending().is_none() } else { sys::is_process_alive(id) }
}

/// Waits until these processes have ended, and their parents have dealt with that. With
/// `may_go_on`, a program that has gone back to waiting for input will not end.
async fn await_end(
    driver: &Driver,
    leader: u32,
    ids: &[u32],
    may_go_on: bool,
) -> Result<(), Fault> {
    if ids.is_empty() {
        return Ok(());
    }
    let waited = driver.link.until(WRITING_TIME, WRITING_TIME, |state| {
        let is_over = match ids.iter().any(|id| lives(state, leader, *id)) {
            true => may_go_on && state.is_idle(WRITING_TIME),
            false => !lives(state, leader, leader) || state.is_at(Goal::CAUGHT_UP, WRITING_TIME)?,
        };
        Ok(if is_over { Progress::Done(()) } else { Progress::Watch })
    });
    unless_late(waited.await, ())
}

impl Process {
    /// The warning, if its counters are lost. `status` is the leader's.
    fn loss(&self, coverage: &Coverage, leader: u32, status: Option<ExitStatus>) -> Option<String> {
        let Self { facts, runtime, sent } = self;
        let (name, is_leader) = (visible(&facts.name), facts.id == leader);
        let lives = if is_leader { status.is_none() } else { sys::is_process_alive(facts.id) };
        let is_killed = match status.filter(|_| is_leader) {
            Some(status) => matches!(status, ExitStatus::Signal(_)),
            None => sent.is_none() && !facts.ignores(Signal::HUP),
        };
        let how = match sent {
            Some(signal) if lives => format!("went on running after SIG{signal}"),
            Some(signal) => format!("ended at SIG{signal} without writing them"),
            None if lives => {
                "handles none of SIGTERM, SIGHUP and SIGINT, and went on running after a hang-up"
                    .into()
            }
            None => "handles none of SIGTERM, SIGHUP and SIGINT, and a hang-up killed it".into(),
        };
        let Some(runtime) = *runtime else {
            let is_likely =
                coverage.is_explicit && is_leader && (lives || is_killed && sent.is_none());
            return is_likely.then(|| {
                format!(
                    "any coverage counters of `{name}` are lost: it {how}; quit it with `finally`"
                )
            });
        };
        if coverage.is_blocked(runtime) {
            return Some(blocked(runtime, &name));
        }
        let lost = lost(runtime, &name);
        let is_saved = runtime == Runtime::Llvm && facts.maps_a_profile
            || coverage.has_file_of(runtime, facts.id).unwrap_or_else(|| {
                // Python dies by the signal again, once it has written.
                !lives && (!is_killed || runtime == Runtime::Python && sent.is_some())
            });
        (!is_saved)
            .then(|| format!("{lost}: it {how}; quit it with `finally`, or {}", runtime.remedy()))
    }
}
