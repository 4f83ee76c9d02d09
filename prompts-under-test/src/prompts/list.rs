use std::fmt::Display;
use std::str::FromStr;

use super::field::Field;
use crate::engine::{
    Canvas, Event, Key, PAGE_SIZE, Plain, Question, Rules, Step, Takes, Widget, count_methods,
    prompt_methods, validate_method,
};

/// Values, one at a time, until an empty one. Backspace on an empty line takes the last one back.
///
/// ```
/// # use ttyproof_prompts::{Console, List};
/// let console = &mut Console::scripted(["80", "443", ""]);
/// assert_eq!(List::<u16>::parsed("Ports").min_items(1).ask_on(console)?, [80, 443]);
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct List<'a, T = String> {
    question: Question,
    rules: Rules<'a, T>,
    parse: fn(&str) -> Result<T, String>,
}

impl List<'_> {
    /// Collects texts.
    pub fn new(label: impl Into<String>) -> Self {
        Self::parsed(label)
    }
}

impl<'a, T: 'a> List<'a, T> {
    /// Collects values that parse from text. Validators judge each one.
    pub fn parsed(label: impl Into<String>) -> Self
    where
        T: FromStr<Err: Display>,
    {
        Self { question: Question::new(label), rules: Rules::default(), parse: super::input::parse }
    }

    count_methods!("items", min_items, max_items);
    validate_method!(T);

    fn widget(self) -> Result<Collector<'a, T>, String> {
        let Self { mut rules, parse, .. } = self;
        rules.setup()?;
        let each = Rules { checks: std::mem::take(&mut rules.checks), ..Rules::default() };
        let mut field = Field::new(move |text| {
            parse(text.trim())
                .and_then(|value| each.check(&value).map(|()| (value, text.trim().to_owned())))
        });
        field.hint = "(an empty line ends)".to_owned();
        Ok(Collector { field, rules, values: Vec::new(), texts: Vec::new() })
    }
}

prompt_methods!(['a, T: 'a] List<'a, T> => Vec<T>);

struct Collector<'a, T> {
    field: Field<'a, T>,
    rules: Rules<'a, T>,
    values: Vec<T>,
    texts: Vec<String>,
}

impl<T> Collector<'_, T> {
    /// Each whole line is a value. From one that is refused on, the text stays in the field.
    fn paste(&mut self, mut text: &str) -> Step<Vec<T>> {
        while let Some((line, rest)) = text.split_once(['\r', '\n']) {
            let value = format!("{}{line}", self.field.editor.text());
            if !value.trim().is_empty()
                && let refusal @ Step::Invalid(_) = self.line(&value)
            {
                self.field.editor.set_text(&format!("{value} {rest}"));
                return refusal;
            }
            text = rest;
        }
        self.field.edit(&Event::Paste(text.to_owned())).then(|_, _| Step::Changed)
    }
}

impl<T> Widget for Collector<'_, T> {
    type Answer = Vec<T>;

    fn event(&mut self, event: &Event) -> Step<Vec<T>> {
        match event {
            Event::Key(Key::Enter) => {
                let text = self.field.editor.text().to_owned();
                self.line(&text)
            }
            Event::Key(Key::Backspace) if !self.field.is_typing() => {
                self.values.pop();
                self.field.editor.set_text(&self.texts.pop().unwrap_or_default());
                Step::Changed
            }
            Event::Paste(text) => self.paste(text),
            event => self.field.edit(event).then(|_, _| Step::Changed),
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        self.field.draw(canvas);
        let shown = self.texts.len().min(PAGE_SIZE).min(canvas.rows_left());
        for (index, text) in self.texts.iter().enumerate().skip(self.texts.len() - shown) {
            let theme = canvas.theme;
            canvas
                .newline()
                .clip(theme.hint, &format!("{:>3}. ", index + 1))
                .clip(theme.accent, text);
        }
    }

    fn line(&mut self, text: &str) -> Step<Vec<T>> {
        let count = |count| self.rules.check_count(count, "Give", "item");
        if text.trim().is_empty() {
            return count(self.values.len())
                .map(|()| (std::mem::take(&mut self.values), self.texts.join(", ")))
                .into();
        } else if let (Err(reason), true) =
            (count(self.values.len() + 1), self.values.len() == self.rules.most)
        {
            return Step::Invalid(reason);
        }
        self.field.line(text).then(|value, text| {
            self.values.push(value);
            self.texts.push(text);
            self.field.editor.set_text("");
            Step::Changed
        })
    }

    fn plain(&self) -> Plain {
        Plain::note("an empty line ends", Takes::Line)
    }

    fn is_typing(&self) -> bool {
        self.field.is_typing()
    }
}
