package ttyproof

import (
	"testing"
	"time"
)

// Session is a headless terminal with its program, its settings and its sandbox. It is also the
// [Scope] of the whole screen. Use it only in the goroutine of its test, as t.Fatal requires.
//
// Each input waits until the program is ready to read it, and each assertion retries until it
// passes or times out. The screen is settled when the program is waiting for input and its short
// timers have fired. A step that fails ends the test.
type Session struct{ Scope }

// Spawn starts a program in a new session, on a pseudo-terminal of its own. argv is the program and
// its arguments; no shell reads them.
//
// The session ends with the test.
func Spawn(t testing.TB, argv []string, settings ...Setting) *Session {
	t.Helper()
	return start(t, "spawn", fields{"argv": argv}, settings)
}

// New creates a session that has no program yet, so that files, helper commands, stubs and the mock
// server can be set up before [Session.Spawn]. The session ends with the test.
func New(t testing.TB, settings ...Setting) *Session {
	t.Helper()
	return start(t, "configure", fields{}, settings)
}

func start(t testing.TB, verb string, request fields, settings []Setting) *Session {
	t.Helper()
	own := testOf(t)
	isQuick := apply(request, settings)[quick] != false
	delete(request, quick)
	s := &Session{Scope{state: open(own, isQuick), test: own, terminal: "main"}}
	s.do(verb, request)
	return s
}

// Close ends the programs of all the session's terminals, and removes the sandbox. It fails if a
// program has crashed unexpectedly. Call it only to end a session before its test ends.
func (s *Session) Close() {
	s.test.t.Helper()
	for _, err := range s.state.end(s.test) {
		s.test.check(err)
	}
}

// With returns the same session for use in a subtest. Its steps fail t, and its goldens are named
// after t.
func (s *Session) With(t testing.TB) *Session {
	t.Helper()
	other := *s
	other.test = testOf(t)
	return &other
}

// Terminal returns the session's terminal of this name, whose program runs alongside the others.
// All terminals share the settings, the masks and the sandbox. The first one is named "main".
func (s *Session) Terminal(name string) *Session {
	other := *s
	other.terminal = name
	return &other
}

// Within returns a copy whose steps have another timeout, as in
// app.Within(time.Minute).See("Built"). The original keeps its own.
func (s *Session) Within(timeout time.Duration) *Session { return &Session{s.Scope.Within(timeout)} }

// Configure changes the session's settings, without starting a program.
func (s *Session) Configure(settings ...Setting) {
	s.test.t.Helper()
	s.do("configure", apply(fields{}, settings))
}

// Spawn ends this terminal's program, if there is one, and starts another on a new screen. It
// returns the session.
func (s *Session) Spawn(argv []string, settings ...Setting) *Session {
	s.test.t.Helper()
	s.do("spawn", apply(fields{"argv": argv}, settings))
	return s
}

// Finally registers a function to call with this terminal when the session ends, even after a
// failure. Use it to quit the program or to clean up. Several functions run in the order in which
// they were registered.
func (s *Session) Finally(steps func(app *Session)) {
	s.test.t.Helper()
	s.test.check(s.state.checkOpen())
	if steps == nil {
		s.test.check(errorf("invalid", "Finally takes a function, and not nil"))
	}
	run := func(closing *test) {
		app := *s
		app.test = closing
		steps(&app)
	}
	s.state.locked(func() { s.state.finalSteps = append(s.state.finalSteps, run) })
}

// Include runs the statements of a script file. The variables are defined only inside that file.
func (s *Session) Include(path string, variables map[string]string) {
	s.test.t.Helper()
	var pairs []any
	for name, value := range variables {
		pairs = append(pairs, []any{name, value})
	}
	s.do("include", fields{"path": path, "variables": pairs})
}

// Pid returns the id of the program's first process.
func (s *Session) Pid() int {
	s.test.t.Helper()
	return s.askProgram().Program.Pid
}

// IsAlive tells whether the program is still running, without waiting.
func (s *Session) IsAlive() bool {
	s.test.t.Helper()
	return s.askProgram().Program.Alive
}

func (s *Session) askProgram() *answer {
	s.test.t.Helper()
	reply := s.do("state", nil)
	if reply.Program == nil {
		s.test.check(errorf("invalid", "there is no program yet"))
	}
	return reply
}

// Timeout sets how long each later wait may take. The default is 10 seconds.
func (s *Session) Timeout(timeout time.Duration) {
	s.test.t.Helper()
	s.do("timeout", fields{"time": timeout})
}

// Pace sets the minimum time between later inputs, for a program that treats fast typing as a
// paste. A command key that follows text waits four times as long; those keys are Enter, Tab, the
// function keys, and keys with Ctrl or Alt. Zero turns pacing off.
func (s *Session) Pace(interval time.Duration) {
	s.test.t.Helper()
	s.do("pace", fields{"time": interval})
}

// Mask replaces each match of the pattern with ▒ in every later golden and screen, so that text
// which varies does not fail the test.
func (s *Session) Mask(pattern Pattern) {
	s.test.t.Helper()
	s.do("mask", fields{"pattern": pattern})
}

// Do runs statements of the .proof script language. No other method interprets its text as a
// statement or a variable.
func (s *Session) Do(statements string) {
	s.test.t.Helper()
	s.do("do", fields{"script": statements})
}

// Require skips the test if the program is not installed.
func (s *Session) Require(program string) {
	s.test.t.Helper()
	s.do("require", fields{"program": program})
}

// IsInstalled tells whether [Session.Spawn] would find the program.
func (s *Session) IsInstalled(program string) bool {
	s.test.t.Helper()
	return s.do("is_installed", fields{"program": program}).Value == true
}

// Variable returns a variable of the program's environment, such as the sandbox's HOME. It fails if
// the variable is not set.
func (s *Session) Variable(name string) string {
	s.test.t.Helper()
	return s.do("variable", fields{"variable": name}).text()
}

// Folder returns the program's working directory. The session's relative paths start there.
func (s *Session) Folder() string {
	s.test.t.Helper()
	return s.do("state", nil).Folder
}
