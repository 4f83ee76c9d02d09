//! What the output has made: a screen, a stream of text, and a trace.

use ttyproof_trace::{Event, Tracer};
use ttyproof_vterm::{Screen, Size, Terminal};

use super::haste::Haste;
use super::raw_output::RawOutput;
use crate::error::{ErrorKind, Fault};
use crate::stream::Stream;

pub(crate) struct View {
    terminal: Terminal,
    pub(crate) stream: Stream,
    pub(crate) raw: RawOutput,
    before_input: Option<Screen>,
    haste: Haste,
    tracer: Option<Tracer>,
}

impl View {
    pub(crate) fn new(terminal: Terminal, tracer: Option<Tracer>) -> Self {
        let view = Self {
            terminal,
            stream: Stream::default(),
            raw: RawOutput::default(),
            before_input: None,
            haste: Haste::default(),
            tracer,
        };
        view.trace(|| Event::Spawn(view.terminal.size(), view.terminal.engine()));
        view
    }

    pub(crate) fn terminal(&self) -> &Terminal {
        &self.terminal
    }

    /// Returns the terminal's replies.
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.trace(|| Event::Output(bytes.to_vec()));
        self.haste.before_output(|| self.terminal.screen().ok());
        self.raw.push(bytes);
        self.stream.push(self.terminal.feed(bytes));
        self.terminal.take_replies()
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.terminal.resize(size);
        self.trace(|| Event::Resize(size));
    }

    pub(super) fn note_input(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let screen = self.screen()?;
        self.haste.note_input(bytes, self.before_input.insert(screen));
        Ok(())
    }

    /// `input` is the label of a step that sent something.
    pub(super) fn note_step(&mut self, input: Option<&str>) {
        self.haste.note_step(input);
    }

    pub(super) fn hasty_step(&mut self) -> Option<&str> {
        self.haste.hasty_step(&self.terminal.screen().ok()?)
    }

    /// The screen at the last input, against which text counts as new.
    pub(crate) fn before_input(&self) -> Option<&Screen> {
        self.before_input.as_ref()
    }

    pub(crate) fn screen(&mut self) -> Result<Screen, Fault> {
        self.terminal.screen().map_err(emulator_fault)
    }

    pub(crate) fn end_frame(&mut self) -> Result<(), Fault> {
        let screen = self.terminal.end_frame().map_err(emulator_fault)?;
        self.tracer.iter().for_each(|tracer| tracer.screen(&screen));
        Ok(())
    }

    pub(crate) fn check_emulator(&self) -> Result<(), Fault> {
        self.terminal.fault().cloned().map(emulator_fault).map_or(Ok(()), Err)
    }

    pub(crate) fn trace(&self, event: impl FnOnce() -> Event) {
        if let Some(tracer) = &self.tracer {
            tracer.event(event());
        }
    }
}

fn emulator_fault(error: ttyproof_vterm::Error) -> Fault {
    Fault::new(ErrorKind::Emulator, error.to_string())
}
