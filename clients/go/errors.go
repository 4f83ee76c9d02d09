package ttyproof

import (
	"fmt"
	"testing"
)

// Error is the failure of a step. Only [Try] returns one.
type Error struct {
	// Kind is the cause. It is "timeout", "ended" or "mismatch" if the program did not do what the
	// test expects. It is "invalid" or "request" for a wrong argument, "spawn" if the program did
	// not start, "emulator" if the terminal emulator failed, and "io" for an error of the system.
	Kind string
	// Message is the text that gives the location, the cause and usually the screen.
	Message string
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

func errorf(kind, format string, args ...any) *Error {
	return &Error{kind, fmt.Sprintf(format, args...)}
}

// stepFailure is what a step panics with inside Try.
type stepFailure struct{ err *Error }

// Try calls steps, and returns the [*Error] of the first step that fails, instead of ending the
// test t. The session can still be used afterwards.
func Try(t testing.TB, steps func()) error {
	t.Helper()
	if err := testOf(t).try(steps); err != nil {
		return err
	}
	return nil
}
