//! Reads a command's arguments as statements, though a shell has split one or taken its quotes.

use ttyproof_expect::Result;
use ttyproof_script::{Repl, Script, Snippet};
use ttyproof_vterm::syntax::quote;

/// Among the first words of a statement, so many are tried as text that has lost its quotes.
const MAX_GUESSES: usize = 12;

/// Each argument is a statement, or else all of them are the words of one.
pub(super) fn read(arguments: &[&str], file: &str, dialogue: &Repl) -> Result<Script> {
    let parse = |text: String| dialogue.read(Snippet { text: &text, file, ..Snippet::default() });
    let apart = parse(arguments.join("\n"));
    if apart.is_ok() || arguments.len() < 2 || has_blanks(arguments[0]) {
        return apart;
    }
    let joined = |text_at: Option<usize>| {
        let words = arguments.iter().enumerate().map(|(at, word)| {
            let needs_quotes = word.is_empty() || has_blanks(word) && !is_delimited(word);
            if needs_quotes || text_at == Some(at) { quote(word) } else { (*word).to_owned() }
        });
        parse(words.collect::<Vec<_>>().join(" "))
    };
    joined(None).or_else(|error| {
        let guesses = 1..arguments.len().min(MAX_GUESSES);
        guesses.map(|at| joined(Some(at))).find(Result::is_ok).unwrap_or(Err(error))
    })
}

fn has_blanks(word: &str) -> bool {
    word.contains(char::is_whitespace)
}

fn is_delimited(word: &str) -> bool {
    ['"', '\'', '/'].into_iter().any(|mark| word.starts_with(mark) && word.ends_with(mark))
}
