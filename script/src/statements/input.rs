use std::fmt;
use std::time::Duration;

use ttyproof_expect::host::{Epoch, Gesture, Host, Place, block_on, duration};
use ttyproof_expect::{Mouse, Signal};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, KeyPress, Pattern, Scope, Size};

use super::demo::before_sleep;
use super::mouse;
use super::scope::search;
use crate::arguments::{Parser, choice, long_time, string};
use crate::context::RunContext;

/// A statement that does something to the program.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// `type`
    Type(String),
    /// `type-secret`, with the variable's name.
    TypeSecret(String),
    /// `press`
    Press(Vec<KeyPress>),
    /// `press … until`
    PressUntil(Vec<KeyPress>, Pattern, Scope),
    /// `send`
    Send(Vec<u8>),
    /// `send-line`
    SendLine(Vec<u8>),
    /// `send-now`
    SendNow(Vec<u8>),
    /// `paste`
    Paste(String),
    /// `click`, `drag`, `scroll` and the other mouse statements.
    Mouse(Mouse),
    /// `focus in` (true) or `focus out`.
    Focus(bool),
    /// `resize`
    Resize(Size),
    /// `signal`
    Signal(Signal),
    /// `hang-up`
    HangUp,
    /// `sleep`
    Sleep(Duration),
    /// `advance`
    Advance(Duration),
    /// `jump`
    Jump(Duration),
    /// `set-clock`
    SetClock(Epoch),
}

pub(super) const FORMS: &[(&str, Parser<Input>)] = &[
    ("type", |line| line.text().map(Input::Type)),
    ("type-secret", |line| {
        line.word("the name of an environment variable", variable).map(Input::TypeSecret)
    }),
    ("press", press),
    ("send", |line| line.bytes().map(Input::Send)),
    ("send-line", |line| line.bytes().map(Input::SendLine)),
    ("send-now", |line| line.bytes().map(Input::SendNow)),
    ("paste", |line| line.text().map(Input::Paste)),
    ("click", |line| mouse::at(Gesture::Click, line).map(Input::Mouse)),
    ("mouse-down", |line| mouse::at(Gesture::Down, line).map(Input::Mouse)),
    ("mouse-up", |line| mouse::at(Gesture::Up, line).map(Input::Mouse)),
    ("mouse-move", |line| mouse::at(Gesture::Move, line).map(Input::Mouse)),
    ("drag", |line| mouse::drag(line).map(Input::Mouse)),
    ("scroll", |line| mouse::scroll(line).map(Input::Mouse)),
    ("focus", |line| choice(line, &[("in", true), ("out", false)]).map(Input::Focus)),
    ("resize", |line| line.parse("a size, such as 100x30").map(Input::Resize)),
    ("signal", |line| line.parse("a signal, such as TERM").map(Input::Signal)),
    ("hang-up", |_| Ok(Input::HangUp)),
    ("sleep", |line| long_time(line).map(Input::Sleep)),
    ("advance", |line| long_time(line).map(Input::Advance)),
    ("jump", |line| long_time(line).map(Input::Jump)),
    ("set-clock", |line| line.parse("an instant").map(Input::SetClock)),
];

fn press(line: &mut Scanner<'_>) -> Result<Input, Error> {
    let mut until = line.clone();
    while !until.rest().is_empty() && !until.peek().eq_ignore_ascii_case("until") {
        until.advance(until.peek().len());
    }
    let length = line.rest().len() - until.rest().len();
    let keys = line.take(length, |keys| KeyPress::parse_list(keys, "type"))?;
    if !line.keyword("until") {
        return Ok(Input::Press(keys));
    }
    search(line).map(|(pattern, scope)| Input::PressUntil(keys, pattern, scope))
}

fn variable(name: &str) -> Result<String, Error> {
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(Error::new(
            "expected the bare name of an environment variable, such as PASSWORD",
        ));
    }
    Ok(name.to_owned())
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Type(text) => write!(f, "type {}", string(text)),
            Self::TypeSecret(name) => write!(f, "type-secret {name}"),
            Self::Press(keys) => write!(f, "press {}", KeyPress::list(keys)),
            Self::PressUntil(keys, pattern, scope) => {
                write!(f, "press {} until {}", KeyPress::list(keys), scope.after(pattern))
            }
            Self::Send(bytes) => write!(f, "send {}", string(bytes)),
            Self::SendLine(bytes) => write!(f, "send-line {}", string(bytes)),
            Self::SendNow(bytes) => write!(f, "send-now {}", string(bytes)),
            Self::Paste(text) => write!(f, "paste {}", string(text)),
            Self::Mouse(mouse) => mouse.fmt(f),
            Self::Focus(focused) => write!(f, "focus {}", if *focused { "in" } else { "out" }),
            Self::Resize(size) => write!(f, "resize {size}"),
            Self::Signal(signal) => write!(f, "signal {signal}"),
            Self::HangUp => f.write_str("hang-up"),
            Self::Sleep(time) => write!(f, "sleep {}", duration(*time)),
            Self::Advance(time) => write!(f, "advance {}", duration(*time)),
            Self::Jump(time) => write!(f, "jump {}", duration(*time)),
            Self::SetClock(instant) => write!(f, "set-clock {instant}"),
        }
    }
}

impl Input {
    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: Place,
    ) -> ttyproof_expect::Result<()> {
        if let Self::Sleep(time) = self {
            before_sleep(context, &place, *time)?;
        }
        self.send(context, place)?;
        context.note_input();
        Ok(())
    }

    fn send(&self, context: &mut RunContext, place: Place) -> ttyproof_expect::Result<()> {
        let app = context.program(&place)?;
        match self {
            Self::Type(text) => app.type_text(text),
            Self::TypeSecret(name) => {
                let value = context.secret(name, &context.settings.assigned);
                value.iter().for_each(|value| context.hide(value));
                block_on(Host::from(context.program(&place)?).type_secret(place, name, value))
            }
            Self::Press(keys) => app.press(keys.as_slice()),
            Self::PressUntil(keys, pattern, scope) => {
                app.scope(scope).press_until(keys.as_slice(), pattern)
            }
            Self::Send(bytes) => app.send(bytes),
            Self::SendLine(bytes) => app.send_line(bytes),
            Self::SendNow(bytes) => app.send_now(bytes),
            Self::Paste(text) => app.paste(text),
            Self::Mouse(mouse) => app.mouse(mouse.clone()),
            Self::Focus(focused) => app.focus(*focused),
            Self::Resize(size) => app.resize(size.cols(), size.rows()),
            Self::Signal(signal) => app.signal(*signal),
            Self::HangUp => app.hang_up(),
            Self::Sleep(time) => app.sleep(*time),
            Self::Advance(time) => app.advance(*time),
            Self::Jump(time) => app.jump(*time),
            Self::SetClock(instant) => app.set_clock(&instant.to_string()),
        }
    }
}
