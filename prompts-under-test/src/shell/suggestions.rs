use std::fmt;

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

type Wording = Box<dyn Fn(&str, &[&str]) -> String>;

/// What a mistyped command is told, at any depth. It serves any clap program, not only a shell.
///
/// ```
/// use clap::Command;
/// use ttyproof_prompts::Suggestions;
///
/// let program = Command::new("notes").subcommand(Command::new("note").subcommand(Command::new("list")));
/// let words = ["notes", "note", "lsit"];
/// let error = program.clone().try_get_matches_from(words).unwrap_err();
///
/// let suggestions = Suggestions::new().wording("note", |typed, near| format!("{typed}? Try {}.", near[0]));
/// assert_eq!(suggestions.explain(&program, &words, &error).unwrap(), "lsit? Try list.");
/// ```
#[derive(Default)]
pub struct Suggestions {
    /// Command paths, and their wording. `None` turns suggestions off.
    rules: Vec<(Vec<String>, Option<Wording>)>,
}

impl Suggestions {
    /// The default wording everywhere.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the wording under a command, such as `"note"`, and all below it; `""` is the top.
    /// The function gets what was typed and the near names, best first. There is at least one.
    pub fn wording(
        self,
        command: &str,
        wording: impl Fn(&str, &[&str]) -> String + 'static,
    ) -> Self {
        self.rule(command, Some(Box::new(wording)))
    }

    /// Turns suggestions off under a command and all below it.
    pub fn off(self, command: &str) -> Self {
        self.rule(command, None)
    }

    fn rule(mut self, command: &str, wording: Option<Wording>) -> Self {
        self.rules.push((command.split_whitespace().map(str::to_owned).collect(), wording));
        self
    }

    /// The message, if clap's `error` for these `words` is about an unknown command.
    pub fn explain(
        &self,
        definition: &Command,
        words: &[impl AsRef<str>],
        error: &clap::Error,
    ) -> Option<String> {
        let typed = error
            .get(ContextKind::InvalidSubcommand)
            .filter(|_| error.kind() == ErrorKind::InvalidSubcommand)?
            .to_string();
        let (mut command, mut path) = (definition, Vec::new());
        for word in words.iter().map(AsRef::as_ref) {
            match command.find_subcommand(word) {
                Some(subcommand) => {
                    command = subcommand;
                    path.push(subcommand.get_name().to_owned());
                }
                None if word == typed => break,
                None => {}
            }
        }
        let near = near_names(command, &typed);
        let rule = self
            .rules
            .iter()
            .filter(|(own, _)| path.starts_with(own))
            .max_by_key(|(own, _)| own.len());
        let unknown = format!("Unknown command `{typed}`.");
        Some(match rule {
            _ if near.is_empty() => unknown,
            Some((_, Some(wording))) => wording(&typed, &near),
            Some((_, None)) => unknown,
            None => format!("{unknown} Did you mean `{}`?", near.join("` or `")),
        })
    }
}

fn near_names<'a>(command: &'a Command, typed: &str) -> Vec<&'a str> {
    const MOST: usize = 3;
    let typed = typed.to_lowercase();
    let distance = |name: &str| match typed.len().checked_sub(name.len()) {
        _ if name.starts_with(&typed) => 1,
        Some(longer @ 3..) => longer,
        _ => strsim::damerau_levenshtein(&typed, name),
    };
    let names = command.get_subcommands().filter(|sub| !sub.is_hide_set()).map(Command::get_name);
    let mut near: Vec<_> = names
        .map(|name| (distance(name), name))
        .filter(|(distance, name)| *distance <= name.len().div_ceil(3).min(2))
        .collect();
    near.sort_by_key(|(distance, _)| *distance);
    near.iter()
        .take_while(|(distance, _)| *distance == near[0].0)
        .take(MOST)
        .map(|(_, name)| *name)
        .collect()
}

impl fmt::Debug for Suggestions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rules.iter().map(|(path, _)| path)).finish()
    }
}
