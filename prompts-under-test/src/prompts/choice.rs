//! One of a few words, typed.

use super::field::Field;
use super::select::Selected;
use crate::Error;
use crate::engine::{
    Canvas, Event, Plain, Question, Step, Takes, Widget, composed, folded, prompt_methods,
};

/// Yes or no: `y`, `n`, `yes` or `no` in any case, and Enter.
pub struct Confirm {
    question: Question,
    default: Option<bool>,
}

impl Confirm {
    /// Without a default, an empty answer is refused.
    pub fn new(label: impl Into<String>) -> Self {
        Self { question: Question::new(label), default: None }
    }

    /// What an empty answer stands for.
    pub fn default(mut self, default: bool) -> Self {
        self.default = Some(default);
        self
    }

    fn widget(self) -> Result<Field<'static, bool>, String> {
        let mut field = Field::new(move |text| {
            let answer = match text.trim().to_lowercase().as_str() {
                "y" | "yes" => Some(true),
                "n" | "no" => Some(false),
                text => self.default.filter(|_| text.is_empty()),
            };
            answer
                .map(|yes| (yes, if yes { "Yes" } else { "No" }.to_owned()))
                .ok_or_else(|| "Answer y or n.".to_owned())
        });
        field.note =
            Some(self.default.map_or("y/n", |yes| if yes { "Y/n" } else { "y/N" }).to_owned());
        Ok(field)
    }
}

prompt_methods!([] Confirm => bool);

/// One of a fixed set, picked by typing it.
///
/// ```
/// # use ttyproof_prompts::{Choice, Console};
/// # let console = &mut Console::scripted(["PROD"]);
/// let target = Choice::new("Deploy to", ["staging", "prod"]).ask_on(console)?;
/// assert_eq!((target.index, target.value.as_str()), (1, "prod"));
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct Choice {
    question: Question,
    options: Vec<String>,
    default: Option<String>,
    is_case_sensitive: bool,
    asks_again: bool,
}

impl Choice {
    /// By default case does not matter, and a wrong answer is asked for again.
    pub fn new(label: impl Into<String>, options: impl IntoIterator<Item: Into<String>>) -> Self {
        let options = options.into_iter().map(Into::into).collect();
        Self {
            question: Question::new(label),
            options,
            default: None,
            is_case_sensitive: false,
            asks_again: true,
        }
    }

    /// The option that an empty answer stands for.
    pub fn default(mut self, option: impl Into<String>) -> Self {
        self.default = Some(option.into());
        self
    }

    /// Makes case matter.
    pub fn case_sensitive(mut self) -> Self {
        self.is_case_sensitive = true;
        self
    }

    /// Fails with [`Error::Invalid`] on a wrong answer, instead of asking again.
    pub fn ask_once(mut self) -> Self {
        self.asks_again = false;
        self
    }

    fn widget(self) -> Result<Typing, String> {
        let Self { options, default, is_case_sensitive, asks_again, .. } = self;
        if options.is_empty() {
            return Err("there are no options".to_owned());
        } else if let Some(default) = default.as_ref().filter(|default| !options.contains(default))
        {
            return Err(format!("the default {default:?} is not among the options"));
        }
        let (note, hint) = (options.join("/"), default.clone().unwrap_or_default());
        let mut field = Field::new(move |text| {
            let text = default.as_deref().filter(|_| text.trim().is_empty()).unwrap_or(text.trim());
            let loosely = || {
                options
                    .iter()
                    .position(|option| !is_case_sensitive && folded(option) == folded(text))
            };
            let in_any_form = || options.iter().position(|it| composed(it) == composed(text));
            let index =
                options.iter().position(|it| it == text).or_else(in_any_form).or_else(loosely);
            let index = index.ok_or_else(|| format!("Answer one of: {}.", options.join(", ")))?;
            Ok((Selected::new(index, options[index].clone()), options[index].clone()))
        });
        (field.note, field.hint) = (Some(note), hint);
        Ok(Typing { field, asks_again })
    }
}

prompt_methods!([] Choice => Selected<String>);

struct Typing {
    field: Field<'static, Selected<String>>,
    asks_again: bool,
}

impl Typing {
    fn judged<T>(&self, step: Step<T>) -> Step<T> {
        match step {
            Step::Invalid(reason) if !self.asks_again => Step::Failed(Error::Invalid(reason)),
            step => step,
        }
    }
}

impl Widget for Typing {
    type Answer = Selected<String>;

    fn event(&mut self, event: &Event) -> Step<Self::Answer> {
        let step = self.field.event(event);
        self.judged(step)
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        self.field.draw(canvas);
    }

    fn line(&mut self, text: &str) -> Step<Self::Answer> {
        let step = self.field.line(text);
        self.judged(step)
    }

    fn is_typing(&self) -> bool {
        self.field.is_typing()
    }

    fn plain(&self) -> Plain {
        let options = self.choices().unwrap_or_default();
        match self.field.hint.as_str() {
            "" => Plain::note(options, Takes::Line),
            default => Plain::note(format!("{options}, default {default}"), Takes::Line),
        }
    }

    fn choices(&self) -> Option<String> {
        self.field.choices()
    }
}
