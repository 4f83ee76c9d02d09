package ttyproof

// A MouseOption changes one step with the mouse.
type MouseOption func(fields)

// Button names a button other than the left one, such as "right" or "Ctrl+left".
func Button(button string) MouseOption { return func(it fields) { it["button"] = button } }

// Into has [Scope.Drag] look for its end in another scope.
func Into(scope Scope) MouseOption { return func(it fields) { it["end_scope"] = scope.narrowings } }

// At has [Scope.Scroll] turn the wheel over a target, and not where the mouse last was.
func At(target Target) MouseOption { return func(it fields) { it["at"] = target } }

// Click presses and releases a button.
func (s Scope) Click(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("click", apply(fields{"target": target}, options))
}

// MouseDown is the first half of a click.
func (s Scope) MouseDown(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_down", apply(fields{"target": target}, options))
}

// MouseMove moves the mouse, with the button that is down, if any.
func (s Scope) MouseMove(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_move", apply(fields{"target": target}, options))
}

// MouseUp is the second half of a click.
func (s Scope) MouseUp(target Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("mouse_up", apply(fields{"target": target}, options))
}

// Drag presses at start, moves, and releases at end.
func (s Scope) Drag(start, end Target, options ...MouseOption) {
	s.test.t.Helper()
	s.do("drag", apply(fields{"start": start, "end": end, "end_scope": s.narrowings}, options))
}

// Scroll turns the wheel "up", "down", "left" or "right", or such as "Ctrl+up".
func (s Scope) Scroll(direction string, notches int, options ...MouseOption) {
	s.test.t.Helper()
	s.do("scroll", apply(fields{"direction": direction, "count": notches}, options))
}
