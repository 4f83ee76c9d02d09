//! Splits Tcl into commands and words. Substitutions are refused, since nothing here runs Tcl.

use std::iter::Peekable;
use std::str::Chars;

pub(crate) struct Command {
    /// From 0.
    pub(crate) line: usize,
    pub(crate) words: Vec<String>,
    /// Whether this is `spawn $env(SHELL)`, the one substitution that autoexpect writes. The
    /// variable is not among the words.
    pub(crate) spawns_shell: bool,
}

/// An error comes with its line, from 0.
pub(crate) fn commands(text: &str) -> Result<Vec<Command>, (usize, String)> {
    let mut reader = Reader { chars: text.chars().peekable(), line: 0 };
    let mut commands = Vec::new();
    while reader.skip(|c| c.is_ascii_whitespace() || c == ';') {
        let (line, mut words) = (reader.line, Vec::new());
        if reader.chars.peek() == Some(&'#') {
            while let Some(c) = reader.next_if(|c| c != '\n') {
                reader.next_if(|_| c == '\\');
            }
            continue;
        }
        let mut spawns_shell = false;
        while reader.skip(|c| c == ' ' || c == '\t')
            && !matches!(reader.chars.peek(), Some('\n' | ';'))
        {
            if !spawns_shell
                && (words == ["spawn"] || words == ["spawn", "-noecho"])
                && reader.shell()
            {
                spawns_shell = true;
            } else {
                words.extend(reader.word().map_err(|why| (line, why))?);
            }
        }
        commands.push(Command { line, words, spawns_shell });
    }
    Ok(commands)
}

fn ends_word(next: Option<&char>) -> bool {
    matches!(next, None | Some(' ' | '\t' | '\n' | ';'))
}

struct Reader<'a> {
    chars: Peekable<Chars<'a>>,
    line: usize,
}

impl Reader<'_> {
    fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        self.chars.next_if(|c| wanted(*c)).inspect(|c| self.line += usize::from(*c == '\n'))
    }

    fn next(&mut self, closing: char) -> Result<char, String> {
        self.next_if(|_| true).ok_or_else(|| format!("a {closing} is missing"))
    }

    /// False at the end of the text.
    fn skip(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        while self.next_if(&wanted).is_some() {}
        self.chars.peek().is_some()
    }

    /// Reads the next word if it is the user's shell.
    fn shell(&mut self) -> bool {
        let spellings = ["$env(SHELL)", "$::env(SHELL)", "\"$env(SHELL)\"", "\"$::env(SHELL)\""];
        spellings.iter().any(|spelling| {
            let mut ahead = self.chars.clone();
            let is_next =
                ahead.by_ref().take(spelling.len()).eq(spelling.chars()) && ends_word(ahead.peek());
            if is_next {
                self.chars = ahead;
            }
            is_next
        })
    }

    /// After the quote or brace that closes a word.
    fn closed(&mut self, word: String) -> Result<Option<String>, String> {
        if ends_word(self.chars.peek()) || self.chars.clone().take(2).eq(['\\', '\n']) {
            Ok(Some(word))
        } else {
            Err("a space is missing after a closing quote or brace".to_owned())
        }
    }

    /// `None` for a backslash that continues the line.
    fn word(&mut self) -> Result<Option<String>, String> {
        let mut word = String::new();
        if self.next_if(|c| c == '{').is_some() {
            return self.braced().and_then(|word| self.closed(word));
        } else if self.next_if(|c| c == '"').is_some() {
            while self.next_if(|c| c == '"').is_none() {
                word.push(self.character()?);
            }
            return self.closed(word);
        }
        while !ends_word(self.chars.peek()) {
            if self.chars.clone().take(2).eq(['\\', '\n']) {
                self.character()?;
                return Ok(Some(word).filter(|word| !word.is_empty()));
            }
            word.push(self.character()?);
        }
        Ok(Some(word))
    }

    fn braced(&mut self) -> Result<String, String> {
        let (mut word, mut depth) = (String::new(), 0usize);
        loop {
            match self.next('}')? {
                '}' if depth == 0 => return Ok(word),
                '\\' if self.chars.peek() == Some(&'\n') => word.push(self.escape()?),
                '\\' => word.extend(['\\', self.next('}')?]),
                c => {
                    depth = depth + usize::from(c == '{') - usize::from(c == '}');
                    word.push(c);
                }
            }
        }
    }

    fn character(&mut self) -> Result<char, String> {
        match self.next('"')? {
            '[' => Err("a [command] inside a word is Tcl that cannot be converted".to_owned()),
            '$' if self
                .chars
                .peek()
                .is_some_and(|c| c.is_ascii_alphanumeric() || "_{:(".contains(*c)) =>
            {
                Err("a $variable is Tcl that cannot be converted".to_owned())
            }
            '\\' => self.escape(),
            c => Ok(c),
        }
    }

    fn escape(&mut self) -> Result<char, String> {
        if self.chars.peek().is_some_and(|c| c.is_digit(8)) {
            return self.number(8, 3, '0');
        }
        match self.next('"')? {
            'x' => self.number(16, 2, 'x'),
            'u' => self.number(16, 4, 'u'),
            'U' => self.number(16, 8, 'U'),
            '\n' => {
                self.skip(|c| c == ' ' || c == '\t');
                Ok(' ')
            }
            c => Ok("abtnvfr".find(c).map_or(c, |at| char::from(7 + at as u8))),
        }
    }

    /// `bare` is what the escape means with no digits.
    fn number(&mut self, radix: u32, longest: usize, bare: char) -> Result<char, String> {
        let digits: String =
            (0..longest).map_while(|_| self.next_if(|c| c.is_digit(radix))).collect();
        let Ok(number) = u32::from_str_radix(&digits, radix) else { return Ok(bare) };
        char::from_u32(number).ok_or_else(|| "this escape is not a valid character".to_owned())
    }
}
