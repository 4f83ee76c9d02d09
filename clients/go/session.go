package ttyproof

import (
	"testing"
	"time"
)

// A Session is a terminal, with the settings and the sandbox of its programs. It is also the
// [Scope] of the whole screen. Use it in the goroutine of its test, as t.Fatal demands.
type Session struct{ Scope }

// Spawn starts a program in a new session, which ends with the test.
func Spawn(t testing.TB, argv []string, settings ...Setting) *Session {
	t.Helper()
	return start(t, "spawn", fields{"argv": argv}, settings)
}

// New makes a session with no program yet, so that files, helpers, stubs and the mock server can
// come first. It ends with the test.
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

// Close ends the programs of all its terminals, and removes the sandbox, before the test is over.
// It fails if one has crashed unexpectedly.
func (s *Session) Close() {
	s.test.t.Helper()
	for _, err := range s.state.end(s.test) {
		s.test.check(err)
	}
}

// With returns the same session for a subtest. Its steps fail t, and its goldens are named after t.
func (s *Session) With(t testing.TB) *Session {
	t.Helper()
	other := *s
	other.test = testOf(t)
	return &other
}

// Terminal returns another terminal, with the same settings and sandbox. The first is "main".
func (s *Session) Terminal(name string) *Session {
	other := *s
	other.terminal = name
	return &other
}

// Within returns the same session with another timeout, for one call:
//
//	app.Within(time.Minute).Exit(0)
func (s *Session) Within(timeout time.Duration) *Session { return &Session{s.Scope.Within(timeout)} }

// Configure takes the settings of [Spawn], and starts nothing.
func (s *Session) Configure(settings ...Setting) {
	s.test.t.Helper()
	s.do("configure", apply(fields{}, settings))
}

// Spawn ends this terminal's program, and starts another on a new screen. It returns s.
func (s *Session) Spawn(argv []string, settings ...Setting) *Session {
	s.test.t.Helper()
	s.do("spawn", apply(fields{"argv": argv}, settings))
	return s
}

// Finally calls steps with this terminal when the session ends, after a failure too. Several run
// in the order in which they were given.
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

// Include runs the statements of a script file. The variables hold inside it.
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

// IsAlive tells whether the program has yet to end. It does not wait.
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

// Timeout sets how long each later wait may take.
func (s *Session) Timeout(timeout time.Duration) {
	s.test.t.Helper()
	s.do("timeout", fields{"time": timeout})
}

// Pace sets the least time between later inputs. A command key after text waits four times that.
func (s *Session) Pace(interval time.Duration) {
	s.test.t.Helper()
	s.do("pace", fields{"time": interval})
}

// Mask covers the pattern's matches in every later golden and screen.
func (s *Session) Mask(pattern Pattern) {
	s.test.t.Helper()
	s.do("mask", fields{"pattern": pattern})
}

// Do runs script text as it is. No other method reads its text as a statement or a variable.
func (s *Session) Do(statements string) {
	s.test.t.Helper()
	s.do("do", fields{"script": statements})
}

// Require skips the test unless the program can be found.
func (s *Session) Require(program string) {
	s.test.t.Helper()
	s.do("require", fields{"program": program})
}

// IsInstalled tells whether Spawn would find the program.
func (s *Session) IsInstalled(program string) bool {
	s.test.t.Helper()
	return s.do("is_installed", fields{"program": program}).Value == true
}

// Variable returns a value from the program's environment, such as the sandbox's HOME. It has to be
// set.
func (s *Session) Variable(name string) string {
	s.test.t.Helper()
	return s.do("variable", fields{"variable": name}).text()
}

// Folder returns the program's working directory, from which paths count.
func (s *Session) Folder() string {
	s.test.t.Helper()
	return s.do("state", nil).Folder
}
