//! What happens on a terminal: settings, inputs and assertions.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{ExitStatus, Mouse, Target};
use ttyproof_script::{Assertion, Check, FIRST_TERMINAL, Input, Setting, Snapshot};
use ttyproof_vterm::{
    Button, Golden, Modes, MouseAction, MouseEncoding, MouseEvent, MouseTracking, Pattern,
    Position, Scope, ScopeParts, Size, Style, Terminal, Theme,
};
use unicode_normalization::UnicodeNormalization;

use super::{Exporter, NO_SCREEN, word};
use crate::text::Declarations;

/// How many of a screen's new words are waited for.
const WORDS_OF_A_SCREEN: usize = 6;
/// The queries whose answers depend on nothing, on the size, and on each colour.
const FIXED_QUERIES: &[&str] = &["\x1b[c", "\x1b[0c", "\x1b[>c", "\x1b[5n"];
const SIZE_QUERIES: &[&str] = &["\x1b[18t"];
const FOREGROUND_QUERIES: &[&str] = &["\x1b]10;?\x07", "\x1b]10;?\x1b\\"];
const BACKGROUND_QUERIES: &[&str] = &["\x1b]11;?\x07", "\x1b]11;?\x1b\\"];

fn words<T: AsRef<[u8]>>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(word).collect::<Vec<_>>().join(" ")
}

/// Each query, and what this terminal answers.
fn replies(queries: &[&str], size: Size, theme: Theme) -> String {
    let mut terminal = Terminal::new(size, Default::default());
    terminal.set_theme(theme);
    words(queries.iter().flat_map(|query| {
        terminal.feed(query.as_bytes());
        [query.as_bytes().to_vec(), terminal.take_replies()]
    }))
}

fn next_replies(queries: &[&str], size: Size, theme: Theme) -> String {
    format!("answer next_replies {}", replies(queries, size, theme))
}

pub(super) fn first_replies() -> String {
    let queries = [FIXED_QUERIES, SIZE_QUERIES, FOREGROUND_QUERIES, BACKGROUND_QUERIES].concat();
    next_replies(&queries, Size::default(), Theme::default())
}

/// What the script so far tells of a terminal.
#[derive(Default)]
struct TerminalState {
    /// The text of this program's goldens so far, and what was typed: neither proves progress.
    text: String,
    last_rows: Vec<String>,
    pointer: Position,
    held: Option<Button>,
}

pub(super) struct Terminals {
    name: String,
    current: TerminalState,
    others: BTreeMap<String, TerminalState>,
}

impl Default for Terminals {
    fn default() -> Self {
        Self {
            name: FIRST_TERMINAL.to_owned(),
            current: TerminalState::default(),
            others: BTreeMap::new(),
        }
    }
}

impl Terminals {
    pub(super) fn before_branch(&self) -> Vec<String> {
        self.current.last_rows.clone()
    }

    /// A golden behind an `if` does not tell where text is after it.
    pub(super) fn after_branch(&mut self, last_rows: Vec<String>) {
        if self.current.last_rows != last_rows {
            self.current.last_rows.clear();
        }
    }
}

impl Exporter {
    pub(super) fn spawn(&mut self, command: &[String]) {
        let known = &mut self.terminals.current;
        (known.text, known.last_rows) = Default::default();
        self.line(format!("start {}", self.words(command)));
    }

    pub(super) fn switch_to(&mut self, terminal: &str) {
        self.line(format!("terminal {}", self.word(terminal)));
        let Terminals { name, current, others } = &mut self.terminals;
        others.insert(std::mem::replace(name, terminal.to_owned()), std::mem::take(current));
        *current = others.remove(terminal).unwrap_or_default();
    }

    /// The text as it is, and in each normal form that differs.
    pub(super) fn spellings(&self, text: &str) -> String {
        if self.may_be_empty(text) {
            return format!("[filled {}]", self.word(text));
        } else if self.is_open(text) {
            return self.word(text);
        }
        let others = [text.nfc().collect::<String>(), text.nfd().collect()];
        words([text].into_iter().chain(others.iter().map(String::as_str).filter(|it| *it != text)))
    }

    pub(super) fn setting(&mut self, setting: &Setting) -> Result<(), &'static str> {
        let (size, theme) = (Size::default(), Theme::default());
        let line = match setting {
            Setting::Size(size) => {
                self.line(next_replies(SIZE_QUERIES, *size, theme));
                format!("set stty_init {{sane iutf8 rows {} columns {}}}", size.rows(), size.cols())
            }
            Setting::Env(pairs) => {
                format!(
                    "setenv {}",
                    self.words(pairs.iter().flat_map(|(name, value)| [name, value]))
                )
            }
            Setting::Unset(names) => format!("unsetenv {}", self.words(names)),
            Setting::Stream(stream, file) => {
                format!("stream {} {}", *stream as u8, self.word(file))
            }
            Setting::Cwd(directory) => format!("set cwd {}", self.word(directory)),
            Setting::Clock(..) | Setting::Confine | Setting::ConfineFiles => impossible(setting),
            Setting::Sandbox(template) => {
                format!("sandbox {}", self.word(template.as_deref().unwrap_or_default()))
            }
            Setting::Timeout(time) => format!("set timeout {}", time.as_secs_f64()),
            Setting::Foreground(color) => {
                next_replies(FOREGROUND_QUERIES, size, Theme::new(*color, theme.background))
            }
            Setting::Background(color) => {
                next_replies(BACKGROUND_QUERIES, size, Theme::new(theme.foreground, *color))
            }
            Setting::Engine(_) | Setting::Waiting(_) => {
                self.pass_over(setting);
                return Ok(());
            }
            other => return self.unsupported(other.clone()),
        };
        self.line(line);
        Ok(())
    }

    pub(super) fn input(&mut self, input: &Input) -> Result<(), &'static str> {
        let modes = Modes::default();
        let line = match input {
            Input::Type(text) => {
                self.terminals.current.text += &format!(" {text}");
                format!("type {}", self.word(text))
            }
            Input::TypeSecret(name) => format!("secret {}", word(name)),
            Input::Press(keys) => {
                format!("keys {}", words(keys.iter().map(|key| modes.encode_key(*key))))
            }
            Input::Send(bytes) => format!("write {}", self.word(bytes)),
            Input::SendLine(bytes) => format!("write {}", self.word([bytes, &b"\r"[..]].concat())),
            Input::SendNow(bytes) => format!("put {}", self.word(bytes)),
            Input::Paste(text) => format!("paste {}", self.word(modes.encode_paste(text))),
            Input::Focus(focused) => {
                format!("focus {}", word(if *focused { "\x1b[I" } else { "\x1b[O" }))
            }
            Input::Mouse(mouse) if self.is_open(&mouse.to_string()) => return Err(NO_SCREEN),
            Input::Mouse(mouse) => self.mouse(mouse).unwrap_or_else(|| {
                self.unchecked(format_args!("where the text of `{mouse}` is"));
                impossible(mouse)
            }),
            Input::Resize(size) => {
                self.line(format!(
                    "answer replies {}",
                    replies(SIZE_QUERIES, *size, Theme::default())
                ));
                format!("resize {} {}", size.cols(), size.rows())
            }
            Input::Signal(signal) => format!("signal {signal}"),
            Input::Advance(_) | Input::Jump(_) | Input::SetClock(_) => impossible(input),
            Input::HangUp => "hang_up".to_owned(),
            Input::Sleep(time) => format!("pause {}", time.as_millis()),
            Input::PressUntil(..) => return Err(NO_SCREEN),
            #[allow(unreachable_patterns, reason = "for later statements")]
            other => return self.unsupported(other.clone()),
        };
        self.line(line);
        Ok(())
    }

    pub(super) fn assertion(&mut self, assertion: &Assertion) -> Result<(), &'static str> {
        match assertion {
            Assertion::Expect(pattern) if pattern.as_regex().is_none() => {
                self.line(format!("next {}", self.spellings(pattern.as_str())))
            }
            Assertion::Expect(pattern) => self.expect_regex(pattern, assertion),
            Assertion::See(pattern, scope) if is_only_style(scope) => {
                self.see(pattern, scope.parts().style, assertion)
            }
            Assertion::Exit(Some(ExitStatus::Code(code))) => self.line(format!("finish {code}")),
            Assertion::Exit(Some(ExitStatus::Signal(it))) => self.line(format!("finish SIG{it}")),
            Assertion::Exit(None) => self.line("finish any"),
            Assertion::Check(Check::NoBell) => self.line("check_no_bell"),
            Assertion::Check(Check::Bell) => self.line("check_bell"),
            Assertion::Title(pattern) | Assertion::Clipboard(pattern) => {
                let which =
                    if matches!(assertion, Assertion::Title(_)) { "title" } else { "clipboard" };
                if let Some(search) = self.search(pattern, assertion) {
                    self.line(format!("check_text {which} {search}"));
                }
            }
            other => self.unsupported(other.clone())?,
        }
        Ok(())
    }

    fn see(&mut self, pattern: &Pattern, style: Style, assertion: &Assertion) {
        if style != Style::PLAIN {
            self.unchecked(format_args!("the style `{style}`"));
        }
        if pattern.as_regex().is_some() {
            if let Some(regex) = self.regex(pattern, assertion) {
                self.line(format!("see_re {} {regex}", self.named(pattern)));
            }
            return;
        }
        // Lines and boxes are often sent as letters of another character set.
        let pieces = pattern.as_str().split(|c| matches!(c, '\n' | '\u{2500}'..='\u{259f}'));
        match pieces.filter(|piece| !piece.trim().is_empty()).collect::<Vec<_>>() {
            pieces if pieces.is_empty() => self.unchecked(assertion),
            pieces => {
                pieces.iter().for_each(|piece| self.line(format!("see {}", self.spellings(piece))))
            }
        }
    }

    pub(super) fn screen(&mut self, snapshot: &Snapshot) {
        match &snapshot.golden {
            Some(golden) if snapshot.scope == Scope::new() => self.golden(golden),
            Some(_) | None => self.unchecked(snapshot),
        }
    }

    /// Waits for words that the program must have written whole since the last golden: new ones,
    /// of which no letter was already in its place.
    fn golden(&mut self, golden: &Golden) {
        let (mut new, mut seen) = (Vec::new(), HashSet::new());
        for (index, row) in golden.rows().iter().enumerate() {
            let (cells, old) = (
                Golden::columns(row),
                Golden::columns(
                    self.terminals.current.last_rows.get(index).map_or("", String::as_str),
                ),
            );
            let is_letter = |cell: &&str| cell.chars().all(char::is_alphanumeric);
            let mut col = 0;
            for run in cells.chunk_by(|a, b| is_letter(a) == is_letter(b)) {
                let (text, is_fresh) = (
                    run.concat(),
                    run.iter()
                        .zip(col..)
                        .all(|(cell, col)| cell.is_empty() || old.get(col) != Some(cell)),
                );
                col += run.len();
                if is_letter(&run[0])
                    && is_fresh
                    && !self.terminals.current.text.contains(&text)
                    && seen.insert(text.clone())
                {
                    new.push(text);
                }
            }
        }
        self.unchecked(if new.is_empty() {
            "this screen, which has no new words"
        } else {
            "this screen's layout"
        });
        new.drain(new.len().saturating_sub(WORDS_OF_A_SCREEN)..)
            .for_each(|text| self.line(format!("see {}", word(text))));
        self.terminals.current.text += &golden.rows().join("\n");
        self.terminals.current.last_rows = golden.rows().to_vec();
    }

    /// `None` if it aims at text that the last golden does not show, or into a scope.
    fn mouse(&mut self, mouse: &Mouse) -> Option<String> {
        let (gesture, button, modifiers) = Gesture::of(mouse);
        if *Gesture::scopes(mouse) != <[Scope; 2]>::default() {
            return None;
        }
        let locate = |target: &Target| match target {
            Target::Cell(position) => Some(*position),
            Target::Text(pattern) => {
                self.terminals.current.last_rows.iter().zip(0..).find_map(|(text, row)| {
                    let found = pattern.find_at(text, 0)?;
                    let [start, end] =
                        [found.start, found.end].map(|at| Golden::columns(&text[..at]).len());
                    Some(Position { row, col: ((start + end).saturating_sub(1) / 2) as u16 })
                })
            }
        };
        let (press, release) = (MouseAction::Press(button), MouseAction::Release(button));
        let events = match gesture {
            Gesture::Click(at) => vec![(press, locate(at)?), (release, locate(at)?)],
            Gesture::Down(at) => vec![(press, locate(at)?)],
            Gesture::Up(at) => vec![(release, locate(at)?)],
            Gesture::Move(at) => {
                vec![(MouseAction::Move(self.terminals.current.held), locate(at)?)]
            }
            Gesture::Drag(from, to) => vec![
                (press, locate(from)?),
                (MouseAction::Move(Some(button)), locate(to)?),
                (release, locate(to)?),
            ],
            Gesture::Scroll(direction, notches, at) => {
                vec![
                    (
                        MouseAction::Press(direction.button()),
                        at.as_ref().map_or(Some(self.terminals.current.pointer), locate)?
                    );
                    usize::from(*notches)
                ]
            }
        };
        self.terminals.current.pointer = events.last()?.1;
        self.terminals.current.held = if matches!(gesture, Gesture::Move(_)) {
            self.terminals.current.held
        } else {
            matches!(gesture, Gesture::Down(_)).then_some(button)
        };
        let encoded = [MouseEncoding::Sgr, MouseEncoding::Bytes].map(|encoding| {
            let mut modes = Modes::default();
            (modes.mouse_tracking, modes.mouse_encoding) = (MouseTracking::Motion, encoding);
            let encode = |&(action, position)| {
                modes.encode_mouse(MouseEvent { action, position, modifiers }).unwrap_or_default()
            };
            events.iter().flat_map(encode).collect::<Vec<_>>()
        });
        let arrows = events.iter().filter_map(|(action, _)| {
            [(Button::WheelUp, b"\x1b[A"), (Button::WheelDown, b"\x1b[B")]
                .into_iter()
                .find(|(wheel, _)| *action == MouseAction::Press(*wheel))
                .map(|(_, key)| key.to_vec())
        });
        Some(format!("mouse {}", words(encoded.into_iter().chain(arrows))))
    }
}

/// A line that fails, for a statement without which the rest would test something else.
fn impossible(statement: impl Display) -> String {
    format!("fail {}", word(format!("Tcl expect cannot do this: {statement}")))
}

fn is_only_style(scope: &Scope) -> bool {
    *scope.parts() == ScopeParts { style: scope.parts().style, ..ScopeParts::default() }
}
