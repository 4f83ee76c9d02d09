//! Logs a person's inputs, and decides before which of them a script checks the screen.

use std::time::{Duration, Instant};

use ttyproof_expect::ExitStatus;
use ttyproof_expect::host::TtyMode;
use ttyproof_vterm::{Key, KeyPress, Modes, Pattern, Screen, Size};

use super::echo::{Echo, Prompt, classify, is_within_line, same_but_for_ticks};
use super::entries::{
    Entry, MAX_ENTRIES, MAX_SCREENS, Recording, changing_screen_comment, comment, steady_text,
};
use super::events::{InputEvent, LogEntry};
use super::passwords::{self, Password};
use crate::statements::{Input, Setting, Statement};

/// An answer that takes longer than this is one that the person waited for.
const SLOW: Duration = Duration::from_millis(400);

/// A person's inputs, with the screens that a script should check between them.
#[derive(Debug, Default)]
pub struct InputLog {
    /// For the clocks that would have kept a screen from resting.
    pub masks: Vec<Pattern>,
    /// Why a golden may lack a reply.
    pub warnings: std::collections::BTreeSet<String>,
    entries: Vec<LogEntry>,
    /// `None` if the recorder stopped first.
    exit: Option<ExitStatus>,
    /// The longest that the person has waited for an answer.
    slowest: Duration,
    screens: usize,
    last: Option<PendingInput>,
    /// Since the last golden, the screen has changed in more than the echo.
    has_changed: bool,
    is_marking: bool,
}

/// What is known of a screen.
#[derive(Debug, PartialEq)]
pub enum Stability {
    /// It will not change on its own.
    AtRest,
    /// With the cells that keep changing.
    Changing(String),
    /// It was not watched for long enough.
    Unknown,
}

/// What the latest input led to.
struct Effect {
    echo: Echo,
    /// The screen has changed in more than the echo.
    is_change: bool,
    /// The program then continued on its own, or was slow, so the person was waiting for this screen.
    was_awaited: bool,
}

/// The latest input, while its effect is still being watched.
#[derive(Debug)]
struct PendingInput {
    index: usize,
    before: Screen,
    mode: TtyMode,
    at: Instant,
    /// The first settled screen after it.
    answer: Option<Screen>,
    last_output: Duration,
    /// For how much of its own time the program was seen to keep that output back.
    delay: Duration,
}

impl InputEvent {
    /// `None` for what the program has not asked to get.
    pub fn encode(&self, modes: &Modes, size: Size) -> Option<Vec<u8>> {
        let bytes = match self {
            Self::Key(key) => modes.encode_key(*key),
            Self::Paste(text) => modes.encode_paste(text),
            Self::Mouse(event) => {
                modes.encode_mouse(*event).ok().filter(|_| size.contains(event.position))?
            }
            Self::Focus(focused) => modes.encode_focus(*focused).ok()?,
            Self::Bytes(bytes) => bytes.clone(),
            Self::Resize(_) => return None,
        };
        Some(bytes).filter(|bytes| !bytes.is_empty())
    }

    /// The text that it enters.
    pub(super) fn text(&self) -> Option<String> {
        match self {
            Self::Key(key) => key.text().map(String::from),
            Self::Paste(text) => Some(text.clone()),
            _ => None,
        }
    }

    pub(super) fn is(&self, key: impl Into<KeyPress>) -> bool {
        *self == Self::Key(key.into())
    }

    /// Whether it is either Enter key.
    pub fn is_enter(&self) -> bool {
        self.is(Key::Enter) || self.is(Key::Keypad('\r'))
    }
}

impl InputLog {
    /// Whether a golden belongs before this input, if the screen is at rest.
    pub fn wants_golden(&self, input: &InputEvent, now: &Screen, is_ticking: bool) -> bool {
        let Some(Effect { is_change, was_awaited, .. }) = self.effect(now, is_ticking) else {
            return true;
        };
        let is_final = input.is_enter() || input.is(Key::Char('c').ctrl());
        was_awaited || is_final && (self.has_changed || is_change)
    }

    /// Whether an input has been added.
    pub fn has_inputs(&self) -> bool {
        self.last.is_some()
    }

    /// Whether the person has said that a secret is being typed.
    pub fn is_marking(&self) -> bool {
        self.is_marking
    }

    /// Starts or ends such a secret.
    pub fn toggle_secret(&mut self) {
        self.is_marking ^= true;
    }

    /// Notes output, which the program has kept back for `delay` of its own time.
    pub fn note_output(&mut self, delay: Duration) {
        if let Some(last) = &mut self.last {
            (last.last_output, last.delay) = (last.at.elapsed(), delay);
        }
    }

    /// Notes how long the program has taken to show anything, unless it has waited for an input.
    pub fn note_first_frame(&mut self, time: Duration) {
        if self.entries.is_empty() {
            self.slowest = self.slowest.max(time);
        }
    }

    /// Notes the first settled screen after the latest input.
    pub fn note_settled(&mut self, screen: &Screen) {
        if let Some(last) = &mut self.last {
            last.answer.get_or_insert_with(|| screen.clone());
        }
    }

    /// Adds an input that was sent to `screen`. Fails at a limit.
    pub fn add(
        &mut self,
        input: InputEvent,
        screen: Screen,
        mode: TtyMode,
        stability: Stability,
        is_ticking: bool,
    ) -> Result<(), String> {
        let wants_golden = self.wants_golden(&input, &screen, is_ticking);
        self.close_last(&screen, is_ticking);
        if wants_golden {
            self.check_screen(screen.clone(), stability)?;
        }
        self.is_marking &= !input.is_enter();
        self.last = Some(PendingInput {
            index: self.entries.len(),
            before: screen.clone(),
            mode,
            at: Instant::now(),
            answer: None,
            last_output: Duration::ZERO,
            delay: Duration::ZERO,
        });
        self.entries.push(LogEntry::Input {
            input,
            echo: Echo::Other,
            prompt: Prompt::at(&screen),
            is_marked: self.is_marking,
        });
        if self.entries.len() > MAX_ENTRIES {
            Err(format!("it reached the limit of {MAX_ENTRIES} inputs"))
        } else {
            Ok(())
        }
    }

    /// Asserts a screen at rest, and of any other some text that stays.
    pub fn check_screen(&mut self, screen: Screen, stability: Stability) -> Result<(), String> {
        match stability {
            Stability::AtRest => return self.assert_screen(screen),
            Stability::Changing(cells) => self.entries.push(LogEntry::Changing(cells)),
            Stability::Unknown => {}
        }
        self.entries.extend(steady_text(&screen).map(LogEntry::See));
        Ok(())
    }

    fn assert_screen(&mut self, screen: Screen) -> Result<(), String> {
        let is_repeat = matches!(self.entries.last(), Some(LogEntry::Screen(last)) if last.styled() == screen.styled());
        if !is_repeat {
            self.entries.push(LogEntry::Screen(screen));
            self.screens += 1;
        }
        self.has_changed = false;
        if self.screens > MAX_SCREENS {
            Err(format!("it reached the limit of {MAX_SCREENS} screens"))
        } else {
            Ok(())
        }
    }

    /// Adds the last screen, and the exit if the program has ended.
    pub fn end(&mut self, screen: Option<Screen>, exit: Option<ExitStatus>, stability: Stability) {
        self.exit = exit;
        if let Some(screen) = screen {
            self.close_last(&screen, false);
            if stability != Stability::Unknown {
                let _ = self.check_screen(screen, stability);
            }
        }
    }

    /// For each screen that is omitted since it kept changing, the cells that did.
    pub fn changing_cells(&self) -> Vec<String> {
        let cells = |entry: &LogEntry| match entry {
            LogEntry::Changing(cells) => Some(cells.clone()),
            _ => None,
        };
        self.entries.iter().filter_map(cells).collect()
    }

    /// The recording of a program that was started this way, and the passwords that were typed.
    pub fn finish(
        self,
        settings: Vec<Setting>,
        command: Vec<String>,
    ) -> (Recording, Vec<Password>) {
        let (masks, slowest) = (self.masks, self.slowest);
        let mut recording = Recording { settings, masks, slowest, ..Recording::default() };
        let mut spans = passwords::find(&self.entries, &mut recording.secrets);
        spans.reverse();
        // The log has limits of its own, so these go past the recording's.
        let (entries, mut passwords) = (&mut recording.entries, Vec::<Password>::new());
        entries.push(Entry::statement(Statement::Spawn(command)));
        let mut logged = self.entries.into_iter().enumerate();
        while let Some((index, entry)) = logged.next() {
            if let Some((span, password)) = spans.pop_if(|(span, _)| span.start == index) {
                logged.by_ref().take(span.len() - 1).for_each(drop);
                let name = password.as_ref().map(|it| it.name.clone());
                entries.extend(name.map(|it| Entry::statement(Input::TypeSecret(it))));
                passwords
                    .extend(password.filter(|it| passwords.iter().all(|old| old.name != it.name)));
                continue;
            }
            entries.push(match entry {
                LogEntry::Input { input, echo, .. } => {
                    Entry::Input { event: input, was_echoed: echo == Echo::Plain }
                }
                LogEntry::Screen(screen) => Entry::Screen(screen),
                LogEntry::See(text) => Entry::SteadyText(text),
                LogEntry::Changing(_) => Entry::statement(changing_screen_comment()),
            });
        }
        let stopped = comment("The recording was stopped here, with the program still running.");
        entries.push(self.exit.map_or(Entry::statement(stopped), |it| Entry::Exit(None, it)));
        (recording, passwords)
    }

    fn close_last(&mut self, now: &Screen, is_ticking: bool) {
        let Some((effect, last)) = self.effect(now, is_ticking).zip(self.last.take()) else {
            return;
        };
        if let LogEntry::Input { echo, prompt, is_marked, .. } = &mut self.entries[last.index] {
            *echo = effect.echo;
            if *is_marked || !matches!(effect.echo, Echo::Plain | Echo::Other) {
                prompt.screen_text = last.before.text();
            }
        }
        self.has_changed |= effect.is_change;
        if effect.was_awaited {
            self.slowest = self.slowest.max(last.last_output);
        }
    }

    /// Judges the latest input by the screen that it led to.
    fn effect(&self, now: &Screen, is_ticking: bool) -> Option<Effect> {
        let last = self.last.as_ref()?;
        let answer = last.answer.as_ref().unwrap_or(now);
        let is_latest = last.index + 1 == self.entries.len();
        let LogEntry::Input { input, .. } = &self.entries[last.index] else { return None };
        let echo = match (input.text(), last.mode) {
            (None, _) => Echo::Other,
            (Some(_), TtyMode { line_mode: true, echoes: true }) => Echo::Plain,
            (Some(_), TtyMode { line_mode: true, echoes: false }) => Echo::Hidden,
            (Some(typed), _) => classify(&typed, &last.before, answer),
        };
        let is_edit = input.is(Key::Backspace) || input.is(Key::Delete) || echo != Echo::Other;
        let looks = |screen: &Screen| screen.styled().without_cursor();
        let is_echo =
            looks(&last.before) == looks(answer) || is_edit && is_within_line(&last.before, answer);
        let went_on =
            looks(answer) != looks(now) && !(is_ticking && same_but_for_ticks(answer, now));
        let was_slow = !is_echo && !is_edit && !is_ticking && last.delay > SLOW;
        Some(Effect {
            echo,
            is_change: went_on || !is_echo && is_latest,
            was_awaited: went_on || was_slow,
        })
    }
}
