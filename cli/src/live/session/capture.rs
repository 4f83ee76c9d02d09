//! Waits for the screen, and keeps a golden of it if it is at rest.

use std::time::{Duration, Instant};

use ttyproof_expect::Result;
use ttyproof_expect::host::{Basis, GoldenPolicy, Host, Live, block_on};
use ttyproof_script::recording::needs_styles;
use ttyproof_vterm::{Golden, Screen};

use super::Session;
use crate::live::report::{Capture, CaptureState};

/// A screen that still changes after this long is shown as it is.
const REST_TIMEOUT: Duration = Duration::from_secs(2);

/// The screen that was printed last.
pub(super) struct LastCapture {
    screen: Screen,
    has_golden: bool,
    is_starting: bool,
    /// When the first capture since the last input began.
    since: Instant,
    /// Nothing has been done to the program since.
    pub(super) is_current: bool,
}

impl Session {
    pub(super) fn invalidate_capture(&mut self) {
        self.last.iter_mut().for_each(|it| it.is_current = false);
    }

    fn current_golden(&self) -> Option<&Screen> {
        self.last.as_ref().filter(|it| it.is_current && it.has_golden).map(|it| &it.screen)
    }

    /// Whether the screen has changed on its own since its golden was taken, or since a slow start.
    pub(super) fn has_changed(&mut self) -> bool {
        let _ = self.repl.session().map(|app| Live::from(app).drain());
        let now = self.peek();
        let start = self.last.as_ref().filter(|it| it.is_current && it.is_starting);
        let start = start.map(|it| &it.screen);
        let pair = self.current_golden().or(start).zip(now.as_ref());
        pair.is_some_and(|(last, now)| last != now && last.text() != now.text())
    }

    /// `None` if the terminal has no program.
    pub(super) fn capture(&mut self, skips_rest: bool) -> Result<Option<Capture>> {
        let (start, time) = (Instant::now(), self.clock_time());
        let Some((state, screen)) = self.choose_screen(skips_rest)? else { return Ok(None) };
        self.classify_pending(None);
        let screen = self.repl.secrets().mask(&screen);

        let has_golden = matches!(state, CaptureState::AtRest | CaptureState::OnClock { .. });
        // A replay moves a clock as we did only if it looks as often.
        let is_repeat = self.clock_time() == time
            && self.current_golden().is_some_and(|it| *it == screen || it.text() == screen.text());
        let styled = self.last.as_ref().is_some_and(|it| needs_styles(&it.screen, &screen));
        let present = self.last.take().filter(|it| it.is_current);
        let since = present.as_ref().map_or(start, |it| it.since);
        if has_golden && !is_repeat {
            self.recording.push_screen(screen.clone(), styled);
            if time.is_none() {
                self.recording.note_wait(since.elapsed());
            }
        } else if let CaptureState::Changing(frames) = &state
            && present.is_none_or(|it| it.has_golden)
        {
            self.recording.push_changing_screen(&screen, |text| {
                let has_text = |it: &Golden| it.rows().iter().any(|row| row.contains(text));
                !frames.is_empty() && frames.iter().all(has_text)
            });
        }
        if has_golden {
            self.note_exit();
        }
        let is_current = !matches!(state, CaptureState::Settled);
        let is_starting = matches!(state, CaptureState::Starting);
        self.last = Some(LastCapture {
            screen: screen.clone(),
            has_golden,
            is_starting,
            since,
            is_current,
        });
        Ok(Some(Capture { screen, styled, state }))
    }

    fn choose_screen(&mut self, skips_rest: bool) -> Result<Option<(CaptureState, Screen)>> {
        let (place, now) = (self.place(), self.peek());
        let is_unchanged = now.is_some() && now.as_ref() == self.current_golden();
        let Some(session) = self.repl.session() else { return Ok(None) };
        let has_rested = is_unchanged && session.is_alive();
        let mut app = Host::from(session);
        if app.clock_time().is_none() && has_rested {
            return Ok(now.map(|screen| (CaptureState::AtRest, screen)));
        } else if app.clock_time().is_none() && skips_rest {
            return Ok(Some((CaptureState::Settled, block_on(app.settled(place, false))?)));
        }
        let policy = GoldenPolicy {
            patience: Some(REST_TIMEOUT),
            ignores_replies: skips_rest,
            ..GoldenPolicy::default()
        };
        let choice = block_on(app.choose_golden(place, None, policy))?;
        let state = match choice.basis {
            Basis::Stored | Basis::AtRest => CaptureState::AtRest,
            Basis::FirstSettled { may_change } => CaptureState::OnClock { has_timers: may_change },
            Basis::Unstable(frames) if frames.is_empty() => CaptureState::Starting,
            Basis::Unstable(frames) => CaptureState::Changing(frames),
        };
        Ok(Some((state, choice.screen)))
    }

    /// A replay judges the program of every terminal, so one that is left has its exit stated too.
    pub(super) fn leave_terminal(&mut self) {
        // In virtual time, a wait that the replay does not make would move the time.
        if self.clock_time().is_none() && self.last.as_ref().is_none_or(|it| !it.is_current) {
            let _ = self.repl.session().map(|app| app.catch_up());
        }
        self.note_exit();
    }

    fn note_exit(&mut self) {
        if let Some(app) = self.repl.session()
            && !app.is_alive()
            && let Ok((_, Some(status))) = { Live::from(&mut *app).drain() }
        {
            self.recording.push_exit(app.id(), status);
        }
    }
}
