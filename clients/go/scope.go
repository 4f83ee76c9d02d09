package ttyproof

import "time"

// Scope is a part of the screen, with rules for which matches count in it. It has the screen
// assertions, the mouse methods and the goldens of a session.
//
// A scope is located again at each retry, so you can keep it while a pane moves. Narrowing it
// returns a new scope. Get the first one from a session, with a method such as [Scope.Pane].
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

// Within returns a copy whose steps have another timeout, as in
// app.Within(time.Minute).See("Built"). The original keeps its own.
func (s Scope) Within(timeout time.Duration) Scope {
	s.within = timeout
	return s
}

// Style counts only the matches in a style, such as "red bold". It applies to [Scope.See],
// [Scope.SeeNo], [Scope.Sees] and [Scope.PressUntil].
func (s Scope) Style(style string) Scope {
	s.style = style
	return s
}

// Scrollback adds the last 1,000 rows that have scrolled off the screen. It applies to
// [Scope.Screen] and [Scope.AssertScreen].
func (s Scope) Scrollback() Scope {
	s.scrollback = true
	return s
}

// Pane narrows to the inside of the smallest frame whose top or bottom border contains the title.
func (s Scope) Pane(title Pattern) Scope { return s.narrow("in", title) }

// Rows narrows to the rows from start up to, but not including, end. Rows are numbered from 0, and
// a negative number is relative to the end.
func (s Scope) Rows(start, end int) Scope { return s.narrow("rows", []any{start, end}) }

// RowsFrom narrows to a row and all those below it. RowsFrom(-1) is the last row.
func (s Scope) RowsFrom(start int) Scope { return s.narrow("rows", []any{start, nil}) }

// Cols narrows to the columns from start up to, but not including, end. Columns are numbered from
// 0, and a negative number is relative to the end.
func (s Scope) Cols(start, end int) Scope { return s.narrow("cols", []any{start, end}) }

// ColsFrom narrows to a column and all those to its right. ColsFrom(-1) is the last column.
func (s Scope) ColsFrom(start int) Scope { return s.narrow("cols", []any{start, nil}) }

// FromLast narrows to the rows from the pattern's last match down, such as the last turn of a chat.
// The match may be in the scrollback.
func (s Scope) FromLast(pattern Pattern) Scope { return s.narrow("from", pattern) }

// NewText counts only the matches that were not there before the last input.
func (s Scope) NewText() Scope { return s.narrow("new", true) }

// Count requires exactly this number of matches, on a settled screen. [Scope.SeeNo] then passes for
// any other number.
func (s Scope) Count(count int) Scope { return s.narrow("count", count) }

// Loose lets any run of whitespace in a pattern match any other, including line breaks. Use it for
// text that the program wraps itself.
func (s Scope) Loose() Scope { return s.narrow("loose", true) }

// See waits until the screen shows the pattern, and returns the match. To catch text that shows
// only for an instant, use [Session.Expect].
func (s Scope) See(pattern Pattern) Match {
	s.test.t.Helper()
	return s.do("see", fields{"pattern": pattern}).Found
}

// SeeNo waits for a settled screen that does not show the pattern. The first such screen passes, so
// wait for a slow result with [Scope.See] first.
func (s Scope) SeeNo(pattern Pattern) {
	s.test.t.Helper()
	s.do("see_no", fields{"pattern": pattern})
}

// Sees tells whether the settled screen shows the pattern. It checks once, and does not retry.
func (s Scope) Sees(pattern Pattern) bool {
	s.test.t.Helper()
	return s.do("sees", fields{"pattern": pattern}).Value == true
}

// Capture waits until a settled screen shows the pattern. It returns the text of the first group,
// or the whole match if there is no group.
func (s Scope) Capture(pattern Pattern) string {
	s.test.t.Helper()
	return s.do("capture", fields{"pattern": pattern}).text()
}

// PressUntil presses the keys repeatedly until the settled screen shows the pattern. It fails when
// the screen stops changing or repeats itself, and at the timeout.
func (s Scope) PressUntil(keys string, pattern Pattern) {
	s.test.t.Helper()
	s.do("press_until", fields{"keys": []string{keys}, "pattern": pattern})
}

// Screen returns the first settled screen as data. It does not retry, so wait for the text that you
// need with [Scope.See] first.
func (s Scope) Screen() Screen {
	s.test.t.Helper()
	return s.do("screen", fields{"reveal": true}).Screen.reveal()
}
