package ttyproof

import "encoding/json"

// Expect waits for the pattern in the output, less its escapes and with "\n" for CR LF. It consumes
// the output up to the end of the match.
func (s *Session) Expect(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("expect", fields{"pattern": pattern}).Found
}

// ExpectAny waits for the match that ends first in the output, and its Index tells which that is.
// [EOF] is the end of the output, and loses to any match.
func (s *Session) ExpectAny(patterns ...Pattern) Match {
	s.test.t.Helper()
	return s.do("expect_any", fields{"patterns": patterns}).Found
}

// ExpectRaw waits for the pattern in the output with its escapes and CR LF. It has a position of
// its own.
func (s *Session) ExpectRaw(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("expect_raw", fields{"pattern": pattern}).Found
}

// RawOutput returns the last 1 MiB that has reached the terminal, once the screen has settled.
// Secrets are masked.
func (s *Session) RawOutput() []byte {
	s.test.t.Helper()
	var text string
	var other struct{ Bytes []byte }
	if output := s.do("raw_output", nil).Data; json.Unmarshal(output, &text) != nil {
		if err := json.Unmarshal(output, &other); err != nil {
			s.test.check(errorf("io", "cannot read the output: %v", err))
		}
		return other.Bytes
	}
	return []byte(text)
}

// CheckTitle checks for the pattern in the window's title.
func (s *Session) CheckTitle(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_title", fields{"pattern": pattern})
}

// CheckClipboard checks for the pattern in what the program last copied.
func (s *Session) CheckClipboard(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_clipboard", fields{"pattern": pattern})
}

// CheckNotification checks for the pattern in the title or the body of a desktop notification.
func (s *Session) CheckNotification(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_notification", fields{"pattern": pattern})
}

// CheckCursor checks that the cursor is "hidden", "visible", a "block", a "bar" or an "underline".
func (s *Session) CheckCursor(look string) {
	s.test.t.Helper()
	s.do("check_cursor", fields{"cursor": look})
}

// CheckCursorAt checks that the cursor is in this cell.
func (s *Session) CheckCursorAt(cell Cell) {
	s.test.t.Helper()
	s.do("check_cursor", fields{"cursor": cell})
}

// CheckCursorAfter checks that a match ends right before the cursor.
func (s *Session) CheckCursorAfter(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_cursor_after", fields{"pattern": pattern})
}

// CheckBell checks that the bell has rung.
func (s *Session) CheckBell() {
	s.test.t.Helper()
	s.do("check_bell", nil)
}

// CheckNoBell checks that the bell has not rung.
func (s *Session) CheckNoBell() {
	s.test.t.Helper()
	s.do("check_no_bell", nil)
}

// CheckRestored checks that the terminal's settings and modes are as at the start.
func (s *Session) CheckRestored() {
	s.test.t.Helper()
	s.do("check_restored", nil)
}

// CheckNoFlicker checks that nothing was erased and drawn again in its place.
func (s *Session) CheckNoFlicker() {
	s.test.t.Helper()
	s.do("check_no_flicker", nil)
}

// CheckNoCrash checks that the program is ready for input, or has ended without crashing.
func (s *Session) CheckNoCrash() {
	s.test.t.Helper()
	s.do("check_no_crash", nil)
}

// Exit waits for the program's end, and checks its code. The last screen can still be looked at.
func (s *Session) Exit(code int) {
	s.test.t.Helper()
	s.do("exit", fields{"code": code})
}

// ExitSignal waits for the program's end, which has to be by this signal, such as "INT".
func (s *Session) ExitSignal(signal string) {
	s.test.t.Helper()
	s.do("exit_signal", fields{"signal": signal})
}

// ExitAny waits for the program's end, and tells how it came.
func (s *Session) ExitAny() ExitStatus {
	s.test.t.Helper()
	return s.do("exit_any", nil).Exit
}
