package ttyproof

// A Stub is what a fake program does. See [Session.Stub].
type Stub struct {
	// Output is exactly what it prints.
	Output string
	// Exit is its exit code.
	Exit int
	// ReadsStdin has it read standard input to the end first.
	ReadsStdin bool
}

// File writes exactly this text, in the sandbox. A file that starts with #! can be run.
func (s *Session) File(path, text string) {
	s.test.t.Helper()
	s.do("file", fields{"path": path, "text": text})
}

// CheckFile checks that the file has this text, but for blanks at the ends of lines and blank lines
// at its end.
func (s *Session) CheckFile(path, text string) {
	s.test.t.Helper()
	s.do("check_file", fields{"path": path, "text": text})
}

// CheckFileHas checks for the pattern in the file.
func (s *Session) CheckFileHas(path string, pattern Pattern) {
	s.test.t.Helper()
	s.do("check_file_has", fields{"path": path, "pattern": pattern})
}

// CheckFileLacks checks that the file is there, and the pattern is not in it.
func (s *Session) CheckFileLacks(path string, pattern Pattern) {
	s.test.t.Helper()
	s.do("check_file_lacks", fields{"path": path, "pattern": pattern})
}

// CheckNoFile checks that nothing has that name.
func (s *Session) CheckNoFile(path string) {
	s.test.t.Helper()
	s.do("check_no_file", fields{"path": path})
}

// Run runs a helper: a command with no terminal, beside the program. It has to exit with 0.
func (s *Session) Run(argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv}).Helper
}

// RunExit is Run for a helper that has to exit with this code.
func (s *Session) RunExit(code int, argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv, "exit": code}).Helper
}

// RunAny is Run for a helper that may end in any way.
func (s *Session) RunAny(argv ...string) Helper {
	s.test.t.Helper()
	return s.do("run", fields{"argv": argv, "exit": "any"}).Helper
}

// CheckOutput checks that the last helper has printed this text. It compares as CheckFile does.
func (s *Session) CheckOutput(text string) {
	s.test.t.Helper()
	s.do("check_output", fields{"text": text})
}

// CheckOutputHas checks for the pattern in what the last helper has printed.
func (s *Session) CheckOutputHas(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_output_has", fields{"pattern": pattern})
}

// CheckOutputLacks checks that the pattern is not in what the last helper has printed.
func (s *Session) CheckOutputLacks(pattern Pattern) {
	s.test.t.Helper()
	s.do("check_output_lacks", fields{"pattern": pattern})
}

// Stub fakes a program for later spawns. A call through PATH whose arguments start as argv does
// gets the stub, and any other the real program.
func (s *Session) Stub(argv []string, stub Stub) {
	s.test.t.Helper()
	s.do("stub", fields{"argv": argv, "text": stub.Output, "exit": stub.Exit, "reads_stdin": stub.ReadsStdin})
}

// CheckCalled waits for a call of a stubbed program whose arguments start so.
func (s *Session) CheckCalled(argv ...string) {
	s.test.t.Helper()
	s.do("check_called", fields{"argv": argv})
}

// CheckNotCalled checks that the program has settled without such a call.
func (s *Session) CheckNotCalled(argv ...string) {
	s.test.t.Helper()
	s.do("check_not_called", fields{"argv": argv})
}
