package ttyproof

import (
	"fmt"
	"path/filepath"
	"time"
)

// state is what the terminals and scopes of one session share.
type state struct {
	connection *connection
	// owner is the test with which the session ends.
	owner  *test
	report string

	guard
	isClosed   bool
	finalSteps []func(*test)
	// withheld has the visits of goldens that show a crash, until the test asks for the exit.
	withheld map[float64]func()
}

func open(owner *test, isQuick bool) *state {
	owner.t.Helper()
	// The times of files lag behind the clock by up to 10 ms.
	flags := []string{fmt.Sprintf("--test-start=%d", owner.start.Add(-10*time.Millisecond).UnixMilli())}
	s := &state{owner: owner, report: reportDir(), withheld: map[float64]func(){}}
	if !isQuick {
		flags = append(flags, "--no-quick")
	}
	if s.report != "" {
		flags = append(flags, "--trace")
	}
	var err *Error
	s.connection, err = connect(flags...)
	owner.check(err)
	owner.locked(func() { owner.sessions = append(owner.sessions, s) })
	owner.t.Cleanup(func() {
		owner.t.Helper()
		for _, err := range s.end(owner) {
			owner.fail(err)
		}
	})
	return s
}

// ask shows the answer's warnings in the test own. It gives an error only if there is no answer.
func (s *state) ask(own *test, request fields) (*answer, *Error) {
	reply, err := s.connection.ask(request)
	if err != nil {
		return nil, err
	}
	for _, number := range reply.Released {
		var record func()
		s.locked(func() { record = s.withheld[number] })
		if record != nil {
			record()
		}
	}
	for _, warning := range reply.Warnings {
		own.t.Helper()
		own.note(warning.Text)
	}
	return reply, nil
}

func (s *state) checkOpen() (err *Error) {
	s.locked(func() {
		if s.isClosed {
			err = errorf("invalid", "the session is closed")
		}
	})
	return err
}

// end runs the final steps, checks for a crash, and ends the programs. It gives what has failed.
func (s *state) end(own *test) (failures []*Error) {
	own.t.Helper()
	add := func(err *Error) {
		if err != nil {
			failures = append(failures, err)
		}
	}
	for steps := s.nextFinalSteps(); steps != nil; steps = s.nextFinalSteps() {
		add(own.try(func() { steps(own) }))
	}
	wasClosed := false
	s.locked(func() { wasClosed, s.isClosed = s.isClosed, true })
	if wasClosed {
		return failures
	}
	if len(failures) == 0 && !own.hasFailed() && !own.t.Skipped() {
		reply, err := s.ask(own, fields{"finish": true, "dialect": "go"})
		if err == nil {
			err = reply.err()
		}
		add(err)
	}
	// A process that has ended has nothing left to close.
	if reply, err := s.ask(own, fields{"close": true}); err == nil {
		own.note(reply.Remarks...)
		if reply.Failure != nil {
			add(reply.Failure.err())
		}
	}
	if s.report == "" {
		s.connection.close()
	}
	return failures
}

func (s *state) nextFinalSteps() (steps func(*test)) {
	s.locked(func() {
		if len(s.finalSteps) > 0 {
			steps, s.finalSteps = s.finalSteps[0], s.finalSteps[1:]
		}
	})
	return steps
}

// disconnect leaves a report if the test has failed, and those are asked for.
func (s *state) disconnect() {
	own := s.owner
	own.t.Helper()
	defer s.connection.close()
	if s.report == "" || !own.hasFailed() {
		return
	}
	request := fields{"report": s.report, "name": filepath.Base(own.file.path) + "::" + own.name()}
	if request["failure"] = own.failure; own.failure == "" {
		request["failure"] = "The test has failed outside this session."
	}
	if reply, err := s.connection.ask(request); err != nil {
		own.note(err.Message)
	} else if !reply.OK {
		own.note(reply.Message)
	} else {
		own.note("trace: " + reply.Page)
	}
}
