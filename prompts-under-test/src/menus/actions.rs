use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use crate::ask::run;
use crate::engine::{
    Canvas, Event, Key, List, Plain, Question, Step, Widget, composed, printable, width,
};
use crate::{Console, Error, Result};

type Handler<'a, S> = Rc<RefCell<dyn FnMut(&mut ActionContext<'_, 'a, S>) -> Result<Flow> + 'a>>;

/// Where an [`ActionMenu`] goes after an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Shows the same menu again.
    Stay,
    /// Goes up one menu. From the top one, that ends it.
    Back,
    /// Goes up to the top menu.
    Unwind,
    /// Ends all of the menus.
    Quit,
}

/// The side of the terminal that an [`ActionMenu`] keeps to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Keys first, at the left edge.
    #[default]
    Left,
    /// Keys last, at the right edge.
    Right,
}

/// What an action works with.
#[non_exhaustive]
pub struct ActionContext<'c, 'a, S> {
    /// The program's state.
    pub state: &'c mut S,
    /// The menu that the action is in, to add, remove and relabel actions.
    pub menu: &'c mut ActionMenu<'a, S>,
    /// For prompts and output.
    pub console: &'c mut Console,
}

/// A menu in which one key runs one action. Arrows and Enter work too, and Esc goes back; in the
/// top menu it is [`Error::Cancelled`].
///
/// A chosen action leaves a line behind, and runs with the terminal in its normal mode.
///
/// ```
/// # use ttyproof_prompts::{ActionMenu, Console, Flow};
/// # let console = &mut Console::scripted(["+", "+", "q"]);
/// let mut count = 0;
/// ActionMenu::new("Counter")
///     .action('+', "Add one", |context| {
///         *context.state += 1;
///         context.menu.relabel('+', format!("Add one to {}", context.state));
///         Ok(Flow::Stay)
///     })
///     .action('q', "Quit", |_| Ok(Flow::Quit))
///     .run_on(&mut count, console)?;
/// # assert_eq!(count, 2);
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct ActionMenu<'a, S = ()> {
    title: String,
    align: Align,
    actions: Vec<(char, String, Target<'a, S>)>,
    fault: Option<Error>,
    is_in_place: bool,
}

enum Target<'a, S> {
    Handler(Handler<'a, S>),
    Menu(ActionMenu<'a, S>),
}

impl<'a, S> ActionMenu<'a, S> {
    /// A menu without actions.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            align: Align::Left,
            actions: Vec::new(),
            fault: None,
            is_in_place: false,
        }
    }

    /// Chooses the side.
    pub fn align(mut self, align: Align) -> Self {
        self.align = align;
        self
    }

    /// Keeps the menu in one place, and leaves no lines. Actions then run with the terminal
    /// taken, so they have to print through [`Console::print`].
    pub fn in_place(mut self) -> Self {
        self.is_in_place = true;
        self
    }

    /// Adds an action. A key that is taken makes running the menu an error.
    pub fn action(
        mut self,
        key: char,
        label: impl Into<String>,
        handler: impl FnMut(&mut ActionContext<'_, 'a, S>) -> Result<Flow> + 'a,
    ) -> Self {
        self.fault = self.add(key, label, handler).err().or(self.fault);
        self
    }

    /// Adds a deeper menu, under its title.
    pub fn submenu(mut self, key: char, mut menu: Self) -> Self {
        let inner_fault = menu.fault.take();
        self.fault = self
            .insert(key, format!("{}...", menu.title), Target::Menu(menu))
            .err()
            .or(inner_fault)
            .or(self.fault);
        self
    }

    /// Adds an action while the menu lives. A key that is taken is refused.
    pub fn add(
        &mut self,
        key: char,
        label: impl Into<String>,
        handler: impl FnMut(&mut ActionContext<'_, 'a, S>) -> Result<Flow> + 'a,
    ) -> Result<()> {
        self.insert(key, label.into(), Target::Handler(Rc::new(RefCell::new(handler))))
    }

    fn insert(&mut self, key: char, label: String, target: Target<'a, S>) -> Result<()> {
        if key.is_control() || self.actions.iter().any(|(own, ..)| *own == key) {
            return Err(Error::Setup(format!("{:?}: the key {key:?} is taken", self.title)));
        }
        self.actions.push((key, label, target));
        Ok(())
    }

    /// Removes an action. False if there is none with this key.
    pub fn remove(&mut self, key: char) -> bool {
        self.actions
            .iter()
            .position(|(own, ..)| *own == key)
            .map(|index| self.actions.remove(index))
            .is_some()
    }

    /// Gives an action another label. False if there is none with this key.
    pub fn relabel(&mut self, key: char, label: impl Into<String>) -> bool {
        self.actions
            .iter_mut()
            .find(|(own, ..)| *own == key)
            .map(|(_, own, _)| *own = label.into())
            .is_some()
    }

    /// Runs on the real terminal.
    pub fn run(&mut self, state: &mut S) -> Result<()> {
        self.run_on(state, &mut Console::new())
    }

    /// Runs on a console.
    pub fn run_on(&mut self, state: &mut S, console: &mut Console) -> Result<()> {
        if let Some(Error::Setup(fault)) = &self.fault {
            return Err(Error::Setup(fault.clone()));
        }
        if self.is_in_place {
            self.serve(state, &mut *console.hold()?)
        } else {
            self.serve(state, console)
        }
    }

    fn serve(&mut self, state: &mut S, console: &mut Console) -> Result<()> {
        // The keys that lead to the menu that shows.
        let (mut path, mut last_key) = (Vec::new(), None);
        loop {
            let (key, handler) = self.choose(&mut path, last_key, console)?;
            let mut context = ActionContext { state, menu: self.at(&path), console };
            let flow = match handler.try_borrow_mut() {
                Ok(mut handler) => handler(&mut context),
                Err(_) => Err(Error::Setup(format!("the action {key:?} runs inside itself"))),
            };
            last_key = match flow {
                Ok(Flow::Stay) | Err(Error::Cancelled) => Some(key),
                Ok(Flow::Unwind) => path.drain(..).next().or(Some(key)),
                Ok(Flow::Back) if !path.is_empty() => path.pop(),
                outcome => return outcome.map(drop),
            };
        }
    }

    fn at(&mut self, path: &[char]) -> &mut Self {
        let leads_on = |(key, _, target): &(char, String, Target<'a, S>)| {
            path.first() == Some(key) && matches!(target, Target::Menu(_))
        };
        let Some(index) = self.actions.iter().position(leads_on) else { return self };
        match &mut self.actions[index].2 {
            Target::Menu(menu) => menu.at(&path[1..]),
            Target::Handler(_) => unreachable!("`leads_on` is true only for menus"),
        }
    }

    /// Moves through the menus, each drawn over the last, until an action is chosen.
    fn choose(
        &mut self,
        path: &mut Vec<char>,
        mut last_key: Option<char>,
        console: &mut Console,
    ) -> Result<(char, Handler<'a, S>)> {
        let (leaves_line, theme) = (!console.is_nested(), console.effective_theme());
        let mut console = console.hold()?;
        loop {
            let menu = self.at(path);
            if menu.actions.is_empty() {
                return Err(Error::Setup(format!("{:?}: there are no actions", menu.title)));
            }
            let rows: Vec<_> = menu
                .actions
                .iter()
                .map(|(key, label, _)| (*key, printable(label).into_owned()))
                .collect();
            let mut list = List::new(rows.len());
            list.page_size = rows.len();
            list.select(rows.iter().position(|(key, _)| Some(*key) == last_key).unwrap_or(0));
            match run(
                &mut console,
                &Question::new(&menu.title),
                &mut Page { rows, list, align: menu.align },
            )
            .map(|index| &menu.actions[index])
            {
                Ok((key, label, Target::Handler(handler))) => {
                    if let Some(terminal) = console.terminal().filter(|_| leaves_line) {
                        let mut line = Canvas::unbounded(&theme);
                        line.write(theme.icon, theme.answered_icon)
                            .plain(" ")
                            .write(theme.accent, label);
                        terminal.renderer.leave(&line);
                    }
                    return Ok((*key, handler.clone()));
                }
                Ok((key, _, Target::Menu(_))) => {
                    path.push(*key);
                    last_key = None;
                }
                Err(Error::Cancelled) if !path.is_empty() => last_key = path.pop(),
                Err(error) => return Err(error),
            }
        }
    }
}

impl<S> fmt::Debug for ActionMenu<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ActionMenu").field("title", &self.title).finish_non_exhaustive()
    }
}

impl<S> fmt::Debug for ActionContext<'_, '_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ActionContext").field("menu", &self.menu).finish_non_exhaustive()
    }
}

struct Page {
    rows: Vec<(char, String)>,
    list: List,
    align: Align,
}

impl Widget for Page {
    type Answer = usize;

    fn event(&mut self, event: &Event) -> Step<usize> {
        match (event, self.list.selected()) {
            (Event::Key(Key::Char(key)), _) => self.line(&key.to_string()),
            (Event::Key(Key::Enter), Some(index)) => Step::Done(index, String::new()),
            (Event::Key(key), _) if self.list.handle(*key) => Step::Changed,
            _ => Step::Ignored,
        }
    }

    fn heading(&self, canvas: &mut Canvas<'_>, label: &str, _: bool) {
        let column = if self.align == Align::Right && canvas.has_right_edge() {
            canvas.cols.saturating_sub(width(&printable(label)))
        } else {
            0
        };
        canvas.pad_to(Default::default(), column);
        canvas.clip(canvas.theme.question, label);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        self.list.draw(canvas, |canvas, index, style| {
            let (key, label) = &self.rows[index];
            let (key, key_style, plain) =
                (format!("[{key}]"), canvas.theme.icon, Default::default());
            let label_end = canvas.cols.saturating_sub(width(&key) + 1);
            match self.align {
                Align::Left => canvas.clip(key_style, &key).clip(plain, " ").clip(style, label),
                Align::Right => {
                    canvas
                        .pad_to(plain, label_end.saturating_sub(width(label)))
                        .clip_to(style, label, label_end);
                    canvas.pad_to(plain, label_end + 1).clip(key_style, &key)
                }
            };
        });
    }

    fn line(&mut self, text: &str) -> Step<usize> {
        let index = self
            .rows
            .iter()
            .position(|(key, label)| key.to_string() == text || composed(label) == composed(text));
        index
            .map(|index| (index, String::new()))
            .ok_or_else(|| format!("No action has the key {text:?}."))
            .into()
    }

    fn plain(&self) -> Plain {
        let rows = self.rows.iter().map(|(key, label)| format!("[{key}] {label}")).collect();
        Plain { rows, ..Plain::default() }
    }

    fn choices(&self) -> Option<String> {
        Some(
            self.rows
                .iter()
                .map(|(key, label)| format!("{key}: {label}"))
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}
