package ttyproof

import "time"

// Type types text key by key.
func (s *Session) Type(text string) {
	s.test.t.Helper()
	s.do("type", fields{"text": text})
}

// TypeSecret types the value of an environment variable, and hides it from then on.
func (s *Session) TypeSecret(name string) {
	s.test.t.Helper()
	s.do("type_secret", fields{"name": name})
}

// TypeSecretAs types the value, and hides it from then on. Messages call it name.
func (s *Session) TypeSecretAs(name, value string) {
	s.test.t.Helper()
	s.do("type_secret", fields{"name": name, "value": value})
}

// Press presses keys, such as "Ctrl+C" or "Down*3 Enter".
func (s *Session) Press(keys ...string) {
	s.test.t.Helper()
	s.do("press", fields{"keys": keys})
}

// Send sends text in one write. It may hold any bytes.
func (s *Session) Send(text string) {
	s.test.t.Helper()
	s.do("send", fields{"data": data(text)})
}

// SendLine sends text and Enter in one write.
func (s *Session) SendLine(text string) {
	s.test.t.Helper()
	s.do("send_line", fields{"data": data(text)})
}

// SendNow sends text without waiting for the program, as type-ahead.
func (s *Session) SendNow(text string) {
	s.test.t.Helper()
	s.do("send_now", fields{"data": data(text)})
}

// SendCommand enters a command in a shell or a REPL, and returns its output, less the echo and the
// next prompt. That has to be the same prompt as before. Each line is entered in turn.
func (s *Session) SendCommand(command string) string {
	s.test.t.Helper()
	return s.do("send_command", fields{"command": command}).text()
}

// SendCommandUntil is SendCommand for a prompt that changes. The pattern has to match all of the
// next one.
func (s *Session) SendCommandUntil(command string, prompt Pattern) string {
	s.test.t.Helper()
	return s.do("send_command", fields{"command": command, "prompt": prompt}).text()
}

// Paste pastes text, bracketed if the program has asked for that.
func (s *Session) Paste(text string) {
	s.test.t.Helper()
	s.do("paste", fields{"text": text})
}

// Focus makes the window gain or lose the focus.
func (s *Session) Focus(focused bool) {
	s.test.t.Helper()
	s.do("focus", fields{"focused": focused})
}

// Resize changes the size of the running program's terminal.
func (s *Session) Resize(cols, rows int) {
	s.test.t.Helper()
	s.do("resize", fields{"size": []int{cols, rows}})
}

// Theme switches to "light" or "dark", for the running program and for later ones.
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

// Advance moves the program's virtual clock on. Its timers fire one by one.
func (s *Session) Advance(by time.Duration) {
	s.test.t.Helper()
	s.do("advance", fields{"time": by})
}

// Jump moves the program's virtual clock on at once. Each timer that is due fires once.
func (s *Session) Jump(by time.Duration) {
	s.test.t.Helper()
	s.do("jump", fields{"time": by})
}

// SetClock sets the date on the program's virtual clock. Monotonic clocks go on.
func (s *Session) SetClock(instant time.Time) {
	s.test.t.Helper()
	s.do("set_clock", fields{"instant": instant})
}

// Sleep lets time pass, for a program whose behaviour depends on it. No other step needs one.
func (s *Session) Sleep(duration time.Duration) {
	s.test.t.Helper()
	s.do("sleep", fields{"time": duration})
}
