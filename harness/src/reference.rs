//! A stored snapshot, as something to wait for.

use ttyproof_expect::host::Filter;

use crate::{Golden, Screen};

pub(crate) struct Reference {
    /// Its lines that are in the screen format.
    pub(crate) golden: Golden,
    /// All of it, if a filter has left other lines, such as `cursor [POSITION]`.
    loose_text: Option<String>,
}

impl Reference {
    /// `None` if no screen can match it.
    pub(crate) fn parse(text: &str, styled: bool) -> Option<Self> {
        let (golden, loose_text) = match text.parse::<Golden>() {
            _ if text.trim().is_empty() => return None,
            Ok(golden) => (golden, None),
            Err(_) => {
                let lines = text.lines().filter(|line| line.parse::<Golden>().is_ok());
                let golden: Golden = lines.collect::<Vec<_>>().join("\n").parse().ok()?;
                (Some(golden).filter(|it| *it != Golden::default())?, Some(text.to_owned()))
            }
        };
        (styled || !golden.is_styled()).then(|| Self {
            golden: if styled { golden.with_styles() } else { golden },
            loose_text,
        })
    }

    pub(crate) fn matches(&self, screen: &Screen, filter: Filter) -> bool {
        self.form_that_matches(screen, filter).is_some()
    }

    /// The screen, with the kinds of line that this snapshot has.
    pub(crate) fn restate(&self, screen: &Screen, filter: Filter) -> Golden {
        self.form_that_matches(screen, filter).unwrap_or_else(|| self.forms(screen).swap_remove(0))
    }

    fn form_that_matches(&self, screen: &Screen, filter: Filter) -> Option<Golden> {
        self.forms(screen).into_iter().find(|form| {
            let text = filter(form.to_string());
            match (&self.loose_text, text.parse::<Golden>()) {
                (Some(own), _) => trimmed_lines(own).eq(trimmed_lines(&text)),
                (None, Ok(it)) if self.golden.is_styled() => it.with_styles() == self.golden,
                (None, it) => it.is_ok_and(|it| it == self.golden),
            }
        })
    }

    /// Of loose text it is not known whether a line was left out or rewritten.
    fn forms(&self, screen: &Screen) -> Vec<Golden> {
        if self.loose_text.is_none() {
            // A filter may have rewritten what is masked today, such as the sandbox's name.
            return screen.accepted().map(|form| self.golden.restate(form)).collect();
        }
        let forms = |screen: &Screen| {
            let whole = if self.golden.is_styled() { screen.styled() } else { screen.plain() };
            let sizeless = whole.clone().without_size();
            [whole.clone(), sizeless.clone(), whole.without_cursor(), sizeless.without_cursor()]
        };
        screen.accepted().flat_map(forms).collect()
    }
}

fn trimmed_lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim().lines().map(str::trim)
}
