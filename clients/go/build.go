package ttyproof

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

type build struct {
	once sync.Once
	path string
	err  *Error
}

var builds sync.Map

// Build compiles a main package, such as "." or "../cmd/app", and returns the absolute path of the
// program. The flags are passed to go build. Each package is built once, however many tests ask for
// it with the same flags.
//
// If GOCOVERDIR is set, Build adds -cover, unless the tests themselves are built with that flag.
func Build(t testing.TB, pkg string, flags ...string) string {
	t.Helper()
	own := testOf(t)
	entry, _ := builds.LoadOrStore(fmt.Sprintf("%q %q", pkg, flags), &build{})
	result := entry.(*build)
	result.once.Do(func() { result.path, result.err = compile(pkg, flags) })
	own.check(result.err)
	return result.path
}

func compile(pkg string, flags []string) (string, *Error) {
	dir, err := os.MkdirTemp(buildDir(), "ttyproof-")
	if err != nil {
		return "", errorf("io", "cannot build %s: %v", pkg, err)
	}
	// Given a directory, go build names the program as it would for a user.
	args := []string{"build", "-o", dir + string(filepath.Separator)}
	// go test -cover sets the variable to a directory of its own, and ignores other programs' counters.
	if os.Getenv("GOCOVERDIR") != "" && testing.CoverMode() == "" {
		args = append(args, "-cover")
	}
	command := exec.Command("go", append(append(args, flags...), pkg)...)
	command.Dir = packageDir
	if output, err := command.CombinedOutput(); err != nil {
		return "", errorf("spawn", "cannot build %s: %v\n%s", pkg, err, output)
	}
	programs, _ := os.ReadDir(dir)
	if len(programs) != 1 {
		return "", errorf("invalid", "%s must be a single main package, but it builds %d programs", pkg, len(programs))
	}
	return filepath.Join(dir, programs[0].Name()), nil
}

// buildDir is the one that go test removes at its end. A test binary that is run by hand has none,
// and gets the temporary directory.
func buildDir() string {
	test, _ := os.Executable()
	if dir := filepath.Dir(test); strings.HasPrefix(filepath.Base(filepath.Dir(dir)), "go-build") {
		return dir
	}
	return ""
}
