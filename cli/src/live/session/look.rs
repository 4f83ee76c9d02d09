//! Waits for the screen, and keeps a golden of it if it is at rest.

use std::time::{Duration, Instant};

use ttyproof_expect::Result;
use ttyproof_expect::host::{Basis, GoldenPolicy, Host, Live, block_on};
use ttyproof_script::{Assertion, Statement};
use ttyproof_vterm::{Golden, Pattern, Screen};

use super::Session;
use crate::live::journal::Entry;
use crate::live::report::{Calm, Sight};
use crate::record::{needs_styles, steady_text};

/// A screen that still changes after this long is shown as it is.
const PATIENCE: Duration = Duration::from_secs(2);

/// The last look.
pub(super) struct Seen {
    screen: Screen,
    has_golden: bool,
    /// When the first look since the last input began.
    since: Instant,
    /// Nothing has been done to the program since.
    pub(super) is_present: bool,
}

impl Session {
    pub(super) fn outdate_look(&mut self) {
        self.last.iter_mut().for_each(|it| it.is_present = false);
    }

    fn present_golden(&self) -> Option<&Screen> {
        self.last.as_ref().filter(|it| it.is_present && it.has_golden).map(|it| &it.screen)
    }

    /// Whether the screen has changed by itself since its golden was taken.
    pub(super) fn has_moved_on(&mut self) -> bool {
        let _ = self.server.dialogue.session().map(|app| Live::from(app).drain());
        let now = self.peek();
        let pair = self.present_golden().zip(now.as_ref());
        pair.is_some_and(|(last, now)| last != now && last.text() != now.text())
    }

    /// `None` if the terminal has no program.
    pub(super) fn look(&mut self, is_hasty: bool) -> Result<Option<Sight>> {
        let (start, time) = (Instant::now(), self.clock_time());
        let Some((calm, screen)) = self.await_calm(is_hasty)? else { return Ok(None) };
        self.judge(None);
        let screen = self.server.dialogue.secrets().mask(&screen);

        let has_golden = matches!(calm, Calm::AtRest | Calm::OnClock { .. });
        // A replay moves a clock as we did only if it looks as often.
        let is_repeat = self.clock_time() == time
            && self.present_golden().is_some_and(|it| *it == screen || it.text() == screen.text());
        let styled = self.last.as_ref().is_some_and(|it| needs_styles(&it.screen, &screen));
        let present = self.last.take().filter(|it| it.is_present);
        let since = present.as_ref().map_or(start, |it| it.since);
        if has_golden && !is_repeat {
            self.journal.add(Entry::Screen { screen: screen.clone(), styled });
            if time.is_none() {
                self.journal.slowest = self.journal.slowest.max(since.elapsed());
            }
        } else if let Calm::Restless(showings) = &calm
            && present.is_none_or(|it| it.has_golden)
        {
            self.note_restless(&screen, showings);
        }
        if has_golden {
            self.note_end();
        }
        let is_present = !matches!(calm, Calm::Settled);
        self.last = Some(Seen { screen: screen.clone(), has_golden, since, is_present });
        Ok(Some(Sight { screen, styled, calm }))
    }

    fn await_calm(&mut self, is_hasty: bool) -> Result<Option<(Calm, Screen)>> {
        let (place, now) = (self.place(), self.peek());
        let is_unchanged = now.is_some() && now.as_ref() == self.present_golden();
        let Some(session) = self.server.dialogue.session() else { return Ok(None) };
        let has_rested = is_unchanged && session.is_alive();
        let mut app = Host::from(session);
        if app.clock_time().is_none() && has_rested {
            return Ok(now.map(|screen| (Calm::AtRest, screen)));
        } else if app.clock_time().is_none() && is_hasty {
            return Ok(Some((Calm::Settled, block_on(app.settled(place, false))?)));
        }
        let policy = GoldenPolicy { patience: Some(PATIENCE), ..GoldenPolicy::default() };
        let choice = block_on(app.choose_golden(place, None, policy))?;
        let calm = match choice.basis {
            Basis::Stored | Basis::AtRest => Calm::AtRest,
            Basis::FirstSettled { may_change } => Calm::OnClock { has_timers: may_change },
            Basis::Unstable(frames) => Calm::Restless(frames),
        };
        Ok(Some((calm, choice.screen)))
    }

    fn note_end(&mut self) {
        if let Some(app) = self.server.dialogue.session()
            && !app.is_alive()
            && let Ok((_, Some(status))) = { Live::from(&mut *app).drain() }
        {
            self.journal.note_end(app.id(), status);
        }
    }

    /// Of a screen that keeps changing, a replay waits for some text that has stayed.
    fn note_restless(&mut self, screen: &Screen, showings: &[Golden]) {
        let why = " A screen is left out here: it kept changing.";
        self.journal.step(Statement::Comment(why.into()));
        let stays = |text: &String| {
            showings.iter().all(|it| it.rows().iter().any(|row| row.contains(text)))
        };
        if let Some(text) = steady_text(screen).filter(|it| !showings.is_empty() && stays(it)) {
            self.journal.step(Assertion::See(Pattern::text(&text), Default::default()));
        }
    }
}
