//! The output stream and the program's end.

use std::time::{Duration, Instant};

use crate::driver::{Driver, Progress, Step};
use crate::error::{Evidence, Fault, Place};
use crate::stream::Search;
use crate::waiting::Goal;
use crate::{ErrorKind, ExitStatus, Expected, Match, Result};

/// A silence after which a full search is worth its time.
const PAUSE: Duration = Duration::from_millis(20);

#[allow(missing_docs)]
impl Driver {
    pub async fn expect(&mut self, place: Place, choices: Vec<Expected>) -> Result<Match> {
        let wanted = choices.iter().map(Expected::to_string).collect::<Vec<_>>().join(" or ");
        let step = Step::look(place, format!("expect {wanted}"));
        if choices.is_empty() {
            return self.finish(
                step,
                Err(Fault::new(ErrorKind::Invalid, "there is no pattern to expect")),
            );
        }
        let (mut search, mut reads, mut last_output) = (Search::default(), 0, Instant::now());
        let found = self.until(self.timeout, |state| {
            if std::mem::replace(&mut reads, state.reads) != state.reads {
                last_output = Instant::now();
            }
            let paused = last_output.elapsed() > PAUSE;
            let Some(mut hit) = search.run(&state.stream, &choices, paused, state.ended.is_some())
            else {
                return state.check_alive().map(|()| Progress::Listen);
            };
            if hit.provisional {
                // Asking may read more, and so change the match.
                let is_whole = state.has_reached(Goal::Ready, self.timeout)?;
                match search.run(&state.stream, &choices, true, state.ended.is_some()) {
                    Some(again) if is_whole || !again.provisional => hit = again,
                    _ => return Ok(Progress::Watch),
                }
            }
            Ok(Progress::Done(state.stream.consume(hit, &choices)))
        });
        let outcome = found.await.map_err(|fault| {
            fault.awaiting(format!("for {wanted} in the output"), Evidence::Stream)
        });
        self.finish(step, outcome)
    }

    pub async fn exit(
        &mut self,
        place: Place,
        expected: Result<ExitStatus, ttyproof_vterm::Error>,
    ) -> Result<()> {
        let expected = expected.map_err(|error| Fault::from(error).at(place.clone()))?;
        let label = match expected {
            ExitStatus::Code(code) => format!("exit {code}"),
            ExitStatus::Signal(signal) => format!("exit signal {signal}"),
        };
        let step = Step::look(place, label);
        let outcome = self.await_end().await.and_then(|status| {
            let message = format!("expected {expected}, but the program ended with {status}");
            if status == expected { Ok(()) } else { Err(Fault::new(ErrorKind::Mismatch, message)) }
        });
        self.finish(step, outcome)
    }

    pub async fn exit_any(&mut self, place: Place) -> Result<ExitStatus> {
        let step = Step::look(place, "exit any".to_owned());
        let outcome = self.await_end().await;
        self.finish(step, outcome)
    }

    async fn await_end(&mut self) -> Result<ExitStatus, Fault> {
        self.exit_notice = self.with(|state| state.program.exit_notice());
        // Without a notice, the exit has to be looked for.
        let waiting =
            || if self.exit_notice.is_some() { Progress::Listen } else { Progress::Watch };
        let ended = self
            .until(self.timeout, |state| Ok(state.ended.map_or_else(waiting, Progress::Done)))
            .await;
        self.exit_notice = None;
        ended.map_err(|fault| fault.awaiting("for the program to exit", Evidence::None))
    }
}
