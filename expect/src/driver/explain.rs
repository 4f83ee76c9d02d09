//! Failure messages.

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::Golden;
use ttyproof_vterm::syntax::{quote, visible};

use super::log::Log;
use super::masks::Masks;
use super::near_miss;
use super::program::Program;
use super::state::State;
use crate::error::{Error, ErrorKind, Evidence, Fault, Place};
use crate::status::ExitStatus;
use crate::stream;
use crate::sys::{Activity, Thread};
use crate::wording::{LONGEST_QUOTE, duration, shorten};

/// What a message draws on, besides the state.
pub(super) struct Scene<'a> {
    pub(super) log: &'a Log,
    pub(super) masks: &'a Masks,
    pub(super) timeout: Duration,
}

impl Scene<'_> {
    pub(super) fn explain(&self, state: &mut State, place: Place, fault: Fault) -> Error {
        let Fault { kind, what, evidence } = fault;
        let hide = |text: &str| self.masks.secrets.redact_message(text);
        let awaited = shorten(hide(&what));
        let summary = match (kind, state.life.ended()) {
            (ErrorKind::Timeout, _) => {
                format!("timed out after {} waiting {awaited}", duration(self.timeout))
            }
            (ErrorKind::Ended, Some(status)) => {
                format!("{} while we waited {awaited}", early_end(&state.life.program, status))
            }
            _ => what,
        };
        let mut text = String::new();
        let screens = self.show_evidence(&mut text, state, evidence);
        if !self.log.inputs().is_empty() {
            let inputs: String = self.log.inputs().iter().map(|it| format!("  {it}\n")).collect();
            let _ = writeln!(text, "last inputs:\n{inputs}");
        }
        let _ = writeln!(text, "program: `{}` {}", self.log.name(), activity(state));
        if state.waiter.used_fallback() {
            text +=
                "waiting: the fallback was used, a quiet period rather than the kernel's word\n";
        }
        let terminal = state.view.terminal();
        if let ignored @ [_, ..] = terminal.ignored() {
            let _ = writeln!(
                text,
                "ignored by the {} engine: {}",
                terminal.engine(),
                ignored.join(" ")
            );
        }
        Error::new(kind, place, hide(&summary)).with_context(hide(&text), screens)
    }

    /// Writes the screen or its diff, and whatever else the fault brings.
    fn show_evidence(
        &self,
        text: &mut String,
        state: &mut State,
        evidence: Evidence,
    ) -> Option<(Golden, Golden)> {
        let screen = state.view.screen().ok().map(|screen| self.masks.secrets.redact(&screen));
        match (evidence, &screen) {
            (Evidence::Golden(expected), Some(screen)) => {
                let actual = expected.restate(&self.masks.apply(screen));
                let _ =
                    writeln!(text, "screen (- expected, + actual):\n{}", expected.diff(&actual));
                return Some((*expected, actual));
            }
            (Evidence::Text(pattern, style), _) => {
                let (screen, secrets) = (state.view.screen().ok(), &self.masks.secrets);
                text.extend(
                    screen
                        .and_then(|it| near_miss::on_screen(&pattern, style, &it, secrets))
                        .map(paragraph),
                );
            }
            (Evidence::Stream(patterns), _) => {
                let hint = near_miss::in_output(&patterns, &state.view.stream, &self.masks.secrets);
                text.extend(hint.map(paragraph));
                *text += &self.unread_output(state);
            }
            _ => {}
        }
        if let Some(screen) = screen {
            let _ = writeln!(
                text,
                "screen:\n{}",
                screen.to_string().lines().map(|it| format!("  {it}\n")).collect::<String>()
            );
        }
        None
    }

    fn unread_output(&self, state: &State) -> String {
        let unread = state.view.stream.unread();
        let start = unread.char_indices().nth_back(LONGEST_QUOTE).map_or(0, |(at, _)| at);
        let tail = quote(self.masks.secrets.redact_output(&unread[start..]));
        let mut text = format!("unread output: {}{tail}\n", if start > 0 { "…" } else { "" });
        if state.view.stream.lost > 0 {
            let (lost, kept) = (state.view.stream.lost, stream::KEPT >> 20);
            let _ = writeln!(
                text,
                "{lost} older bytes were dropped: {kept} MiB of unread output are kept"
            );
        }
        text + "\n"
    }
}

fn paragraph(text: String) -> String {
    text + "\n\n"
}

fn early_end(program: &Program, status: ExitStatus) -> String {
    match program {
        Program::Process { .. } => format!("the program {}", ending(status)),
        Program::Closure { .. } if program.panic().is_some() => "the closure panicked".to_owned(),
        Program::Closure { .. } => "the closure returned".to_owned(),
    }
}

fn ending(status: ExitStatus) -> String {
    match status {
        ExitStatus::Code(code) => format!("exited with code {code}"),
        ExitStatus::Signal(signal) => format!("exited on signal {signal}"),
    }
}

fn activity(state: &mut State) -> String {
    if let Some(panic) = state.life.program.panic() {
        return format!("has panicked: {}", visible(panic));
    } else if let Some(status) = state.life.program.status() {
        return match state.life.program {
            Program::Process { .. } => format!("has {}", ending(status)),
            Program::Closure { .. } => "has returned, and `join` gives its value".to_owned(),
        };
    }
    let Some(threads) = state.probe.scan(None) else { return "has not exited".to_owned() };
    let sleeps = |thread: &Thread| thread.block().sleeps;
    let doing = match () {
        () if threads.any(Activity::Running) => "is running",
        () if threads.reader().is_some() => "is waiting for input",
        () if threads.any(Activity::Stopped) => "is stopped (signal CONT continues it)",
        () if threads.any(Activity::Hidden) => {
            "is blocked, and the kernel does not tell us in what"
        }
        () if threads.all.iter().any(sleeps) => "is sleeping",
        () => "is sleeping, waiting for something other than the terminal",
    };
    let closed = state.life.program.id().is_some() && state.probe.has_closed_terminal();
    if closed { format!("has closed the terminal, and {doing}") } else { doing.to_owned() }
}
