//! Completions from a command's definition.

use clap::{Arg, Command};

use super::Session;
use super::position::Position;
use super::words::{Unfinished, escape, scan};
use crate::{Completion, Typed, complete_path};

/// Where the path starts that the text stops in. Quoted spaces and separators are part of it.
pub(super) fn path_start(session: &Session, text: &str) -> Option<usize> {
    let Unfinished { words, last, .. } = scan(text);
    let start = last.map_or(text.len(), |(start, _)| start);
    Some(start + Position::after(&session.definition, &words).path_start(&text[start..])?)
}

pub(super) fn completions(session: &Session, typed: Typed<'_>) -> Vec<Completion> {
    let Unfinished { mut words, last, .. } = scan(typed.before);
    words.extend(last.map(|(_, word)| word));
    let position = Position::after(&session.definition, &words);
    let own = if path_start(session, &[typed.before, typed.word].concat()).is_some() {
        paths(typed)
    } else {
        Completion::starting_with(typed.word, names(&position, typed.word))
    };
    [own, session.state.complete(&position.path, typed)].concat()
}

fn names(position: &Position<'_>, word: &str) -> Vec<(String, String)> {
    let command = position.command;
    match position.open_option {
        None if word.starts_with('-') => options(command),
        None if command.has_subcommands() && position.positionals == 0 => subcommands(command),
        _ => position.argument().map(values).unwrap_or_default(),
    }
}

/// Paths are quoted as the word is. After a directory the quote stays open, for what is in it.
fn paths(typed: Typed<'_>) -> Vec<Completion> {
    let Unfinished { last, open_quote, .. } = scan(typed.word);
    let quote = open_quote.or(typed.word.chars().next().filter(|c| matches!(c, '"' | '\'')));
    let after = &typed.text[typed.before.len() + typed.word.len()..];
    let is_closed_later = open_quote.is_some_and(|quote| after.starts_with(quote));
    let entry = |path: &String| {
        let mut word = escape(path, quote);
        word.extend(quote.filter(|_| !path.ends_with('/') && !is_closed_later));
        Completion::new(word, "")
    };
    complete_path(&last.unwrap_or_default().1).iter().map(entry).collect()
}

fn text(help: Option<impl ToString>) -> String {
    help.map(|help| help.to_string()).unwrap_or_default()
}

fn subcommands(command: &Command) -> Vec<(String, String)> {
    let about = |sub: &Command| {
        if sub.get_name() == "help" {
            "Explain a command".to_owned()
        } else {
            text(sub.get_about())
        }
    };
    command
        .get_subcommands()
        .filter(|sub| !sub.is_hide_set())
        .map(|sub| (sub.get_name().to_owned(), about(sub)))
        .collect()
}

fn options(command: &Command) -> Vec<(String, String)> {
    let shown = command.get_arguments().filter(|arg| !arg.is_hide_set());
    shown.filter_map(|arg| Some((format!("--{}", arg.get_long()?), text(arg.get_help())))).collect()
}

fn values(arg: &Arg) -> Vec<(String, String)> {
    let shown = arg.get_possible_values().into_iter().filter(|value| !value.is_hide_set());
    shown.map(|value| (value.get_name().to_owned(), text(value.get_help()))).collect()
}
