use std::fmt::Display;

use super::field::Field;
use super::picker::{Picker, picker_methods};
use crate::engine::{
    Canvas, Event, Key, Plain, Question, Rules, Step, Widget, prompt_methods, validate_method,
};

/// An item that was picked. In a form it stands for its value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selected<T> {
    /// Its place among the items. For one that the person added, their count.
    pub index: usize,
    /// The item.
    pub value: T,
}

impl<T> Selected<T> {
    pub(super) fn new(index: usize, value: T) -> Self {
        Self { index, value }
    }
}

#[cfg(feature = "form")]
impl<T: serde::Serialize> serde::Serialize for Selected<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

/// One item from a list, which typing filters.
///
/// ```
/// # use ttyproof_prompts::{Console, Select};
/// # let console = &mut Console::scripted(["Ulm"]);
/// let towns = [("Bonn", 53111), ("Ulm", 89073)];
/// let town = Select::labelled("Town", towns, |town| town.0.to_owned()).ask_on(console)?;
/// assert_eq!((town.index, town.value.1), (1, 89073));
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct Select<'a, T> {
    question: Question,
    picker: Picker<'a, T>,
    rules: Rules<'a, T>,
    default: Option<Result<usize, String>>,
    /// Where a new item is typed.
    new_item: Option<Field<'a, T>>,
    is_adding: bool,
}

impl<'a, T: 'a> Select<'a, T> {
    /// Items that show as they print.
    pub fn new(label: impl Into<String>, items: impl IntoIterator<Item = T>) -> Self
    where
        T: Display,
    {
        Self::labelled(label, items, T::to_string)
    }

    /// Items of any type, with a function for their labels.
    pub fn labelled(
        label: impl Into<String>,
        items: impl IntoIterator<Item = T>,
        item_label: impl Fn(&T) -> String + 'a,
    ) -> Self {
        let (question, picker) = (Question::new(label), Picker::new(items, item_label));
        Self {
            question,
            picker,
            rules: Rules::default(),
            default: None,
            new_item: None,
            is_adding: false,
        }
    }

    /// Starts on the first item that equals this one.
    pub fn default<Q>(mut self, item: Q) -> Self
    where
        T: PartialEq<Q>,
    {
        let index = self.picker.items.iter().position(|own| *own == item);
        self.default = Some(index.ok_or_else(|| "the default is not among the items".to_owned()));
        self
    }

    /// Starts on the item at this index.
    pub fn default_index(mut self, index: usize) -> Self {
        let count = self.picker.items.len();
        self.default = Some(if index < count {
            Ok(index)
        } else {
            Err(format!("the default index {index} is beyond the {count} items"))
        });
        self
    }

    /// Adds a last entry with this label, which asks for text and makes a new item of it. The
    /// list may then be empty.
    pub fn or_add(
        mut self,
        label: impl Into<String>,
        make: impl Fn(&str) -> Result<T, String> + 'a,
    ) -> Self {
        let mut field = Field::new(move |text| match text.trim() {
            "" => Err("An answer is required.".to_owned()),
            text => Ok((make(text)?, text.to_owned())),
        });
        field.note = Some("new".to_owned());
        (self.picker.extra, self.new_item) = (Some(label.into()), Some(field));
        self
    }

    validate_method!(T);
    picker_methods!();

    fn widget(mut self) -> Result<Self, String> {
        self.picker.start()?;
        self.picker.list.select(self.default.clone().transpose()?.unwrap_or(0));
        Ok(self)
    }

    fn pick(&mut self, index: usize) -> Step<Selected<T>> {
        let label = self.picker.label(index);
        let checked = self.rules.check(&self.picker.items[index]);
        checked.map(|()| (Selected::new(index, self.picker.items.swap_remove(index)), label)).into()
    }

    fn added(&self, step: Step<T>) -> Step<Selected<T>> {
        step.then(|item, text| {
            self.rules
                .check(&item)
                .map(|()| (Selected::new(self.picker.items.len(), item), text))
                .into()
        })
    }
}

prompt_methods!(['a, T: 'a] Select<'a, T> => Selected<T>);

impl<'a, T: 'a> Widget for Select<'a, T> {
    type Answer = Selected<T>;

    fn event(&mut self, event: &Event) -> Step<Selected<T>> {
        match (event, self.picker.current(), &mut self.new_item) {
            (Event::Key(Key::Esc), ..) if self.is_adding => self.is_adding = false,
            (_, _, Some(field)) if self.is_adding => {
                let step = field.event(event);
                return self.added(step);
            }
            (Event::Key(Key::Enter), Some(index), _) if index < self.picker.items.len() => {
                return self.pick(index);
            }
            (Event::Key(Key::Enter), Some(_), Some(field)) => {
                field.editor.set_text(self.picker.query.text());
                self.is_adding = true;
            }
            _ if self.picker.handle(event) => {}
            _ => return Step::Ignored,
        }
        Step::Changed
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        match self.new_item.as_mut().filter(|_| self.is_adding) {
            Some(field) => field.draw(canvas),
            None => self.picker.draw(
                canvas,
                if self.picker.has_vi_keys { "(/ filters)" } else { "(type to filter)" },
                |_, _| {},
            ),
        }
    }

    fn line(&mut self, text: &str) -> Step<Selected<T>> {
        let default =
            || self.default.clone().unwrap_or_else(|| Err("An answer is required.".to_owned()));
        match (
            if text.trim().is_empty() { default() } else { self.picker.find(text) },
            &mut self.new_item,
        ) {
            (Ok(index), _) => self.pick(index),
            (Err(_), Some(field)) => {
                let step = field.line(text);
                self.added(step)
            }
            (Err(reason), None) => Step::Invalid(reason),
        }
    }

    fn is_typing(&self) -> bool {
        self.is_adding || self.picker.is_typing()
    }

    fn plain(&self) -> Plain {
        let default = self.default.clone().and_then(Result::ok);
        let rows = self.picker.rows(|index| if Some(index) == default { " (default)" } else { "" });
        Plain {
            rows,
            note: self.new_item.as_ref().map(|_| "or type a new one".to_owned()),
            ..Plain::default()
        }
    }

    fn choices(&self) -> Option<String> {
        Some(self.picker.choices())
    }
}
