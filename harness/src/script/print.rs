//! Prints a script so that it parses to the same tree.

use std::fmt;

use ttyproof_expect::internal::duration;
use ttyproof_vterm::syntax::{is_unprintable, name_of, quote};

use super::tree::{CHECKS, Script, Statement};
use super::words::quote_word;
use crate::{ExitStatus, Golden, KeyPress, Style};

pub(super) const BLOCK_INDENT: &str = "  ";

/// The lines of a block. Even a blank screen needs one, or there would be no block.
pub(super) fn block_lines(golden: &Golden) -> Vec<String> {
    let text = golden.to_string();
    if text.is_empty() {
        vec!["|".to_owned()]
    } else {
        text.split_terminator('\n').map(str::to_owned).collect()
    }
}

/// Takes `'…'` where that spares escapes.
fn string(bytes: impl AsRef<[u8]>) -> String {
    match str::from_utf8(bytes.as_ref()) {
        Ok(text)
            if text.contains(['"', '\\']) && !text.contains(|c| c == '\'' || is_unprintable(c)) =>
        {
            format!("'{text}'")
        }
        _ => quote(bytes),
    }
}

fn words(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Comment(text) => write!(f, "#{text}"),
            Self::Size(size) => write!(f, "size {size}"),
            Self::Env(pairs) => {
                write!(
                    f,
                    "env {}",
                    words(
                        pairs
                            .iter()
                            .map(|(name, value)| quote_word(name) + "=" + &quote_word(value))
                    )
                )
            }
            Self::Cwd(folder) => write!(f, "cwd {}", quote_word(folder)),
            Self::Engine(engine) => write!(f, "engine {engine}"),
            Self::Foreground(color) => write!(f, "foreground {color}"),
            Self::Background(color) => write!(f, "background {color}"),
            Self::Waiting { fallback } => {
                write!(f, "waiting {}", if *fallback { "fallback" } else { "kernel" })
            }
            Self::Sandbox(None) => f.write_str("sandbox"),
            Self::Sandbox(Some(folder)) => write!(f, "sandbox {}", quote_word(folder)),
            Self::Timeout(time) => write!(f, "timeout {}", duration(*time)),
            Self::Mask(pattern) => write!(f, "mask {pattern}"),
            Self::Spawn(command) => {
                write!(f, "spawn {}", words(command.iter().map(|word| quote_word(word))))
            }
            Self::Type(text) => write!(f, "type {}", string(text)),
            Self::TypeSecret(name) => write!(f, "type-secret {name}"),
            Self::Press(keys) => write!(f, "press {}", KeyPress::list(keys)),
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
            Self::Expect(pattern) => write!(f, "expect {pattern}"),
            Self::See(pattern, Style::PLAIN) => write!(f, "see {pattern}"),
            Self::See(pattern, style) => write!(f, "see {pattern} {style}"),
            Self::SeeNo(pattern) => write!(f, "see-no {pattern}"),
            Self::Screen { styled, golden } => {
                f.write_str(if *styled { "screen styled" } else { "screen" })?;
                golden
                    .iter()
                    .flat_map(block_lines)
                    .try_for_each(|line| write!(f, "\n{BLOCK_INDENT}{line}"))
            }
            Self::Check(check) => write!(f, "check {}", name_of(*check, &CHECKS)),
            Self::Exit(None) => f.write_str("exit any"),
            Self::Exit(Some(ExitStatus::Signal(signal))) => write!(f, "exit signal {signal}"),
            Self::Exit(Some(ExitStatus::Code(code))) => write!(f, "exit {code}"),
        }
    }
}

impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.statements().try_for_each(|statement| writeln!(f, "{statement}"))
    }
}
