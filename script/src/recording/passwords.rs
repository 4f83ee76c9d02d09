//! Finds the passwords among the inputs.

use std::collections::BTreeSet;
use std::ops::Range;

use ttyproof_expect::host::TtyMode;
use ttyproof_vterm::{Key, Screen};

use super::echo::{Echo, Prompt, classify};
use super::events::{InputEvent, LogEntry};
use super::secrets::SecretVariables;

/// A secret that was found among a person's keys.
#[derive(Debug)]
pub struct Password {
    /// The environment variable.
    pub name: String,
    /// The text before the cursor where it was typed, which may be empty.
    pub prompt: String,
}

struct Typed<'a> {
    input: &'a InputEvent,
    echo: Echo,
    prompt: &'a Prompt,
    is_marked: bool,
}

fn typed(entry: &LogEntry) -> Option<Typed<'_>> {
    let LogEntry::Input { input, echo, prompt, is_marked } = entry else { return None };
    Some(Typed { input, echo: *echo, prompt, is_marked: *is_marked })
}

impl Typed<'_> {
    fn is_concealed(&self) -> bool {
        self.input.text().is_some()
            && (self.is_marked || !matches!(self.echo, Echo::Plain | Echo::Other))
    }

    fn edit(&self) -> Option<Edit> {
        let ctrl = |c| Key::Char(c).ctrl();
        let keys = [
            (Key::Backspace.into(), Edit::Erase),
            (ctrl('h'), Edit::Erase),
            (ctrl('u'), Edit::EraseAll),
            (Key::Delete.into(), Edit::Delete),
            (Key::Left.into(), Edit::Left),
            (Key::Right.into(), Edit::Right),
            (Key::Home.into(), Edit::Home),
            (ctrl('a'), Edit::Home),
            (Key::End.into(), Edit::End),
            (ctrl('e'), Edit::End),
        ];
        keys.into_iter().find(|(key, _)| self.input.is(*key)).map(|(_, edit)| edit)
    }
}

#[derive(Clone, Copy)]
enum Edit {
    Erase,
    EraseAll,
    Delete,
    Left,
    Right,
    Home,
    End,
}

/// Gives the entries that typed each secret, in order. One that was erased again has no password.
pub(super) fn find(
    entries: &[LogEntry],
    secrets: &mut SecretVariables,
) -> Vec<(Range<usize>, Option<Password>)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < entries.len() {
        let span = concealed_span(entries, start);
        start = span.end.max(start + 1);
        let keys: Vec<_> = entries[span.clone()].iter().filter_map(typed).collect();
        let next = entries[span.end..].iter().find_map(typed);
        if !is_secret(&keys, next.as_ref()) {
            continue;
        }
        let (value, prompt) = (value(&keys), keys[0].prompt);
        let password = (!value.is_empty()).then(|| {
            let name = secrets.name_of(&value);
            let name = name.unwrap_or_else(|| secrets.add(prompt.stem(), &value));
            let was_echoed = keys.iter().any(|key| key.echo == Echo::Plain);
            secrets.note_typing(&name, &prompt.screen_text, was_echoed);
            Password { name, prompt: prompt.label.clone() }
        });
        found.push((span, password));
    }
    found
}

/// If text that was typed in one go is a secret: the start of a name for its variable.
pub(super) fn concealed(
    text: &str,
    mode: TtyMode,
    before: &Screen,
    after: &Screen,
) -> Option<&'static str> {
    let echo = match mode {
        TtyMode { echoes: true, .. } => return None,
        TtyMode { line_mode: true, .. } => Echo::Hidden,
        _ => classify(text, before, after),
    };
    let (input, prompt) = (&InputEvent::Paste(text.to_owned()), &Prompt::at(before));
    let is_unseen = echo != Echo::Plain && prompt.asks_for_a_secret() && !after.contains(text);
    (is_unseen || is_secret(&[Typed { input, echo, prompt, is_marked: false }], None))
        .then(|| prompt.stem())
}

/// The same for text that came with its Enter, so that its echo was never seen.
pub(super) fn concealed_line(mode: TtyMode, before: &Screen) -> Option<&'static str> {
    let prompt = (!mode.echoes).then(|| Prompt::at(before))?;
    (mode.line_mode || prompt.asks_for_a_secret()).then(|| prompt.stem())
}

/// The run of concealed keys, with their corrections, that starts here.
fn concealed_span(entries: &[LogEntry], start: usize) -> Range<usize> {
    let Some(first) = typed(&entries[start]).filter(Typed::is_concealed) else {
        return start..start;
    };
    let (mut end, mut is_masked, mut is_field) = (start, false, first.prompt.names_a_secret);
    for (index, key) in entries
        .iter()
        .enumerate()
        .skip(start)
        .filter_map(|(index, entry)| Some((index, typed(entry)?)))
    {
        // The last digit of a code of fixed length brings the next screen instead of a mask.
        let completes = is_masked && key.echo == Echo::Other && key.input.text().is_some();
        // Only in a field is there a cursor to move. Elsewhere such keys are commands.
        is_field |= key.is_marked || key.echo == Echo::Masked;
        let corrects =
            key.edit().is_some_and(|edit| is_field || matches!(edit, Edit::Erase | Edit::EraseAll));
        if key.is_marked != first.is_marked || !(key.is_concealed() || corrects || completes) {
            break;
        }
        (end, is_masked) = (index + 1, key.echo == Echo::Masked);
        if completes && !key.is_marked {
            break;
        }
    }
    start..end
}

fn is_secret(keys: &[Typed<'_>], next: Option<&Typed<'_>>) -> bool {
    let Some(first) = keys.first() else { return false };
    let count = |echo| keys.iter().filter(|key| key.echo == echo).count();
    let text: String = keys.iter().filter_map(|key| key.input.text()).collect();
    let (length, distinct) = (text.chars().count(), text.chars().collect::<BTreeSet<_>>().len());
    let Prompt { is_empty_field, names_a_secret, .. } = first.prompt;
    if first.is_marked || count(Echo::Hidden) > 0 {
        return true;
    } else if count(Echo::Masked) > 0 {
        return length > 1 || *names_a_secret;
    }
    // Keys that do nothing are silent too, in an editor or a menu. A field makes the difference.
    let is_navigation = text.chars().all(|c| "hjkl ".contains(c));
    let is_submitted = next.is_some_and(|key| key.input.is_enter() || key.input.is(Key::Tab));
    let is_asked = first.prompt.is_question();
    count(Echo::Silent) > 0
        && *is_empty_field
        && !is_navigation
        && (*names_a_secret
            || is_submitted && (is_asked && length > 1 || length > 3 && distinct > 2))
}

/// What the keys leave in the field.
fn value(keys: &[Typed<'_>]) -> String {
    // What is after the cursor is kept backwards.
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for key in keys {
        match key.edit() {
            None => before.extend(key.input.text().unwrap_or_default().chars()),
            Some(Edit::Erase) => _ = before.pop(),
            Some(Edit::EraseAll) => before.clear(),
            Some(Edit::Delete) => _ = after.pop(),
            Some(Edit::Left) => after.extend(before.pop()),
            Some(Edit::Right) => before.extend(after.pop()),
            Some(Edit::Home) => after.extend(before.drain(..).rev()),
            Some(Edit::End) => before.extend(after.drain(..).rev()),
        }
    }
    before.into_iter().chain(after.into_iter().rev()).collect()
}
