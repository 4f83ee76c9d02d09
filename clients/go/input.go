package ttyproof

import "time"

// Type types the text key by key.
func (s *Session) Type(text string) {
	s.test.t.Helper()
	s.do("type", fields{"text": text})
}

// TypeSecret types the value of the environment variable name. From then on, that text is masked in
// goldens, messages and reports.
func (s *Session) TypeSecret(name string) {
	s.test.t.Helper()
	s.do("type_secret", fields{"name": name})
}

// TypeSecretAs types the value, which is masked in goldens, messages and reports from then on.
// Messages refer to it by name.
func (s *Session) TypeSecretAs(name, value string) {
	s.test.t.Helper()
	s.do("type_secret", fields{"name": name, "value": value})
}

// Press presses keys, such as "Enter", "Ctrl+C" or "Down*3 Enter". Spaces separate keys, and *3
// repeats one.
func (s *Session) Press(keys ...string) {
	s.test.t.Helper()
	s.do("press", fields{"keys": keys})
}

// Send sends the text, which may contain any bytes, in a single write.
func (s *Session) Send(text string) {
	s.test.t.Helper()
	s.do("send", fields{"data": data(text)})
}

// SendLine sends the text and then Enter, in a single write. If a pace is set, it types the text
// key by key.
func (s *Session) SendLine(text string) {
	s.test.t.Helper()
	s.do("send_line", fields{"data": data(text)})
}

// SendNow sends the text without waiting until the program is ready, as a user who types ahead
// does.
func (s *Session) SendNow(text string) {
	s.test.t.Helper()
	s.do("send_now", fields{"data": data(text)})
}

// SendCommand enters a command in a shell or a REPL, and returns its output without the echo and
// the next prompt. Each line of the command is entered in turn.
//
// The next prompt must be the same as the current one. If the command changes it, use
// [Session.SendCommandUntil].
func (s *Session) SendCommand(command string) string {
	s.test.t.Helper()
	return s.do("send_command", fields{"command": command}).text()
}

// SendCommandUntil is like [Session.SendCommand], for a command that changes the prompt. The
// pattern must match all of the new prompt.
func (s *Session) SendCommandUntil(command string, prompt Pattern) string {
	s.test.t.Helper()
	return s.do("send_command", fields{"command": command, "prompt": prompt}).text()
}

// Paste pastes the text. It is a bracketed paste if the program has enabled that mode.
func (s *Session) Paste(text string) {
	s.test.t.Helper()
	s.do("paste", fields{"text": text})
}

// Focus tells the program that its window has gained or lost the focus. It fails unless the program
// has enabled focus reports.
func (s *Session) Focus(focused bool) {
	s.test.t.Helper()
	s.do("focus", fields{"focused": focused})
}

// Resize changes the size of the running program's terminal.
func (s *Session) Resize(cols, rows int) {
	s.test.t.Helper()
	s.do("resize", fields{"size": []int{cols, rows}})
}

// Theme switches the terminal's colours to "light" or "dark", for the running program and for later
// ones.
func (s *Session) Theme(theme string) {
	s.test.t.Helper()
	s.do("theme", fields{"theme": theme})
}

// Signal sends a signal, such as "TERM", to the program's first process.
func (s *Session) Signal(signal string) {
	s.test.t.Helper()
	s.do("signal", fields{"signal": signal})
}

// HangUp closes the terminal, as closing its window does.
func (s *Session) HangUp() {
	s.test.t.Helper()
	s.do("hang_up", nil)
}

// Advance moves the program's virtual clock forward. The timers on the way fire one by one.
func (s *Session) Advance(by time.Duration) {
	s.test.t.Helper()
	s.do("advance", fields{"time": by})
}

// Jump moves the program's virtual clock forward in a single step. Each timer that is due fires
// once.
func (s *Session) Jump(by time.Duration) {
	s.test.t.Helper()
	s.do("jump", fields{"time": by})
}

// SetClock sets the date and time on the program's virtual clock. The date may go back. Monotonic
// clocks are not affected.
func (s *Session) SetClock(instant time.Time) {
	s.test.t.Helper()
	s.do("set_clock", fields{"instant": instant})
}

// Sleep lets time pass, for a program whose behaviour depends on time. A test needs no sleep to
// wait for a program.
func (s *Session) Sleep(duration time.Duration) {
	s.test.t.Helper()
	s.do("sleep", fields{"time": duration})
}
