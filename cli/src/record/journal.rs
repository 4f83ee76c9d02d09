//! What the person did, and where the script should look at the screen.

use std::time::{Duration, Instant};

use ttyproof_expect::ExitStatus;
use ttyproof_expect::host::TtyMode;
use ttyproof_vterm::{Key, KeyPress, Modes, MouseEvent, Pattern, Screen, Size};

use super::echo::{Echo, Prompt, classify, is_within_line, same_but_for_ticks};
use crate::Problem;

const MAX_INPUTS: usize = 100_000;
const MAX_SCREENS: usize = 1000;
/// An answer that takes longer than this is one that the person waited for.
const SLOW: Duration = Duration::from_millis(400);

/// An input as the person made it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Deed {
    Key(KeyPress),
    Paste(String),
    Mouse(MouseEvent),
    Focus(bool),
    Resize(Size),
    Bytes(Vec<u8>),
}

pub(super) enum Entry {
    Input {
        input: Deed,
        echo: Echo,
        prompt: Prompt,
        is_marked: bool,
    },
    Screen(Screen),
    /// A line of a screen that was still changing.
    See(String),
    /// A screen that is left out, and its cells that kept changing.
    Restless(String),
    /// The next step took this long.
    Slow(Duration),
}

#[derive(Default)]
pub(super) struct Journal {
    pub(super) entries: Vec<Entry>,
    /// `None` if the recorder stopped first.
    pub(super) exit: Option<ExitStatus>,
    /// For the clocks that would have kept a screen from resting.
    pub(super) masks: Vec<Pattern>,
    screens: usize,
    last: Option<Sent>,
    /// Since the last golden, the screen has changed in more than the echo.
    has_news: bool,
    is_marking: bool,
}

/// What is known of a screen.
#[derive(PartialEq)]
pub(super) enum Calm {
    AtRest,
    /// With the cells that keep changing.
    Restless(String),
    Unknown,
}

/// What the latest input led to.
struct Review {
    echo: Echo,
    /// The screen has changed in more than the echo.
    is_news: bool,
    /// The program then went on by itself, or was slow, so the person was waiting for this screen.
    was_awaited: bool,
}

/// The latest input, while its effect is still being watched.
struct Sent {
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

impl Deed {
    /// `None` for what the program has not asked to get.
    pub(super) fn encode(&self, modes: &Modes, size: Size) -> Option<Vec<u8>> {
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

    pub(super) fn is_enter(&self) -> bool {
        self.is(Key::Enter) || self.is(Key::Keypad('\r'))
    }
}

impl Journal {
    /// Whether a golden belongs before this input, if the screen is at rest.
    pub(super) fn wants_golden(&self, input: &Deed, now: &Screen, is_ticking: bool) -> bool {
        let Some(Review { is_news, was_awaited, .. }) = self.review(now, is_ticking) else {
            return true;
        };
        let is_final = input.is_enter() || input.is(Key::Char('c').ctrl());
        was_awaited || is_final && (self.has_news || is_news)
    }

    pub(super) fn has_inputs(&self) -> bool {
        self.last.is_some()
    }

    pub(super) fn is_marking(&self) -> bool {
        self.is_marking
    }

    pub(super) fn toggle_secret(&mut self) {
        self.is_marking ^= true;
    }

    pub(super) fn note_output(&mut self, delay: Duration) {
        if let Some(last) = &mut self.last {
            (last.last_output, last.delay) = (last.at.elapsed(), delay);
        }
    }

    pub(super) fn note_settled(&mut self, screen: &Screen) {
        if let Some(last) = &mut self.last {
            last.answer.get_or_insert_with(|| screen.clone());
        }
    }

    /// Adds an input that was sent to `screen`.
    pub(super) fn add(
        &mut self,
        input: Deed,
        screen: Screen,
        mode: TtyMode,
        calm: Calm,
        is_ticking: bool,
    ) -> Result<(), Problem> {
        let wants_golden = self.wants_golden(&input, &screen, is_ticking);
        self.close_last(&screen, is_ticking);
        if wants_golden {
            self.look(screen.clone(), calm)?;
        }
        self.is_marking &= !input.is_enter();
        self.last = Some(Sent {
            index: self.entries.len(),
            before: screen.clone(),
            mode,
            at: Instant::now(),
            answer: None,
            last_output: Duration::ZERO,
            delay: Duration::ZERO,
        });
        self.entries.push(Entry::Input {
            input,
            echo: Echo::Other,
            prompt: Prompt::at(&screen),
            is_marked: self.is_marking,
        });
        if self.entries.len() > MAX_INPUTS {
            Err(format!("it reached the limit of {MAX_INPUTS} inputs").into())
        } else {
            Ok(())
        }
    }

    /// Asserts a screen at rest, and of any other some text that stays.
    pub(super) fn look(&mut self, screen: Screen, calm: Calm) -> Result<(), Problem> {
        match calm {
            Calm::AtRest => return self.assert_screen(screen),
            Calm::Restless(cells) => self.entries.push(Entry::Restless(cells)),
            Calm::Unknown => {}
        }
        self.entries.extend(steady_text(&screen).map(Entry::See));
        Ok(())
    }

    fn assert_screen(&mut self, screen: Screen) -> Result<(), Problem> {
        let is_repeat = matches!(self.entries.last(), Some(Entry::Screen(last)) if last.styled() == screen.styled());
        if !is_repeat {
            self.entries.push(Entry::Screen(screen));
            self.screens += 1;
        }
        self.has_news = false;
        if self.screens > MAX_SCREENS {
            Err(format!("it reached the limit of {MAX_SCREENS} screens").into())
        } else {
            Ok(())
        }
    }

    pub(super) fn end(&mut self, screen: Option<Screen>, exit: Option<ExitStatus>, calm: Calm) {
        self.exit = exit;
        if let Some(screen) = screen {
            self.close_last(&screen, false);
            if calm != Calm::Unknown {
                let _ = self.look(screen, calm);
            }
        }
    }

    fn close_last(&mut self, now: &Screen, is_ticking: bool) {
        let Some((review, last)) = self.review(now, is_ticking).zip(self.last.take()) else {
            return;
        };
        if let Entry::Input { echo, .. } = &mut self.entries[last.index] {
            *echo = review.echo;
        }
        self.has_news |= review.is_news;
        if review.was_awaited {
            self.entries.insert(last.index + 1, Entry::Slow(last.last_output));
        }
    }

    /// Judges the latest input by the screen that it led to.
    fn review(&self, now: &Screen, is_ticking: bool) -> Option<Review> {
        let last = self.last.as_ref()?;
        let answer = last.answer.as_ref().unwrap_or(now);
        let is_latest = last.index + 1 == self.entries.len();
        let Entry::Input { input, .. } = &self.entries[last.index] else { return None };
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
        Some(Review {
            echo,
            is_news: went_on || !is_echo && is_latest,
            was_awaited: went_on || was_slow,
        })
    }
}

/// The longest piece without digits of the last row that has words.
pub(crate) fn steady_text(screen: &Screen) -> Option<String> {
    let row = screen.rows().rfind(|row| row.contains(char::is_alphabetic))?;
    let pieces = row.split(|c: char| !c.is_alphabetic() && c != ' ').map(str::trim);
    pieces.max_by_key(|piece| piece.len()).map(str::to_owned)
}
