use super::field::Field;
use crate::engine::{
    Canvas, Event, Key, LineEditor, Plain, Question, Rules, Step, Takes, Widget, length_methods,
    prompt_methods,
};

/// Several lines, with their spaces kept. Enter starts a new line, and Ctrl+D or Alt+Enter ends.
pub struct Multiline<'a> {
    question: Question,
    rules: Rules<'a, str>,
    text: String,
}

impl<'a> Multiline<'a> {
    /// Starts empty.
    pub fn new(label: impl Into<String>) -> Self {
        Self { question: Question::new(label), rules: Rules::default(), text: String::new() }
    }

    /// The text to start from, which is also the default.
    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.text = text.into();
        self
    }

    length_methods!(str);

    fn widget(self) -> Result<Lines<'a>, String> {
        let Self { rules, text, .. } = self;
        rules.setup()?;
        let is_live = rules.is_live;
        let mut field = Field::new(move |text| Ok((rules.check_text(text)?, summary(text))));
        (field.editor, field.is_live) = (LineEditor::multiline(), is_live);
        field.editor.set_text(&text);
        field.editor.take_overflow().map_or(Ok(Lines(field)), Err)
    }
}

prompt_methods!(['a] Multiline<'a> => String);

/// A text in one line.
pub(super) fn summary(text: &str) -> String {
    let mut lines = text.lines();
    match (lines.next().unwrap_or_default(), lines.count()) {
        (first, 0) => first.to_owned(),
        (first, 1) => format!("{first} (+1 line)"),
        (first, more) => format!("{first} (+{more} lines)"),
    }
}

struct Lines<'a>(Field<'a, String>);

impl Widget for Lines<'_> {
    type Answer = String;

    fn event(&mut self, event: &Event) -> Step<String> {
        match event {
            Event::Key(Key::Ctrl('d') | Key::AltEnter) => self.0.submit(),
            Event::Key(Key::Enter) => self.0.edit(&Event::Key(Key::Char('\n'))),
            Event::Key(Key::Tab) => self.0.edit(&Event::Key(Key::Char('\t'))),
            event => self.0.edit(event),
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        self.0.editor.draw(canvas.clip(canvas.theme.hint, "(Ctrl+D ends)").newline(), None);
    }

    fn line(&mut self, text: &str) -> Step<String> {
        if text.is_empty() { self.0.submit() } else { self.0.line(text) }
    }

    fn plain(&self) -> Plain {
        Plain::note("Ctrl+D ends", Takes::Lines)
    }

    fn is_typing(&self) -> bool {
        self.0.is_typing()
    }
}
