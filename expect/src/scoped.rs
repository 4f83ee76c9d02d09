//! A session whose assertions check a part of the screen.

use std::marker::PhantomData;
use std::ops::RangeBounds;

use ttyproof_vterm::{Pattern, Scope, Style};

use crate::driver::Driver;

/// A session of type `S`, narrowed to a [`Scope`]. Its assertions, mouse targets and snapshots
/// apply to that scope, which is located again at each retry.
///
/// It borrows the session. To reuse a scope while you send input, keep the [`Scope`].
///
/// ```
/// # use ttyproof_expect::Command;
/// # use ttyproof_vterm::Scope;
/// let mut app = Command::new("cat").spawn()?;
/// app.send_line("one")?;
/// app.rows(1..2).see("one")?;
///
/// let twice = Scope::new().new_text().count(2);
/// app.send_line("one")?;
/// app.scope(&twice).see("one")?;
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "this checks nothing until one of its assertions is called"]
pub struct Scoped<'a, S> {
    pub(crate) driver: &'a mut Driver,
    pub(crate) scope: Scope,
    session: PhantomData<fn() -> S>,
}

macro_rules! narrowings {
    ($($name:ident($($arg:ident: $kind:ty),*);)*) => {$(
        #[doc = concat!("Narrows it by [`Scope::", stringify!($name), "`].")]
        pub fn $name(self, $($arg: $kind),*) -> Self {
            Self { scope: self.scope.$name($($arg),*), ..self }
        }
    )*};
}

impl<'a, S> Scoped<'a, S> {
    pub(crate) fn new(driver: &'a mut Driver, scope: Scope) -> Self {
        Self { driver, scope, session: PhantomData }
    }

    narrowings! {
        pane(title: impl Into<Pattern>);
        rows(rows: impl RangeBounds<i32>);
        cols(cols: impl RangeBounds<i32>);
        from_last(pattern: impl Into<Pattern>);
        style(style: Style);
        new_text();
        count(count: usize);
        loose();
    }
}
