use std::fmt::Display;
use std::str::FromStr;

use super::field::{Completer, Field};
use super::picker::Text;
use crate::engine::{Question, Rules, length_methods, prompt_methods};

/// A line of text, or any value that parses from one.
///
/// ```
/// # use ttyproof_prompts::{Console, Input};
/// # let console = &mut Console::scripted([""]);
/// let port = Input::<u16>::parsed("Port")
///     .default(8080)
///     .validate(|port| if *port < 1024 { Err("That needs root.".into()) } else { Ok(()) })
///     .ask_on(console)?;
/// # assert_eq!(port, 8080);
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct Input<'a, T = String> {
    question: Question,
    rules: Rules<'a, T>,
    parse: fn(&str) -> Result<T, String>,
    default: Option<String>,
    hint: String,
    trims: bool,
    transform: Text<'a, str>,
    completer: Option<Completer<'a>>,
}

impl Input<'_> {
    /// Asks for text.
    pub fn new(label: impl Into<String>) -> Self {
        Self::parsed(label)
    }
}

impl<'a, T: 'a> Input<'a, T> {
    /// Asks for a value. Text that does not parse is refused with the parser's message.
    pub fn parsed(label: impl Into<String>) -> Self
    where
        T: FromStr<Err: Display>,
    {
        Self {
            question: Question::new(label),
            rules: Rules::default(),
            parse,
            default: None,
            hint: String::new(),
            trims: true,
            transform: Box::new(str::to_owned),
            completer: None,
        }
    }

    /// What an empty answer stands for.
    pub fn default(mut self, default: impl ToString) -> Self {
        self.default = Some(default.to_string());
        self
    }

    /// An example that shows until something is typed. It is never the answer.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = hint.into();
        self
    }

    /// Whether spaces at both ends are dropped. They are by default.
    pub fn trim(mut self, trims: bool) -> Self {
        self.trims = trims;
        self
    }

    /// Changes the text before it is validated and parsed.
    pub fn transform(mut self, transform: impl Fn(&str) -> String + 'a) -> Self {
        self.transform = Box::new(transform);
        self
    }

    /// Completes on Tab. The function gets the text, and returns whole texts to replace it;
    /// [`complete_path`](crate::complete_path) is one.
    pub fn complete(mut self, completer: impl Fn(&str) -> Vec<String> + 'a) -> Self {
        self.completer = Some(Box::new(completer));
        self
    }

    length_methods!(T);

    fn widget(self) -> Result<Field<'a, T>, String> {
        let Self { rules, parse, default, trims, transform, .. } = self;
        rules.setup()?;
        let (note, is_live) =
            (default.clone().filter(|default| !default.is_empty()), rules.is_live);
        let mut field = Field::new(move |text| {
            let text = if trims { text.trim() } else { text };
            let text = transform(default.as_deref().filter(|_| text.is_empty()).unwrap_or(text));
            let value = rules.check_length(&text).and_then(|()| parse(&text))?;
            rules.check(&value).map(|()| (value, text))
        });
        (field.note, field.hint, field.is_live, field.completer) =
            (note, self.hint, is_live, self.completer);
        Ok(field)
    }
}

prompt_methods!(['a, T: 'a] Input<'a, T> => T);

pub(super) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error| format!("That is not valid: {error}."))
}
