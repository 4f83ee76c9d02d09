//! `assert_screen!`, on insta.
//!
//! A stored snapshot is reached only through insta's `Comparator`. So the screen is asserted once
//! with a comparator that takes the snapshot's text and lets the assertion pass. If the two differ,
//! the session is retried against that text, and the last screen is asserted for real.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use insta::{Comparator, DefaultComparator, Settings, Snapshot};
use ttyproof_expect::host::{Basis, Choice, Filter, GoldenPolicy, Host, Place, StoredGolden};

use crate::binaries::package_folder;
use crate::insta_probe::repeated_name;
use crate::reference::Reference;
use crate::{Error, Golden, Part, Result, Scoped, Screen, Session};

/// Compares the settled screen with an [insta](https://insta.rs) snapshot in the screen format.
///
/// It retries until the screen matches, the program exits or the timeout expires, and then panics
/// with a diff. A new or changed screen is stored only once it has stopped changing. Review those
/// with `cargo insta review`. insta's filters and `allow_duplicates!` apply as to any snapshot.
///
/// | Form | The snapshot is |
/// |---|---|
/// | `assert_screen!(app)` | a file named after the test |
/// | `assert_screen!("menu", app)` | a file with this name |
/// | `assert_screen!(app, @"")` | inline; its `size` and `cursor` lines may be left out |
/// | `assert_screen!(app, styled)`, `assert_screen!("menu", app, styled)`, `assert_screen!(app, styled, @"")` | the same, with `style` lines |
///
/// `app` is a [`Session`], its [`region`](Session::region) or [`scrollback`](Session::scrollback), or
/// a [`Screen`], which is compared once.
///
/// ```
/// let mut app = ttyproof::Command::new("printf").arg(r"\033[32mok").spawn()?;
/// ttyproof::assert_screen!(app, styled, @r#"
///     |ok
///     style row=0 col=0 "ok" green
/// "#);
/// # Ok::<(), ttyproof::Error>(())
/// ```
#[macro_export]
macro_rules! assert_screen {
    ($($input:tt)*) => {{
        #[allow(unused_imports)]
        use $crate::__private::{FixedScreen as _, LiveScreen as _, PartOfScreen as _};
        $crate::__private::block_on($crate::__assert_screen!($($input)*))
    }};
}

/// [`assert_screen!`](crate::assert_screen) for a tokio session: `assert_screen!(app).await`.
#[cfg(feature = "tokio")]
#[doc(hidden)]
#[macro_export]
macro_rules! __assert_screen_async {
    ($($input:tt)*) => {{
        #[allow(unused_imports)]
        use $crate::__private::{FixedScreen as _, LiveScreen as _, PartOfScreen as _};
        $crate::__assert_screen!($($input)*)
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __assert_screen {
    (@run $app:expr, $styled:expr, $stored:expr, $assert:expr) => {
        $crate::__private::Assertion::new(
            $styled,
            $stored,
            ::core::env!("CARGO_MANIFEST_DIR"),
            ::core::module_path!(),
            ::std::any::type_name_of_val(&|| ()),
            $crate::__assert_screen!(@probe),
            |text| $crate::__private::filtered(text, $crate::__assert_screen!(@probe)),
        )
        .run($app.screen_subject(), $assert)
    };
    (@probe) => {
        |text| $crate::__private::insta::assert_snapshot!(text, @"")
    };
    (@file $name:expr, $app:expr, $styled:expr) => {
        $crate::__assert_screen!(@run $app, $styled, $crate::__private::Stored::File($name), |name, screen| {
            $crate::__private::insta::assert_snapshot!(name, screen, ::core::stringify!($app))
        })
    };
    (@inline $app:expr, $styled:expr, $text:literal) => {
        $crate::__assert_screen!(@run $app, $styled, $crate::__private::Stored::Inline($text), |_, screen| {
            $crate::__private::insta::assert_snapshot!(screen, ::core::stringify!($app), @$text)
        })
    };
    ($app:expr $(,)?) => { $crate::__assert_screen!(@file None, $app, false) };
    ($app:expr, styled $(,)?) => { $crate::__assert_screen!(@file None, $app, true) };
    ($app:expr, @$text:literal $(,)?) => { $crate::__assert_screen!(@inline $app, false, $text) };
    ($app:expr, styled, @$text:literal $(,)?) => { $crate::__assert_screen!(@inline $app, true, $text) };
    ($app:expr, $name:literal $(, $styled:ident)? $(,)?) => { $crate::__assert_screen!(($name), ($app) $(, $styled)?) };
    ($name:expr, $app:expr $(,)?) => { $crate::__assert_screen!(@file Some($name.to_string()), $app, false) };
    ($name:expr, $app:expr, styled $(,)?) => { $crate::__assert_screen!(@file Some($name.to_string()), $app, true) };
}

/// insta's macro, expanded in the test. It takes a name and the screen's text.
type Assert = fn(Option<String>, String);

/// Where the screens come from.
#[derive(Debug)]
pub enum Subject<'a> {
    Live(Host<'a>),
    Fixed(Screen),
}

/// A session. Apart from [`FixedScreen`], so that a screen need not be `mut`.
pub trait LiveScreen {
    /// Its live screen.
    fn screen_subject(&mut self) -> Subject<'_>;
}

/// A part of a session's screen.
pub trait PartOfScreen<'a> {
    /// Its live screen.
    fn screen_subject(self) -> Subject<'a>;
}

impl<'a> PartOfScreen<'a> for Part<'a> {
    fn screen_subject(self) -> Subject<'a> {
        Subject::Live(self.into())
    }
}

impl<'a, S> PartOfScreen<'a> for Scoped<'a, S> {
    fn screen_subject(self) -> Subject<'a> {
        Subject::Live(self.into())
    }
}

/// A screen.
pub trait FixedScreen {
    /// Itself.
    fn screen_subject(&self) -> Subject<'static>;
}

impl LiveScreen for Session {
    fn screen_subject(&mut self) -> Subject<'_> {
        Subject::Live(self.into())
    }
}

#[cfg(feature = "tokio")]
impl LiveScreen for crate::tokio::Session {
    fn screen_subject(&mut self) -> Subject<'_> {
        Subject::Live(self.into())
    }
}

impl FixedScreen for Screen {
    fn screen_subject(&self) -> Subject<'static> {
        Subject::Fixed(self.clone())
    }
}

/// Where the snapshot is.
#[derive(Debug)]
pub enum Stored {
    /// In a file, with this name or the test's.
    File(Option<String>),
    /// In the test.
    Inline(&'static str),
}

/// One use of the macro.
#[derive(Debug)]
pub struct Assertion {
    styled: bool,
    stored: Stored,
    place: Place,
    /// The directory of the test's source, and whether the package has moved since it was built.
    folder: PathBuf,
    moved: bool,
    module: &'static str,
    function: &'static str,
    /// For [probes](crate::insta_probe).
    assert_inline: fn(&str),
    filter: Filter,
}

impl Assertion {
    /// `closure` is the type name of a closure in the test.
    #[track_caller]
    pub fn new(
        styled: bool,
        stored: Stored,
        built_in: &str,
        module: &'static str,
        closure: &'static str,
        assert_inline: fn(&str),
        filter: Filter,
    ) -> Self {
        let (file, package) = (std::panic::Location::caller().file(), package_folder(built_in));
        let source =
            package.ancestors().map(|root| root.join(file)).find(|source| source.is_file());
        let moved = source.is_some() && package != Path::new(built_in);
        let folder =
            source.and_then(|source| Some(source.parent()?.to_owned())).unwrap_or_default();
        let function =
            closure.trim_end_matches("::{{closure}}").rsplit("::").next().unwrap_or_default();
        Self {
            styled,
            stored,
            place: Place::caller(),
            folder,
            moved,
            module,
            function,
            assert_inline,
            filter,
        }
    }

    /// Asserts the screen that matches the snapshot, or else the one to store in its place.
    pub async fn run(self, mut subject: Subject<'_>, assert: Assert) {
        let (name, reference) = match &self.stored {
            Stored::Inline(text) => (None, Reference::parse(text, self.styled)),
            Stored::File(name) => {
                let name = name
                    .clone()
                    .or_else(|| repeated_name(self.assert_inline, || assert(None, String::new())));
                // If there is no file yet, insta stores this first screen.
                let is_new = !self.seems_stored(name.as_deref());
                let first = match &mut subject {
                    Subject::Fixed(screen) => Ok(screen.clone()),
                    Subject::Live(app) if is_new => match self.choose(app, None).await {
                        Ok(it) if it.awaits_exit => {
                            let text = self.text(None, &it.screen);
                            return self.defer(app, move || assert(name, text));
                        }
                        choice => choice.map(|it| it.screen),
                    },
                    Subject::Live(app) => app.settled(self.place.clone(), self.styled).await,
                };
                let (first, spy) = (self.text(None, &first.unwrap_or_else(fail)), Spy::default());
                // The test's `allow_duplicates!` must not see a screen that may be too early.
                let is_trial = name.is_some() && !is_new;
                self.with_settings(Some(spy.clone()), || match is_trial {
                    true => insta::allow_duplicates!(assert(name.clone(), first.clone())),
                    false => assert(name.clone(), first.clone()),
                });
                match spy.mismatch.get() {
                    Some((name, text)) => {
                        (Some(without_suffix(name)), Reference::parse(text, self.styled))
                    }
                    None if is_trial => return self.with_settings(None, || assert(name, first)),
                    None => return,
                }
            }
        };
        let last = match subject {
            Subject::Fixed(screen) => screen,
            Subject::Live(mut app) => {
                let choice = self.choose(&mut app, reference.as_ref()).await.unwrap_or_else(fail);
                if choice.awaits_exit {
                    let text = self.text(reference.as_ref(), &choice.screen);
                    return self.defer(&mut app, move || assert(name, text));
                }
                choice.screen
            }
        };
        self.with_settings(None, || assert(name, self.text(reference.as_ref(), &last)));
    }

    fn text(&self, reference: Option<&Reference>, screen: &Screen) -> String {
        let screen = &screen.mask_own_names(screen);
        let whole = || if self.styled { screen.styled() } else { screen.plain() };
        reference.map_or_else(whole, |it| it.restate(screen, self.filter)).to_string()
    }

    /// The screen that matches the reference, or else the one to store in its place.
    async fn choose(&self, app: &mut Host<'_>, reference: Option<&Reference>) -> Result<Choice> {
        let matches = |screen: &Screen| reference.is_some_and(|it| it.matches(screen, self.filter));
        let stored = reference.map(|it| StoredGolden {
            golden: &it.golden,
            matches: Some(&matches),
            // insta decides what a mismatch means: it may be updating the snapshots.
            on_mismatch: |error| eprintln!("{error}"),
        });
        let policy =
            GoldenPolicy { styled: self.styled, filter: Some(self.filter), ..Default::default() };
        let choice = app.choose_golden(self.place.clone(), stored, policy).await?;
        if choice.basis == (Basis::FirstSettled { may_change: true }) {
            eprintln!("{}: {}", self.place, Basis::MAY_CHANGE);
        }
        Ok(choice)
    }

    /// insta stores a snapshot at once, so that of a crashed program waits for the test's `exit`.
    fn defer(self, app: &mut Host<'_>, assert: impl FnOnce() + Send + 'static) {
        let settings = Settings::clone_current();
        app.defer_until_exit(move || settings.bind(|| self.with_settings(None, assert)));
    }

    fn with_settings(&self, spy: Option<Spy>, assert: impl FnOnce()) {
        let mut settings = Settings::clone_current();
        if self.moved {
            settings.set_snapshot_path(self.folder.join(settings.snapshot_path()));
        }
        settings
            .set_comparator(Box::new(spy.unwrap_or(Spy { lets_pass: false, ..Spy::default() })));
        settings.bind(assert);
    }

    /// Works out by insta's naming whether the file exists.
    fn seems_stored(&self, name: Option<&str>) -> bool {
        static COUNTS: Mutex<BTreeMap<(&str, String), usize>> = Mutex::new(BTreeMap::new());
        let settings = Settings::clone_current();
        let suffix = settings.snapshot_suffix().map(|it| format!("@{it}")).unwrap_or_default();
        let module = match settings.prepend_module_to_snapshot() {
            true => self.module.replace("::", "__") + "__",
            false => String::new(),
        };
        let stem = name.unwrap_or(self.function.strip_prefix("test_").unwrap_or(self.function));
        let path = |number: usize| {
            let number = if number > 1 { format!("-{number}") } else { String::new() };
            let file = format!("{module}{stem}{number}{suffix}.snap").replace(['/', '\\'], "__");
            self.folder.join(settings.snapshot_path()).join(file)
        };
        if name.is_some() {
            return path(1).exists();
        }
        let mut counts = COUNTS.lock().unwrap_or_else(PoisonError::into_inner);
        let count = counts.entry((self.module, format!("{stem}{suffix}"))).or_default();
        let earlier = std::mem::replace(count, *count + 1);
        // insta numbers a test's snapshots of every kind in one row.
        let stored = (1..).map_while(|number| Snapshot::from_file(&path(number)).ok());
        let is_screen = |it: &Snapshot| {
            // A filter may have left lines that do not parse.
            let text = it.as_text().map(ToString::to_string);
            text.is_some_and(|it| it.starts_with("size ") || it.parse::<Golden>().is_ok())
        };
        stored.filter(is_screen).nth(earlier).is_some()
    }
}

fn fail<T>(error: Error) -> T {
    panic!("{error}")
}

/// insta adds the suffix again to any name that it is given.
fn without_suffix(name: &str) -> String {
    let suffix = Settings::clone_current().snapshot_suffix().map(|suffix| format!("@{suffix}"));
    suffix.and_then(|suffix| name.strip_suffix(&suffix)).unwrap_or(name).to_owned()
}

/// Compares two snapshots as screens, and keeps the name and the text of one that differs.
#[derive(Clone)]
struct Spy {
    lets_pass: bool,
    mismatch: Arc<OnceLock<(String, String)>>,
}

impl Default for Spy {
    fn default() -> Self {
        Self { lets_pass: true, mismatch: Arc::default() }
    }
}

impl Comparator for Spy {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        let text =
            |snapshot: &Snapshot| snapshot.as_text().map(ToString::to_string).unwrap_or_default();
        let golden = |snapshot| text(snapshot).parse::<Golden>().ok();
        let is_stated = !text(reference).trim().is_empty();
        let same = DefaultComparator.matches(reference, test)
            || is_stated && golden(reference).is_some_and(|it| Some(it) == golden(test));
        if !same {
            self.mismatch.get_or_init(|| {
                (test.snapshot_name().unwrap_or_default().to_owned(), text(reference))
            });
        }
        same || self.lets_pass
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(self.clone())
    }
}
