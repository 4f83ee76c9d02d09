package ttyproof

// Stub is the behaviour of a fake command, for [Session.Stub].
type Stub struct {
	// Output is the exact text that the stub prints. No newline is added.
	Output string
	// Exit is the stub's exit code.
	Exit int
	// ReadsStdin makes the stub read its standard input to the end first. Use it if the program
	// pipes text to the command.
	ReadsStdin bool
}

// File writes a file with exactly this text in the sandbox, and creates its directories. A file
// that starts with #! is executable.
func (s *Session) File(path, text string) {
	s.test.t.Helper()
	s.do("file", fields{"path": path, "text": text})
}

// CheckFile waits until the file has this text. The kind of line ending, trailing whitespace and
// blank lines at the end are ignored.
func (s *Session) CheckFile(path, text string) {
	s.test.t.Helper()
	s.do("check_file", fields{"path": path, "text": text})
}

// CheckFileHas waits until the file contains the pattern.
func (s *Session) CheckFileHas(path string, pattern Pattern) {
	s.test.t.Helper()
	s.do("check_file_has", fields{"path": path, "pattern": pattern})
}

// CheckFileLacks waits until the file exists and does not contain the pattern.
func (s *Session) CheckFileLacks(path string, pattern Pattern) {
	s.test.t.Helper()
	s.do("check_file_lacks", fields{"path": path, "pattern": pattern})
}

// CheckNoFile waits until nothing exists at this path.
func (s *Session) CheckNoFile(path string) {
	s.test.t.Helper()
	s.do("check_no_file", fields{"path": path})
}

// Run runs a helper command, which has no terminal, in the program's directory and environment. It
// returns the command's output and status. The command must exit with 0.
func (s *Session) Run(argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv}).Helper
}

// RunExit is like [Session.Run], for a helper command that must exit with this code.
func (s *Session) RunExit(code int, argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv, "exit": code}).Helper
}

// RunAny is like [Session.Run], for a helper command that may end in any way.
func (s *Session) RunAny(argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv, "exit": "any"}).Helper
}

// CheckOutput checks that the last helper command has printed this text. Trailing whitespace and
// blank lines at the end are ignored.
func (s *Session) CheckOutput(text string) {
	s.test.t.Helper()
	s.do("check_output", fields{"text": text})
}

// CheckOutputHas checks that the output of the last helper command contains the pattern.
func (s *Session) CheckOutputHas(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_output_has", fields{"pattern": pattern})
}

// CheckOutputLacks checks that the output of the last helper command does not contain the pattern.
func (s *Session) CheckOutputLacks(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_output_lacks", fields{"pattern": pattern})
}

// Stub fakes a command for the session's later programs. A call through PATH whose arguments start
// with argv does what stub describes. Any other call goes to the real command. If several stubs
// match, the latest one answers.
func (s *Session) Stub(argv []string, stub Stub) {
	s.test.t.Helper()
	s.do("stub", fields{"argv": argv, "text": stub.Output, "exit": stub.Exit, "reads_stdin": stub.ReadsStdin})
}

// CheckCalled waits until a stubbed command has been called with arguments that start with argv.
// All calls since the start of the test count.
func (s *Session) CheckCalled(argv ...string) {
	s.test.t.Helper()
	s.do("check_called", fields{"argv": argv})
}

// CheckNotCalled checks that the program has settled without calling a stubbed command with
// arguments that start with argv.
func (s *Session) CheckNotCalled(argv ...string) {
	s.test.t.Helper()
	s.do("check_not_called", fields{"argv": argv})
}
