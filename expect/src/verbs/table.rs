//! The public methods of a session, listed once. Each kind of session turns the list into its own.

/// Calls `$define!` with every verb: its docs, its signature, and the driver's call behind it.
macro_rules! verbs {
    ($define:ident) => {
        $define! {
            /// Types text key by key. Each key waits until the program is ready for it.
            fn type_text(text: &str) -> () = input::type_text(text);

            /// The same, for a `String`: `app.type_string(format!("{number}\n"))`.
            fn type_string(text: impl AsRef<str>) -> () = input::type_text(text.as_ref().to_owned());

            /// Types the value of an environment variable, which no message or trace then shows.
            /// A value from [`Command::env`](crate::Command::env) counts before the test's own.
            fn type_secret(name: &str) -> () = input::type_variable(name);

            /// The same, with the value given. Messages call it `name`.
            fn type_secret_as(name: &str, value: &str) -> () = input::type_secret(name, Some(value.to_owned()));

            /// Presses keys, encoded for the program's modes: `Key::Enter`, or `"Down*3 Ctrl+C"`.
            fn press(keys: impl ttyproof_vterm::IntoKeys) -> () = input::press(keys.into_keys());

            /// Presses keys again and again, until the settled screen has the pattern. It fails when
            /// the screen stops changing or comes round again, and at the timeout.
            fn press_until(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), Ok(None), Default::default());

            /// The same, for text in a style such as `"inverse"`.
            fn press_until_styled(keys: impl ttyproof_vterm::IntoKeys, pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ()
                = until::press_until(keys.into_keys(), pattern.into(), style.parse().map(Some), Default::default());

            /// Writes bytes in one piece, once the program is ready.
            fn send(bytes: impl AsRef<[u8]>) -> () = input::send(bytes.as_ref().to_vec());

            /// The same, with Enter at the end. Under a [pace](crate::Command::pace), it is typed.
            fn send_line(bytes: impl AsRef<[u8]>) -> () = input::send_line(bytes.as_ref().to_vec());

            /// Writes bytes without waiting for the program to be ready, or for a pace: type-ahead.
            fn send_now(bytes: impl AsRef<[u8]>) -> () = input::send_now(bytes.as_ref().to_vec());

            /// Pastes text, bracketed if the program has asked for that.
            fn paste(text: &str) -> () = input::paste(text);

            /// Gives the window the focus, or takes it away. The program must have asked to know.
            fn focus(focused: bool) -> () = input::focus(focused);

            /// Clicks on text or on a cell. The program must have asked for the mouse.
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

            /// Turns the wheel where the mouse last was: at first, the middle of the screen.
            fn scroll(direction: $crate::Scroll, notches: u16) -> () = mouse::mouse($crate::Mouse::scroll(direction, notches));

            /// Does anything else with the mouse: other buttons, modifiers, the wheel over a target.
            fn mouse(mouse: $crate::Mouse) -> () = mouse::mouse(mouse);

            /// Changes the size of the terminal.
            fn resize(cols: u16, rows: u16) -> () = input::resize(ttyproof_vterm::Size::new(cols, rows));

            /// Changes the terminal's colours, as a switch to light or dark mode does. Under
            /// [`Profile::Modern`](ttyproof_vterm::Profile), a program that has asked gets a report.
            fn theme(theme: ttyproof_vterm::Theme) -> () = input::theme(theme);

            /// Sends a signal to the program's first process: `Signal::TERM`, or `"TERM"`.
            fn signal(signal: impl $crate::IntoSignal) -> () = input::signal(signal.into_signal());

            /// Closes the terminal, as closing its window does: the program gets SIGHUP, and its
            /// reads end. The screen stays as it was.
            fn hang_up() -> () = input::hang_up();

            /// Lets the program deal with its start or its last input, before the test does something
            /// beside it. One that never blocks has had its time at the timeout.
            fn catch_up() -> () = screen::let_catch_up();

            /// Lets time pass, for a program whose behaviour depends on it. No other verb needs one.
            fn sleep(time: std::time::Duration) -> () = time::sleep(time);

            /// Moves the program's [clock](crate::Command::clock) on. Its timers fire one by one,
            /// and it deals with each before the next.
            fn advance(time: std::time::Duration) -> () = time::advance(time);

            /// Moves the program's [clock](crate::Command::virtual_time) on at once, as after a
            /// laptop's sleep. Each timer that is due fires once. It does not wait for a server.
            fn jump(time: std::time::Duration) -> () = jump::jump(time);

            /// Sets the date on the program's [clock](crate::Command::virtual_time) to an instant
            /// such as `"2030-01-02T03:04:05Z"`, which may be earlier. Monotonic clocks go on.
            fn set_clock(instant: &str) -> () = jump::set_clock(instant.parse());

            /// Waits for a pattern in the output, less its escapes and with CR LF as `\n`, and
            /// consumes the output up to its end. A regex match that more output could lengthen
            /// waits until the program is ready.
            fn expect(expected: impl Into<$crate::Expected>) -> $crate::Match = output::expect(vec![expected.into()]);

            /// Waits for the first of several patterns, or for [`Eof`](crate::Eof) if that is
            /// among them. [`Match::index`](crate::Match::index) tells which came.
            ///
            /// The match that ends first in the output wins. Of those that end together, the one
            /// that starts first wins, and then the first in the list. `Eof` loses to any match.
            fn expect_any(choices: impl IntoIterator<Item: Into<$crate::Expected>>) -> $crate::Match
                = output::expect(choices.into_iter().map(Into::into).collect());

            /// Waits for a pattern in the output as it came, with its escapes and CR LF, and consumes
            /// up to its end. It has a position of its own, which `expect` does not move.
            fn expect_raw(pattern: impl Into<ttyproof_vterm::Pattern>) -> $crate::Match = output::expect_raw(pattern.into());

            /// Enters a command at the prompt of a shell or a REPL, and gives its output, less the
            /// echo and the next prompt. That has to be the same prompt, and the program has to be
            /// reading again. Each line of the command is entered in turn. Secrets are not hidden.
            fn send_command(command: &str) -> String = command::send_command(command, None);

            /// The same, for a prompt that changes. The pattern has to match all of the next one.
            fn send_command_until(command: &str, prompt: impl Into<ttyproof_vterm::Pattern>) -> String
                = command::send_command(command, Some(prompt.into()));

            /// Waits for a pattern on the screen. Text that is new since the last input holds at
            /// once; other text has to be on a settled screen. Masks do not hide it.
            fn see(pattern: impl Into<ttyproof_vterm::Pattern>) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), Ok(None), Default::default());

            /// The same, for text in a style such as `"bold red on-blue"`.
            fn see_styled(pattern: impl Into<ttyproof_vterm::Pattern>, style: &str) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), style.parse().map(Some), Default::default());

            /// The same, for a [`Style`](ttyproof_vterm::Style), such as that of a cell.
            fn see_in_style(pattern: impl Into<ttyproof_vterm::Pattern>, style: ttyproof_vterm::Style) -> ttyproof_vterm::Found
                = screen::see(pattern.into(), Ok(Some(style)), Default::default());

            /// Whether the pattern is on the settled screen. It looks once. Masks do not hide it.
            fn sees(pattern: impl Into<ttyproof_vterm::Pattern>) -> bool = screen::sees(pattern.into(), Default::default());

            /// Waits for a pattern on a settled screen, and gives its first group, or else all of it.
            fn capture(pattern: impl Into<ttyproof_vterm::Pattern>) -> String = screen::capture(pattern.into(), Default::default());

            /// Waits for a settled screen without the pattern.
            fn see_no(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = screen::see_no(pattern.into(), Ok(None), Default::default());

            /// Waits for a settled screen of which something holds. `what` goes into the failure
            /// message, after "to see that". `holds` gets the screen with its secrets.
            fn see_that(what: &str, holds: impl FnMut(&ttyproof_vterm::Screen) -> bool + Send) -> ttyproof_vterm::Screen
                = screen::see_that(what, holds, Default::default());

            /// The settled screen, with the masks applied. Its `contains` and `find` also see a
            /// secret, which its text has masked.
            fn screen() -> ttyproof_vterm::Screen = screen::screen(Default::default());

            /// The bytes that have reached the terminal, once the screen has settled: all of them,
            /// or the last 1 MiB. It consumes nothing. No mask applies, and **secrets are not hidden**.
            fn raw_output() -> Vec<u8> = output::raw_output();

            /// Checks that the terminal's settings, cursor, screen, modes and colours are as at the start.
            /// A rare mode that is left changed, or a reply that is left unread, is a warning.
            fn check_restored() -> () = checks::check_restored();

            /// Waits for a file's text to be this, with the masks applied. Line ends, blanks at the
            /// end of a line and blank lines at the end do not count. The path counts from the
            /// program's folder, or after `~/` from its home.
            fn check_file(path: impl AsRef<std::path::Path>, text: &str) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Is($crate::host::FileText::new(text)));

            /// Waits for a pattern in a file.
            fn check_file_has(path: impl AsRef<std::path::Path>, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Has(pattern.into()));

            /// Waits until a file is there without the pattern while the program is settled.
            fn check_file_lacks(path: impl AsRef<std::path::Path>, pattern: impl Into<ttyproof_vterm::Pattern>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Lacks(pattern.into()));

            /// Waits until there is nothing at this path while the program is settled.
            fn check_no_file(path: impl AsRef<std::path::Path>) -> ()
                = files::check_path(path.as_ref().into(), $crate::host::Wish::Absent);

            /// Waits for a pattern in the window's title.
            fn check_title(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_title(pattern.into());

            /// Waits for a pattern in what the program last copied with OSC 52.
            fn check_clipboard(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_clipboard(pattern.into());

            /// Waits for the cursor's position, visibility or shape on a settled screen.
            fn check_cursor(check: impl Into<$crate::CursorCheck>) -> () = checks::check_cursor(check.into());

            /// Waits for a pattern in a desktop notification (OSC 9, 99 or 777), whose title and body
            /// are a line each. One that this has found counts until the next input.
            fn check_notification(pattern: impl Into<ttyproof_vterm::Pattern>) -> () = checks::check_notification(pattern.into());

            /// Waits for the bell to have rung. A ring that this has found counts until the next input.
            fn check_bell() -> () = checks::check_bell();

            /// Checks that the bell has not rung.
            fn check_no_bell() -> () = checks::check_no_bell();

            /// Checks that no text common to two successive settled screens was erased and drawn
            /// again outside a synchronized update.
            fn check_no_flicker() -> () = checks::check_no_flicker();

            /// Checks that the program is ready for input, or has ended without a crash: a deadly
            /// signal, or a runtime's report of a panic or an uncaught exception.
            fn check_no_crash() -> () = crash::check_no_crash();

            /// Waits for the program to exit with this code. Its last screen can still be looked at.
            fn exit(code: i32) -> () = output::exit(Ok($crate::ExitStatus::Code(code)));

            /// Waits for this signal to end the program.
            fn exit_signal(signal: impl $crate::IntoSignal) -> () = output::exit(signal.into_signal().map($crate::ExitStatus::Signal));

            /// Waits for the program to end in any way, and tells which.
            fn exit_any() -> $crate::ExitStatus = output::exit_any();

            /// Ends the test: lets the program deal with its last input, and fails if it has crashed
            /// and the test has not expected that. Dropping the session does the same, with a panic.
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

        /// As [`Command::start_timeout`](crate::Command::start_timeout). After the first assertion,
        /// or a call of [`within`](Self::within), it has no effect.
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

        /// Covers a pattern with `▒` in each later screen and snapshot.
        pub fn mask(&mut self, pattern: impl Into<ttyproof_vterm::Pattern>) -> &mut Self {
            self.driver.masks.patterns.push(pattern.into());
            self
        }

        /// The screen with the rows that have scrolled off, for `assert_screen!(app.scrollback())`.
        pub fn scrollback(&mut self) -> $crate::Part<'_> {
            $crate::Part::new(&mut self.driver, true)
        }

        /// A rectangle of the screen, for `assert_screen!(app.region(1..3, ..))`. Masks see whole rows.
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

        /// Whether the program's first process, or the closure, has yet to end. It does not wait:
        /// after a key that ends the program, use [`exit_any`](Self::exit_any).
        pub fn is_alive(&self) -> bool {
            self.driver.link.with(|state| state.backend().ending().is_none())
        }

        /// The sandbox that the program runs in, if any.
        pub fn sandbox(&self) -> Option<&$crate::Sandbox> {
            self.driver.sandbox.as_ref()
        }

        /// Whether some wait has used the fallback, a quiet period, rather than the kernel's word.
        pub fn used_fallback(&self) -> bool {
            self.driver.weakness() >= Some($crate::waiting::Weakness::Fallback)
        }
    };
}

pub(crate) use {session_basics, verbs};
