//! A script for Tcl expect, on the procedures in `prelude.exp`.
#![deny(clippy::wildcard_enum_match_arm)]

use std::collections::HashSet;
use std::fmt::Write;

use ttyproof_expect::host::{Gesture, WITHHELD};
use ttyproof_expect::{ExitStatus, Mouse, Target};
use ttyproof_script::{Check, Input, Look, Script, Setting, Snapshot, Statement};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{
    Button, Golden, Modes, MouseAction, MouseEncoding, MouseEvent, MouseTracking, Pattern,
    Position, Size, Style, Terminal, Theme,
};
use unicode_normalization::UnicodeNormalization;

use super::to_tcl_regex::{self, Classes};

/// How many of a screen's new words are waited for.
const WORDS_OF_A_SCREEN: usize = 6;
/// The queries whose answers depend only on the size and the colours.
const QUERIES: [&str; 9] = [
    "\x1b[c",
    "\x1b[0c",
    "\x1b[>c",
    "\x1b[5n",
    "\x1b[18t",
    "\x1b]10;?\x07",
    "\x1b]11;?\x07",
    "\x1b]10;?\x1b\\",
    "\x1b]11;?\x1b\\",
];

pub(super) fn export(script: &Script) -> String {
    let mut out = Exporter { text: include_str!("prelude.exp").to_owned(), ..Exporter::default() };
    out.line(format!("withhold {{{WITHHELD}\n}}\n"));
    script.statements().for_each(|statement| out.statement(statement));
    out.text + "exit 0\n"
}

/// A Tcl word in which every byte stays itself.
fn word(bytes: impl AsRef<[u8]>) -> String {
    let mut word = String::from('"');
    for &byte in bytes.as_ref() {
        let _ = match byte {
            b'"' | b'\\' | b'$' | b'[' | b']' | b'{' | b'}' => {
                write!(word, "\\{}", char::from(byte))
            }
            b'\r' => word.write_str("\\r"),
            b'\n' => word.write_str("\\n"),
            b' '..=b'~' => word.write_char(byte.into()),
            _ => write!(word, "\\{byte:03o}"),
        };
    }
    word + "\""
}

fn words<T: AsRef<[u8]>>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(word).collect::<Vec<_>>().join(" ")
}

/// The text as it is, and in each normal form that differs.
fn spellings(text: &str) -> String {
    let others = [text.nfc().collect::<String>(), text.nfd().collect()];
    words([text].into_iter().chain(others.iter().map(String::as_str).filter(|it| *it != text)))
}

/// Tcl would read a `~` at the start as a home folder.
fn folder(path: &str) -> String {
    word(if path.starts_with('~') { format!("./{path}") } else { path.to_owned() })
}

#[derive(Default)]
struct Exporter {
    text: String,
    cwd: String,
    size: Size,
    theme: Theme,
    /// The line that last set the answers to queries.
    replies: String,
    classes: Classes,
    /// The text of this program's goldens so far, and what was typed: neither proves progress.
    known: String,
    last_rows: Vec<String>,
    pointer: Position,
    held: Option<Button>,
}

impl Exporter {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += line.as_ref();
        self.text.push('\n');
    }

    /// A backslash at its end would carry a comment into the next line.
    fn comment(&mut self, text: &str) {
        let text = visible(text);
        self.line(format!("#{text}{}", if text.ends_with('\\') { " ." } else { "" }));
    }

    fn unchecked(&mut self, what: impl std::fmt::Display) {
        self.comment(&format!(" Tcl expect cannot check: {what}"));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Blank => self.line(""),
            Statement::Comment(text) => self.comment(text),
            Statement::Setting(setting) => self.setting(setting),
            Statement::Spawn(command) => {
                (self.known, self.last_rows) = Default::default();
                self.replies(self.size);
                self.line(format!("start {} {}", folder(&self.cwd), words(command)))
            }
            Statement::Input(input) => self.input(input),
            Statement::Look(look) => self.look(look),
            Statement::Screen(Snapshot { golden: Some(golden), .. }) => self.screen(golden),
            Statement::Screen(unfilled) => self.unchecked(unfilled),
            _ => todo!(),
        }
    }

    fn replies(&mut self, size: Size) {
        let mut terminal = Terminal::new(size, Default::default());
        terminal.set_theme(self.theme);
        let pairs = QUERIES.map(|query| {
            terminal.feed(query.as_bytes());
            words([query.as_bytes(), &terminal.take_replies()])
        });
        let line = format!("set replies [list {}]", pairs.join(" "));
        if std::mem::replace(&mut self.replies, line.clone()) != line {
            self.line(line);
        }
    }

    fn setting(&mut self, setting: &Setting) {
        let line = match setting {
            Setting::Size(size) => {
                self.size = *size;
                format!("set stty_init {{sane iutf8 rows {} columns {}}}", size.rows(), size.cols())
            }
            Setting::Env(pairs) => {
                format!("setenv {}", words(pairs.iter().flat_map(|(name, value)| [name, value])))
            }
            Setting::Cwd(folder) => return self.cwd.clone_from(folder),
            Setting::Clock(_) => impossible(setting),
            Setting::Sandbox(template) => {
                format!("sandbox {}", folder(template.as_deref().unwrap_or_default()))
            }
            Setting::Timeout(time) => format!("set timeout {}", time.as_secs_f64()),
            Setting::Foreground(color) => return self.theme.foreground = *color,
            Setting::Background(color) => return self.theme.background = *color,
            Setting::Mask(_) | Setting::Engine(_) | Setting::Fallback(_) => {
                return self.comment(&format!(" Tcl expect has no use for: {setting}"));
            }
            _ => todo!(),
        };
        self.line(line);
    }

    fn input(&mut self, input: &Input) {
        let modes = Modes::default();
        let line = match input {
            Input::Type(text) => {
                self.known += &format!(" {text}");
                format!("type {}", word(text))
            }
            Input::TypeSecret(name) => format!("secret {}", word(name)),
            Input::Press(keys) => {
                format!("keys {}", words(keys.iter().map(|key| modes.encode_key(*key))))
            }
            Input::Send(bytes) => format!("write {}", word(bytes)),
            Input::SendLine(bytes) => format!("write {}", word([bytes, &b"\r"[..]].concat())),
            Input::SendNow(bytes) => format!("put {}", word(bytes)),
            Input::Paste(text) => format!("paste {}", word(modes.encode_paste(text))),
            Input::Focus(focused) => {
                format!("focus {}", word(if *focused { "\x1b[I" } else { "\x1b[O" }))
            }
            Input::Mouse(mouse) => self.mouse(mouse).unwrap_or_else(|| {
                self.unchecked(format_args!("where the text of `{mouse}` is"));
                impossible(mouse)
            }),
            Input::Resize(size) => {
                self.replies(*size);
                format!("resize {} {}", size.cols(), size.rows())
            }
            Input::Signal(signal) => format!("signal {signal}"),
            Input::Advance(_) => impossible(input),
            Input::HangUp => "hang_up".to_owned(),
            Input::Sleep(time) => format!("pause {}", time.as_millis()),
            _ => todo!(),
        };
        self.line(line);
    }

    fn look(&mut self, look: &Look) {
        let line = match look {
            Look::Expect(pattern) if pattern.as_regex().is_none() => {
                format!("next {}", spellings(pattern.as_str()))
            }
            Look::Expect(pattern) => return self.expect_regex(pattern, look),
            Look::See(pattern, style) => return self.see(pattern, *style, look),
            Look::Exit(Some(ExitStatus::Code(code))) => format!("finish {code}"),
            Look::Exit(Some(ExitStatus::Signal(signal))) => format!("finish SIG{signal}"),
            Look::Exit(None) => "finish any".to_owned(),
            Look::Check(Check::NoBell) => "check_no_bell".to_owned(),
            Look::SeeNo(_) | Look::Check(Check::Restored | Check::NoFlicker) => {
                return self.unchecked(look);
            }
            _ => todo!(),
        };
        self.line(line);
    }

    fn see(&mut self, pattern: &Pattern, style: Style, look: &Look) {
        if style != Style::PLAIN {
            self.unchecked(format_args!("the style `{style}`"));
        }
        if pattern.as_regex().is_some() {
            if let Some(regex) = self.regex(pattern, look) {
                self.line(format!("see_re {} {{{regex}}}", word(pattern.to_string())));
            }
            return;
        }
        // Lines and boxes are often sent as letters of another character set.
        let pieces = pattern.as_str().split(|c| matches!(c, '\n' | '\u{2500}'..='\u{259f}'));
        match pieces.filter(|piece| !piece.trim().is_empty()).collect::<Vec<_>>() {
            pieces if pieces.is_empty() => self.unchecked(look),
            pieces => {
                pieces.iter().for_each(|piece| self.line(format!("see {}", spellings(piece))))
            }
        }
    }

    /// The expression in Tcl's terms, after the lines that define its classes. Its braces pair up.
    fn regex(&mut self, pattern: &Pattern, look: &Look) -> Option<String> {
        let known = self.classes.0.len();
        let regex = to_tcl_regex::translate(pattern.as_str(), &mut self.classes);
        for index in known..self.classes.0.len() {
            self.line(format!("set classes(<{index}>) {{{}}}", self.classes.0[index]));
        }
        if regex.is_none() {
            self.unchecked(look);
        }
        regex
    }

    fn expect_regex(&mut self, pattern: &Pattern, look: &Look) {
        let Some(regex) = self.regex(pattern, look) else { return };
        let length = to_tcl_regex::length_of_match(pattern.as_str()).unwrap_or_else(|| {
            self.unchecked(format_args!("where the match of {pattern} ends"));
            "shortest"
        });
        self.line(format!("next_re {} {length} {{{regex}}}", word(pattern.to_string())));
    }

    /// Waits for words that the program must have written whole since the last golden: new ones,
    /// of which no letter was already in its place.
    fn screen(&mut self, golden: &Golden) {
        let (mut new, mut seen) = (Vec::new(), HashSet::new());
        for (index, row) in golden.rows().iter().enumerate() {
            let (cells, old) = (
                Golden::columns(row),
                Golden::columns(self.last_rows.get(index).map_or("", String::as_str)),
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
                    && !self.known.contains(&text)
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
        self.known += &golden.rows().join("\n");
        self.last_rows = golden.rows().to_vec();
    }

    /// `None` if it aims at text that the last golden does not show.
    fn mouse(&mut self, mouse: &Mouse) -> Option<String> {
        let (gesture, button, modifiers) = Gesture::of(mouse);
        let locate = |target: &Target| match target {
            Target::Cell(position) => Some(*position),
            Target::Text(pattern) => self.last_rows.iter().zip(0..).find_map(|(text, row)| {
                let found = pattern.find_at(text, 0)?;
                let [start, end] =
                    [found.start, found.end].map(|at| Golden::columns(&text[..at]).len());
                Some(Position { row, col: ((start + end).saturating_sub(1) / 2) as u16 })
            }),
        };
        let (press, release) = (MouseAction::Press(button), MouseAction::Release(button));
        let events = match gesture {
            Gesture::Click(at) => vec![(press, locate(at)?), (release, locate(at)?)],
            Gesture::Down(at) => vec![(press, locate(at)?)],
            Gesture::Up(at) => vec![(release, locate(at)?)],
            Gesture::Move(at) => vec![(MouseAction::Move(self.held), locate(at)?)],
            Gesture::Drag(from, to) => vec![
                (press, locate(from)?),
                (MouseAction::Move(Some(button)), locate(to)?),
                (release, locate(to)?),
            ],
            Gesture::Scroll(direction, notches, at) => {
                vec![
                    (
                        MouseAction::Press(direction.button()),
                        at.as_ref().map_or(Some(self.pointer), locate)?
                    );
                    usize::from(*notches)
                ]
            }
        };
        self.pointer = events.last()?.1;
        self.held = if matches!(gesture, Gesture::Move(_)) {
            self.held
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
fn impossible(statement: impl std::fmt::Display) -> String {
    format!("fail {}", word(format!("Tcl expect cannot do this: {statement}")))
}
