package ttyproof

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
)

// A testFile is a source of the package under test. Golden files are named after it.
type testFile struct {
	path string
	// functions tells of each test function whether it is yet to be seen here.
	functions map[string]bool

	guard
	running     int
	hasUnpassed bool
	passed      []string
	used        []string
}

var (
	testFiles     []*testFile
	readTestFiles sync.Once
)

func findTestFiles() {
	function := regexp.MustCompile(`^((?:Test|Benchmark|Fuzz)[\pL\pN_]*)\s*\(`)
	usesSession := regexp.MustCompile(`ttyproof\.(Spawn|New)\(|\.Assert(Screen|File)\(`)
	entries, _ := os.ReadDir(packageDir)
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		file := &testFile{path: absolute(entry.Name()), functions: map[string]bool{}}
		// A file that cannot be read has no functions, so no test takes it for its own.
		source, _ := os.ReadFile(file.path)
		for _, code := range strings.Split(string(source), "\nfunc ") {
			if found := function.FindStringSubmatch(code); found != nil {
				file.functions[found[1]] = usesSession.MatchString(code)
			}
		}
		testFiles = append(testFiles, file)
	}
}

func functionOf(test string) string {
	function, _, _ := strings.Cut(test, "/")
	return function
}

// fileOf gives the file that declares a test's function. The stack may lack that, in a subtest.
func fileOf(test string) *testFile {
	readTestFiles.Do(findTestFiles)
	var found *testFile
	for _, file := range testFiles {
		var declares bool
		file.locked(func() { _, declares = file.functions[functionOf(test)] })
		// Files for different systems may declare the same name.
		if declares && (found == nil || isOnStack(file.path)) {
			found = file
		}
	}
	if found != nil {
		return found
	}
	// The sources are absent, or laid out in a way of their own. Then no golden counts as unused.
	path := caller().file
	findFrame(64, func(frame runtime.Frame) bool {
		if strings.HasSuffix(frame.File, "_test.go") {
			path = absolute(filepath.Base(frame.File))
		}
		return false
	})
	return &testFile{path: path, functions: map[string]bool{}, hasUnpassed: true}
}

func isOnStack(path string) bool {
	_, found := findFrame(64, func(it runtime.Frame) bool { return filepath.Base(it.File) == filepath.Base(path) })
	return found
}

func (f *testFile) begin() { f.locked(func() { f.running++ }) }

func (f *testFile) noteUsed(golden string) {
	f.locked(func() { f.used = append(f.used, golden) })
}

// end gives the request for unused goldens, once the file's tests have run and passed as far as
// can be seen: go test tells nothing of a test that is skipped before it has a session.
func (f *testFile) end(test string, passed bool) fields {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.running--
	f.functions[functionOf(test)] = false
	f.hasUnpassed = f.hasUnpassed || !passed
	f.passed = append(f.passed, test)
	if f.running > 0 || f.hasUnpassed || hasFlag("test.run") || hasFlag("test.skip") {
		return nil
	}
	var declared []string
	for function, isAwaited := range f.functions {
		if isAwaited {
			return nil
		}
		declared = append(declared, function)
	}
	return fields{"unused": f.path, "used": f.used, "declared": declared, "passed": f.passed}
}

func hasFlag(name string) bool {
	given := flag.Lookup(name)
	return given != nil && given.Value.String() != ""
}
