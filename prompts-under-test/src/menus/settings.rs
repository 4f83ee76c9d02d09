use std::fmt;

use crate::ask::run;
use crate::engine::{
    Canvas, Event, Key, List, Plain, Question, Step, Widget, folded, printable, width,
};
use crate::{Console, Error, Result};

const DONE: &str = "Done";

type Show<'a, S> = Box<dyn Fn(&S) -> String + 'a>;
type Edit<'a, S> = Box<dyn FnMut(&mut S, &mut Console) -> Result<()> + 'a>;

/// A list of fields that edit a value, each with a prompt or a deeper menu, until Done.
///
/// Esc in a field or a deeper menu goes back; in the top menu it is [`Error::Cancelled`].
///
/// ```
/// # use ttyproof_prompts::{Console, Input, SettingsMenu};
/// # let console = &mut Console::scripted(["Name", "Ann", "Done"]);
/// let mut name = String::new();
/// SettingsMenu::new("Settings")
///     .field("Name", String::clone, |name, console| {
///         *name = Input::new("Name").ask_on(console)?;
///         Ok(())
///     })
///     .edit_on(&mut name, console)?;
/// # assert_eq!(name, "Ann");
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct SettingsMenu<'a, S> {
    title: String,
    fields: Vec<(String, Show<'a, S>, Edit<'a, S>)>,
    list: List,
}

impl<'a, S: 'a> SettingsMenu<'a, S> {
    /// A menu without fields.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), fields: Vec::new(), list: List::new(1) }
    }

    /// Adds a field: `show` gives its present value, and `edit` asks for another. Prompts in
    /// there take the menu's place; to print, use [`Console::print`].
    pub fn field(
        mut self,
        label: impl Into<String>,
        show: impl Fn(&S) -> String + 'a,
        edit: impl FnMut(&mut S, &mut Console) -> Result<()> + 'a,
    ) -> Self {
        self.fields.push((label.into(), Box::new(show), Box::new(edit)));
        self.list.reset(self.fields.len() + 1);
        self
    }

    /// Adds a deeper menu, under its title.
    pub fn submenu(self, mut menu: Self) -> Self {
        self.field(
            menu.title.clone(),
            |_| "...".to_owned(),
            move |state, console| menu.edit_on(state, console),
        )
    }

    /// Runs on the real terminal.
    pub fn edit(&mut self, state: &mut S) -> Result<()> {
        self.edit_on(state, &mut Console::new())
    }

    /// Runs on a console.
    pub fn edit_on(&mut self, state: &mut S, console: &mut Console) -> Result<()> {
        if self.fields.is_empty() {
            return Err(Error::Setup(format!("{:?}: there are no fields", self.title)));
        }
        let (question, mut console) = (Question::new(&self.title), console.hold()?);
        self.list.select(0);
        loop {
            let rows = self
                .fields
                .iter()
                .map(|(label, show, _)| (printable(label).into_owned(), show(state)));
            let mut page = Page {
                rows: rows.chain([(DONE.to_owned(), String::new())]).collect(),
                list: &mut self.list,
            };
            let index = run(&mut console, &question, &mut page)?;
            let Some((_, _, edit)) = self.fields.get_mut(index) else { return Ok(()) };
            match edit(state, &mut console) {
                Ok(()) | Err(Error::Cancelled) => {}
                failed => return failed,
            }
        }
    }
}

impl<S> fmt::Debug for SettingsMenu<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SettingsMenu").field("title", &self.title).finish_non_exhaustive()
    }
}

struct Page<'a> {
    /// Labels and values.
    rows: Vec<(String, String)>,
    list: &'a mut List,
}

impl Widget for Page<'_> {
    type Answer = usize;

    fn event(&mut self, event: &Event) -> Step<usize> {
        match (event, self.list.selected()) {
            (Event::Key(Key::Enter), Some(index)) => Step::Done(index, self.rows[index].0.clone()),
            (Event::Key(key), _) if self.list.handle(*key) => Step::Changed,
            _ => Step::Ignored,
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        let widest = self.rows.iter().map(|(label, _)| width(label)).max().unwrap_or(0);
        self.list.draw(canvas, |canvas, index, style| {
            let ((label, value), column) = (&self.rows[index], canvas.column() + widest + 2);
            canvas.clip(style, label).pad_to(Default::default(), column);
            canvas.clip(canvas.theme.hint, value);
        });
    }

    fn line(&mut self, text: &str) -> Step<usize> {
        let wanted = if text.trim().is_empty() { DONE } else { text.trim() };
        let index = self.rows.iter().position(|(label, _)| folded(label) == folded(wanted));
        index
            .map(|index| (index, wanted.to_owned()))
            .ok_or_else(|| format!("{wanted:?} is not among the fields."))
            .into()
    }

    fn plain(&self) -> Plain {
        let row =
            |(label, value): &(String, String)| format!("{label}  {value}").trim_end().to_owned();
        Plain { rows: self.rows.iter().map(row).collect(), ..Plain::default() }
    }

    fn choices(&self) -> Option<String> {
        Some(self.rows.iter().map(|(label, _)| label.as_str()).collect::<Vec<_>>().join(", "))
    }
}
