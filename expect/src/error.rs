use std::fmt;
use std::panic::{Location, RefUnwindSafe};
use std::sync::Arc;

use ttyproof_trace::{Failure, Secrets};
use ttyproof_vterm::{Golden, Pattern, Scope, Search};

/// The result of anything that a test does with a program.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a step failed: the caller's line, what was awaited, the screen, the last inputs and what
/// the program was doing. `Debug` prints the same as `Display`.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    place: Place,
    summary: String,
    context: String,
    screens: Option<(Golden, Golden)>,
    /// Dropped with the last clone of the error.
    companion: Option<Arc<dyn Send + Sync + RefUnwindSafe>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program could not be started.
    Spawn,
    /// What was awaited did not happen in time, or in quick mode can no longer happen.
    Timeout,
    /// The program ended during the wait.
    Ended,
    /// A check or an exit status was not as stated.
    Mismatch,
    /// The test asked for something impossible, such as an unknown key, or a click in a program
    /// that has not enabled the mouse.
    Invalid,
    /// The terminal emulator failed on the program's output.
    Emulator,
    /// The operating system refused something.
    Io,
    /// The run was told to stop.
    Interrupted,
}

/// A line of a test or of a script.
#[derive(Clone, Debug)]
pub enum Place {
    /// In Rust.
    Code(&'static Location<'static>),
    /// In a script.
    Script(Arc<str>, u32),
}

impl Place {
    /// The line of the nearest caller without `#[track_caller]`.
    #[track_caller]
    pub fn caller() -> Self {
        Self::Code(Location::caller())
    }

    /// A failure at this place.
    pub fn error(&self, kind: ErrorKind, summary: impl Into<String>) -> Error {
        Error::new(kind, self.clone(), summary)
    }

    /// A failure at this place that shows how two screens differ.
    pub fn mismatch(&self, summary: &str, details: String, screens: (Golden, Golden)) -> Error {
        self.error(ErrorKind::Mismatch, summary).with_context(details, Some(screens))
    }

    /// The line's number.
    pub fn line(&self) -> u32 {
        match self {
            Self::Code(location) => location.line(),
            Self::Script(_, line) => *line,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(location) => write!(f, "{}:{}", location.file(), location.line()),
            Self::Script(file, line) => write!(f, "{file}:{line}"),
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, place: Place, summary: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            place,
            summary: summary.into(),
            context: String::new(),
            screens: None,
            companion: None,
        }))
    }

    pub(crate) fn with_context(
        mut self,
        context: String,
        screens: Option<(Golden, Golden)>,
    ) -> Self {
        (self.0.context, self.0.screens) = (context, screens);
        self
    }

    /// Every error of a session or a script that knows a secret passes through here.
    pub(crate) fn redacted(mut self, secrets: &Secrets) -> Self {
        let Details { summary, context, screens, .. } = &mut *self.0;
        (*summary, *context) = (secrets.redact_message(summary), secrets.redact_message(context));
        if let Some((expected, actual)) = screens {
            (*expected, *actual) = (secrets.redact_golden(expected), secrets.redact_golden(actual));
        }
        self
    }

    pub(crate) fn with_companion(mut self, it: Arc<dyn Send + Sync + RefUnwindSafe>) -> Self {
        self.0.companion = Some(it);
        self
    }

    pub(crate) fn with_remark(mut self, remark: &str) -> Self {
        let context = &mut self.0.context;
        context.extend((!context.is_empty() && !context.ends_with('\n')).then_some('\n'));
        *context += remark;
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The failure in one line, without the place and the screen.
    pub fn summary(&self) -> &str {
        &self.0.summary
    }

    pub(crate) fn place(&self) -> &Place {
        &self.0.place
    }

    /// The diff that follows the context's heading, if that announces one.
    pub(crate) fn diff(&self) -> Option<&str> {
        let (heading, rest) = self.0.context.split_once('\n')?;
        let is_diff = heading.contains(" (- ") && heading.ends_with("):");
        rest.split("\n\n").next().filter(|_| is_diff).map(str::trim_end)
    }

    /// The line of the test or script that failed.
    pub fn line(&self) -> u32 {
        self.0.place.line()
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        Self { message: error.to_string(), screens: error.0.screens.clone() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.place, self.0.summary)?;
        if self.0.context.is_empty() {
            Ok(())
        } else {
            write!(f, "\n\n{}", self.0.context.trim_end())
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A failure that does not know its place or its screen yet.
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    /// What went wrong. For `Timeout` and `Ended`, what was awaited.
    pub(crate) what: String,
    pub(crate) evidence: Evidence,
    /// A timeout that came early, since the program is idle.
    pub(crate) is_early: bool,
}

/// What a message shows besides the screen.
pub(crate) enum Evidence {
    None,
    /// What the screen has in place of this text.
    Text(Box<Search>),
    /// Where the text is that should not be there.
    UnwantedText(Box<Search>),
    /// Where this is on the screen, or why it is not.
    Scope(Scope),
    /// The end of the output that `expect` has not consumed, and what it has in place of these.
    Stream(Vec<Pattern>),
    /// The end of the output that `expect raw` has not consumed.
    RawStream,
    Golden(Box<Golden>, Scope),
    /// A file's text, its diff or a helper's output, under a heading.
    Quoted(String),
    /// The last showings of a screen that does not rest.
    Restless(Vec<Golden>),
}

impl Evidence {
    pub(crate) fn scope(&self) -> Option<&Scope> {
        match self {
            Self::Text(search) | Self::UnwantedText(search) => Some(&search.scope),
            Self::Scope(scope) | Self::Golden(_, scope) => Some(scope),
            _ => None,
        }
    }
}

impl Fault {
    /// For a scope that is not on a screen which will not be looked at again.
    pub(crate) fn unresolved(scope: &Scope) -> Self {
        let what = format!("cannot locate `{scope}` on the screen");
        Self { evidence: Evidence::Scope(scope.clone()), ..Self::new(ErrorKind::Mismatch, what) }
    }

    pub(crate) fn new(kind: ErrorKind, what: impl Into<String>) -> Self {
        Self { kind, what: what.into(), evidence: Evidence::None, is_early: false }
    }

    pub(crate) fn idle() -> Self {
        Self { is_early: true, ..Self::new(ErrorKind::Timeout, "") }
    }

    /// Says what a wait was for, unless it failed for a reason of its own.
    pub(crate) fn awaiting(self, what: impl Into<String>, evidence: Evidence) -> Self {
        match self.kind {
            ErrorKind::Timeout | ErrorKind::Ended => Self { what: what.into(), evidence, ..self },
            _ => self,
        }
    }

    pub(crate) fn at(self, place: Place) -> Error {
        let context = if let Evidence::Quoted(text) = self.evidence { text } else { String::new() };
        Error::new(self.kind, place, self.what).with_context(context, None)
    }
}

macro_rules! convert {
    ($($source:ty => $kind:ident,)*) => {$(
        impl From<$source> for Fault {
            fn from(error: $source) -> Self {
                Self::new(ErrorKind::$kind, error.to_string())
            }
        }

        impl From<$source> for Error {
            #[track_caller]
            fn from(error: $source) -> Self {
                Fault::from(error).at(Place::caller())
            }
        }
    )*};
}

convert! {
    std::io::Error => Io,
    regex::Error => Invalid,
    ttyproof_vterm::Error => Invalid,
}
