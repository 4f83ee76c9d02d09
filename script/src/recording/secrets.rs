//! The secrets of a recording: their variables, and what would give one away.

use std::collections::BTreeSet;
use std::fmt;

use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::quote_literally;
use ttyproof_vterm::{Golden, Screen};

use crate::statements::{Assertion, FileStep, Input, Setting, Statement};

/// The values that a script takes from the environment.
#[derive(Default)]
pub struct SecretVariables {
    /// All that is hidden, which may be more than the variables hold.
    pub values: Secrets,
    variables: Vec<(String, String)>,
    /// Those that the program showed as they were typed.
    echoed: Secrets,
    /// The words on the screens at which secrets were typed, in lower case.
    prompt_words: BTreeSet<String>,
}

impl SecretVariables {
    /// Gives the variable for this value: `stem`, with a number if that contains another value.
    pub fn add(&mut self, stem: &str, value: &str) -> String {
        let mut names = (1..).map(|n| if n == 1 { stem.to_owned() } else { format!("{stem}_{n}") });
        let holds = |name: &String| self.variables.iter().find(|it| it.0 == *name).map(|it| &*it.1);
        let name = names.find(|it| holds(it).is_none_or(|it| it == value)).unwrap_or_default();
        if holds(&name).is_none() {
            self.variables.push((name.clone(), value.to_owned()));
            self.values.add(value);
        }
        name
    }

    /// Notes that the variable `name` was typed at a screen with this text.
    pub fn note_typing(&mut self, name: &str, screen_text: &str, was_echoed: bool) {
        let words = screen_text.split(|c: char| !c.is_alphanumeric());
        let is_plain = |word: &&str| is_word(word) || word.chars().all(char::is_numeric);
        self.prompt_words.extend(words.filter(is_plain).map(str::to_lowercase));
        if let Some((_, value)) = self.variables.iter().find(|it| was_echoed && it.0 == name) {
            self.echoed.add(value);
        }
    }

    /// Each name with its value, the oldest first.
    pub fn variables(&self) -> &[(String, String)] {
        &self.variables
    }

    pub(super) fn name_of(&self, value: &str) -> Option<String> {
        self.variables.iter().find(|it| it.1 == value).map(|it| it.0.clone())
    }

    /// Less the `env` that gives a secret's own variable its value. A replay inherits that.
    pub(super) fn without_values(&self, mut statement: Statement) -> Option<Statement> {
        let Statement::Setting(Setting::Env(pairs)) = &mut statement else {
            return Some(statement);
        };
        pairs.retain(|pair| !self.variables.contains(pair));
        (!pairs.is_empty()).then_some(statement)
    }

    /// The variable of a value that stands in this statement, and is too long to do so by chance.
    pub(super) fn spelled_in(&self, statement: &Statement) -> Option<&str> {
        let text = match statement {
            _ if self.variables.is_empty() || secret_name(statement).is_some() => return None,
            Statement::Screen(snapshot) => snapshot.golden.as_ref()?.rows().concat(),
            statement => statement.to_string(),
        };
        let is_spelled = |value: &str| {
            let quoted = quote_literally(value);
            value.len() > 3 && (text.contains(value) || text.contains(&quoted[1..quoted.len() - 1]))
        };
        self.variables.iter().find(|(_, value)| is_spelled(value)).map(|(name, _)| &**name)
    }

    /// Whether this gives a secret away, and only checks something, so that a replay can do without.
    pub(super) fn leaks_in_check(&self, statement: &Statement) -> bool {
        use Assertion::{Clipboard, Cursor, Expect, ExpectRaw, Notification, See, SeeNo, Title};
        let leaks_part = match statement.innermost() {
            Statement::Assertion(
                Expect(it)
                | ExpectRaw(it)
                | Notification(it)
                | Cursor(ttyproof_expect::CursorCheck::After(it))
                | See(it, _)
                | SeeNo(it, _)
                | Title(it)
                | Clipboard(it),
            )
            | Statement::FileStep(
                FileStep::CheckPattern(_, it)
                | FileStep::CheckLacks(_, it)
                | FileStep::CheckOutputPattern(it)
                | FileStep::CheckOutputLacks(it),
            ) => self.leaks(&it.to_string()),
            it @ Statement::FileStep(FileStep::CheckText(..) | FileStep::CheckOutput(_)) => {
                it.to_string().split_once('\n').is_some_and(|(_, block)| self.leaks(block))
            }
            Statement::Screen(it) => it.golden.as_ref().is_some_and(|it| self.leaks_in_golden(it)),
            _ => false,
        };
        leaks_part || statement.effect().is_passive() && self.spelled_in(statement).is_some()
    }

    /// Whether a part shows that the masks of a replay do not cover.
    pub(super) fn leaks_on_screen(&self, screen: &Screen) -> bool {
        !self.values.is_empty() && self.leaks_in_golden(&self.values.mask(screen).styled())
    }

    /// Whether a golden, which is masked already, still shows a part of a secret.
    pub fn leaks_in_golden(&self, golden: &Golden) -> bool {
        // This reaches wrapped rows and the addresses of links.
        let all_of_a_leak = |text: &str| Vec::from_iter(self.leaks(text).then_some(0..text.len()));
        !self.values.is_empty()
            && golden.mask_ranges(all_of_a_leak) != golden.mask_ranges(|_| Vec::new())
    }

    /// Whether the text contains a part of a value, or is one, however short.
    pub(super) fn overlaps(&self, text: &str) -> bool {
        self.variables.iter().any(|(_, value)| value.contains(text)) || self.leaks(text)
    }

    /// Any part of an echoed value is a leak. So is a part of another, unless it is the program's
    /// own text: letters inside a longer word, or a word that was there when it asked.
    fn leaks(&self, text: &str) -> bool {
        let redacted = self.values.redact(text);
        let chars: Vec<_> = text.chars().zip(redacted.chars()).collect();
        let is_leak = |run: &[(char, char)]| {
            let hidden = run.iter().filter(|(c, shown)| c != shown).count();
            let word: String = run.iter().map(|it| it.0).collect();
            let is_in_longer_word = hidden < run.len() && is_word(&word);
            hidden > 0 && !is_in_longer_word && !self.prompt_words.contains(&word.to_lowercase())
        };
        let mut runs = chars.chunk_by(|a, b| a.0.is_alphanumeric() && b.0.is_alphanumeric());
        redacted != text && (self.echoed.redact(text) != text || runs.any(is_leak))
    }
}

fn is_word(text: &str) -> bool {
    text.chars().all(char::is_alphabetic)
}

impl fmt::Debug for SecretVariables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}

/// The variable of a `type-secret`.
pub fn secret_name(statement: &Statement) -> Option<&str> {
    let Statement::Input(Input::TypeSecret(name)) = statement.innermost() else { return None };
    Some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(value: &str, was_echoed: bool) -> SecretVariables {
        let mut secrets = SecretVariables::default();
        let name = secrets.add("SECRET", value);
        secrets.note_typing(&name, "Acme 2024\nPassword:", was_echoed);
        secrets
    }

    #[test]
    fn a_part_is_a_leak_unless_it_is_the_programs_own_text() {
        for (value, text, is_leak) in [
            ("zq81Kx77mmWp", "Using zq81Kx...", true),
            ("zq81Kx77mmWp", "key=****mmWp", true),
            ("zq81Kx77mmWp", "keyzq81", true),
            ("zq81Kx77mmWp", "| zq |\n| 81 |", true),
            ("zq81Kx77mmWp", "Using zq8...", false),
            ("!#$%&()", "Using !#$%", true),
            ("correct horse", "Using corr...", true),
            ("correct horse", "in this directory", false),
            ("password2024", "Acme 2024\nWrong password", false),
        ] {
            assert_eq!(typed(value, false).leaks(text), is_leak, "{text}");
        }
        assert!(typed("correct horse", true).leaks("in this directory"));
    }
}
