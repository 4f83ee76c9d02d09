//! Failure messages.

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{Golden, Pattern, Variance};

use super::activity::{activity, early_end};
use super::fast_typing;
use super::log::Log;
use super::masks::Masks;
use super::near_miss;
use super::scope_report;
use super::state::State;
use crate::clock_mode::ClockMode;
use crate::error::{Error, ErrorKind, Evidence, Fault, Place};
use crate::mouse::Pointer;
use crate::stream;
use crate::waiting::Weakness;
use crate::wording::{LONGEST_QUOTE, duration, shorten};

/// What a message draws on, besides the state.
pub(super) struct FailureContext<'a> {
    pub(super) log: &'a Log,
    pub(super) masks: &'a Masks,
    pub(super) pointer: &'a Pointer,
    pub(super) timeout: Duration,
    pub(super) is_quick: bool,
    pub(super) gives_up_at_rest: bool,
}

impl FailureContext<'_> {
    pub(super) fn explain(&self, state: &mut State, place: Place, fault: Fault) -> Error {
        let Fault { kind, what, evidence, is_early } = fault;
        let awaited = shorten(what.clone());
        let summary = match (kind, state.lifecycle.ended()) {
            (ErrorKind::Timeout, _) if is_early && self.gives_up_at_rest => {
                format!(
                    "gave up waiting {awaited}: the screen is at rest (it has stopped changing)"
                )
            }
            (ErrorKind::Timeout, _) if is_early => {
                format!("gave up waiting {awaited}: the program is idle")
            }
            (ErrorKind::Timeout, _) => {
                format!("timed out after {} waiting {awaited}", duration(self.timeout))
            }
            (ErrorKind::Ended, Some(status)) => {
                format!("{} while we waited {awaited}", early_end(state.backend(), status))
            }
            _ => what,
        };
        let mut text = String::new();
        let screens = self.show_evidence(&mut text, state, evidence, &place);
        if let Some(step) = state.view.early_step().filter(|_| kind != ErrorKind::Invalid) {
            let _ = writeln!(
                text,
                "`{step}` was sent while the program was still drawing, and the program did not react to it. Before that step, add a `see` for the screen that should receive it.\n"
            );
        }
        text.extend(self.pointer.unreported.clone().map(paragraph));
        if !self.log.inputs().is_empty() {
            let inputs: String = self.log.inputs().iter().map(|it| format!("  {it}\n")).collect();
            let _ = writeln!(text, "last inputs:\n{inputs}");
        }
        let _ = writeln!(text, "program: `{}` {}", self.log.name(), activity(state));
        text.extend(state.server.as_ref().map(|it| it.server.0.remarks()));
        if let Some(time) = state.clock_time() {
            let _ = writeln!(text, "clock: {:.3} s since the program's start", time.as_secs_f64());
            text.extend(state.overrun.map(|overrun| format!("clock: {overrun}\n")));
            if state.clock_mode() == Some(ClockMode::Stepped) && kind != ErrorKind::Invalid {
                text += stepped_clock_advice(&place);
            }
        } else if kind == ErrorKind::Timeout
            && !is_early
            && !self.is_quick
            && state.is_idle(self.timeout)
        {
            text += idle_advice(&place);
        }
        if is_early && self.gives_up_at_rest {
            text +=
                "waiting: --quick=rest does not wait for timers that may change the screen later\n";
        }
        if let Some(confinement) = state.confinement.filter(|_| kind != ErrorKind::Invalid) {
            let screen = state.view.screen().map(|it| self.masks.secrets.redact_screen(&it).text());
            text += &confinement.hint(&screen.unwrap_or_default());
        }
        let is_line_mode = state.connection.read_rules().is_ok_and(|it| it.line_mode);
        if matches!(kind, ErrorKind::Timeout | ErrorKind::Mismatch | ErrorKind::Ended)
            && state.view.fast_typing.applies(is_line_mode)
        {
            text += &fast_typing::advice(state.waiter.pace.interval, &place);
        }
        text += &match state.waiter.weakness() {
            Some(Weakness::Fallback) => {
                "waiting: the fallback was used: it waits for a quiet period, since the kernel did not confirm that the program was ready for input\n"
                    .to_owned()
            }
            Some(Weakness::Silence) => format!(
                "waiting: the fallback was used, which waits by silence (a pause in the output), since this back end lacks the capability `{}`\n",
                crate::backend::Capability::BlockedCalls
            ),
            Some(weakness) => format!("waiting: {weakness}\n"),
            None => String::new(),
        };
        let terminal = state.view.terminal();
        if let ignored @ [_, ..] = terminal.ignored() {
            let _ = writeln!(
                text,
                "escape sequences ignored by the {} engine: {}",
                terminal.engine(),
                ignored.join(" ")
            );
        }
        let mut secrets = self.masks.secrets.clone();
        state
            .shown_credentials(&format!("{summary}\n{text}"))
            .iter()
            .for_each(|it| secrets.add(it));
        Error::new(kind, place, summary).with_context(text, screens).redacted(&secrets)
    }

    /// Writes the screen or its diff, and whatever else the fault brings.
    fn show_evidence(
        &self,
        text: &mut String,
        state: &mut State,
        evidence: Evidence,
        place: &Place,
    ) -> Option<(Golden, Golden)> {
        let (screen, secrets) = (state.view.screen().ok(), &self.masks.secrets);
        let scope = evidence.scope().cloned().unwrap_or_default();
        let unresolved =
            screen.as_ref().and_then(|it| scope_report::unresolved(&scope, it, secrets));
        let outline = screen
            .as_ref()
            .and_then(|it| scope_report::outline(&scope, it, &secrets.redact_screen(it)));
        match (evidence, &screen) {
            _ if unresolved.is_some() => text.extend(unresolved.map(paragraph)),
            (Evidence::Golden(expected, _), Some(screen)) => {
                // A cut could leave a part of a secret that is too short to be known for one.
                let hide = |whole: &_| secrets.redact_screen(&self.masks.apply(whole));
                let actual = expected.restate(&match scope.is_part() {
                    true => scope.of(screen, hide).ok()?,
                    false => self.masks.apply(screen),
                });
                let [expected, actual] = [&*expected, &actual].map(|it| secrets.redact_golden(it));
                let _ =
                    writeln!(text, "screen (- expected, + actual):\n{}", expected.diff(&actual));
                let is_real = state.clock_time().is_none();
                text.extend(clock_advice(&expected, &actual, place).filter(|_| is_real));
                text.extend(outline.filter(|_| scope.follows_text()).map(|it| it + "\n"));
                return Some((expected, actual));
            }
            (Evidence::Restless(showings), _) => {
                let showings: Vec<_> =
                    showings.iter().map(|it| secrets.redact_golden(it)).collect();
                *text += &restless_advice(&showings, place);
            }
            (Evidence::Text(search), Some(screen)) => {
                text.extend(
                    scope_report::unmet(&search, screen, state.view.baseline(), secrets)
                        .map(paragraph),
                );
            }
            (Evidence::UnwantedText(search), Some(screen)) => {
                text.extend(
                    scope_report::met(&search, screen, state.view.baseline()).map(paragraph),
                );
            }
            (Evidence::Quoted(shown), _) => *text += &(shown + "\n"),
            (Evidence::Stream(patterns), _) => {
                let hint = near_miss::in_output(&patterns, &state.view.stream, secrets);
                text.extend(hint.filter(|_| !state.view.has_unread_echo()).map(paragraph));
                *text += &self.unread_output(state);
            }
            (Evidence::RawStream, _) => *text += &self.unread_raw_output(state),
            _ => {}
        }
        if let Some(outline) = outline {
            let _ = writeln!(text, "{outline}");
        } else if let Some(screen) = screen.map(|screen| secrets.redact_screen(&screen)) {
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
        let tail = quote(state.view.unread_without_echo(start));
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

    fn unread_raw_output(&self, state: &mut State) -> String {
        let stream = state.view.raw.stream();
        let (unread, lost) = (stream.unread(), stream.lost);
        let start = unread.char_indices().nth_back(LONGEST_QUOTE).map_or(0, |(at, _)| at);
        let tail = unread[start..].to_owned();
        let tail = quote(state.view.hide_in_raw(&tail, &self.masks.secrets));
        let mut text = format!("unread raw output: {}{tail}\n", if start > 0 { "…" } else { "" });
        if lost > 0 {
            let kept = stream::KEPT >> 20;
            let _ = writeln!(
                text,
                "{lost} older bytes were dropped: the first `expect raw` starts 1 MiB back, and {kept} MiB are kept from then on"
            );
        }
        text + "\n"
    }
}

fn paragraph(text: String) -> String {
    text + "\n\n"
}

/// The lines that add these masks, where the failing step is written.
fn mask_lines(masks: &[Pattern], place: &Place) -> String {
    let line = |mask: &Pattern| match place {
        Place::Script(..) => format!("  mask {mask}\n"),
        Place::Code(_) => format!("  app.mask(ttyproof::Pattern::regex({:?})?);\n", mask.as_str()),
    };
    masks.iter().map(line).collect()
}

fn clock_offer(place: &Place) -> &'static str {
    match place {
        Place::Script(..) => {
            "Or put `virtual-time` above the `spawn`: times and spinners are then the same in every run.\n"
        }
        Place::Code(_) => {
            "Or use `Command::virtual_time`: times and spinners are then the same in every run.\n"
        }
    }
}

fn stepped_clock_advice(place: &Place) -> &'static str {
    match place {
        Place::Script(..) => {
            "clock: the frozen clock (`clock`) is paused between steps; if this passes in real time, use `virtual-time`\n"
        }
        Place::Code(_) => {
            "clock: the frozen clock (`clock`) is paused between steps; if this passes in real time, use `Command::virtual_time` (`virtual-time`)\n"
        }
    }
}

fn clock_advice(expected: &Golden, actual: &Golden, place: &Place) -> Option<String> {
    let variance = Variance::among(&[expected.clone(), actual.clone()]);
    let masks = mask_lines(variance.masks().filter(|_| variance.is_clock_like())?, place);
    Some(format!(
        "The only difference looks like a clock or a date. To ignore it, add this mask above and update the golden:\n{masks}{}\n",
        clock_offer(place)
    ))
}

fn restless_advice(showings: &[Golden], place: &Place) -> String {
    // The earliest may be from before the part that keeps changing.
    let last = showings.len().saturating_sub(2);
    let mut spans = (0..=last).map(|from| Variance::among(&showings[from..]));
    let variance = spans.find(|it| it.masks().is_some());
    let variance = variance.unwrap_or_else(|| Variance::among(&showings[last..]));
    let mask = match variance.masks() {
        Some(masks) => {
            format!("If they always change, add this mask above:\n{}", mask_lines(masks, place))
        }
        None => "If they always change, cover them with a mask.\n".to_owned(),
    };
    let now = match place {
        Place::Script(..) => "`screen now`",
        Place::Code(_) => "`assert_screen!(app.screen()?)`",
    };
    format!(
        "{variance}\nTo store a later screen, put a `see` for it first. To store this temporary screen, use {now}.\n{mask}{}\n",
        clock_offer(place)
    )
}

fn idle_advice(place: &Place) -> &'static str {
    match place {
        Place::Script(..) => {
            "waiting: the program is idle, so only input can wake it; --quick or TTYPROOF_QUICK=1 fails such a wait immediately\n"
        }
        Place::Code(_) => {
            "waiting: the program is idle, so only input can wake it; `quick(true)` or TTYPROOF_QUICK=1 (--quick for scripts) fails such a wait immediately\n"
        }
    }
}
