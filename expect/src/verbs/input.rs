//! Keys, text, resizes and signals.

use std::time::Duration;

use ttyproof_trace::Event;
use ttyproof_vterm::{Error as Invalid, KeyPress, Modes, Size};

use crate::driver::{Driver, Progress, Step};
use crate::error::{Evidence, Fault, Place};
use crate::explain::{duration, quote_start};
use crate::state::State;
use crate::waiting::Goal;
use crate::{ErrorKind, Result, Signal, line_discipline};

#[allow(missing_docs)]
impl Driver {
    /// Does something to the program at the first moment at which `goal` is reached.
    async fn act(
        &self,
        goal: impl Fn(&State) -> Result<Goal, Fault>,
        mut action: impl FnMut(&mut State) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let acted = self.until(self.timeout, |state| {
            state.check_alive()?;
            if !state.is_at(goal(state)?, self.timeout)? {
                return Ok(Progress::Watch);
            }
            // No action reads, so the frame can be taken while the program works on its answer.
            let outcome = action(state);
            state.end_frame().and(outcome).map(Progress::Done)
        });
        acted.await.map_err(|fault| fault.awaiting("for it to be ready for input", Evidence::None))
    }

    /// Waits for ready, and writes what `encode` makes of the modes at that moment.
    pub(crate) async fn input(
        &self,
        encode: impl Fn(&Modes) -> Result<Vec<u8>, Invalid>,
    ) -> Result<(), Fault> {
        let goal = |state: &State| {
            let bytes = encode(&state.terminal.modes()).unwrap_or_default();
            let is_signal = matches!(bytes[..], [byte] if byte.is_ascii_control())
                && line_discipline::is_signal(&state.pty.settings()?, &bytes);
            Ok(if is_signal { Goal::Idle } else { Goal::Ready })
        };
        self.act(goal, |state| state.send(&encode(&state.terminal.modes())?)).await?;
        self.deliver().await
    }

    /// Waits until the PTY has taken all of the input.
    async fn deliver(&self) -> Result<(), Fault> {
        if self.with(|state| state.unsent()) == 0 {
            return Ok(());
        }
        let delivered = self.until(self.timeout, |state| match state.unsent() {
            0 => Ok(Progress::Done(())),
            _ => state.check_alive().map(|()| Progress::Listen),
        });
        delivered.await.map_err(|fault| {
            let left = self.with(|state| (state.unsent(), state.drop_unsent()).0);
            fault.awaiting(
                format!("for it to read its input ({left} bytes are left)"),
                Evidence::None,
            )
        })
    }

    async fn keys(&self, keys: impl Iterator<Item = KeyPress>) -> Result<(), Fault> {
        for key in keys {
            self.input(|modes| Ok(modes.encode_key(key))).await?;
        }
        Ok(())
    }

    async fn text(&self, text: &str) -> Result<(), Fault> {
        self.keys(text.replace("\r\n", "\n").chars().map(KeyPress::from)).await
    }

    pub async fn type_text(&mut self, place: Place, text: &str) -> Result<()> {
        let step = Step::input(place, format!("type {}", quote_start(text.as_bytes())));
        let outcome = self.text(text).await;
        self.finish(step, outcome)
    }

    /// `value` is what the variable `name` holds.
    pub async fn type_secret(
        &mut self,
        place: Place,
        name: &str,
        value: Option<String>,
    ) -> Result<()> {
        let step = Step::input(place, format!("type-secret {name}"));
        let Some(value) = value else {
            let message = format!("the environment variable {name} is not set, or is not UTF-8");
            return self.finish(step, Err(Fault::new(ErrorKind::Invalid, message)));
        };
        self.secrets.add(&value);
        self.tracer.iter().for_each(|tracer| tracer.edit(|trace| trace.secrets.add(&value)));
        let outcome = async {
            let hide = |state: &mut State| {
                state.trace(|| Event::Secret(true));
                Ok(())
            };
            self.act(|_| Ok(Goal::Ready), hide).await?;
            self.text(&value).await?;
            // The echo of the last key belongs to the secret too.
            self.reach(Goal::Ready).await?;
            self.with(|state| state.trace(|| Event::Secret(false)));
            Ok(())
        };
        let outcome = outcome.await;
        self.finish(step, outcome)
    }

    pub async fn press(
        &mut self,
        place: Place,
        keys: Result<Vec<KeyPress>, Invalid>,
    ) -> Result<()> {
        let keys = keys.map_err(|error| Fault::from(error).at(place.clone()))?;
        let step = Step::input(place, format!("press {}", KeyPress::list(&keys)));
        let outcome = self.keys(keys.into_iter()).await;
        self.finish(step, outcome)
    }

    pub async fn send(&mut self, place: Place, bytes: Vec<u8>) -> Result<()> {
        let step = Step::input(place, format!("send {}", quote_start(&bytes)));
        let outcome = self.input(|_| Ok(bytes.clone())).await;
        self.finish(step, outcome)
    }

    pub async fn send_line(&mut self, place: Place, bytes: Vec<u8>) -> Result<()> {
        let step = Step::input(place, format!("send-line {}", quote_start(&bytes)));
        let outcome = self.input(|modes| Ok([&bytes[..], &modes.encode_key('\r')].concat())).await;
        self.finish(step, outcome)
    }

    pub async fn send_now(&mut self, place: Place, bytes: Vec<u8>) -> Result<()> {
        let step = Step::input(place, format!("send-now {}", quote_start(&bytes)));
        let sent = self.until(self.timeout, |state| {
            state.pump();
            state.check_alive()?;
            state.send(&bytes).map(Progress::Done)
        });
        let outcome = match sent.await {
            Ok(()) => self.deliver().await,
            Err(fault) => Err(fault.awaiting("to send it input", Evidence::None)),
        };
        self.finish(step, outcome)
    }

    pub async fn paste(&mut self, place: Place, text: &str) -> Result<()> {
        let step = Step::input(place, format!("paste {}", quote_start(text.as_bytes())));
        let outcome = self.input(|modes| Ok(modes.encode_paste(text))).await;
        self.finish(step, outcome)
    }

    pub async fn focus(&mut self, place: Place, focused: bool) -> Result<()> {
        let step = Step::input(place, format!("focus {}", if focused { "in" } else { "out" }));
        let outcome = self.input(|modes| modes.encode_focus(focused)).await;
        self.finish(step, outcome)
    }

    pub async fn resize(&mut self, place: Place, size: Result<Size, Invalid>) -> Result<()> {
        let size = size.map_err(|error| Fault::from(error).at(place.clone()))?;
        let step = Step::input(place, format!("resize {size}"));
        let outcome = self
            .act(|_| Ok(Goal::Ready), |state| state.end_frame().and_then(|()| state.resize(size)))
            .await;
        self.finish(step, outcome)
    }

    pub async fn signal(&mut self, place: Place, signal: Result<Signal, Invalid>) -> Result<()> {
        let signal = signal.map_err(|error| Fault::from(error).at(place.clone()))?;
        let step = Step::input(place, format!("signal {signal}"));
        let send =
            |state: &mut State| state.note_input(&[]).and_then(|()| state.program.signal(signal));
        let outcome = self.act(|_| Ok(Goal::Idle), send).await;
        self.finish(step, outcome)
    }

    pub async fn hang_up(&mut self, place: Place) -> Result<()> {
        let step = Step::input(place, "hang-up".to_owned());
        let close =
            |state: &mut State| state.note_input(&[]).and_then(|()| Ok(state.pty.hang_up()?));
        let outcome =
            self.act(|_| Ok(Goal::Idle), close).await.and_then(|()| self.release_master());
        self.finish(step, outcome)
    }

    pub async fn sleep(&mut self, place: Place, time: Duration) -> Result<()> {
        let step = Step::look(place, format!("sleep {}", duration(time)));
        let outcome = match self.until(time, |_| Ok(Progress::Listen)).await {
            Err(fault) if fault.kind == ErrorKind::Timeout => Ok(()),
            outcome => outcome,
        };
        self.finish(step, outcome)
    }
}
