package ttyproof

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// variables are those that the command reads.
const variables = `PATH GOCOVERDIR TTYPROOF_BACKEND TTYPROOF_BINARY TTYPROOF_COVERAGE TTYPROOF_FALLBACK
	TTYPROOF_PENDING_DIR TTYPROOF_PRUNE TTYPROOF_QUICK TTYPROOF_REPORT TTYPROOF_STRICT TTYPROOF_UPDATE
	TTYPROOF_WAITING`

var inputsOnce sync.Once

// declareInputs keeps go test from repeating an outdated pass. Its cache knows only what the test's
// own process has read, and other processes read the goldens and the program. Listing a directory
// makes it check the size and time of each file there.
func declareInputs() {
	inputsOnce.Do(func() {
		for _, name := range strings.Fields(variables) {
			os.Getenv(name)
		}
		// Only go test gives this flag, and only when it may cache the result.
		if !hasFlag("test.testlogfile") {
			return
		}
		root := moduleDir()
		_ = filepath.WalkDir(root+string(filepath.Separator), func(_ string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "node_modules") {
				return filepath.SkipDir
			}
			return nil
		})
	})
}

// moduleDir is the package's own directory, if there is no module.
func moduleDir() string {
	for dir := packageDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	return packageDir
}
