//! What is there in place of the text that a step did not find.

mod guesses;

use std::ops::Range;

use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{Found, Pattern, Screen, Style};

use self::guesses::{Guess, guesses, unseen};
use crate::stream::{Stream, floor};
use crate::wording::{LONGEST_QUOTE, shorten};

/// How much is searched at each end of a long text.
const REACH: usize = 128 << 10;
/// Enough bytes around a match to tell whether it begins or ends within a secret.
const MARGIN: usize = 64;

/// For a pattern that is nowhere on the screen, which is given unredacted.
pub(super) fn on_screen(pattern: &Pattern, screen: &Screen, secrets: &Secrets) -> Option<String> {
    let history = |padded| {
        let (text, scrolled) = with_scrollback(screen, padded);
        move |pattern: &Pattern| sight(pattern, &text, 0..scrolled, secrets)
    };
    let scrolled_off = history(false);
    let with_blanks = || pattern.as_str().ends_with(' ').then(|| history(true)(pattern))?;
    if let Some(text) = scrolled_off(pattern).or_else(with_blanks) {
        return Some(format!("{text} has scrolled off the top of the screen"));
    }
    let redacted = secrets.redact_screen(screen);
    let shown = |pattern: &Pattern| {
        let hides_nothing = |found: &Found| {
            redacted.find_all(found.text()).iter().any(|it| it.start() == found.start())
        };
        let found = screen.find(pattern).filter(|it| !it.text().trim().is_empty());
        let found = found.filter(|it| secrets.is_empty() || hides_nothing(it))?;
        Some(format!("{} at {}", quote(shorten(found.text().to_owned())), found.start()))
    };
    let mut in_history = None;
    for guess in guesses(pattern) {
        if let Some(text) = confirm(&guess, shown) {
            return Some(format!("the screen has {text}, but {}", guess.advice));
        }
        in_history = in_history.or_else(|| confirm(&guess, &scrolled_off));
    }
    in_history.map(|text| format!("similar text has scrolled off the top of the screen: {text}"))
}

/// For a failed `expect` of any of these patterns.
pub(super) fn in_output(
    patterns: &[Pattern],
    stream: &Stream,
    secrets: &Secrets,
) -> Option<String> {
    let (text, read) = stream.with_consumed();
    let starts = read..text.len();
    // A regex that has matched may still have been waiting for the rest of its match.
    if patterns.iter().any(|pattern| find(pattern, text, starts.clone()).is_some()) {
        return None;
    }
    let unread = |pattern: &Pattern| sight(pattern, text, starts.clone(), secrets);
    let has = |text: String, advice: &str| format!("the output has {text}, but {advice}");
    let never_seen = |pattern| {
        let unseen = unseen(pattern)?;
        let there = unseen.rest.as_ref().and_then(unread).map(|text| has(text, unseen.advice));
        there.or_else(|| unseen.is_hopeless.then(|| unseen.advice.to_owned()))
    };
    let similar = |pattern| {
        guesses(pattern).find_map(|guess| Some(has(confirm(&guess, unread)?, guess.advice)))
    };
    let consumed = |pattern| {
        // After a loss, what lies before the unread part was dropped rather than consumed.
        let text = sight(pattern, text, 0..read, secrets).filter(|_| stream.lost == 0)?;
        Some(format!("{text} came before, but an earlier `expect` has read past its start"))
    };
    (patterns.iter().find_map(never_seen))
        .or_else(|| patterns.iter().find_map(similar))
        .or_else(|| patterns.iter().find_map(consumed))
}

pub(super) fn wrong_style(found: &Found, wanted: Style) -> String {
    let name = |style: &Style| {
        if *style == Style::PLAIN { "plain".to_owned() } else { style.to_string() }
    };
    let styles = found.styles().iter().take(4).map(name).collect::<Vec<_>>().join(", then ");
    let but = if found.has_style(wanted) {
        "the screen has not settled"
    } else {
        &format!("it is {styles}")
    };
    format!("the text is at {}, but {but}", found.start())
}

fn confirm(guess: &Guess, look: impl Fn(&Pattern) -> Option<String>) -> Option<String> {
    look(&guess.meant).filter(|_| guess.unless.as_ref().and_then(&look).is_none())
}

/// The scrollback and then the screen, and where the screen starts. The scrollback does not record
/// soft wraps, so a full row counts as one.
fn with_scrollback(screen: &Screen, padded: bool) -> (String, usize) {
    let cols = usize::from(screen.size().cols());
    let width = if padded { cols } else { 0 };
    let line = |row: &str| {
        if row.chars().count() == cols { row.to_owned() } else { format!("{row:width$}\n") }
    };
    let mut text: String = screen.scrollback().map(line).collect();
    let scrolled = text.len();
    text.extend(screen.rows().map(|row| line(&row)));
    (text, scrolled)
}

/// A match that starts near either end of `starts`.
fn find(pattern: &Pattern, text: &str, starts: Range<usize>) -> Option<Range<usize>> {
    let tail = floor(text, starts.end.saturating_sub(REACH));
    let mut origins = std::iter::once(starts.start).chain((tail > starts.start).then_some(tail));
    origins.find_map(|from| {
        let part = &text[..floor(text, from + REACH + MARGIN)];
        let found = pattern.find_at(part, from)?;
        // The cut would pass for the end of a line or of a word.
        let is_whole = found.end < part.len() || part.len() == text.len();
        (is_whole && found.start < starts.end).then_some(found)
    })
}

/// The match in quotes. One that touches a secret is left out, since even "the case differs" would
/// give it away.
fn sight(pattern: &Pattern, text: &str, starts: Range<usize>, secrets: &Secrets) -> Option<String> {
    let found = find(pattern, text, starts)?;
    let whole = Some(&text[found.clone()]).filter(|it| !it.trim().is_empty())?;
    let shown: String = whole.chars().take(LONGEST_QUOTE + 1).collect();
    let from = floor(text, found.start.saturating_sub(MARGIN));
    let around = secrets.redact(&text[from..floor(text, found.start + shown.len() + MARGIN)]);
    let redacted = around.chars().skip(text[from..found.start].chars().count());
    let hides_nothing = redacted.zip(shown.chars()).all(|(redacted, own)| redacted == own);
    hides_nothing.then(|| quote(shorten(shown)))
}
