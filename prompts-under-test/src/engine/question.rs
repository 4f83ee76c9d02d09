use std::time::Duration;

use super::Key;

/// What every prompt has.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) label: String,
    pub(crate) help: Option<String>,
    pub(crate) help_key: Key,
    pub(crate) hides_answer: bool,
    pub(crate) timeout: Option<Duration>,
}

impl Question {
    pub(crate) fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            help: None,
            help_key: Key::Char('?'),
            hides_answer: false,
            timeout: None,
        }
    }
}

/// The methods that all prompts share, for a builder with a `question` and a `widget` method.
macro_rules! prompt_methods {
    ([$($generics:tt)*] $prompt:ty => $answer:ty) => {
        impl<$($generics)*> $prompt {
            /// Text that `?` shows while nothing is typed, and F1 at any time.
            pub fn help(mut self, text: impl Into<String>) -> Self {
                self.question.help = Some(text.into());
                self
            }

            /// Another key than `?` for the help.
            pub fn help_key(mut self, key: $crate::Key) -> Self {
                self.question.help_key = key;
                self
            }

            /// Leaves no line behind once it is answered.
            pub fn hide_answer(mut self) -> Self {
                self.question.hides_answer = true;
                self
            }

            /// Gives up with [`Error::TimedOut`](crate::Error::TimedOut) this long after asking.
            pub fn timeout(mut self, timeout: std::time::Duration) -> Self {
                self.question.timeout = Some(timeout);
                self
            }

            /// Asks on the real terminal.
            pub fn ask(self) -> $crate::Result<$answer> {
                self.ask_on(&mut $crate::Console::new())
            }

            /// Asks on a console.
            pub fn ask_on(self, console: &mut $crate::Console) -> $crate::Result<$answer> {
                let question = self.question.clone();
                let mut widget = self.widget().map_err(|fault| $crate::Error::Setup(format!("{:?}: {fault}", question.label)))?;
                $crate::ask::run(console, &question, &mut widget)
            }
        }

        impl<$($generics)*> $crate::Prompt for $prompt {
            type Answer = $answer;

            fn ask_on(self, console: &mut $crate::Console) -> $crate::Result<$answer> {
                Self::ask_on(self, console)
            }
        }

        impl<$($generics)*> std::fmt::Debug for $prompt {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.question.fmt(f)
            }
        }
    };
}

pub(crate) use prompt_methods;
