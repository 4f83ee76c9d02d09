//! Validators.

use unicode_segmentation::UnicodeSegmentation;

type Check<'a, T> = Box<dyn Fn(&T) -> Result<(), String> + 'a>;

/// What an answer has to satisfy: bounds on its length or on its number of items, and functions.
pub(crate) struct Rules<'a, T: ?Sized> {
    pub(crate) required: bool,
    pub(crate) least: usize,
    pub(crate) most: usize,
    pub(crate) checks: Vec<Check<'a, T>>,
    /// Judge after every key, and not only on Enter.
    pub(crate) is_live: bool,
}

impl<T: ?Sized> Default for Rules<'_, T> {
    fn default() -> Self {
        Self { required: false, least: 0, most: usize::MAX, checks: Vec::new(), is_live: false }
    }
}

impl<T: ?Sized> Rules<'_, T> {
    pub(crate) fn setup(&self) -> Result<(), String> {
        let (least, most) = (self.least.max(self.required.into()), self.most);
        if least > most {
            Err(format!("no answer can have at least {least} and at most {most}"))
        } else {
            Ok(())
        }
    }

    /// Counts characters as a person sees them.
    pub(crate) fn check_length(&self, text: &str) -> Result<(), String> {
        self.check_count(text.graphemes(true).count(), "Type", "character")
    }

    pub(crate) fn check_count(&self, count: usize, verb: &str, noun: &str) -> Result<(), String> {
        let message = |bound, limit: usize| {
            format!("{verb} at {bound} {limit} {noun}{}.", if limit == 1 { "" } else { "s" })
        };
        match count {
            0 if self.required => Err("An answer is required.".to_owned()),
            count if count < self.least => Err(message("least", self.least)),
            count if count > self.most => Err(message("most", self.most)),
            _ => Ok(()),
        }
    }

    pub(crate) fn check(&self, value: &T) -> Result<(), String> {
        self.checks.iter().try_for_each(|check| check(value))
    }

    pub(crate) fn check_text(&self, text: &str) -> Result<String, String>
    where
        str: AsRef<T>,
    {
        self.check_length(text).and_then(|()| self.check(text.as_ref())).map(|()| text.to_owned())
    }
}

/// Builder methods for a prompt with `rules`. The bounds are named by the caller.
macro_rules! count_methods {
    ($unit:literal, $least:ident, $most:ident) => {
        /// Refuses an empty answer.
        pub fn required(mut self) -> Self {
            self.rules.required = true;
            self
        }

        #[doc = concat!("Refuses fewer ", $unit, " than this.")]
        pub fn $least(mut self, least: usize) -> Self {
            self.rules.least = least;
            self
        }

        #[doc = concat!("Refuses more ", $unit, " than this.")]
        pub fn $most(mut self, most: usize) -> Self {
            self.rules.most = most;
            self
        }
    };
}

macro_rules! validate_method {
    ($value:ty) => {
        /// Adds a validator. Its `Err` is shown as the reason, and the person can try again.
        /// A default is validated like any answer.
        pub fn validate(mut self, check: impl Fn(&$value) -> Result<(), String> + 'a) -> Self {
            self.rules.checks.push(Box::new(check));
            self
        }
    };
}

/// The same for a prompt that takes text.
macro_rules! length_methods {
    ($value:ty) => {
        $crate::engine::count_methods!("characters", min_length, max_length);
        $crate::engine::validate_method!($value);

        /// Shows what is wrong after every key, and not only on Enter.
        pub fn validate_as_you_type(mut self) -> Self {
            self.rules.is_live = true;
            self
        }
    };
}

pub(crate) use {count_methods, length_methods, validate_method};
