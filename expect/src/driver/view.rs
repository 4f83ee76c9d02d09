//! What the output has made: a screen, a stream of text, and a trace.

use std::collections::BTreeSet;
use std::ops::Range;

use ttyproof_trace::{Event, Secrets, Tracer};
use ttyproof_vterm::{Baseline, Decoded, Key, Leftovers, Screen, Size, Terminal, Theme, decode};

use super::early_input::EarlyInputDetector;
use super::fast_typing::FastTypingDetector;
use super::observed::Observed;
use super::raw_output::RawOutput;
use crate::error::{ErrorKind, Fault};
use crate::log_file::LogFile;
use crate::observer::ObserverHandle;
use crate::stream::{Expected, Hit, Match, Stream};
use crate::waiting::InputKind;

pub(crate) struct View {
    terminal: Terminal,
    pub(crate) stream: Stream,
    pub(crate) raw: RawOutput,
    pub(crate) bells: Bells,
    pub(crate) notifications: Notifications,
    pub(crate) observed: Observed,
    /// The last input was an interrupt, or the end of input.
    pub(crate) is_told_to_end: bool,
    pub(crate) observer: Option<ObserverHandle>,
    pub(crate) log_file: Option<LogFile>,
    /// The prompt that has ended the last command's output, and its end in the stream.
    pub(crate) prompt: Option<(String, u64)>,
    before_input: Option<Screen>,
    /// The screen before the last step that sent input, and the rows that had scrolled by then.
    baseline: Option<(Screen, u64)>,
    /// That step is under way, so its later keys do not move the baseline.
    is_baseline_open: bool,
    early_input: EarlyInputDetector,
    pub(super) fast_typing: FastTypingDetector,
    /// The stretches of the stream that came while a secret was being typed.
    echoes: Vec<Range<u64>>,
    tracer: Option<Tracer>,
}

/// A ring that has been checked counts no more after the next input.
#[derive(Default)]
pub(crate) struct Bells {
    pub(crate) checked: u64,
    pub(crate) spent: u64,
}

/// The same for notifications, by their numbers.
#[derive(Default)]
pub(crate) struct Notifications {
    pub(crate) checked: BTreeSet<u64>,
    pub(crate) spent: BTreeSet<u64>,
}

impl View {
    pub(crate) fn new(terminal: Terminal, tracer: Option<Tracer>) -> Self {
        let view = Self {
            terminal,
            stream: Stream::default(),
            raw: RawOutput::default(),
            bells: Bells::default(),
            notifications: Notifications::default(),
            observed: Observed::default(),
            is_told_to_end: false,
            observer: None,
            log_file: None,
            prompt: None,
            before_input: None,
            baseline: None,
            is_baseline_open: false,
            early_input: EarlyInputDetector::default(),
            fast_typing: FastTypingDetector::default(),
            echoes: Vec::new(),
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
        self.early_input.before_output(|| self.terminal.screen().ok());
        self.raw.push(bytes);
        let (is_echo, text) = (self.is_typing_secret(), self.terminal.feed(bytes));
        self.log_file.iter().for_each(|log| log.push(text, is_echo));
        self.stream.push(text);
        self.terminal.take_replies()
    }

    /// Returns the report of it, if the program has asked for one.
    pub(super) fn resize(&mut self, size: Size) -> Vec<u8> {
        self.terminal.resize(size);
        self.trace(|| Event::Resize(size));
        self.terminal.take_replies()
    }

    /// The same for the theme.
    pub(super) fn set_theme(&mut self, theme: Theme) -> Vec<u8> {
        self.terminal.set_theme(theme);
        self.terminal.take_replies()
    }

    pub(crate) fn leftovers(&mut self) -> Leftovers {
        self.terminal.leftovers()
    }

    pub(super) fn note_input(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let screen = self.screen()?;
        self.open_baseline()?;
        self.bells.spent = self.bells.checked;
        self.notifications.spent.extend(std::mem::take(&mut self.notifications.checked));
        self.raw.note_input();
        self.observed = Observed::default();
        self.is_told_to_end = tells_to_end(bytes);
        self.fast_typing.note_input(InputKind::of(bytes));
        self.early_input.note_input(bytes, self.before_input.insert(screen));
        Ok(())
    }

    /// `input` is the label of a step that sent something.
    pub(super) fn note_step(&mut self, input: Option<&str>) {
        self.early_input.note_step(input);
        if input.is_none() {
            self.fast_typing.note_look();
        }
    }

    pub(super) fn early_step(&mut self) -> Option<&str> {
        self.early_input.early_step(&self.terminal.screen().ok()?)
    }

    pub(crate) fn forget_early_input(&mut self) {
        (self.early_input, self.fast_typing) = Default::default();
    }

    /// A secret starts or stops being typed. An editor's echo can spell it out among any other text,
    /// so none of the output in between is shown.
    pub(crate) fn set_typing_secret(&mut self, is_typing: bool) {
        self.trace(|| Event::Secret(is_typing));
        let now = self.stream.end();
        self.echoes.last_mut().into_iter().for_each(|last| last.end = last.end.min(now));
        self.echoes.extend(is_typing.then_some(now..u64::MAX));
    }

    pub(crate) fn is_typing_secret(&self) -> bool {
        self.echoes.last().is_some_and(|echo| echo.end == u64::MAX)
    }

    pub(crate) fn unread_start(&self) -> u64 {
        self.stream.end() - self.stream.unread().len() as u64
    }

    pub(super) fn has_unread_echo(&self) -> bool {
        self.has_echo(self.unread_start()..self.stream.end())
    }

    fn has_echo(&self, output: Range<u64>) -> bool {
        self.echoes.iter().any(|echo| echo.start.max(output.start) < echo.end.min(output.end))
    }

    /// The unread output from this byte on.
    pub(super) fn unread_without_echo(&self, from: usize) -> String {
        let unread = &self.stream.unread()[from..];
        self.without_echo(unread, unread, self.unread_start() + from as u64)
    }

    /// Takes a match from the stream. What comes before it is printed as a message would quote it.
    pub(crate) fn consume(&mut self, hit: Hit, choices: &[Expected], secrets: &Secrets) -> Match {
        let start = self.unread_start();
        let mut found = self.stream.consume(hit, choices);
        if !secrets.is_empty() {
            let before = self.without_echo(&secrets.redact(found.before()), found.before(), start);
            let is_echo = self.has_echo(start + found.before().len() as u64..self.unread_start());
            found.redact(
                before,
                |it| if is_echo { secrets.redact(it) } else { secrets.mask_text(it) },
            );
        }
        found
    }

    /// The same for the raw output, where the echo of a secret has no known place.
    pub(crate) fn consume_raw(
        &mut self,
        hit: Hit,
        choices: &[Expected],
        secrets: &Secrets,
    ) -> Match {
        let mut found = self.raw.stream().consume(hit, choices);
        self.observed.has_raw_match = true;
        if !secrets.is_empty() {
            found.redact(self.hide_in_raw(found.before(), secrets), |it| secrets.redact(it));
        }
        found
    }

    pub(crate) fn hide_in_raw(&self, output: &str, secrets: &Secrets) -> String {
        match self.echoes.is_empty() {
            true => secrets.redact(output),
            false => output.chars().map(|_| '▒').collect(),
        }
    }

    /// `output` starts at this place in the stream, and `shown` has a character for each of its own.
    fn without_echo(&self, shown: &str, output: &str, start: u64) -> String {
        let is_echo =
            |at: usize| self.echoes.iter().any(|echo| echo.contains(&(start + at as u64)));
        output
            .char_indices()
            .zip(shown.chars())
            .map(|((at, _), c)| if is_echo(at) { '▒' } else { c })
            .collect()
    }

    /// Text counts as `new` from now on, unless this step has said so already.
    pub(crate) fn open_baseline(&mut self) -> Result<(), Fault> {
        if !std::mem::replace(&mut self.is_baseline_open, true) {
            self.baseline = Some((self.screen()?, self.terminal.scrolled()));
        }
        Ok(())
    }

    pub(super) fn close_baseline(&mut self) {
        self.is_baseline_open = false;
    }

    /// What `new` compares with.
    pub(crate) fn baseline(&self) -> Option<Baseline<'_>> {
        let (screen, scrolled) = self.baseline.as_ref()?;
        Some(Baseline { screen, scrolled: self.terminal.scrolled().saturating_sub(*scrolled) })
    }

    /// The screen at the last key or other input, against which text holds at once.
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

fn tells_to_end(bytes: &[u8]) -> bool {
    let is_ending = |press| ['c', 'd'].map(|c| Key::Char(c).ctrl()).contains(&press);
    let encoded = || bytes.starts_with(b"\x1b[").then(|| decode(bytes, true))?;
    matches!(bytes, [.., 3 | 4])
        || matches!(encoded(), Some((Decoded::Key(it), _)) if is_ending(it))
}

fn emulator_fault(error: ttyproof_vterm::Error) -> Fault {
    Fault::new(ErrorKind::Emulator, error.to_string())
}
