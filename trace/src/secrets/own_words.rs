//! Finds the words that we have written ourselves, in a step's label or in a message.
//!
//! They do not depend on a secret, so hiding one would only tell the reader a part of that secret:
//! `press E▒▒▒▒` spells "nter". Whatever is not listed here counts as the user's or the program's.

use std::ops::Range;

use ttyproof_vterm::{KeyPress, Style};

/// The starts of labels that go on with the user's bare words. Each is before those that start it.
const WITH_BARE_WORDS: &str = "check called,check not-called,check file,check no-file,\
    check no-request,see that,spawn,run,file,terminal,request";
/// The first words of the labels that have the user's text only in quotes or as a regex.
const WITH_QUOTED_TEXT: &str = "advance capture check click drag end exit expect focus hang-up if \
    jump mouse-down mouse-move mouse-up paste press raw reply reply-drop reply-end reply-part resize \
    screen scroll see see-no send send-line send-now set-clock signal sleep theme type";
const KEYWORDS: &str = "after any at bar bell block clipboard cursor dark down from hidden in left \
    light loose middle new no-bell no-crash no-flicker not notification of on or out output raw restored \
    right scrollback see signal styled test then title to underline until up visible";
const OPTIONS: &str = "col cols count header row rows status";
/// The words that most messages are made of.
const PHRASES: &str = "gave up waiting|timed out after|while we waited|waiting|to see|\
    for the golden screen|for the screen to settle|for the screen to stop changing|for the program to exit|\
    for it to be ready for input|to leave the screen|in the output|in the raw output|\
    the screen is at rest|it has stopped changing|the program is idle|the program ended with|the program|expected|\
    exited with code|exited on signal|is waiting for input|is running|is sleeping|\
    screen (- expected, + actual):|screen:|last inputs:|program:|unread output:|\
    size|cursor hidden|cursor row=|style row=|so only input can wake it|fails such a wait immediately|--quick|TTYPROOF_QUICK";

/// In order.
pub(super) fn in_label(label: &str) -> Vec<Range<usize>> {
    let starts = |start: &&str| {
        label.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
    };
    let whole = |text: &str| Vec::from_iter(Some(0..text.len()));
    if let Some(start) = WITH_BARE_WORDS.split(',').find(starts) {
        return whole(start);
    }
    // The name of a variable is no secret, even if the value is like it.
    if let Some(name) = label.strip_prefix("type-secret ")
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    {
        return whole(label);
    }
    let Some(verb) = WITH_QUOTED_TEXT.split(' ').find(starts) else { return Vec::new() };
    // A key may be a quote or a slash, and single keys can spell a secret.
    let keys_end = if verb == "press" { label.find(" until ").unwrap_or(label.len()) } else { 0 };
    let keys = words(label, 0..keys_end).filter(|it| is_named_key(&label[it.clone()]));
    let rest =
        unquoted(label, keys_end.max(verb.len())).into_iter().flat_map(|it| words(label, it));
    let rest = rest.filter(|it| is_syntax(&label[it.clone()]));
    whole(verb).into_iter().chain(keys).chain(rest).collect()
}

/// In the order of their starts. They may overlap.
pub(super) fn in_message(message: &str) -> Vec<Range<usize>> {
    let (mut found, mut start, mut is_input) = (Vec::new(), 0, false);
    for line in message.split('\n') {
        let input = line.strip_prefix("  ").filter(|_| is_input);
        // A sentence about a step starts with its label.
        let subject = line.strip_prefix('`').and_then(|it| it.split('`').next());
        let (own, at) = match (input, subject) {
            (Some(label), _) => (in_label(label), start + "  ".len()),
            (_, Some(label)) => (in_label(label), start + "`".len()),
            _ => (phrases(line), start),
        };
        found.extend(own.into_iter().map(|it| at + it.start..at + it.end));
        is_input = input.is_some() || line == "last inputs:";
        start += line.len() + 1;
    }
    found.sort_by_key(|it| it.start);
    found
}

/// Those outside quotes, and before a row of the screen.
fn phrases(line: &str) -> Vec<Range<usize>> {
    let line = line.split('|').next().unwrap_or_default();
    let is_word_edge = |at: usize| {
        !(line[..at].ends_with(char::is_alphanumeric)
            && line[at..].starts_with(char::is_alphabetic))
    };
    let mut found = Vec::new();
    for Range { start, end } in unquoted(line, 0) {
        let matches = PHRASES.split('|').flat_map(|it| line[start..end].match_indices(it));
        found.extend(matches.map(|(at, it)| start + at..start + at + it.len()));
    }
    found.retain(|it| is_word_edge(it.start) && is_word_edge(it.end));
    found
}

fn is_named_key(word: &str) -> bool {
    let key = word.split('*').next().unwrap_or_default();
    key.len() > 1
        && key.starts_with(|c: char| c.is_ascii_uppercase())
        && key.parse::<KeyPress>().is_ok()
}

fn is_syntax(word: &str) -> bool {
    let is_in = |list: &str, word: &str| list.split(' ').any(|it| it == word);
    match word.split_once('=') {
        Some((name, _)) => is_in(OPTIONS, name),
        None => {
            let is_number = word.starts_with(|c: char| c.is_ascii_digit());
            is_number || is_in(KEYWORDS, word) || word.parse::<Style>().is_ok()
        }
    }
}

fn words(text: &str, part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = part.start;
    let place = move |word: &str| {
        start += word.len() + 1;
        start - word.len() - 1..start - 1
    };
    text[part].split(' ').map(place).filter(|it| !it.is_empty())
}

/// The parts of the text from `start` on that are in no string, regex or command.
fn unquoted(text: &str, start: usize) -> Vec<Range<usize>> {
    let (mut parts, mut from, mut quote, mut is_escaped) = (Vec::new(), start, None, false);
    for (at, c) in text.char_indices().filter(|(at, _)| *at >= start) {
        if quote.is_none() && matches!(c, '"' | '/' | '`') {
            parts.push(from..at);
            quote = Some(c);
        } else if quote == Some(c) && !is_escaped {
            (from, quote) = (at + 1, None);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    parts.extend(quote.is_none().then_some(from..text.len()));
    parts
}

#[cfg(test)]
mod tests {
    use crate::Secrets;

    fn secrets(value: &str) -> Secrets {
        let mut secrets = Secrets::default();
        secrets.add(value);
        secrets
    }

    #[test]
    fn a_label_loses_only_the_users_text() {
        for (secret, label, shown) in [
            ("hunter2", "press Enter*2 Ctrl+Enter", "press Enter*2 Ctrl+Enter"),
            ("hunter2", "press h u n t Enter", "press ▒ ▒ ▒ ▒ Enter"),
            ("hunter2", r#"press " Enter until "Enter""#, r#"press " Enter until "E▒▒▒▒""#),
            ("password", "type-secret PASSWORD", "type-secret PASSWORD"),
            ("my-secret", "type-secret PW", "type-secret PW"),
            ("evergreen", r#"see "a \" green" green"#, r#"see "a \" ▒▒▒▒▒" green"#),
            ("evergreen", r"see /\/ green / green", r"see /\/ ▒▒▒▒▒ / green"),
            ("evergreen", r#"type "cut green …"#, r#"type "cut ▒▒▒▒▒ …"#),
            ("test1500", "end of test", "end of test"),
            ("test1500", "sleep 1500ms", "sleep 1500ms"),
            ("test1500", "spawn test 1500", "spawn ▒▒▒▒ ▒▒▒▒"),
            ("profile", "check file file", "check file ▒▒▒▒"),
            ("scrolls", "screen scrollback rows=1..", "screen scrollback rows=1.."),
            ("hunter2", "see that hunter2", "see that ▒▒▒▒▒▒▒"),
            ("hunter2", "screen hunter2", "screen ▒▒▒▒▒▒▒"),
            ("hunter2", "hunter2 Enter", "▒▒▒▒▒▒▒ E▒▒▒▒"),
        ] {
            assert_eq!(secrets(secret).redact_label(label), shown);
        }
    }

    #[test]
    fn a_message_keeps_its_phrases_and_its_labels() {
        let message = |own: &str| {
            format!(
                "gave up waiting to see \"{own}\"\n\nscreen:\n  |{own}\n\nlast inputs:\n  press Enter\n  \
                 type \"{own}\"\n\n`press Enter` was sent\nprogram: `{own}` is waiting for input"
            )
        };
        for (secret, text, shown) in
            [("hunter2", "Enter", "E▒▒▒▒"), ("testing", "waiting", "wai▒▒▒▒")]
        {
            let redacted = secrets(secret).redact_message(&message(text));
            assert_eq!(redacted, message(shown));
            assert_eq!(secrets(secret).redact_message(&redacted), redacted);
        }
    }
}
