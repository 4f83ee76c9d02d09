//! Sequences of inputs: their length, their text, and their form in a script.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use ttyproof_vterm::{Key, KeyPress, Modes};

use crate::input::Input;

/// What the fuzzer does between two readings of the screen.
pub(crate) type Action = Arc<[Input]>;

/// One copy of each action, for all the sequences that have it.
#[derive(Default)]
pub(crate) struct ActionPool(HashMap<u64, Action>);

impl ActionPool {
    pub(crate) fn share(&mut self, action: &mut Action) {
        let known = self.0.entry(identity(action)).or_insert_with(|| action.clone());
        if known == action {
            *action = known.clone();
        }
    }

    pub(crate) fn forget_unused(&mut self) {
        self.0.retain(|_, it| Arc::strong_count(it) > 1);
    }
}

/// The same in every run of the command.
pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

pub(crate) fn identity(inputs: &[Input]) -> u64 {
    inputs.iter().fold(0, |before, input| match input {
        Input::Press(keys) => hash((before, keys)),
        other => hash((before, other.to_string())),
    })
}

pub(crate) fn press(key: impl Into<KeyPress>) -> Input {
    Input::Press(vec![key.into()])
}

/// Each key and each typed character is one.
pub(crate) fn count(inputs: &[Input]) -> usize {
    let one = |input: &Input| match input {
        Input::Press(keys) => keys.len(),
        Input::Type(text) => text.chars().count(),
        _ => 1,
    };
    inputs.iter().map(one).sum()
}

fn spelled(inputs: &[Input], character: impl Fn(KeyPress) -> Option<char>) -> String {
    let one = |input: &Input| match input {
        Input::Press(keys) => keys.iter().copied().filter_map(&character).collect(),
        Input::Type(text) | Input::Paste(text) => text.clone(),
        _ => String::new(),
    };
    inputs.iter().map(one).collect()
}

/// The characters that the program gets.
pub(crate) fn text(inputs: &[Input]) -> String {
    spelled(inputs, |key| key.text())
}

/// The same with Alt's letters.
pub(crate) fn letters(inputs: &[Input]) -> String {
    spelled(inputs, |key| after_escape(key).filter(char::is_ascii_graphic).or(key.text()))
}

/// A program may take a key with Alt for Esc and this character.
pub(crate) fn after_escape(key: KeyPress) -> Option<char> {
    let [0x1b, byte] = Modes::default().encode_key(key)[..] else { return None };
    Some(byte.into())
}

/// With a statement for each key and each typed character.
pub(crate) fn split<'a>(actions: impl IntoIterator<Item = &'a Action>) -> Vec<Input> {
    let one = |input: &Input| match input {
        Input::Press(keys) => keys.iter().copied().map(press).collect(),
        Input::Type(text) => text.chars().map(|c| Input::Type(c.into())).collect(),
        other => vec![other.clone()],
    };
    actions.into_iter().flat_map(|it| it.iter()).flat_map(one).collect()
}

/// What the kernel may echo of them to a program that reads lines.
pub(crate) fn echo(inputs: &[Input]) -> String {
    let sent = |key: &KeyPress| match &Modes::default().encode_key(*key)[..] {
        [byte @ ..0x20] => format!("^{}", char::from(byte | 0x40)),
        bytes => String::from_utf8_lossy(bytes).replace('\x1b', "^["),
    };
    let one = |input: &Input| match input {
        Input::Press(keys) => keys.iter().filter(|it| it.key() != Key::Enter).map(sent).collect(),
        other => text(std::slice::from_ref(other)),
    };
    inputs.iter().map(one).collect()
}

/// As a person would write them. They have to be split.
pub(crate) fn joined(inputs: &[Input]) -> Vec<Input> {
    let (mut joined, spelled) = (Vec::new(), |it: &Input| text(std::slice::from_ref(it)));
    let is_character = |it: &Input| !matches!(it, Input::Paste(_)) && !spelled(it).is_empty();
    for run in inputs.chunk_by(|a, b| is_character(a) && is_character(b)) {
        if run.iter().any(|it| matches!(it, Input::Type(_))) {
            joined.push(Input::Type(text(run)));
            continue;
        }
        for input in run {
            match (joined.last_mut(), input) {
                (Some(Input::Press(keys)), Input::Press(more)) => keys.extend(more),
                _ => joined.push(input.clone()),
            }
        }
    }
    joined
}

pub(crate) fn lines(inputs: &[Input]) -> String {
    joined(inputs).iter().map(|input| format!("{input}\n")).collect()
}

#[test]
fn equal_moves_are_kept_once_and_only_while_a_way_has_them() {
    let mut actions = ActionPool::default();
    let mut sequence = ['a', 'b', 'a'].map(|key| Action::from([press(key)]));
    sequence.iter_mut().for_each(|it| actions.share(it));
    let [first, other, again] = sequence;
    assert!(Arc::ptr_eq(&first, &again) && first != other);
    drop(other);
    actions.forget_unused();
    assert_eq!(actions.0.values().collect::<Vec<_>>(), [&first]);
}
