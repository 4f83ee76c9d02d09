//! The output stream and the program's end.

use std::time::{Duration, Instant};

use ttyproof_vterm::Pattern;

use super::replies;
use super::screen::reach;
use crate::driver::{Driver, Progress, State, Step, View};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::stream::{Expected, Hit, Match, Search, Stream};
use crate::sys::ExitStatus;
use crate::waiting::Goal;

/// A silence after which a full search is worth its time.
const PAUSE: Duration = Duration::from_millis(20);

pub(crate) async fn expect(
    driver: &mut Driver,
    place: Place,
    choices: Vec<Expected>,
) -> Result<Match> {
    let wanted = match &choices[..] {
        [only] => only.to_string(),
        _ => choices.iter().map(Expected::to_string).collect::<Vec<_>>().join(" or "),
    };
    let step = Step::look(place, format!("expect {wanted}"));
    if choices.is_empty() {
        return driver
            .finish(step, Err(Fault::new(ErrorKind::Invalid, "there is no pattern to expect")));
    }
    let found = search(
        driver,
        &choices,
        |view| &view.stream,
        |view, hit| {
            let found = view.consume(hit, &choices, &driver.masks.secrets);
            match choices[found.index()].is_eof() {
                true => view.observed.has_all_output = true,
                false => view.observed.consumed = Some(view.unread_start()),
            }
            found
        },
    );
    let outcome = found.await.map_err(|fault| {
        let patterns = choices.into_iter().filter_map(Expected::into_pattern).collect();
        fault.awaiting(format!("for {wanted} in the output"), Evidence::Stream(patterns))
    });
    if outcome.is_ok() && driver.link.with(|it| it.view.unread_start() > it.turn.stream_start) {
        replies::note_new_text(driver);
    }
    driver.finish(step, outcome)
}

pub(crate) async fn expect_raw(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
) -> Result<Match> {
    let (step, wanted) = (Step::look(place, format!("expect raw {pattern}")), pattern.to_string());
    let choices = [pattern.into()];
    let consume = |view: &mut View, hit| view.consume_raw(hit, &choices, &driver.masks.secrets);
    let outcome = search(driver, &choices, |view| view.raw.stream(), consume)
        .await
        .map_err(|it| it.awaiting(format!("for {wanted} in the raw output"), Evidence::RawStream));
    let is_new = |it: &mut State| it.view.raw.stream().unread().len() < it.view.raw.since_input();
    if outcome.is_ok() && driver.link.with(is_new) {
        replies::note_new_text(driver);
    }
    driver.finish(step, outcome)
}

/// Waits for the first of the choices in a stream, and has it consumed.
async fn search(
    driver: &Driver,
    choices: &[Expected],
    stream: fn(&mut View) -> &Stream,
    consume: impl Fn(&mut View, Hit) -> Match,
) -> Result<Match, Fault> {
    let (mut search, mut reads, mut last_output) = (Search::default(), 0, Instant::now());
    let found = driver.until(|state| {
        if std::mem::replace(&mut reads, state.connection.reads()) != state.connection.reads() {
            last_output = Instant::now();
        }
        let mut run = |state: &mut State, paused| {
            search.run(stream(&mut state.view), choices, paused, state.lifecycle.ended().is_some())
        };
        let paused = last_output.elapsed() > PAUSE;
        let Some(mut hit) = run(state, paused) else {
            // Only after a pause has all of the output been searched.
            return driver.await_output(state, driver.is_quick && paused);
        };
        if hit.provisional {
            // Asking may read more, and so change the match.
            let is_whole = state.has_reached(Goal::READY, driver.timeout)?;
            match run(state, true) {
                Some(again) if is_whole || !again.provisional => hit = again,
                _ => return Ok(Progress::Watch),
            }
        }
        Ok(Progress::Done(consume(&mut state.view, hit)))
    });
    found.await
}

pub(crate) async fn raw_output(driver: &mut Driver, place: Place) -> Result<Vec<u8>> {
    let step = Step::look(place, "raw output".to_owned());
    let settled = reach(driver, Goal::SETTLED).await;
    let take = |state: &mut State| {
        state.view.observed.has_all_output |= state.lifecycle.has_exited();
        state.view.raw.to_vec()
    };
    let outcome = settled.map(|()| driver.link.with(take));
    driver.finish(step, outcome)
}

pub(crate) async fn exit(
    driver: &mut Driver,
    place: Place,
    expected: Result<ExitStatus, ttyproof_vterm::Error>,
) -> Result<()> {
    let expected = expected.map_err(|error| Fault::from(error).at(place.clone()))?;
    let label = match expected {
        ExitStatus::Code(code) => format!("exit {code}"),
        ExitStatus::Signal(signal) => format!("exit signal {signal}"),
    };
    let step = Step::look(place, label);
    let outcome = await_end(driver).await.and_then(|status| {
        let message = format!("expected {expected}, but the program ended with {status}");
        if status == expected { Ok(()) } else { Err(Fault::new(ErrorKind::Mismatch, message)) }
    });
    driver.finish(step, outcome).inspect(|()| note_exit_asked(driver))
}

pub(crate) async fn exit_any(driver: &mut Driver, place: Place) -> Result<ExitStatus> {
    let step = Step::look(place, "exit any".to_owned());
    let outcome = await_end(driver).await;
    driver.finish(step, outcome).inspect(|_| note_exit_asked(driver))
}

fn note_exit_asked(driver: &Driver) {
    let deferred = driver.link.with(|state| {
        (state.exit.is_asked, state.exit.crash_golden) = (true, None);
        std::mem::take(&mut state.exit.deferred)
    });
    deferred.into_iter().for_each(|store| store());
}

async fn await_end(driver: &mut Driver) -> Result<ExitStatus, Fault> {
    // Without a notice, the exit has to be looked for.
    let has_notice = driver.link.listen_for_exit(true);
    let ended = driver.until(|state| match state.lifecycle.ended() {
        Some(ending) => ending.status().map(Progress::Done),
        None if has_notice || driver.is_quick => driver.await_output(state, driver.is_quick),
        None => Ok(Progress::Watch),
    });
    let ended = ended.await;
    driver.link.listen_for_exit(false);
    ended.map_err(|fault| fault.awaiting("for the program to exit", Evidence::None))
}
