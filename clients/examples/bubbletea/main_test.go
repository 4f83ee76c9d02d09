package main

import (
	"testing"
	"time"

	"ttyproof"
)

func start(t *testing.T, settings ...ttyproof.Setting) *ttyproof.Session {
	t.Helper()
	return ttyproof.Spawn(t, []string{ttyproof.Build(t, ".")}, append(settings, ttyproof.Size(30, 6))...)
}

func TestStartsOnTheFirstTea(t *testing.T) {
	t.Parallel()
	app := start(t)
	app.AssertScreen()
	app.Press("q")
	app.Exit(0)
	app.CheckRestored()
}

func TestSteepsForTheChosenTime(t *testing.T) {
	t.Parallel()
	app := start(t, ttyproof.VirtualTime())
	// A program that is built for coverage writes its counters only if it exits.
	app.Finally(func(app *ttyproof.Session) {
		app.Press("q")
		app.Exit(0)
	})
	app.Press("Down", "Enter")
	app.Jump(2 * time.Minute)
	app.AssertScreen(ttyproof.Inline(`
		size 30x6
		|  Green, 2 min
		|> Oolong, 3 min
		|  Black, 4 min
		|Steeping...
		cursor hidden
	`))
	app.Jump(time.Minute)
	app.See("Your tea is ready.")
}
