//! A line of text that becomes an answer: what the typed prompts are made of.

use unicode_segmentation::UnicodeSegmentation;

use crate::engine::{Canvas, Event, Key, LineEditor, List, Step, Widget};

type Judge<'a, T> = Box<dyn Fn(&str) -> Result<(T, String), String> + 'a>;
pub(super) type Completer<'a> = Box<dyn Fn(&str) -> Vec<String> + 'a>;

pub(super) struct Field<'a, T> {
    pub(super) editor: LineEditor,
    /// Makes the answer, and the text for the answered line.
    judge: Judge<'a, T>,
    /// Shown in brackets before the text.
    pub(super) note: Option<String>,
    /// Shown in the place of the text while there is none.
    pub(super) hint: String,
    pub(super) is_live: bool,
    pub(super) completer: Option<Completer<'a>>,
    /// The completions that show, once there is more than one.
    candidates: Vec<String>,
    list: List,
}

impl<'a, T> Field<'a, T> {
    pub(super) fn new(judge: impl Fn(&str) -> Result<(T, String), String> + 'a) -> Self {
        let (editor, note, hint, candidates) = Default::default();
        Self {
            editor,
            judge: Box::new(judge),
            note,
            hint,
            is_live: false,
            completer: None,
            candidates,
            list: List::new(0),
        }
    }

    /// The first Tab completes as far as all candidates agree. If that is no further, they are listed.
    fn complete(&mut self, mut candidates: Vec<String>) {
        let first = candidates.first().map_or("", String::as_str);
        let agreed = |other: &String| {
            first
                .graphemes(true)
                .zip(other.graphemes(true))
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len())
                .sum()
        };
        let common = &first[..candidates.iter().map(agreed).min().unwrap_or(0)];
        if candidates.len() == 1 || common.len() > self.editor.text().len() {
            self.editor.set_text(common);
            candidates.clear();
        }
        self.list.reset(candidates.len());
        self.candidates = candidates;
    }

    fn choose(&mut self, event: &Event) -> bool {
        let (Some(index), &Event::Key(key)) = (self.list.selected(), event) else { return false };
        if key == Key::Enter {
            self.editor.set_text(&self.candidates[index]);
        } else if matches!(key, Key::Ctrl('l' | 'z')) {
            return false;
        } else if self.list.handle(key) {
            return true;
        }
        self.complete(Vec::new());
        matches!(key, Key::Enter | Key::Esc)
    }

    pub(super) fn edit(&mut self, event: &Event) -> Step<T> {
        if (*event == Event::Key(Key::Ctrl('d')) && self.editor.text().is_empty())
            || !self.editor.handle(event)
        {
            return Step::Ignored;
        }
        let live_error = || self.is_live.then(|| (self.judge)(self.editor.text()).err()).flatten();
        let error = live_error();
        self.editor.take_overflow().or(error).map_or(Step::Changed, Step::Invalid)
    }

    pub(super) fn submit(&self) -> Step<T> {
        (self.judge)(self.editor.text()).into()
    }
}

impl<T> Widget for Field<'_, T> {
    type Answer = T;

    fn event(&mut self, event: &Event) -> Step<T> {
        if self.choose(event) {
            return Step::Changed;
        }
        match (event, &self.completer) {
            (Event::Key(Key::Enter), _) => self.submit(),
            (Event::Key(Key::Tab), Some(completer)) => {
                self.complete(completer(self.editor.text()));
                Step::Changed
            }
            _ => self.edit(event),
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        if let Some(note) = &self.note {
            canvas.write(canvas.theme.hint, &format!("({note}) "));
        }
        self.editor.draw(canvas, None);
        if self.editor.text().is_empty() {
            canvas.clip(canvas.theme.hint, &self.hint);
        }
        self.list
            .draw(canvas, |canvas, index, style| _ = canvas.clip(style, &self.candidates[index]));
    }

    fn line(&mut self, text: &str) -> Step<T> {
        (self.judge)(text).into()
    }

    fn is_typing(&self) -> bool {
        !self.editor.text().is_empty()
    }

    fn choices(&self) -> Option<String> {
        self.note.clone()
    }
}
