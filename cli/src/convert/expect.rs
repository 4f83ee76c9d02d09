//! A script for Tcl expect, on the procedures in `prelude.exp`.
#![deny(clippy::wildcard_enum_match_arm)]

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::LazyLock;

use regex::Regex;
use ttyproof_expect::host::Gesture;
use ttyproof_expect::{ExitStatus, Mouse, Target};
use ttyproof_script::{Input, Look, Script, Setting, Snapshot, Statement};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{
    Button, Golden, Modes, MouseAction, MouseEncoding, MouseEvent, MouseTracking, Pattern,
    Position, Style,
};

/// How many of a screen's new words are waited for.
const WORDS_OF_A_SCREEN: usize = 6;

pub(super) fn export(script: &Script) -> String {
    let mut out = Exporter { text: include_str!("prelude.exp").to_owned(), ..Exporter::default() };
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

#[derive(Default)]
struct Exporter {
    text: String,
    cwd: String,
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
                self.line(format!(
                    "cd [file join $base {}]\nstart {}",
                    word(format!("./{}", self.cwd).replace(".//", "/")),
                    words(command)
                ))
            }
            Statement::Input(input) => self.input(input),
            Statement::Look(look) => self.look(look),
            Statement::Screen(Snapshot { golden: Some(golden), .. }) => self.screen(golden),
            Statement::Screen(unfilled) => self.unchecked(unfilled),
        }
    }

    fn setting(&mut self, setting: &Setting) {
        let line = match setting {
            Setting::Size(size) => {
                format!("set stty_init {{sane iutf8 rows {} columns {}}}", size.rows(), size.cols())
            }
            Setting::Env(pairs) => format!(
                "array set env [list {}]",
                words(pairs.iter().flat_map(|(name, value)| [name, value]))
            ),
            Setting::Cwd(folder) => return self.cwd.clone_from(folder),
            Setting::Sandbox(template) => format!("set base [sandbox {}]", words(template)),
            Setting::Clock(_) => {
                format!("fail {}", word(format!("Tcl expect cannot do this: {setting}")))
            }
            Setting::Timeout(time) => format!("set timeout {}", time.as_millis().div_ceil(1000)),
            Setting::Mask(_)
            | Setting::Engine(_)
            | Setting::Foreground(_)
            | Setting::Background(_)
            | Setting::Fallback(_) => {
                return self.comment(&format!(" Tcl expect has no use for: {setting}"));
            }
        };
        self.line(line);
    }

    fn input(&mut self, input: &Input) {
        let modes = Modes::default();
        let line = match input {
            Input::Type(text) => {
                self.known += &format!(" {text}");
                format!("type {}", word(text.replace("\r\n", "\r").replace('\n', "\r")))
            }
            Input::TypeSecret(name) => format!("secret {name}"),
            Input::Press(keys) => {
                format!("keys {}", words(keys.iter().map(|key| modes.encode_key(*key))))
            }
            Input::Send(bytes) => format!("keys {}", word(bytes)),
            Input::SendLine(bytes) => format!("keys {}", word([bytes, &b"\r"[..]].concat())),
            Input::SendNow(bytes) => format!("put {}", word(bytes)),
            Input::Paste(text) => format!("paste {}", word(modes.encode_paste(text))),
            Input::Focus(focused) => {
                format!("keys {}", word(if *focused { "\x1b[I" } else { "\x1b[O" }))
            }
            Input::Mouse(mouse) => self.mouse(mouse).unwrap_or_else(|| {
                self.unchecked(format_args!("where the text of `{mouse}` is"));
                format!("fail {}", word(format!("Tcl expect cannot do this: {mouse}")))
            }),
            Input::Resize(size) => format!("resize {} {}", size.cols(), size.rows()),
            Input::Signal(signal) => format!("signal {signal}"),
            Input::HangUp => "settle; close; set ended 1".to_owned(),
            Input::Advance(_) => {
                format!("fail {}", word(format!("Tcl expect cannot do this: {input}")))
            }
            Input::Sleep(time) => format!("after {}", time.as_millis()),
        };
        self.line(line);
    }

    fn look(&mut self, look: &Look) {
        let line = match look {
            Look::Expect(pattern) if pattern.as_regex().is_none() => {
                format!("next {}", word(pattern.as_str()))
            }
            Look::Expect(pattern) => return self.regex("next_re", pattern, look),
            Look::See(pattern, style) => return self.see(pattern, *style, look),
            Look::Exit(Some(ExitStatus::Code(code))) => format!("finish {code}"),
            Look::Exit(Some(ExitStatus::Signal(signal))) => format!("finish SIG{signal}"),
            Look::Exit(None) => "finish any".to_owned(),
            Look::SeeNo(_) | Look::Check(_) => return self.unchecked(look),
        };
        self.line(line);
    }

    fn see(&mut self, pattern: &Pattern, style: Style, look: &Look) {
        if style != Style::PLAIN {
            self.unchecked(format_args!("the style `{style}`"));
        }
        if pattern.as_regex().is_some() {
            return self.regex("see_re", pattern, look);
        }
        // Lines and boxes are often sent as letters of another character set.
        let pieces = pattern.as_str().split(|c| matches!(c, '\n' | '\u{2500}'..='\u{259f}'));
        match pieces.filter(|piece| !piece.trim().is_empty()).collect::<Vec<_>>() {
            pieces if pieces.is_empty() => self.unchecked(look),
            pieces => pieces.iter().for_each(|piece| self.line(format!("see {}", word(piece)))),
        }
    }

    /// Passes on the expressions that mean the same to Tcl.
    fn regex(&mut self, procedure: &str, pattern: &Pattern, look: &Look) {
        static SHARED: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(
                r"^(\(\?i\))?(\\[dswDSWbnrt[:punct:] ]|\(\?:|\([^?\\]|[ -~&&[^\\(]]|\(\\[dsw])*$",
            )
            .expect("a valid expression")
        });
        if !SHARED.is_match(pattern.as_str()) {
            return self.unchecked(look);
        }
        let parts: Vec<_> =
            pattern.as_str().split(r"\\").map(|part| part.replace(r"\b", r"\y")).collect();
        self.line(format!("{procedure} {}", word(parts.join(r"\\"))));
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
        Some(format!("mouse {}", words(encoded)))
    }
}
