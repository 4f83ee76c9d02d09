//! Variables and the expansion of `${NAME}`, in a run and during validation.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use ttyproof_expect::Capability;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{Scanner, Values, is_name, unknown, visible};

/// The variable that `serve` declares.
pub const SERVER_VARIABLE: &str = "server";
const CAPABILITY: &str = "capability";
/// The longest value, in bytes. Each `let` could double one.
const MAX_VALUE: usize = 1 << 20;
/// The most bytes that values add to one statement, with its block.
const MAX_EXPANSION: usize = 16 << 20;
/// Around a name, these stand for a value that is known only at run time. They are for private use.
const MARKS: [char; 2] = ['\u{10fffc}', '\u{10fffd}'];

/// `None` for a variable that is declared behind an `if` that was false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables(BTreeMap<String, Option<String>>);

/// A variable as it was outside an included file, where it may not have been declared.
pub(crate) struct Hidden {
    name: String,
    entry: Option<Option<String>>,
}

impl Hidden {
    pub(crate) fn value(&self) -> Option<&str> {
        self.entry.as_ref()?.as_deref()
    }
}

impl Variables {
    pub(crate) fn set(&mut self, name: &str, value: String) -> Result<(), Error> {
        if value.len() > MAX_VALUE {
            return Err(Error::new(format!("a value can have {} MiB at most", MAX_VALUE >> 20)));
        }
        self.0.insert(name.to_owned(), Some(value));
        Ok(())
    }

    pub(crate) fn set_open(&mut self, name: &str) {
        self.0.insert(name.to_owned(), Some(open_value(name)));
    }

    /// Takes a variable away, for as long as an argument of `include` has its name.
    pub(crate) fn hide(&mut self, name: &str) -> Hidden {
        Hidden { name: name.to_owned(), entry: self.0.remove(name) }
    }

    pub(crate) fn restore(&mut self, Hidden { name, entry }: Hidden) {
        match entry {
            Some(value) => self.0.insert(name, value),
            None => self.0.remove(&name),
        };
    }

    pub(crate) fn declare(&mut self, name: &str) {
        self.0.entry(name.to_owned()).or_default();
    }

    /// The same for the same variables. `None` if they are too large to hash often.
    pub(crate) fn fingerprint(&self) -> Option<u64> {
        let (mut hasher, mut room) = (DefaultHasher::new(), 64usize << 10);
        for (name, value) in &self.0 {
            room = room.checked_sub(name.len() + value.as_ref().map_or(0, String::len))?;
            (name, value).hash(&mut hasher);
        }
        Some(hasher.finish())
    }

    /// With a guess in the place of each open value.
    pub(crate) fn guessing(&self) -> Self {
        let fill = |value: &String| match Piece::split(value).first() {
            _ if !is_open(value) => value.clone(),
            Some(Piece::Variable(name)) => guess(name).to_owned(),
            _ => guess("").to_owned(),
        };
        Self(self.0.iter().map(|(name, value)| (name.clone(), value.as_ref().map(fill))).collect())
    }

    /// What `if` and `require` compare. `None` is an `os` or a `capability` that no variable hides.
    pub(crate) fn compared(&self, name: &str) -> Result<Option<Option<&str>>, Error> {
        match self.0.get(name) {
            Some(value) => Ok(Some(value.as_deref())),
            None if name.eq_ignore_ascii_case("os") || is_capability(name) => Ok(None),
            None => {
                let error = unknown(
                    "variable",
                    name,
                    self.0.keys().map(String::as_str).chain(["os", CAPABILITY]),
                );
                Err(Error::new(format!("{error} (`let {name}` takes it from the environment)")))
            }
        }
    }

    pub(crate) fn is(&self, name: &str, value: &str) -> Result<bool, Error> {
        Ok(match self.compared(name)? {
            Some(own) => own == Some(value),
            None if is_capability(name) => value.parse::<Capability>()?.is_available(),
            None => value.eq_ignore_ascii_case(std::env::consts::OS),
        })
    }
}

impl Values for Variables {
    fn value(&self, name: &str) -> Result<Option<&str>, Error> {
        let missing = || {
            Error::new(format!("`{name}` has no value: the `if` before its declaration was false"))
        };
        self.0.get(name).map(|value| value.as_deref().ok_or_else(missing)).transpose()
    }
}

/// The values for one statement. It refuses to give more than that may take.
#[derive(Debug)]
pub(crate) struct Limited<'a> {
    values: &'a dyn Values,
    given: Cell<usize>,
}

impl<'a> Limited<'a> {
    pub(crate) fn new(values: &'a dyn Values) -> Self {
        Self { values, given: Cell::new(0) }
    }
}

impl Values for Limited<'_> {
    fn value(&self, name: &str) -> Result<Option<&str>, Error> {
        let value = self.values.value(name)?;
        self.given.set(self.given.get() + value.map_or(0, str::len));
        if self.given.get() > MAX_EXPANSION {
            let limit = MAX_EXPANSION >> 20;
            return Err(Error::new(format!(
                "the values in one statement can have {limit} MiB at most"
            )));
        }
        Ok(value)
    }
}

/// Whether a comparison of this name asks for a capability, unless a variable hides it.
pub fn is_capability(name: &str) -> bool {
    name.eq_ignore_ascii_case(CAPABILITY)
}

/// What stands for a variable's value when that is known only at run time.
pub(crate) fn open_value(name: &str) -> String {
    format!("{}{name}{}", MARKS[0], MARKS[1])
}

/// A value that the variable of this name may well have.
pub(crate) fn guess(name: &str) -> &'static str {
    if name == SERVER_VARIABLE { "http://127.0.0.1:1" } else { "1" }
}

pub(crate) fn is_open(text: &str) -> bool {
    text.contains(MARKS[0])
}

/// The text with `${NAME}` for each open value, and the rest as `quote` writes it.
pub(crate) fn with_names(text: &str, quote: impl Fn(&str) -> String) -> String {
    let written = |piece| match piece {
        Piece::Text(text) => quote(text),
        Piece::Variable(name) => format!("${{{name}}}"),
    };
    Piece::split(text).into_iter().map(written).collect()
}

/// A stretch of some text in a [plan](crate::ScriptFile::plan).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// As it stands.
    Text(&'a str),
    /// The name of a variable whose value is known only at run time. In a regex, that is to be escaped.
    Variable(&'a str),
}

impl<'a> Piece<'a> {
    /// The stretches of a text, none of them empty.
    pub fn split(text: &'a str) -> Vec<Self> {
        let pieces = text.split(MARKS).zip([Self::Text, Self::Variable].into_iter().cycle());
        pieces.filter(|(text, _)| !text.is_empty()).map(|(text, piece)| piece(text)).collect()
    }
}

/// One value for each `matrix` of a script, in their order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variant(pub(crate) Vec<(String, String)>);

impl Variant {
    /// The names and their values.
    pub fn pairs(&self) -> &[(String, String)] {
        &self.0
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

/// What follows the path in a test's name: `[size=80x24,lang=en]`, or nothing.
impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        if pairs.is_empty() { Ok(()) } else { write!(f, "[{}]", visible(&pairs.join(","))) }
    }
}

/// Reads a variable's name, up to a blank or a `=`.
pub(crate) fn name(line: &mut Scanner<'_>) -> Result<String, Error> {
    let name = line.peek().split('=').next().unwrap_or_default();
    if !is_name(name) {
        return Err(line.error("expected a variable's name: letters, digits and `_`, with no `$`"));
    }
    line.advance(name.len());
    Ok(name.to_owned())
}
