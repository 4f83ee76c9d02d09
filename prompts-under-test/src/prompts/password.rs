use super::field::Field;
use crate::engine::{
    Canvas, Event, Key, Question, Rules, Step, Widget, length_methods, prompt_methods,
};

/// A secret, which is never written to the terminal. Without a terminal it is an error.
pub struct Password<'a> {
    question: Question,
    rules: Rules<'a, str>,
    is_silent: bool,
    confirmation: Option<String>,
}

impl<'a> Password<'a> {
    /// Shows a mask for each character.
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            question: Question::new(label),
            rules: Rules::default(),
            is_silent: false,
            confirmation: None,
        }
    }

    /// Shows nothing at all.
    pub fn silent(mut self) -> Self {
        self.is_silent = true;
        self
    }

    /// Asks a second time, with this label, and starts over unless the two agree. A scripted
    /// console gives two answers.
    pub fn confirm(mut self, label: impl Into<String>) -> Self {
        self.confirmation = Some(label.into());
        self
    }

    length_methods!(str);

    fn widget(self) -> Result<Hidden<'a>, String> {
        let Self { rules, is_silent, confirmation, .. } = self;
        rules.setup()?;
        let is_live = rules.is_live;
        let mut field =
            Field::new(move |text| Ok((rules.check_text(text)?, "(hidden)".to_owned())));
        field.is_live = is_live;
        Ok(Hidden { field, is_silent, confirmation, first: None })
    }
}

prompt_methods!(['a] Password<'a> => String);

struct Hidden<'a> {
    field: Field<'a, String>,
    is_silent: bool,
    confirmation: Option<String>,
    /// The first answer and how it reads, while the second is being typed.
    first: Option<(String, String)>,
}

impl Widget for Hidden<'_> {
    type Answer = String;

    fn event(&mut self, event: &Event) -> Step<String> {
        if *event != Event::Key(Key::Enter) {
            self.field.editor.keeps_tabs = true;
            return match self.field.edit(event) {
                Step::Invalid(_) if self.first.is_some() => Step::Changed,
                step => step,
            };
        }
        let text = self.field.editor.text().to_owned();
        let step = self.line(&text);
        // What cannot be seen cannot be corrected.
        if self.is_silent {
            self.field.editor = Default::default();
        }
        step
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        if self.is_silent {
            canvas.place_cursor(1);
        } else {
            self.field.editor.draw(canvas, Some(canvas.theme.mask));
        }
    }

    fn line(&mut self, text: &str) -> Step<String> {
        let step = match self.first.take() {
            Some((first, shown)) if first == text => Step::Done(first, shown),
            Some(_) => Step::Invalid("The two do not match. Start again.".to_owned()),
            None => match self.field.line(text) {
                Step::Done(first, shown) if self.confirmation.is_some() => {
                    self.first = Some((first, shown));
                    Step::Changed
                }
                step => return step,
            },
        };
        self.field.editor = Default::default();
        step
    }

    fn is_typing(&self) -> bool {
        true
    }

    fn is_secret(&self) -> bool {
        true
    }

    fn label(&self) -> Option<&str> {
        self.confirmation.as_deref().filter(|_| self.first.is_some())
    }
}
