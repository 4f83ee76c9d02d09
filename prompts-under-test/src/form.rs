use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Console, Error, Prompt, Result};

type Ask<'a> = Box<dyn FnOnce(&Answers, &mut Console) -> Result<Option<Value>> + 'a>;

/// Named questions, asked in order.
///
/// ```
/// use ttyproof_prompts::{Confirm, Console, Form, Input};
///
/// #[derive(serde::Deserialize)]
/// struct Guest {
///     has_car: bool,
///     plate: Option<String>,
/// }
///
/// # let console = &mut Console::scripted(["y", "UL-M 1"]);
/// let guest: Guest = Form::new()
///     .field("has_car", Confirm::new("By car?"))
///     .field_with("plate", |so_far| so_far.get::<bool>("has_car")?.then(|| Input::new("Plate")))
///     .ask_on(console)?
///     .deserialize()?;
/// # assert!(guest.has_car && guest.plate.is_some());
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
#[derive(Default)]
pub struct Form<'a> {
    fields: Vec<(String, Ask<'a>)>,
}

/// A form's answers, in the order in which they were given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answers(Vec<(String, Value)>);

impl<'a> Form<'a> {
    /// A form without questions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a question.
    pub fn field(
        self,
        name: impl Into<String>,
        prompt: impl Prompt<Answer: Serialize> + 'a,
    ) -> Self {
        self.field_with(name, |_| Some(prompt))
    }

    /// Adds a question that depends on the earlier answers. `None` skips it.
    pub fn field_with<P: Prompt<Answer: Serialize>>(
        mut self,
        name: impl Into<String>,
        make: impl FnOnce(&Answers) -> Option<P> + 'a,
    ) -> Self {
        let ask = |answers: &Answers, console: &mut Console| {
            let answer = make(answers).map(|prompt| prompt.ask_on(console)).transpose()?;
            answer
                .map(serde_json::to_value)
                .transpose()
                .map_err(|error| Error::Setup(error.to_string()))
        };
        self.fields.push((name.into(), Box::new(ask)));
        self
    }

    /// Asks on the real terminal.
    pub fn ask(self) -> Result<Answers> {
        self.ask_on(&mut Console::new())
    }

    /// Asks on a console. An [`Error::Invalid`] or [`Error::Setup`] names its field.
    pub fn ask_on(self, console: &mut Console) -> Result<Answers> {
        let mut names = std::collections::HashSet::new();
        if let Some((name, _)) = self.fields.iter().find(|(name, _)| !names.insert(name)) {
            return Err(Error::Setup(format!("the form has two fields named {name:?}")));
        }
        let mut answers = Answers::default();
        for (name, ask) in self.fields {
            let answer = ask(&answers, console).map_err(|error| match error {
                Error::Invalid(reason) => Error::Invalid(format!("field {name:?}: {reason}")),
                Error::Setup(fault) => Error::Setup(format!("field {name:?}: {fault}")),
                error => error,
            })?;
            answers.0.extend(answer.map(|answer| (name, answer)));
        }
        Ok(answers)
    }
}

/// A form can be a field of another.
impl Prompt for Form<'_> {
    type Answer = Answers;

    fn ask_on(self, console: &mut Console) -> Result<Answers> {
        Form::ask_on(self, console)
    }
}

impl fmt::Debug for Form<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.fields.iter().map(|(name, _)| name)).finish()
    }
}

impl Answers {
    /// One answer, unless it was skipped or is not of this type.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(&self.0.iter().find(|(own, _)| own == name)?.1).ok()
    }

    /// The names and the answers.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The answers as a struct with fields of these names. An error names the field that does not fit.
    pub fn deserialize<T: DeserializeOwned>(self) -> Result<T> {
        serde_path_to_error::deserialize(Value::from_iter(self.0)).map_err(|error| {
            let field = error
                .path()
                .iter()
                .next()
                .map(|_| format!("field {:?}: ", error.path().to_string()));
            Error::Setup(format!(
                "the answers do not fit: {}{}",
                field.unwrap_or_default(),
                error.inner()
            ))
        })
    }
}

impl Serialize for Answers {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}
