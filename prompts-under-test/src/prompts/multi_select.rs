use std::fmt::Display;

use super::picker::{Picker, picker_methods};
use super::select::Selected;
use crate::engine::{
    Canvas, Event, Key, Plain, Question, Rules, Step, Takes, Widget, count_methods, prompt_methods,
};

type Check<'a, T> = Box<dyn Fn(&[&T]) -> Result<(), String> + 'a>;

/// Any number of items from a list. Space picks one; Right picks all that show, and Left none.
///
/// ```
/// # use ttyproof_prompts::{Console, MultiSelect};
/// # let console = &mut Console::scripted(["ham, olives"]);
/// let toppings = MultiSelect::new("Toppings", ["ham", "egg", "olives"]).max_items(2).ask_on(console)?;
/// assert_eq!(toppings.iter().map(|topping| topping.index).collect::<Vec<_>>(), [0, 2]);
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct MultiSelect<'a, T> {
    question: Question,
    picker: Picker<'a, T>,
    rules: Rules<'a, ()>,
    checks: Vec<Check<'a, T>>,
    picked: Vec<bool>,
    fault: Option<String>,
    offers_all: bool,
    offers_none: bool,
    keeps_filter: bool,
}

impl<'a, T: 'a> MultiSelect<'a, T> {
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
        let picked = vec![false; picker.items.len()];
        Self {
            question,
            picker,
            rules: Rules::default(),
            checks: Vec::new(),
            picked,
            fault: None,
            offers_all: true,
            offers_none: true,
            keeps_filter: false,
        }
    }

    /// Starts with the items at these indices picked.
    pub fn preselect(mut self, indices: impl IntoIterator<Item = usize>) -> Self {
        for index in indices {
            match self.picked.get_mut(index) {
                Some(picked) => *picked = true,
                None => {
                    self.fault = Some(format!(
                        "the preselected index {index} is beyond the {} items",
                        self.picked.len()
                    ))
                }
            }
        }
        self
    }

    /// Turns the key for all off.
    pub fn without_all(mut self) -> Self {
        self.offers_all = false;
        self
    }

    /// Turns the key for none off.
    pub fn without_none(mut self) -> Self {
        self.offers_none = false;
        self
    }

    /// Keeps the filter after a pick. By default it is cleared.
    pub fn keep_filter(mut self) -> Self {
        self.keeps_filter = true;
        self
    }

    /// Adds a validator for the picked items. Its `Err` is shown as the reason.
    pub fn validate(mut self, check: impl Fn(&[&T]) -> Result<(), String> + 'a) -> Self {
        self.checks.push(Box::new(check));
        self
    }

    count_methods!("items", min_items, max_items);
    picker_methods!();

    fn widget(mut self) -> Result<Self, String> {
        self.rules.setup().and(self.picker.start())?;
        let (least, count) = (self.rules.least, self.picked.len());
        let too_few =
            (least > count).then(|| format!("{least} items cannot be picked from {count}"));
        self.fault.take().or(too_few).map_or(Ok(self), Err)
    }

    fn submit(&mut self) -> Step<Vec<Selected<T>>> {
        let indices: Vec<_> = (0..self.picked.len()).filter(|index| self.picked[*index]).collect();
        let items: Vec<_> = indices.iter().map(|index| &self.picker.items[*index]).collect();
        if let Err(reason) = self
            .rules
            .check_count(items.len(), "Pick", "item")
            .and_then(|()| self.checks.iter().try_for_each(|check| check(&items)))
        {
            return Step::Invalid(reason);
        }
        const MOST_NAMED: usize = 20;
        let more = indices
            .len()
            .checked_sub(MOST_NAMED)
            .filter(|more| *more > 0)
            .map(|more| format!("and {more} more"));
        let shown = indices
            .iter()
            .take(MOST_NAMED)
            .map(|index| self.picker.label(*index))
            .chain(more)
            .collect::<Vec<_>>()
            .join(", ");
        let items =
            self.picker.items.drain(..).enumerate().filter(|(index, _)| self.picked[*index]);
        Step::Done(items.map(|(index, item)| Selected::new(index, item)).collect(), shown)
    }
}

prompt_methods!(['a, T: 'a] MultiSelect<'a, T> => Vec<Selected<T>>);

impl<'a, T: 'a> Widget for MultiSelect<'a, T> {
    type Answer = Vec<Selected<T>>;

    fn event(&mut self, event: &Event) -> Step<Self::Answer> {
        match *event {
            Event::Key(Key::Enter) => return self.submit(),
            Event::Key(Key::Char(' ')) => {
                self.picker.current().into_iter().for_each(|index| self.picked[index] ^= true)
            }
            Event::Key(Key::Right) if self.offers_all => {
                self.picker.visible.iter().for_each(|index| self.picked[*index] = true)
            }
            Event::Key(Key::Left) if self.offers_none => {
                self.picker.visible.iter().for_each(|index| self.picked[*index] = false)
            }
            _ => return if self.picker.handle(event) { Step::Changed } else { Step::Ignored },
        }
        if !self.keeps_filter {
            self.picker.clear_filter();
        }
        Step::Changed
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        let keys = [
            ("Space picks", true),
            ("Right all", self.offers_all),
            ("Left none", self.offers_none),
        ];
        let hint = keys
            .iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(key, _)| *key)
            .collect::<Vec<_>>()
            .join(", ");
        self.picker.draw(canvas, &format!("({hint})"), |canvas, index| {
            let (theme, is_picked) = (canvas.theme, self.picked[index]);
            canvas
                .clip(
                    if is_picked { theme.icon } else { theme.hint },
                    theme.boxes[usize::from(is_picked)],
                )
                .clip(Default::default(), " ");
        });
    }

    fn line(&mut self, text: &str) -> Step<Self::Answer> {
        let preselected = self.picked.clone();
        if !text.trim().is_empty() {
            let whole = self.picker.find(text).map(|index| vec![index]);
            let indices = match whole
                .or_else(|_| text.split(',').map(|name| self.picker.find(name)).collect())
            {
                Ok(indices) => indices,
                Err(reason) => return Step::Invalid(reason),
            };
            self.picked.fill(false);
            indices.into_iter().for_each(|index| self.picked[index] = true);
        }
        let step = self.submit();
        // After a refusal, an empty line still stands for these.
        self.picked = preselected;
        step
    }

    fn is_typing(&self) -> bool {
        self.picker.is_typing()
    }

    fn plain(&self) -> Plain {
        let rows = self.picker.rows(|index| if self.picked[index] { " (default)" } else { "" });
        Plain { rows, ..Plain::note("with commas between", Takes::Line) }
    }

    fn choices(&self) -> Option<String> {
        Some(self.picker.choices())
    }
}
