package ttyproof_test

// These run go test in a user's module.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

type project struct {
	*testing.T
	dir string
}

// newProject has one file of tests, which start at its line 10.
func newProject(t *testing.T, tests string) project {
	t.Parallel()
	p := project{t, filepath.Join(t.TempDir(), "a (user's) project")}
	p.write("go.mod", fmt.Sprintf("module app\ngo 1.19\nrequire ttyproof v0.0.0\nreplace ttyproof => %q\n", must(os.Getwd())))
	head := "package main\n\nimport (\n\t\"regexp\"\n\t\"testing\"\n\t\"time\"\n\t\"ttyproof\"\n)\n"
	p.write("a_test.go", head+tests+"\n\nvar _, _ = regexp.Compile, time.Now\n")
	return p
}

// write dates the file back, since go test caches nothing that has read a new one.
func (p project) write(name, text string) {
	path := filepath.Join(p.dir, name)
	must(0, os.MkdirAll(filepath.Dir(path), 0o755))
	must(0, os.WriteFile(path, []byte(text), 0o755))
	must(0, os.Chtimes(path, time.Now(), time.Now().Add(-time.Minute)))
}

func (p project) read(name string) string {
	return string(must(os.ReadFile(filepath.Join(p.dir, name))))
}

// run checks the outcome of a shell command, and that its output has each text, or with a `!` lacks it.
func (p project) run(command string, passes bool, texts ...string) {
	p.Helper()
	shell := exec.Command("sh", "-c", command)
	shell.Dir = p.dir
	shell.Env = append(shell.Environ(), "GO111MODULE=on", "TTYPROOF_PENDING_DIR="+filepath.Join(p.dir, "../pending"))
	output, err := shell.CombinedOutput()
	isRight := (err == nil) == passes
	for _, text := range texts {
		isRight = isRight && strings.Contains(string(output), strings.TrimPrefix(text, "!")) != (text[0] == '!')
	}
	if !isRight {
		p.Fatalf("`%s` was to say %q, and has ended with %v:\n%s", command, texts, err, output)
	}
}

func TestTheManualPassesAndNoOutdatedPassIsRepeated(t *testing.T) {
	// The generated part has only signatures.
	page, _, _ := strings.Cut(string(must(os.ReadFile("../../docs/reference/go.md"))), "<!-- Generated")
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(page, -1)
	var functions string
	for _, block := range blocks[1:] {
		functions += block[1]
	}
	p := newProject(t, functions)
	p.write("greet_test.go", blocks[0][1])
	p.write("greet", "#!/bin/sh\nread name; echo Hello, $name.\n")
	p.run("TTYPROOF_UPDATE=1 go test -v", true, "PASS: TestSaves", "PASS: TestServer", "1 |Hello, Ann.")
	const golden = "testdata/greet_test.go.TestGreets.screen"
	p.write(golden, p.read(golden))
	p.run("go test -vet=off -run Greets . && go test -vet=off -run Greets .", true, "(cached)")
	p.write("greet", "#!/bin/sh\nread name; echo Hello, $name. Bye.\n")
	p.run("go test -vet=off -run Greets .", false, "greet_test.go:14: ", "|Hello, Ann. Bye.", golden, "ttyproof review")
}

func TestResultsReachTheRunner(t *testing.T) {
	p := newProject(t, `
func login(t *testing.T, app *ttyproof.Session) { t.Helper(); app.See("Welcome") }
func sh(t *testing.T, script string) *ttyproof.Session { t.Helper(); return ttyproof.Spawn(t, []string{"sh", "-c", script}) }
func TestHelper(t *testing.T) {
	app := sh(t, "echo Denied; read key")
	app.Finally(func(app *ttyproof.Session) { app.SendLine("q"); t.Log("quit with", app.ExitAny().Code) })
	login(t, app)
	t.Log("went on")
}
func TestCrash(t *testing.T) { sh(t, "read key; kill -ABRT $$").Press("Enter") }
func TestWarning(t *testing.T) { sh(t, "read key").SeeNo("a\tb") }
func TestSubtests(t *testing.T) {
	app := sh(t, "cat")
	t.Run("bad", func(t *testing.T) { app.With(t).See("absent") })
	t.Run("good", func(t *testing.T) { app.With(t).Require("absent-program") })
}
func TestPanic(t *testing.T) { sh(t, "echo a").AssertScreen(); panic("own") }
func TestBuild(t *testing.T) {
	for _, name := range []string{"a", "b"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if program := ttyproof.Build(t, "./greet"); program != ttyproof.Build(t, "./greet") { t.Error("built twice") }
			ttyproof.Spawn(t, []string{ttyproof.Build(t, "./greet")}, ttyproof.Sandbox()).See("built")
		})
	}
}`)
	p.write("greet/main.go", "package main\nfunc main() { println(`built`) }")
	p.run("go test -vet=off -c -o tests", true)
	p.run("TTYPROOF_REPORT=report ./tests -test.run Helper", false, "a_test.go:15: gave up", "|Denied", "quit with 0", "!went on", "trace: ")
	p.run("grep -rl --include=*.html Denied report", true)
	p.run("./tests -test.run Crash", false, "a_test.go:18: ", `ExitSignal("ABRT")`)
	p.run("./tests -test.run Warning", true, "warning: a_test.go:19: ")
	p.run("TTYPROOF_STRICT=1 ./tests -test.run Warning", false, "a warning fails this strict test")
	p.run("./tests -test.v -test.run Subtests", false, "FAIL: TestSubtests/bad", "SKIP: TestSubtests/good", "!parent test")
	p.run("TTYPROOF_UPDATE=1 ./tests -test.run Panic", false, "panic: own", "TestPanic has not passed")
	p.run("test ! -e testdata && TMPDIR=$PWD/.. ./tests -test.run Build", true)
}

func TestAnUpdateKeepsTheSourceAndTheGoldensOfSkippedTests(t *testing.T) {
	p := newProject(t, `
func TestTable(t *testing.T) {
	for word, golden := range map[string]ttyproof.GoldenOption{
		"g":     ttyproof.Inline(""),
		"G\x60": ttyproof.Inline("|a" + "b"),
	} {
		word, golden := word, golden
		t.Run(word, func(t *testing.T) {
			if t.Parallel(); testing.Short() && word == "g" {
				t.Skip()
			}
			app := ttyproof.Spawn(t, []string{"echo", word}, ttyproof.Size(9, 2))
			app.AssertScreen(golden)
			app.AssertScreen()
		})
	}
}`)
	p.write("a_test.go", "\uFEFF"+strings.ReplaceAll(p.read("a_test.go"), "\n", "\r\n"))
	p.run("TTYPROOF_UPDATE=1 go test -vet=off -count=2", true)
	source := p.read("a_test.go")
	if !strings.Contains(source, "Inline(`\r\n\t\t\tsize 9x2\r\n\t\t\t|g\r\n") || strings.Count(source, "\r\n") != strings.Count(source, "\n") {
		t.Fatal(source)
	}
	p.write("testdata/a_test.go.TestGone.screen", "|a")
	p.write("testdata/input.screen", "|a")
	p.run("go test -vet=off -c -o tests && ./tests", true, "no test uses the golden testdata/a_test.go.TestGone.screen", "!TestTable")
	p.run("TTYPROOF_PRUNE=1 ./tests -test.run Table", true, "!TestGone")
	p.run("TTYPROOF_PRUNE=1 ./tests -test.short", true, "deleted the unused golden")
	p.run("./tests && ls testdata", true, "input.screen", "a_test.go.TestTable-g.screen", "!TestGone")
}
