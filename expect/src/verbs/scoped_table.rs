//! The public methods of a [`Scoped`](crate::Scoped) session, in the form of `table.rs`.

/// Calls `$define!` with every verb that takes a scope. The driver's call gets that last.
macro_rules! scoped_verbs {
    ($define:ident) => {
        $define! {
            /// Waits for a pattern in the scope, and returns the first match, with its position on
            /// the whole screen. With a count of 0, the match is empty.
            fn see(pattern: impl Into<ttyproof_vterm::Pattern>) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), Ok(None));

            /// Like [`see`](Self::see), for text in a style such as `"bold red on-blue"`.
            fn see_styled(pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), style.parse().map(Some));

            /// Waits for a settled screen that has the scope, and on which `see` would fail.
            fn see_no(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = screen::see_no(pattern.into(), Ok(None));

            /// Like [`see_no`](Self::see_no), for text in a style.
            fn see_no_styled(pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ()
                = screen::see_no(pattern.into(), style.parse().map(Some));

            /// Returns whether `see` would pass on the settled screen, without retrying. It is
            /// false if the pane is missing.
            fn sees(pattern: impl Into<ttyproof_vterm::Pattern>) -> bool = screen::sees(pattern.into());

            /// Waits for a pattern on a settled screen, and returns its first group, or the whole
            /// match if it has no group.
            fn capture(pattern: impl Into<ttyproof_vterm::Pattern>) -> String = screen::capture(pattern.into());

            /// Waits until the closure returns true for the scope's part of a settled screen.
            fn see_that(what: &str, holds: impl FnMut(&ttyproof_vterm::Screen) -> bool + Send) -> ttyproof_vterm::Screen
                = screen::see_that(what, holds);

            /// The scope's part of the first settled screen that has it, with the masks applied.
            fn screen() -> ttyproof_vterm::Screen = screen::screen();

            /// Presses keys repeatedly until the settled screen has the pattern in the scope.
            fn press_until(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), Ok(None));

            /// Like [`press_until`](Self::press_until), for text in a style such as `"inverse"`.
            fn press_until_styled(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), style.parse().map(Some));

            /// Clicks on text in the scope, or on a cell relative to its top left corner.
            fn click(target: impl Into<$crate::Target>) -> () = mouse::mouse_in($crate::Mouse::click(target));

            /// Presses the left button there, and keeps it down.
            fn mouse_down(target: impl Into<$crate::Target>) -> () = mouse::mouse_in($crate::Mouse::down(target));

            /// Moves the mouse there, with whatever button is down.
            fn mouse_move(target: impl Into<$crate::Target>) -> () = mouse::mouse_in($crate::Mouse::move_to(target));

            /// Releases the left button there.
            fn mouse_up(target: impl Into<$crate::Target>) -> () = mouse::mouse_in($crate::Mouse::up(target));

            /// Drags within the scope. For a drag into another, see [`Mouse::ending_in`](crate::Mouse::ending_in).
            fn drag(from: impl Into<$crate::Target>, to: impl Into<$crate::Target>) -> ()
                = mouse::mouse_in($crate::Mouse::drag(from, to));

            /// Turns the wheel over the middle of the scope.
            fn scroll(direction: $crate::Scroll, notches: u16) -> () = mouse::mouse_in($crate::Mouse::scroll(direction, notches));

            /// Performs any other mouse action. A target that has a scope of its own keeps it.
            fn mouse(mouse: $crate::Mouse) -> () = mouse::mouse_in(mouse);
        }
    };
}

/// The methods that narrow a session.
macro_rules! session_scopes {
    () => {
        /// Narrows the session to a [`Scope`](ttyproof_vterm::Scope) that the test keeps:
        /// `app.scope(&commits).see("Fix")`.
        pub fn scope(
            &mut self,
            scope: impl Into<ttyproof_vterm::Scope>,
        ) -> $crate::Scoped<'_, Self> {
            $crate::Scoped::new(&mut self.driver, scope.into())
        }

        /// Narrows the session to the frame with this title: `app.pane("Commits").see("Fix")`.
        pub fn pane(
            &mut self,
            title: impl Into<ttyproof_vterm::Pattern>,
        ) -> $crate::Scoped<'_, Self> {
            self.scope(ttyproof_vterm::Scope::new().pane(title))
        }

        /// Narrows the session to these rows. A negative number is relative to the end.
        pub fn rows(&mut self, rows: impl std::ops::RangeBounds<i32>) -> $crate::Scoped<'_, Self> {
            self.scope(ttyproof_vterm::Scope::new().rows(rows))
        }

        /// Narrows the session to these columns. A negative number is relative to the end.
        pub fn cols(&mut self, cols: impl std::ops::RangeBounds<i32>) -> $crate::Scoped<'_, Self> {
            self.scope(ttyproof_vterm::Scope::new().cols(cols))
        }

        /// Narrows the session to the rows from the last match down, such as one turn of a chat.
        pub fn from_last(
            &mut self,
            pattern: impl Into<ttyproof_vterm::Pattern>,
        ) -> $crate::Scoped<'_, Self> {
            self.scope(ttyproof_vterm::Scope::new().from_last(pattern))
        }

        /// Narrows the session to the matches that are new since the last input.
        pub fn new_text(&mut self) -> $crate::Scoped<'_, Self> {
            self.scope(ttyproof_vterm::Scope::new().new_text())
        }
    };
}

pub(crate) use {scoped_verbs, session_scopes};
