//! The public methods of a session, listed once. Each kind of session turns the list into its own.

/// Calls `$define!` with every verb: its docs, its signature, and the driver's call behind it.
macro_rules! verbs {
    ($define:ident) => {
        $define! {
            /// Types text key by key. Each key waits until the program is ready for it.
            fn type_text(text: &str) -> () = input::type_text(text);

            /// Like [`type_text`](Self::type_text), but takes a `String`:
            /// `app.type_string(format!("{number}\n"))`.
            fn type_string(text: impl AsRef<str>) -> () = input::type_text(text.as_ref().to_owned());

            /// Types the value of an environment variable, and hides that value in messages,
            /// snapshots and reports. A value set with [`Command::env`](crate::Command::env) takes
            /// precedence over the test's own environment.
            fn type_secret(name: &str) -> () = input::type_variable(name);

            /// Like [`type_secret`](Self::type_secret), but takes the value. Messages call it
            /// `name`.
            fn type_secret_as(name: &str, value: &str) -> () = input::type_secret(name, Some(value.to_owned()));

            /// Presses keys, such as `Key::Enter` or `"Down*3 Ctrl+C"`. They are encoded for the
            /// terminal modes that the program has set.
            fn press(keys: impl ttyproof_vterm::IntoKeys) -> () = input::press(keys.into_keys());

            /// Presses keys repeatedly until the settled screen has the pattern. It fails when the
            /// screen stops changing or returns to an earlier state, and at the timeout.
            fn press_until(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), Ok(None), Default::default());

            /// Like [`press_until`](Self::press_until), for text in a style such as `"inverse"`.
            fn press_until_styled(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), style.parse().map(Some), Default::default());

            /// Sends bytes in one write, once the program is ready for input.
            fn send(bytes: impl AsRef<[u8]>) -> () = input::send(bytes.as_ref().to_vec());

            /// Like [`send`](Self::send), followed by Enter. With a [pace](crate::Command::pace),
            /// the line is typed key by key.
            fn send_line(bytes: impl AsRef<[u8]>) -> () = input::send_line(bytes.as_ref().to_vec());

            /// Sends bytes without waiting for the program to be ready or for the pace, to test
            /// type-ahead.
            fn send_now(bytes: impl AsRef<[u8]>) -> () = input::send_now(bytes.as_ref().to_vec());

            /// Pastes text, as a bracketed paste if the program has enabled that.
            fn paste(text: &str) -> () = input::paste(text);

            /// Reports that the window has gained or lost the focus. The program must have enabled
            /// focus reports.
            fn focus(focused: bool) -> () = input::focus(focused);

            /// Clicks on text or on a cell. The program must have enabled mouse reports.
            fn click(target: impl Into<$crate::Target>) -> () = mouse::mouse($crate::Mouse::click(target));

            /// Presses the left button, and keeps it down.
            fn mouse_down(target: impl Into<$crate::Target>) -> () = mouse::mouse($crate::Mouse::down(target));

            /// Moves the mouse, with whatever button is down.
            fn mouse_move(target: impl Into<$crate::Target>) -> () = mouse::mouse($crate::Mouse::move_to(target));

            /// Releases the left button.
            fn mouse_up(target: impl Into<$crate::Target>) -> () = mouse::mouse($crate::Mouse::up(target));

            /// Drags with the left button.
            fn drag(from: impl Into<$crate::Target>, to: impl Into<$crate::Target>) -> ()
                = mouse::mouse($crate::Mouse::drag(from, to));

            /// Turns the wheel at the mouse's last position, which starts as the middle of the
            /// screen.
            fn scroll(direction: $crate::Scroll, notches: u16) -> () = mouse::mouse($crate::Mouse::scroll(direction, notches));

            /// Performs any other mouse action: other buttons, modifiers, or the wheel over a
            /// target.
            fn mouse(mouse: $crate::Mouse) -> () = mouse::mouse(mouse);

            /// Changes the size of the terminal.
            fn resize(cols: u16, rows: u16) -> () = input::resize(ttyproof_vterm::Size::new(cols, rows));

            /// Changes the terminal's colours, as a switch to light or dark mode does. Under
            /// [`Profile::Modern`](ttyproof_vterm::Profile), the program is told if it has enabled
            /// theme reports.
            fn theme(theme: ttyproof_vterm::Theme) -> () = input::theme(theme);

            /// Sends a signal to the program's first process: `Signal::TERM`, or `"TERM"`.
            fn signal(signal: impl $crate::IntoSignal) -> () = input::signal(signal.into_signal());

            /// Closes the terminal, as closing its window does: the program gets SIGHUP, and its
            /// reads end. The screen stays as it was.
            fn hang_up() -> () = input::hang_up();

            /// Waits until the program has handled its start or its last input. Call it before the
            /// test does something outside the session, such as writing a file. If the program
            /// never blocks, this returns at the timeout.
            fn catch_up() -> () = screen::let_catch_up();

            /// Lets time pass, for a program whose behaviour depends on time. No other method needs
            /// a sleep before it.
            fn sleep(time: std::time::Duration) -> () = time::sleep(time);

            /// Moves the [virtual clock](crate::Command::virtual_time) forward. The program's
            /// timers fire in order, and it handles each one before the next.
            fn advance(time: std::time::Duration) -> () = time::advance(time);

            /// Moves the [virtual clock](crate::Command::virtual_time) forward in one step, as when
            /// a laptop wakes from sleep. Each timer that is due fires once. It does not wait for a
            /// server's reply.
            fn jump(time: std::time::Duration) -> () = jump::jump(time);

            /// Sets the date of the [virtual clock](crate::Command::virtual_time) to an instant
            /// such as `"2030-01-02T03:04:05Z"`, which may be earlier than the current one.
            /// Monotonic clocks are not affected.
            fn set_clock(instant: &str) -> () = jump::set_clock(instant.parse());

            /// Waits for a pattern in the output stream, and consumes the output up to the end of
            /// the match. Escape sequences are removed, and CR LF becomes `\n`. If more output
            /// could lengthen a regex match, it waits until the program is ready for input.
            fn expect(expected: impl Into<$crate::Expected>) -> $crate::Match = output::expect(vec![expected.into()]);

            /// Waits for the first of several patterns, or for [`Eof`](crate::Eof) if that is
            /// among them. [`Match::index`](crate::Match::index) tells which came.
            ///
            /// The match that ends first in the output wins. Of those that end together, the one
            /// that starts first wins, and then the first in the list. `Eof` loses to any match.
            fn expect_any(choices: impl IntoIterator<Item: Into<$crate::Expected>>) -> $crate::Match
                = output::expect(choices.into_iter().map(Into::into).collect());

            /// Waits for a pattern in the unprocessed output, with its escape sequences and CR LF,
            /// and consumes that up to the end of the match. Its position is independent of
            /// `expect`'s.
            fn expect_raw(pattern: impl Into<ttyproof_vterm::Pattern>) -> $crate::Match = output::expect_raw(pattern.into());

            /// Enters a command at the prompt of a shell or a REPL, and returns its output without
            /// the echo and the next prompt. The output ends when the same prompt appears and the
            /// program reads again. Each line of the command is entered in turn. Secrets are not
            /// hidden.
            fn send_command(command: &str) -> String = command::send_command(command, None);

            /// Like [`send_command`](Self::send_command), for a prompt that changes. The pattern
            /// must match the whole of the next prompt.
            fn send_command_until(command: &str, prompt: impl Into<ttyproof_vterm::Pattern>) -> String
                = command::send_command(command, Some(prompt.into()));

            /// Waits for a pattern on the screen. Text that is new since the last input passes
            /// immediately; other text must be on a settled screen. Masks do not affect it.
            fn see(pattern: impl Into<ttyproof_vterm::Pattern>) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), Ok(None), Default::default());

            /// Like [`see`](Self::see), for text in a style such as `"bold red on-blue"`.
            fn see_styled(pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), style.parse().map(Some), Default::default());

            /// Like [`see`](Self::see), for text in a [`Style`](ttyproof_vterm::Style), such as
            /// that of a cell.
            fn see_in_style(pattern: impl Into<ttyproof_vterm::Pattern>, style: ttyproof_vterm::Style) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), Ok(Some(style)), Default::default());

            /// Returns whether the pattern is on the settled screen, without retrying. Masks do not
            /// affect it.
            fn sees(pattern: impl Into<ttyproof_vterm::Pattern>) -> bool = screen::sees(pattern.into(), Default::default());

            /// Waits for a pattern on a settled screen, and returns its first group, or the whole
            /// match if it has no group.
            fn capture(pattern: impl Into<ttyproof_vterm::Pattern>) -> String = screen::capture(pattern.into(), Default::default());

            /// Waits for a settled screen without the pattern.
            fn see_no(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = screen::see_no(pattern.into(), Ok(None), Default::default());

            /// Waits for a settled screen for which the closure returns true. The closure gets the
            /// screen with its secrets. In a failure message, `what` follows "to see that".
            fn see_that(what: &str, holds: impl FnMut(&ttyproof_vterm::Screen) -> bool + Send) -> ttyproof_vterm::Screen
                = screen::see_that(what, holds, Default::default());

            /// Returns the settled screen, with the masks applied. A secret is masked in its text,
            /// but its `contains` and `find` still match one.
            fn screen() -> ttyproof_vterm::Screen = screen::screen(Default::default());

            /// Waits for the screen to settle, and returns the last 1 MiB of output, byte for byte.
            /// It consumes nothing. No mask applies, and **secrets are not hidden**.
            fn raw_output() -> Vec<u8> = output::raw_output();

            /// Checks that the terminal's settings, cursor, screen, modes and colours are as at the start.
            /// A rare mode that is left changed, or a reply that is left unread, is a warning.
            fn check_restored() -> () = checks::check_restored();

            /// Waits until a file has exactly this text, after the masks are applied. The style of
            /// line ends, trailing spaces and trailing blank lines are ignored. The path is
            /// relative to the program's working directory, or with `~/` to its home.
            fn check_file(path: impl AsRef<std::path::Path>, text: &str) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Is($crate::host::FileText::new(text)));

            /// Waits for a pattern in a file.
            fn check_file_has(path: impl AsRef<std::path::Path>, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Has(pattern.into()));

            /// Waits until the program is settled and the file exists without the pattern.
            fn check_file_lacks(path: impl AsRef<std::path::Path>, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Lacks(pattern.into()));

            /// Waits until the program is settled and nothing exists at this path.
            fn check_no_file(path: impl AsRef<std::path::Path>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Absent);

            /// Waits for a pattern in the window's title.
            fn check_title(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_title(pattern.into());

            /// Waits for a pattern in what the program last copied with OSC 52.
            fn check_clipboard(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_clipboard(pattern.into());

            /// Waits for the cursor's position, visibility or shape on a settled screen.
            fn check_cursor(check: impl Into<$crate::CursorCheck>) -> () = checks::check_cursor(check.into());

            /// Waits for a pattern in a desktop notification (OSC 9, 99 or 777), whose title and
            /// body are a line each. A notification that this has matched can match again only
            /// until the next input.
            fn check_notification(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_notification(pattern.into());

            /// Waits for the bell to have rung. A ring that this has matched can match again only
            /// until the next input.
            fn check_bell() -> () = checks::check_bell();

            /// Checks that the bell has not rung.
            fn check_no_bell() -> () = checks::check_no_bell();

            /// Checks that no text common to two successive settled screens was erased and drawn
            /// again outside a synchronized update.
            fn check_no_flicker() -> () = checks::check_no_flicker();

            /// Checks that the program is ready for input, or has ended without a crash. A crash is
            /// a fatal signal such as SIGSEGV, or a runtime's report of a panic or an uncaught
            /// exception.
            fn check_no_crash() -> () = crash::check_no_crash();

            /// Waits for the program to exit with this code. Assertions on its last screen still
            /// work.
            fn exit(code: i32) -> () = output::exit(Ok($crate::ExitStatus::Code(code)));

            /// Waits for this signal to end the program.
            fn exit_signal(signal: impl $crate::IntoSignal) -> () = output::exit(signal.into_signal().map($crate::ExitStatus::Signal));

            /// Waits for the program to end in any way, and returns its status.
            fn exit_any() -> $crate::ExitStatus = output::exit_any();

            /// Ends the test: lets the program handle its last input, and fails if it has crashed
            /// unexpectedly. Dropping the session makes the same check, and panics.
            fn finish() -> () = end::finish();
        }
    };
}

/// The methods that never wait.
macro_rules! session_basics {
    () => {
        /// Sets how long each later wait may take.
        pub fn timeout(&mut self, timeout: std::time::Duration) -> &mut Self {
            *self.driver.start.later_timeout(&mut self.driver.timeout) = timeout;
            self
        }

        /// Like [`Command::start_timeout`](crate::Command::start_timeout). It has no effect after
        /// the first assertion, or after a call of [`within`](Self::within).
        pub fn start_timeout(&mut self, timeout: std::time::Duration) -> &mut Self {
            self.driver.start.set_timeout(&mut self.driver.timeout, timeout);
            self
        }

        /// The session with another timeout, for one call: `app.within(time).see("Done")`.
        pub fn within(&mut self, timeout: std::time::Duration) -> $crate::Within<'_, Self> {
            $crate::Within::new(self, timeout, |it| it.driver.start.end(&mut it.driver.timeout))
        }

        /// Sets whether each later wait fails as soon as the program is idle. See
        /// [`Command::quick`](crate::Command::quick).
        pub fn quick(&mut self, is_quick: bool) -> &mut Self {
            self.driver.is_quick = is_quick;
            self
        }

        /// Sets the least time between later inputs. See [`Command::pace`](crate::Command::pace).
        pub fn pace(&mut self, interval: std::time::Duration) -> &mut Self {
            self.driver.link.with(|state| state.waiter.pace.interval = interval);
            self
        }

        /// Sets whether each later warning is a failure. See [`Command::strict`](crate::Command::strict).
        pub fn strict(&mut self, is_strict: bool) -> &mut Self {
            self.driver.warnings.is_strict = is_strict;
            self
        }

        /// The warnings so far. Some are known only after [`finish`](Self::finish). They are
        /// printed when the session is dropped.
        pub fn warnings(&self) -> Vec<$crate::Warning> {
            self.driver.warnings.given(&self.driver.masks.secrets)
        }

        /// Covers a pattern with `▒` in each later screen and snapshot, for text that varies
        /// between runs.
        pub fn mask(&mut self, pattern: impl Into<ttyproof_vterm::Pattern>) -> &mut Self {
            self.driver.masks.patterns.push(pattern.into());
            self
        }

        /// The screen with the rows that have scrolled off, for `assert_screen!(app.scrollback())`.
        pub fn scrollback(&mut self) -> $crate::Part<'_> {
            $crate::Part::new(&mut self.driver, true)
        }

        /// A rectangle of the screen, for `assert_screen!(app.region(1..3, ..))`. Masks are matched
        /// against whole rows.
        pub fn region(
            &mut self,
            rows: impl std::ops::RangeBounds<u16>,
            cols: impl std::ops::RangeBounds<u16>,
        ) -> $crate::Part<'_> {
            $crate::Part::new(&mut self.driver, false).region(rows, cols)
        }

        /// The id of the program's first process. A closure has none.
        pub fn id(&self) -> Option<u32> {
            self.driver.link.with(|state| state.backend().id())
        }

        /// Whether the program's first process, or the closure, is still running. It does not wait,
        /// so after a key that ends the program, use [`exit_any`](Self::exit_any).
        pub fn is_alive(&self) -> bool {
            self.driver.link.with(|state| state.backend().ending().is_none())
        }

        /// The sandbox that the program runs in, if any.
        pub fn sandbox(&self) -> Option<&$crate::Sandbox> {
            self.driver.sandbox.as_ref()
        }

        /// Whether any wait has used the fallback, which waits for a quiet period where the kernel
        /// does not confirm that the program is ready.
        pub fn used_fallback(&self) -> bool {
            self.driver.weakness() >= Some($crate::waiting::Weakness::Fallback)
        }
    };
}

pub(crate) use {session_basics, verbs};
