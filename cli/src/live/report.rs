//! What `start` and `do` print.

use serde_json::{Value, json};
use ttyproof_expect::host::redact;
use ttyproof_expect::{Error, Result};
use ttyproof_script::recording::LIMITS;
use ttyproof_script::{Effect, Evaluation, Scope, Setting, Statement};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{Golden, Screen, Variance};

use super::connection::Reply;
use crate::json::{self, failure, reply};
use crate::{FAILED, UNUSABLE};

const AWAITS_SPAWN: &str = "A setting applies to a later `spawn`, not to the running program.";
/// So many of the latest tell what varies.
const RECENT_FRAMES: usize = 4;

/// The screen that a command prints.
pub(super) struct Capture {
    pub(super) screen: Screen,
    /// Only its styles are new.
    pub(super) styled: bool,
    pub(super) state: CaptureState,
}

pub(super) enum CaptureState {
    AtRest,
    /// Settled, which in virtual time is the same in every run.
    OnClock {
        has_timers: bool,
    },
    /// Nobody has waited for more.
    Settled,
    /// It is blank, and the program may yet draw.
    Starting,
    /// With its last few frames.
    Changing(Vec<Golden>),
}

#[derive(Default)]
pub(super) struct Report {
    pub(super) capture: Option<Capture>,
    pub(super) skip: Option<String>,
    /// The recording has just reached a limit.
    pub(super) is_cut_short: bool,
    error: Option<Error>,
    /// What the last statement has found.
    found: Option<ttyproof_script::Reply>,
    /// Those that were filled in.
    blocks: Vec<String>,
    /// The last statement was a `screen` whose block is among them.
    has_shown_screen: bool,
    pub(super) remarks: Vec<String>,
}

impl Report {
    pub(super) fn unreadable(error: &Error, is_json: bool) -> Reply {
        match is_json {
            true => Reply::json(UNUSABLE, &failure(error)),
            false => Reply { code: UNUSABLE, out: String::new(), err: error.to_string() },
        }
    }

    /// Takes in what one statement has led to.
    pub(super) fn take(&mut self, answer: Evaluation) -> Result<()> {
        (self.found, self.skip) = (answer.reply, answer.skip);
        self.blocks.extend(answer.blocks.iter().map(|it| it.lines().join("\n")));
        self.has_shown_screen = answer.blocks.iter().any(|it| it.golden().is_some());
        self.remarks.extend(answer.remarks);
        if let [Statement::Setting(setting)] = &answer.done[..]
            && answer.done[0].effect() != Effect::Configures(Scope::Run)
        {
            let is_size = matches!(setting, Setting::Size(_));
            let advice = if is_size { " Use `resize` to change the current terminal." } else { "" };
            self.remarks.push(format!("{AWAITS_SPAWN}{advice}"));
        } else if matches!(answer.done[..], [Statement::Spawn(_)]) {
            self.remarks.retain(|it| !it.starts_with(AWAITS_SPAWN));
        }
        answer.error.map_or(Ok(()), Err)
    }

    pub(super) fn fail(&mut self, error: Error, screen: Option<Screen>) {
        self.capture =
            screen.map(|screen| Capture { screen, styled: false, state: CaptureState::Settled });
        self.error = Some(error);
    }

    /// `state` is the answer to `drive`'s request of that name. A secret may have been found only
    /// after the rest was gathered.
    pub(super) fn reply(mut self, state: Value, secrets: &Secrets, is_json: bool) -> Reply {
        self.remarks.extend(self.capture.as_ref().and_then(|it| it.state.remark()));
        self.remarks.extend(self.is_cut_short.then(|| {
            format!(
                "`save` will omit later steps, since the session has reached the limit of {LIMITS}."
            )
        }));
        self.remarks.dedup();
        self.remarks.iter_mut().for_each(|it| *it = secrets.redact(it));
        self.blocks.iter_mut().for_each(|it| *it = secrets.mask_text(it));
        self.capture
            .iter_mut()
            .for_each(|it| it.screen = secrets.mask(&it.screen.show_own_names()));
        self.error = self.error.map(|it| redact(it, secrets));
        if is_json { self.into_json(state, secrets) } else { self.into_text(&state, secrets) }
    }

    fn into_json(self, mut state: Value, secrets: &Secrets) -> Reply {
        let mut answer = self.error.as_ref().map_or(json!({"ok": true}), failure);
        let extras = [
            self.found.map(|it| reply(it, secrets)),
            self.skip.map(|why| ("skip", why.into())),
            (!self.blocks.is_empty()).then(|| ("blocks", self.blocks.into())),
            (!self.remarks.is_empty()).then(|| ("remarks", self.remarks.into())),
            self.capture.as_ref().map(|it| ("screen", json::screen(&it.screen, secrets))),
            self.capture.map(|it| {
                (
                    "at_rest",
                    matches!(
                        it.state,
                        CaptureState::AtRest | CaptureState::OnClock { has_timers: false }
                    )
                    .into(),
                )
            }),
            Some(("folder", state["folder"].take())),
            Some(("program", state["program"].take())),
        ];
        extras.into_iter().flatten().for_each(|(name, value)| answer[name] = value);
        Reply::json(if self.error.is_some() { FAILED } else { 0 }, &answer)
    }

    /// A failure's message has the screen, and what the program is doing.
    fn into_text(self, state: &Value, secrets: &Secrets) -> Reply {
        if let Some(error) = self.error {
            return Reply { code: FAILED, out: String::new(), err: error.to_string() };
        }
        let mut lines = self.blocks;
        if let Some(Capture { screen, styled, .. }) =
            self.capture.filter(|_| !self.has_shown_screen)
        {
            let golden = if styled { screen.styled() } else { screen.plain() };
            lines.push(golden.to_string().trim_end_matches('\n').to_owned());
        }
        lines.push(match state["program"]["activity"].as_str() {
            Some(activity) => format!("The program {activity}."),
            None => "This terminal has no program yet.".to_owned(),
        });
        if let Some(ttyproof_script::Reply::Request(request)) = &self.found {
            lines.push(secrets.redact(&request.describe()));
        }
        if let Some(ttyproof_script::Reply::Value(value)) = self.found {
            lines.push(format!("The value is {}.", quote(secrets.mask_text(&value))));
        }
        lines.extend(self.skip.map(|why| format!("The rest is skipped: the script {why}.")));
        lines.extend(self.remarks);
        Reply::text(lines.join("\n") + "\n")
    }
}

impl CaptureState {
    fn remark(&self) -> Option<String> {
        match self {
            Self::OnClock { has_timers: true } => Some(
                "It has timers pending: use `advance` or `see` to move its virtual clock forward."
                    .to_owned(),
            ),
            Self::Starting => {
                Some("It has shown nothing yet, so no golden is kept. Wait with `see`.".to_owned())
            }
            Self::Changing(frames) => {
                let variance =
                    Variance::among(&frames[frames.len().saturating_sub(RECENT_FRAMES)..]);
                let masks: Vec<_> = variance
                    .masks()
                    .unwrap_or_default()
                    .iter()
                    .map(|it| format!("`mask {it}`"))
                    .collect();
                let advice = if masks.is_empty() {
                    String::new()
                } else {
                    format!(", or hide the changing text with {}", masks.join(" and "))
                };
                Some(format!(
                    "The screen keeps changing, so no golden is kept. Wait with `see`{advice}."
                ))
            }
            _ => None,
        }
    }
}
