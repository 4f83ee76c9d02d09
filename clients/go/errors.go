package ttyproof

import (
	"fmt"
	"testing"
)

// An Error is a step that has failed. Only [Try] returns one.
type Error struct {
	// Kind is "timeout", "ended" or "mismatch" if the program did not do what the test expects.
	// The other kinds are "invalid", "request", "spawn", "emulator" and "io".
	Kind string
	// Message has the place, the cause, and usually the screen.
	Message string
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

func errorf(kind, format string, args ...any) *Error {
	return &Error{kind, fmt.Sprintf(format, args...)}
}

// stepFailure is what a step panics with inside Try.
type stepFailure struct{ err *Error }

// Try calls steps, and returns the [*Error] of the first step that fails, where that would have
// ended the test t. The session can go on.
func Try(t testing.TB, steps func()) error {
	t.Helper()
	if err := testOf(t).try(steps); err != nil {
		return err
	}
	return nil
}
