package ttyproof

import (
	"fmt"
	"os"
	"sync"
)

// GoldenOption is an option of [Scope.AssertScreen] and [Session.AssertFile].
type GoldenOption func(fields)

// inlineAt is where Inline was called. It is taken out of the request.
const inlineAt = "inline_at"

// Inline keeps the golden in the test's source. Start with Inline(""), and an update rewrites the
// literal. Delete its size or cursor line to leave that unchecked.
func Inline(golden string) GoldenOption {
	at := caller()
	return func(it fields) { it["block"], it[inlineAt] = golden, at }
}

// Named gives the golden's file this name, in place of its number.
func Named(name string) GoldenOption { return func(it fields) { it["name"] = name } }

// Styled includes colours and attributes in a screen's golden.
func Styled() GoldenOption { return func(it fields) { it["styled"] = true } }

// Now makes an update store the first settled screen, without waiting for it to stop changing.
func Now() GoldenOption { return func(it fields) { it["now"] = true } }

// AssertScreen waits until the screen matches its golden, which is the expected screen that is
// stored with the test. A missing or blank golden fails, and an update stores it.
//
// Unless it is [Inline], the golden is a file in testdata, which is named after the test and
// numbered. With TTYPROOF_UPDATE=1, the screen becomes the golden if the test passes. Otherwise a
// changed screen is kept for "ttyproof review".
func (s Scope) AssertScreen(options ...GoldenOption) {
	s.test.t.Helper()
	s.assert("assert_screen", apply(fields{}, options))
}

// AssertFile waits until a file's text matches its golden, which is stored and updated like that of
// [Scope.AssertScreen]. In the golden, each line of the file follows a |.
func (s *Session) AssertFile(path string, options ...GoldenOption) {
	s.test.t.Helper()
	s.assert("assert_file", apply(fields{"path": path}, options))
}

func (s Scope) assert(verb string, request fields) {
	own := s.test
	own.t.Helper()
	at, isInline := request[inlineAt].(location)
	delete(request, inlineAt)
	own.locked(func() { own.hasGoldens = true })
	request["dialect"], request["source"] = "go", at.file
	if !isInline {
		request["source"], request["test_name"] = own.file.path, own.name()
		own.locked(func() {
			if request["name"] == nil {
				own.unnamedGoldens++
				request["number"] = own.unnamedGoldens
			}
		})
	}
	golden := golden{s, verb, request, at}
	if os.Getenv("TTYPROOF_UPDATE") == "1" {
		golden.update()
	} else {
		golden.compare()
	}
}

// A golden is one assertion against a golden.
type golden struct {
	scope   Scope
	verb    string
	request fields
	// inlineAt is zero for a golden in a file.
	inlineAt location
}

func (g golden) send() *answer {
	g.scope.test.t.Helper()
	reply := g.scope.send(g.verb, g.request)
	if reply.Used != "" {
		g.scope.test.file.noteUsed(reply.Used)
	}
	return reply
}

// literal is nil for a golden in a file.
func (g golden) literal() (*literal, error) {
	if text, isInline := g.request["block"].(string); isInline {
		return findLiteral(g.inlineAt, text)
	}
	return nil, nil
}

func (g golden) compare() {
	own := g.scope.test
	own.t.Helper()
	reply := g.send()
	if pending := reply.Pending; pending != nil {
		// `drive` drops an inline golden that cannot be found.
		if literal, _ := g.literal(); literal != nil {
			pending["literal"] = literal.replaced(pending["block"], false)
		}
		own.locked(func() { own.pending = append(own.pending, pending) })
	}
	if reply.GoOn && own.tries.Load() == 0 {
		own.fail(reply.err())
	} else {
		own.check(reply.err())
	}
}

// firstVisits has an update's first visit of each golden. What that found must hold at the others.
var firstVisits sync.Map

func (g golden) update() {
	own, state := g.scope.test, g.scope.state
	own.t.Helper()
	literal, whyNot := g.literal()
	key := fmt.Sprintf("%q %q %q %v", g.request["source"], g.request["test_name"], g.request["name"], g.request["number"])
	if literal != nil {
		key += fmt.Sprint(" ", literal.start)
	}
	g.request["update"] = true
	g.request["earlier"], _ = firstVisits.Load(key)
	reply := g.send()
	own.note(reply.Remarks...)
	if whyNot != nil && reply.OK && len(reply.Blocks) > 0 {
		own.check(errorf("invalid", "%v: cannot store this golden: %v", g.inlineAt, whyNot))
	}
	if visit := reply.Visit; visit != nil && whyNot == nil {
		number, isWithheld := visit["withheld"].(float64)
		delete(visit, "withheld")
		record := func() { g.record(key, visit, literal) }
		if isWithheld {
			state.locked(func() { state.withheld[number] = record })
		} else {
			record()
		}
	}
	own.check(reply.err())
}

// record keeps a visit until the outcome of its test is known.
func (g golden) record(key string, visit fields, literal *literal) {
	if visit["comparison"] != "failed" {
		firstVisits.LoadOrStore(key, visit)
	}
	located := fields{}
	for name, value := range visit {
		located[name] = value
	}
	if literal != nil {
		located["literal"] = literal.replaced(visit["block"], true)
	}
	// The exit that releases a subtest's golden may be asked for after that subtest.
	for _, own := range []*test{g.scope.test, g.scope.state.owner} {
		own.locked(func() {
			if !own.isOver && located != nil {
				own.visits, located = append(own.visits, located), nil
			}
		})
	}
}
