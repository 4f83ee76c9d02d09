//! A list that typing filters: what `Select` and `MultiSelect` are made of.

use anstyle::Style;

use crate::engine::{Canvas, Event, Key, LineEditor, List, composed, folded, printable, width};

pub(super) type Text<'a, T> = Box<dyn Fn(&T) -> String + 'a>;
type Filter<'a, T> = Box<dyn Fn(&str, &T) -> bool + 'a>;

pub(super) struct Picker<'a, T> {
    pub(super) items: Vec<T>,
    label: Text<'a, T>,
    pub(super) description: Option<Text<'a, T>>,
    pub(super) filter: Option<Filter<'a, T>>,
    pub(super) has_vi_keys: bool,
    /// The label of an entry after the items, which no filter hides. Its index is their count.
    pub(super) extra: Option<String>,
    pub(super) list: List,
    pub(super) query: LineEditor,
    /// With vi keys, letters are text only after `/`.
    is_searching: bool,
    /// The labels in lower case and one normal form, for the default filter.
    folded: Vec<String>,
    /// The indices of the items that pass the filter.
    pub(super) visible: Vec<usize>,
}

impl<'a, T> Picker<'a, T> {
    pub(super) fn new(
        items: impl IntoIterator<Item = T>,
        label: impl Fn(&T) -> String + 'a,
    ) -> Self {
        Self {
            items: items.into_iter().collect(),
            label: Box::new(label),
            description: None,
            filter: None,
            has_vi_keys: false,
            extra: None,
            list: List::new(0),
            query: LineEditor::default(),
            is_searching: false,
            folded: Vec::new(),
            visible: Vec::new(),
        }
    }

    pub(super) fn start(&mut self) -> Result<(), String> {
        if self.items.is_empty() && self.extra.is_none() {
            return Err("there are no items".to_owned());
        } else if self.list.page_size == 0 {
            return Err("a page needs at least one row".to_owned());
        } else if self.filter.is_none() {
            self.folded = (0..self.items.len()).map(|index| folded(&self.label(index))).collect();
        }
        self.refilter(false);
        Ok(())
    }

    pub(super) fn label(&self, index: usize) -> String {
        let label = self
            .items
            .get(index)
            .map(&self.label)
            .or_else(|| self.extra.clone())
            .unwrap_or_default();
        printable(&label).into_owned()
    }

    /// The index of the highlighted item.
    pub(super) fn current(&self) -> Option<usize> {
        self.list.selected().map(|row| self.visible.get(row).copied().unwrap_or(self.items.len()))
    }

    /// `narrows` says that nothing hidden so far can pass now.
    fn refilter(&mut self, narrows: bool) {
        if !narrows {
            self.visible.clear();
            self.visible.extend(0..self.items.len());
        }
        let (query, wanted) = (self.query.text(), folded(self.query.text()));
        match &self.filter {
            _ if query.is_empty() => {}
            Some(filter) => self.visible.retain(|index| filter(query, &self.items[*index])),
            None => self.visible.retain(|index| self.folded[*index].contains(&wanted)),
        }
        self.list.reset(self.visible.len() + usize::from(self.extra.is_some()));
    }

    /// Shows all items again, with the highlight on the same one.
    pub(super) fn clear_filter(&mut self) {
        if !self.query.text().is_empty() {
            let current = self.current().unwrap_or(0);
            self.query.set_text("");
            self.refilter(false);
            self.list.select(current);
        }
        self.is_searching = false;
    }

    pub(super) fn is_typing(&self) -> bool {
        self.is_searching || !self.query.text().is_empty()
    }

    /// False if the event neither moves the highlight nor edits the filter.
    pub(super) fn handle(&mut self, event: &Event) -> bool {
        let is_command = self.has_vi_keys && !self.is_searching;
        match *event {
            Event::Key(Key::Char('/')) if is_command => self.is_searching = true,
            Event::Key(Key::Char(c)) if is_command => {
                return vi_key(c).is_some_and(|key| self.list.handle(key));
            }
            Event::Key(Key::Esc) if self.is_searching => self.clear_filter(),
            Event::Key(Key::Ctrl('d')) if self.query.text().is_empty() => return false,
            Event::Key(key) if self.list.handle(key) => {}
            _ => {
                let before = folded(self.query.text());
                let is_edit = self.query.handle(event);
                let after = folded(self.query.text());
                if after != before {
                    self.refilter(self.filter.is_none() && after.contains(&before));
                }
                return is_edit;
            }
        }
        true
    }

    /// `mark` draws what stands before an item's label.
    pub(super) fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        hint: &str,
        mark: impl Fn(&mut Canvas<'_>, usize),
    ) {
        let theme = canvas.theme;
        self.query.draw(canvas.plain(if self.is_searching { "/" } else { "" }), None);
        if !self.is_typing() && canvas.rows_left() > 0 {
            canvas.clip(theme.hint, hint);
        }
        if self.current().is_none() {
            canvas.newline().clip(theme.hint, "  No match.");
        }
        let mut list = self.list.clone();
        let index_of = |row: usize| self.visible.get(row).copied().unwrap_or(self.items.len());
        let widest = list
            .page(canvas.rows_left(), 1)
            .map(|row| width(&self.label(index_of(row))))
            .max()
            .unwrap_or(0);
        list.draw(canvas, |canvas, row, style| {
            mark(canvas, index_of(row));
            let column = canvas.column() + widest.min(canvas.cols / 2);
            canvas.clip(style, &self.label(index_of(row)));
            if let Some((item, description)) =
                self.items.get(index_of(row)).zip(self.description.as_ref())
            {
                let column = column.max(canvas.column()) + 2;
                canvas.pad_to(Style::new(), column).clip(theme.hint, &description(item));
            }
        });
        self.list = list;
    }

    /// The item that text names: by its label, in any case if need be, or by its number from 1.
    pub(super) fn find(&self, text: &str) -> Result<usize, String> {
        let (text, indices) = (text.trim(), 0..self.items.len());
        let exactly = indices.clone().find(|index| self.label(*index) == text);
        let in_any_form =
            || indices.clone().find(|index| composed(&self.label(*index)) == composed(text));
        let loosely = || indices.clone().find(|index| folded(&self.label(*index)) == folded(text));
        let numbered =
            || text.parse::<usize>().ok()?.checked_sub(1).filter(|index| indices.contains(index));
        exactly
            .or_else(in_any_form)
            .or_else(loosely)
            .or_else(numbered)
            .ok_or_else(|| format!("{text:?} is not among the items."))
    }

    /// The items for a dumb terminal. `mark` gives what follows a label.
    pub(super) fn rows<'m>(&self, mark: impl Fn(usize) -> &'m str) -> Vec<String> {
        const MOST_LISTED: usize = 100;
        // A label wins over a number, so numbers beside labels that are numbers would mislead.
        let is_numbered =
            (0..self.items.len()).all(|index| self.label(index).parse::<usize>().is_err());
        let row = |(index, item): (usize, &T)| {
            let number = if is_numbered { format!("{}. ", index + 1) } else { String::new() };
            let description = self.description.as_ref().map(|it| format!("  {}", it(item)));
            format!(
                "{number}{}{}{}",
                self.label(index),
                mark(index),
                description.unwrap_or_default()
            )
        };
        let more = self.items.len().saturating_sub(MOST_LISTED);
        let rows = self.items.iter().enumerate().take(MOST_LISTED).map(row);
        rows.chain((more > 0).then(|| format!("and {more} more"))).collect()
    }

    pub(super) fn choices(&self) -> String {
        const MOST_NAMED: usize = 20;
        let labels = (0..self.items.len().min(MOST_NAMED)).map(|index| self.label(index));
        labels
            .chain((self.items.len() > MOST_NAMED).then(|| "...".to_owned()))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn vi_key(c: char) -> Option<Key> {
    [('j', Key::Down), ('k', Key::Up), ('g', Key::Home), ('G', Key::End)]
        .into_iter()
        .find(|(own, _)| *own == c)
        .map(|(_, key)| key)
}

/// Builder methods for a prompt with a `picker`.
macro_rules! picker_methods {
    () => {
        /// Shows a description beside each item.
        pub fn describe(mut self, description: impl Fn(&T) -> String + 'a) -> Self {
            self.picker.description = Some(Box::new(description));
            self
        }

        /// Decides which items the typed text keeps. By default, those whose label holds it, in
        /// any case and either normal form.
        pub fn filter(mut self, filter: impl Fn(&str, &T) -> bool + 'a) -> Self {
            self.picker.filter = Some(Box::new(filter));
            self
        }

        /// Sets the most rows that show at once. The default is 7, or what the terminal holds.
        pub fn page_size(mut self, rows: usize) -> Self {
            self.picker.list.page_size = rows;
            self
        }

        /// Moves with `j`, `k`, `g` and `G`. Filtering then starts with `/`.
        pub fn vi_keys(mut self) -> Self {
            self.picker.has_vi_keys = true;
            self
        }
    };
}

pub(super) use picker_methods;
