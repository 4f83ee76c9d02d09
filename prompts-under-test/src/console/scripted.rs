use std::fmt;

use crate::{Error, Result};

/// One answer of a [scripted](crate::Console::scripted) console. Text and errors convert into it.
///
/// The text is what a person would type for a text prompt. For a list of items it is an item's
/// label, or its number from 1, with commas between several. Empty text takes the default.
///
/// ```
/// use ttyproof_prompts::{Answer, Confirm, Console, Error, Input};
///
/// let echo = Answer::with(|question| Ok(question.to_uppercase()));
/// let mut console = Console::scripted([echo, Error::Interrupted.into()]);
/// assert_eq!(Input::new("Name").ask_on(&mut console)?, "NAME");
/// assert!(matches!(Confirm::new("Sure?").ask_on(&mut console), Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
pub struct Answer(pub(super) Box<Reply>);

type Reply = dyn FnOnce(&str) -> Result<String> + Send;

impl Answer {
    /// An answer that is worked out from the question.
    pub fn with(reply: impl FnOnce(&str) -> Result<String> + Send + 'static) -> Self {
        Self(Box::new(reply))
    }
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self::with(|_| Ok(text))
    }
}

impl From<&str> for Answer {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Error> for Answer {
    fn from(error: Error) -> Self {
        Self::with(|_| Err(error))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer").finish_non_exhaustive()
    }
}
