package ttyproof

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A test is one run of a test or a subtest. Its goldens and reports wait for its outcome.
type test struct {
	t     testing.TB
	start time.Time
	file  *testFile
	tries atomic.Int32

	guard
	hasGoldens     bool
	unnamedGoldens int
	visits         []any
	pending        []any
	// failure is the first message of ours that has failed the test.
	failure  string
	sessions []*state
	isOver   bool
}

var tests sync.Map

func testOf(t testing.TB) *test {
	t.Helper()
	if known, ok := tests.Load(t); ok {
		return known.(*test)
	}
	declareInputs()
	own := &test{t: t, start: time.Now(), file: fileOf(t.Name())}
	if known, ok := tests.LoadOrStore(t, own); ok {
		return known.(*test)
	}
	own.file.begin()
	// Cleanups run last to first, so this one follows those of its sessions.
	t.Cleanup(func() {
		t.Helper()
		tests.Delete(t)
		own.conclude()
	})
	return own
}

func (own *test) try(steps func()) (err *Error) {
	own.tries.Add(1)
	defer func() {
		own.tries.Add(-1)
		if reason := recover(); reason != nil {
			failure, isOurs := reason.(stepFailure)
			if !isOurs {
				panic(reason)
			}
			err = failure.err
		}
	}()
	steps()
	return nil
}

// check ends the test, or the call of Try, unless err is nil.
func (own *test) check(err *Error) {
	if err == nil {
		return
	} else if own.tries.Load() > 0 {
		panic(stepFailure{err})
	}
	own.t.Helper()
	own.fail(err)
	own.t.FailNow()
}

// fail lets the test go on.
func (own *test) fail(err *Error) {
	own.t.Helper()
	own.locked(func() {
		if own.failure == "" {
			own.failure = err.Message
		}
	})
	// go test names the caller's line itself.
	own.t.Error(strings.TrimPrefix(err.Message, caller().String()+": "))
}

// note shows text without -v too, where go test shows a passing package's output at all.
func (own *test) note(texts ...string) {
	own.t.Helper()
	for _, text := range texts {
		if testing.Verbose() || own.t.Failed() {
			own.t.Log(text)
		} else {
			fmt.Fprintln(os.Stderr, text)
		}
	}
}

// hasFailed also knows of a panic, for which a test is marked only after its cleanups.
func (own *test) hasFailed() bool {
	_, isPanicking := findFrame(64, func(it runtime.Frame) bool { return it.Function == "runtime.gopanic" })
	return isPanicking || own.t.Failed()
}

func (own *test) conclude() {
	own.t.Helper()
	own.locked(func() { own.isOver = true })
	for _, session := range own.sessions {
		session.disconnect()
	}
	passed := !own.hasFailed() && !own.t.Skipped()
	if len(own.visits) > 0 {
		own.tell(fields{"visits": own.visits, "passed": passed, "name": own.name()}, passed)
		own.tell(fields{"store": true}, passed)
	}
	// A skipped test says nothing about its goldens.
	if (passed || own.hasFailed()) && (len(own.sessions) > 0 || own.hasGoldens) {
		outcome := fields{"ended": own.name(), "source": own.file.path, "passed": passed}
		outcome["pending"], outcome["report"] = own.pending, optional(reportDir())
		if own.tell(outcome, passed).Count > 0 {
			own.note("a new golden is pending; see `ttyproof review`")
		}
	}
	if unused := own.file.end(own.name(), passed && !own.t.Failed()); unused != nil {
		own.tell(unused, true)
	}
}

func (own *test) name() string { return strings.ToValidUTF8(own.t.Name(), "\uFFFD") }

// told has the remarks and errors so far, since a file's unused goldens may be listed again.
var told sync.Map

// tell sends a request about goldens, and shows what has come of it.
func (own *test) tell(request fields, passed bool) *answer {
	own.t.Helper()
	reply, err := askShared(request)
	if err != nil {
		own.fail(err)
		return &answer{}
	}
	isNew := func(text string) bool {
		_, isKnown := told.LoadOrStore(text, true)
		return !isKnown || request["unused"] == nil
	}
	for _, remark := range reply.Remarks {
		if isNew(remark) {
			own.note(remark)
		}
	}
	own.note(reply.Changes...)
	for index, err := range reply.Errors {
		// A test that has failed needs no second failure for a golden that is not stored.
		if (passed || err.Kind == "io") && isNew(err.Message) {
			own.fail(&reply.Errors[index])
		}
	}
	return reply
}

func reportDir() string {
	if dir := os.Getenv("TTYPROOF_REPORT"); dir != "" {
		return absolute(dir)
	}
	return ""
}
