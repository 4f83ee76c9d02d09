//! Completions from a command's definition.

use clap::{Arg, Command, ValueHint};

use super::Session;
use super::words::split;
use crate::{Completion, Typed, complete_path};

pub(super) fn completions(session: &Session, typed: Typed<'_>) -> Vec<Completion> {
    let (mut command, mut path, mut positionals) = (&session.definition, Vec::new(), 0);
    // The option whose value comes next.
    let mut open_option = None;
    for word in split(typed.before).unwrap_or_default() {
        if open_option.take().is_some() {
            continue;
        } else if word.starts_with('-') {
            open_option = command
                .get_arguments()
                .find(|arg| is_named(arg, &word) && arg.get_action().takes_values());
        } else if let Some(subcommand) = super::subcommand(command, &word) {
            (command, positionals) = (subcommand, 0);
            path.push(subcommand.get_name());
        } else {
            positionals += 1;
        }
    }
    let entries = match open_option {
        Some(option) => values(option, typed.word),
        None if typed.word.starts_with('-') => options(command),
        None if command.has_subcommands() && positionals == 0 => subcommands(command),
        None => command
            .get_positionals()
            .nth(positionals)
            .map(|arg| values(arg, typed.word))
            .unwrap_or_default(),
    };
    [Completion::starting_with(typed.word, entries), session.state.complete(&path, typed)].concat()
}

fn is_named(arg: &Arg, word: &str) -> bool {
    arg.get_long().is_some_and(|long| word == format!("--{long}"))
        || arg.get_short().is_some_and(|short| word == format!("-{short}"))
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

fn values(arg: &Arg, word: &str) -> Vec<(String, String)> {
    if matches!(arg.get_value_hint(), ValueHint::AnyPath | ValueHint::FilePath | ValueHint::DirPath)
    {
        let escape = |c: char| if " \\'\"".contains(c) { format!("\\{c}") } else { c.to_string() };
        return complete_path(&split(word).unwrap_or_default().concat())
            .iter()
            .map(|path| (path.chars().map(escape).collect(), String::new()))
            .collect();
    }
    let shown = arg.get_possible_values().into_iter().filter(|value| !value.is_hide_set());
    shown.map(|value| (value.get_name().to_owned(), text(value.get_help()))).collect()
}
