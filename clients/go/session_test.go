package ttyproof_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"ttyproof"
)

// exampleT stands in for the test that an example lacks.
type exampleT struct{ testing.TB }

func (exampleT) Helper()           {}
func (exampleT) Cleanup(func())    {}
func (exampleT) Name() string      { return "Example" }
func (exampleT) Failed() bool      { return false }
func (exampleT) Skipped() bool     { return false }
func (exampleT) Error(args ...any) { panic(fmt.Sprint(args...)) }

var t testing.TB = exampleT{}

func sh(script string) []string { return []string{"sh", "-c", script} }

func assertFails(t *testing.T, says string, steps func()) {
	t.Helper()
	if err := ttyproof.Try(t, steps); err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("expected an error with %q, and got %v", says, err)
	}
}

func TestARegexpFindsWhatItDoesInGo(t *testing.T) {
	const text = `Ab a.b* x{,2} [:] a-z&&~ ${x}/é Ωμ <1>`
	app := ttyproof.Spawn(t, []string{"echo", text})
	app.Exit(0)
	for _, source := range []string{
		`\Qa.b*\E x`, `\Q${x}/`, `x{,2}`, `[[:punct:]]{3}`, `[[:^alpha:]]+`, `[]:[]+`, `[\d-z]{2}`, `[z&&~]+`,
		`[a-\x7a]{1}\.`, `\p{Greek}+`, `\P{^Greek}`, `[^\p{^Greek}]+`, `\pL\pL`, `\101\x62`, `\x{e9}`, `\<1\>`,
		`A(?i)B`, `(?i:aB) a`, `(?U)a.+`, `(?P<n>b)\*`, `\AAb`, `\bx\b`, `[\0-\40]a`,
	} {
		pattern := regexp.MustCompile(source)
		if found, wanted := app.See(pattern).Text, pattern.FindString(text); found != wanted {
			t.Errorf("%s has found %q, and not %q", source, found, wanted)
		}
	}
}

func TestWrongArgumentsFail(t *testing.T) {
	app := ttyproof.Spawn(t, []string{"cat"}, nil)
	assertFails(t, "not UTF-8", func() { app.Type("\xff") })
	assertFails(t, "expected text or a regex", func() { app.SeeNo((*regexp.Regexp)(nil)) })
	assertFails(t, "expected text or a regex", func() { app.SeeNo(ttyproof.EOF) })
	assertFails(t, "wrong type", func() { app.SeeNo(func() {}) })
	assertFails(t, "`style`", func() { app.Style("bold").Click("a") })
	assertFails(t, "`quick`", func() { app.Configure(ttyproof.Quick(false)) })
	assertFails(t, "not nil", func() { app.Finally(nil) })
	assertFails(t, "as JSON", func() { app.Reply(ttyproof.Response{JSON: t.Name}) })
	assertFails(t, "cannot build ./absent", func() { ttyproof.Build(t, "./absent") })
	t.Setenv("TTYPROOF_BINARY", "absent-command")
	assertFails(t, "set TTYPROOF_BINARY", func() { ttyproof.New(t) })
	t.Setenv("TTYPROOF_BINARY", "true")
	assertFails(t, "gave no answer", func() { ttyproof.New(t) })
}

func TestASecretCanBeFoundAndIsNotPrinted(t *testing.T) {
	app := ttyproof.Spawn(t, sh(`read key; echo "got $key"`))
	app.TypeSecretAs("KEY", "Zq8kW3xv")
	app.Press("Enter")
	app.Exit(0)
	screen := app.Screen()
	printed := fmt.Sprintf("%v %+v %#v %s %q", screen, &screen, screen, app.RawOutput(), app.Expect(regexp.MustCompile("got .+")).Text)
	if !strings.Contains(screen.Text, "got Zq8kW3xv") || strings.Contains(printed, "Zq8k") {
		t.Errorf("the text is %q, and prints as %s", screen.Text, printed)
	}
}

func TestFinalStepsRunInOrderAndTheFirstFailureCounts(t *testing.T) {
	app, code := ttyproof.Spawn(t, sh("read key; exit $key")), 0
	app.Finally(func(app *ttyproof.Session) { app.See("absent") })
	app.Finally(func(app *ttyproof.Session) { app.SendLine("3") })
	app.Finally(func(app *ttyproof.Session) { code = app.ExitAny().Code })
	if assertFails(t, `"absent"`, app.Close); code != 3 {
		t.Errorf("the exit code is %d", code)
	}
}

func TestADragCanEndInAnotherScope(t *testing.T) {
	app := ttyproof.Spawn(t, sh(`stty raw -echo; printf '\033[?1002;1006hx\r\nx\r\n'; exec cat -v`))
	app.Rows(0, 1).Drag("x", "x", ttyproof.Into(app.RowsFrom(1)))
	app.Expect("[<0;1;1M^[[<32;1;2M")
}
