package ttyproof

// MouseOption is an option of the mouse methods.
type MouseOption func(fields)

// Button chooses a button other than the left one, such as "right" or "Ctrl+left".
func Button(button string) MouseOption { return func(it fields) { it["button"] = button } }

// Into makes [Scope.Drag] locate its end in another scope.
func Into(scope Scope) MouseOption { return func(it fields) { it["end_scope"] = scope.narrowings } }

// At makes [Scope.Scroll] turn the wheel over a target.
func At(target Target) MouseOption { return func(it fields) { it["at"] = target } }

// Click clicks on a cell, or on the middle cell of a pattern's match. Like all mouse input, it
// fails unless the program has enabled the mouse.
func (s Scope) Click(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("click", apply(fields{"target": target}, options))
}

// MouseDown presses a mouse button on the target, and keeps it down.
func (s Scope) MouseDown(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_down", apply(fields{"target": target}, options))
}

// MouseMove moves the mouse to the target, with the button that is down, if there is one.
func (s Scope) MouseMove(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_move", apply(fields{"target": target}, options))
}

// MouseUp releases a mouse button on the target.
func (s Scope) MouseUp(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_up", apply(fields{"target": target}, options))
}

// Drag presses a mouse button on start, moves to end, and releases it there. Both are located in
// this scope, unless [Into] gives another scope for end.
func (s Scope) Drag(start, end Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("drag", apply(fields{"start": start, "end": end, "end_scope": s.narrowings}, options))
}

// Scroll turns the mouse wheel by a number of notches. The direction is "up", "down", "left" or
// "right", and may have a modifier, as in "Ctrl+up".
//
// Unless [At] gives a target, the wheel turns over the middle of a scope. On the whole screen it
// turns where the mouse last was, or else in the middle.
func (s Scope) Scroll(direction string, notches int, options ...MouseOption) {
	s.test.t.Helper()
	s.do("scroll", apply(fields{"direction": direction, "count": notches}, options))
}
