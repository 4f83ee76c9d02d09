package ttyproof

import "encoding/json"

// Expect waits for the pattern in the program's output, and consumes the output up to the end of
// the match. It sees the output without escape sequences, and with "\n" for CR LF.
func (s *Session) Expect(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("expect", fields{"pattern": pattern}).Found
}

// ExpectAny waits for the first of several patterns in the program's output. The match that ends
// first wins, and the result's Index tells which it is. [EOF] stands for the end of the output, and
// loses to any match.
func (s *Session) ExpectAny(patterns ...Pattern) Match {
	s.test.t.Helper()
	return s.do("expect_any", fields{"patterns": patterns}).Found
}

// ExpectRaw waits for the pattern in the output as the program wrote it, with escape sequences and
// CR LF. It consumes the output up to the match, independently of [Session.Expect].
func (s *Session) ExpectRaw(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("expect_raw", fields{"pattern": pattern}).Found
}

// RawOutput returns the last 1 MiB that the program has written to the terminal, once the screen
// has settled. Secrets are masked.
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

// CheckTitle waits until the window's title contains the pattern.
func (s *Session) CheckTitle(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_title", fields{"pattern": pattern})
}

// CheckClipboard waits until the text that the program last copied, with OSC 52, contains the
// pattern.
func (s *Session) CheckClipboard(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_clipboard", fields{"pattern": pattern})
}

// CheckNotification waits for a desktop notification (OSC 9, 99 or 777) whose title or body
// contains the pattern. A notification that it has found counts until the next input.
func (s *Session) CheckNotification(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_notification", fields{"pattern": pattern})
}

// CheckCursor waits until the cursor is "hidden", "visible", a "block", a "bar" or an "underline".
func (s *Session) CheckCursor(appearance string) {
	s.test.t.Helper()
	s.do("check_cursor", fields{"cursor": appearance})
}

// CheckCursorAt waits until the cursor is in the given cell. A hidden cursor has a position too.
func (s *Session) CheckCursorAt(cell Cell) {
	s.test.t.Helper()
	s.do("check_cursor", fields{"cursor": cell})
}

// CheckCursorAfter waits until a match of the pattern ends right before the cursor.
func (s *Session) CheckCursorAfter(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_cursor_after", fields{"pattern": pattern})
}

// CheckBell waits until the bell has rung. A ring that it has found counts until the next input.
func (s *Session) CheckBell() {
	s.test.t.Helper()
	s.do("check_bell", nil)
}

// CheckNoBell checks that the bell has not rung.
func (s *Session) CheckNoBell() {
	s.test.t.Helper()
	s.do("check_no_bell", nil)
}

// CheckRestored checks that the program has left the terminal as it found it: its settings, the
// cursor, the alternate screen, the colours, and the mouse, paste and keyboard modes.
func (s *Session) CheckRestored() {
	s.test.t.Helper()
	s.do("check_restored", nil)
}

// CheckNoFlicker checks that the program has not erased text and drawn it again in the same place,
// outside a synchronized update.
func (s *Session) CheckNoFlicker() {
	s.test.t.Helper()
	s.do("check_no_flicker", nil)
}

// CheckNoCrash checks that the program is ready for input, or has ended without crashing.
func (s *Session) CheckNoCrash() {
	s.test.t.Helper()
	s.do("check_no_crash", nil)
}

// Exit waits for the program to end, and checks its exit code. Assertions on its last screen still
// work afterwards.
func (s *Session) Exit(code int) {
	s.test.t.Helper()
	s.do("exit", fields{"code": code})
}

// ExitSignal waits for the program to end, and checks that this signal, such as "INT", has killed
// it.
func (s *Session) ExitSignal(signal string) {
	s.test.t.Helper()
	s.do("exit_signal", fields{"signal": signal})
}

// ExitAny waits for the program to end in any way, and returns its exit code or signal.
func (s *Session) ExitAny() ExitStatus {
	s.test.t.Helper()
	return s.do("exit_any", nil).Exit
}
