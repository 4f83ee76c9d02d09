//! What the next word of a line is for, by the command's definition.

use clap::{Arg, Command, ValueHint};

pub(super) struct Position<'a> {
    pub(super) command: &'a Command,
    /// The names that lead to the command.
    pub(super) path: Vec<&'a str>,
    pub(super) positionals: usize,
    /// The option whose value comes next.
    pub(super) open_option: Option<&'a Arg>,
}

impl<'a> Position<'a> {
    pub(super) fn after(definition: &'a Command, words: &[String]) -> Self {
        let mut position =
            Self { command: definition, path: Vec::new(), positionals: 0, open_option: None };
        words.iter().for_each(|word| position.pass(word));
        position
    }

    pub(super) fn pass(&mut self, word: &str) {
        if self.open_option.take().is_some() {
            return;
        }
        if word.starts_with('-') {
            self.open_option = self.option(word);
        } else if let Some(subcommand) = super::subcommand(self.command, word) {
            (self.command, self.positionals) = (subcommand, 0);
            self.path.push(subcommand.get_name());
        } else {
            self.positionals += 1;
        }
    }

    /// The option of this name, if it takes a value.
    fn option(&self, word: &str) -> Option<&'a Arg> {
        let is_named = |arg: &Arg| {
            arg.get_long().is_some_and(|long| word == format!("--{long}"))
                || arg.get_short().is_some_and(|short| word == format!("-{short}"))
        };
        self.command.get_arguments().find(|arg| is_named(arg) && arg.get_action().takes_values())
    }

    /// The argument that a value here would go to.
    pub(super) fn argument(&self) -> Option<&'a Arg> {
        let takes_many = |arg: &&Arg| arg.get_num_args().is_some_and(|it| it.max_values() > 1);
        let positionals = || self.command.get_positionals();
        self.open_option
            .or_else(|| positionals().nth(self.positionals))
            .or_else(|| positionals().last().filter(takes_many))
    }

    /// Where a path starts in the next word, if that is one, or is `--option=` and one.
    pub(super) fn path_start(&self, word: &str) -> Option<usize> {
        let (argument, start) = if self.open_option.is_none() && word.starts_with('-') {
            let (name, _) = word.split_once('=')?;
            (self.option(name)?, name.len() + 1)
        } else {
            (self.argument()?, 0)
        };
        let hint = argument.get_value_hint();
        matches!(hint, ValueHint::AnyPath | ValueHint::FilePath | ValueHint::DirPath)
            .then_some(start)
    }
}
