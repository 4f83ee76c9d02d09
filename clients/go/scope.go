package ttyproof

import "time"

// A Scope is a part of a terminal's screen, and the matches that count in it. It is a description,
// which is resolved again at each retry, so it can be kept while a pane moves. Narrowing it gives
// a new one. Get the first from a [Session].
type Scope struct {
	state      *state
	test       *test
	terminal   string
	narrowings []any
	style      string
	within     any
	scrollback bool
}

// send gives the answer of a step that has failed too.
func (s Scope) send(verb string, request fields) *answer {
	s.test.t.Helper()
	s.test.check(s.state.checkOpen())
	if request == nil {
		request = fields{}
	}
	at := caller()
	request["verb"], request["file"], request["line"] = verb, shown(at.file), at.line
	// `drive` refuses what the verb does not take, so nothing is dropped in silence.
	request["terminal"], request["within"] = s.terminal, s.within
	request["style"], request["scrollback"] = optional(s.style), optional(s.scrollback)
	if len(s.narrowings) > 0 {
		request["scope"] = s.narrowings
	}
	reply, err := s.state.ask(s.test, request)
	s.test.check(err)
	return reply
}

func (s Scope) do(verb string, request fields) *answer {
	s.test.t.Helper()
	reply := s.send(verb, request)
	s.test.check(reply.err())
	if reply.Skip != "" {
		s.test.t.Skip(reply.Skip)
	}
	return reply
}

func (s Scope) narrow(name string, value any) Scope {
	s.narrowings = append(list(s.narrowings), fields{name: value})
	return s
}

// Within gives the scope's steps another timeout.
func (s Scope) Within(timeout time.Duration) Scope {
	s.within = timeout
	return s
}

// Style keeps only the matches in a style, such as "red bold". It is for See, SeeNo, Sees and
// PressUntil.
func (s Scope) Style(style string) Scope {
	s.style = style
	return s
}

// Scrollback adds the rows that have scrolled off. It is for Screen and AssertScreen.
func (s Scope) Scrollback() Scope {
	s.scrollback = true
	return s
}

// Pane narrows to the inside of the smallest frame whose border holds the title.
func (s Scope) Pane(title Pattern) Scope { return s.narrow("in", title) }

// Rows narrows as a slice does: from 0, and less the end. A negative number counts from the end.
func (s Scope) Rows(start, end int) Scope { return s.narrow("rows", []any{start, end}) }

// RowsFrom narrows to a row and those below it. RowsFrom(-1) is the last.
func (s Scope) RowsFrom(start int) Scope { return s.narrow("rows", []any{start, nil}) }

// Cols is Rows for columns.
func (s Scope) Cols(start, end int) Scope { return s.narrow("cols", []any{start, end}) }

// ColsFrom is RowsFrom for columns.
func (s Scope) ColsFrom(start int) Scope { return s.narrow("cols", []any{start, nil}) }

// FromLast narrows to the rows from the last match down, from the scrollback if need be.
func (s Scope) FromLast(pattern Pattern) Scope { return s.narrow("from", pattern) }

// NewText keeps only the matches beyond those that were there before the last input.
func (s Scope) NewText() Scope { return s.narrow("new", true) }

// Count demands exactly so many matches.
func (s Scope) Count(count int) Scope { return s.narrow("count", count) }

// Loose lets any run of blanks in a pattern match any other, line ends included.
func (s Scope) Loose() Scope { return s.narrow("loose", true) }

// See waits for the pattern on the screen.
func (s Scope) See(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("see", fields{"pattern": pattern}).Found
}

// SeeNo waits for a settled screen without the pattern.
func (s Scope) SeeNo(pattern Pattern) {
	s.test.t.Helper()
	s.do("see_no", fields{"pattern": pattern})
}

// Sees looks once, at the settled screen.
func (s Scope) Sees(pattern Pattern) bool {
	s.test.t.Helper()
	return s.do("sees", fields{"pattern": pattern}).Value == true
}

// Capture waits for the pattern on a settled screen, and returns its first group, or else all of
// it.
func (s Scope) Capture(pattern Pattern) string {
	s.test.t.Helper()
	return s.do("capture", fields{"pattern": pattern}).text()
}

// PressUntil presses keys again and again, until the settled screen has the pattern.
func (s Scope) PressUntil(keys string, pattern Pattern) {
	s.test.t.Helper()
	s.do("press_until", fields{"keys": []string{keys}, "pattern": pattern})
}

// Screen returns the first settled screen. It does not retry.
func (s Scope) Screen() Screen {
	s.test.t.Helper()
	return s.do("screen", fields{"reveal": true}).Screen.reveal()
}
