// Package ttyproof tests interactive terminal programs from go test. It runs a program on a
// pseudo-terminal, types like a person, and compares the screen.
//
//	func TestGreets(t *testing.T) {
//		app := ttyproof.Spawn(t, []string{"./greet"}, ttyproof.Size(40, 5))
//		app.Type("Ann")
//		app.Press("Enter")
//		app.See("Hello, Ann.")
//		app.AssertScreen()
//		app.Exit(0)
//	}
//
// Each input waits until the program is ready for it, and each assertion retries until it passes,
// so a test needs no sleeps. A step that fails ends the test at the caller's line, as t.Fatal
// does, and shows the screen. [Try] returns the error instead. The programs end with the test,
// and one that has crashed unexpectedly fails it.
//
// A golden is an expected screen, in a file under testdata or in an [Inline] literal.
// [Scope.AssertScreen] compares the screen with it. [Build] compiles the program under test.
//
// # Environment variables
//
//	TTYPROOF_BINARY=PATH  The ttyproof command, which does the work. Otherwise it is found on PATH.
//	TTYPROOF_UPDATE=1     Stores the goldens that are missing or have changed.
//	TTYPROOF_PRUNE=1      Deletes the golden files that no test uses.
//	TTYPROOF_STRICT=1     Turns every warning into a failure.
//	TTYPROOF_QUICK=rest   Fails a wait once the screen has stopped changing.
//	TTYPROOF_REPORT=DIR   Writes a step-by-step HTML report of each session of a failed test.
package ttyproof
