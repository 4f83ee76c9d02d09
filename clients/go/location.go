package ttyproof

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// packageDir is that of the package under test, in which go test starts. A test may leave it.
var packageDir, _ = os.Getwd()

// ownDir is that of these sources, as the stack names it.
var ownDir = func() string {
	_, file, _, _ := runtime.Caller(0)
	dir, _ := path.Split(file)
	return dir
}()

func isOwn(file string) bool {
	dir, _ := path.Split(file)
	return dir == ownDir
}

// A location is a line of the user's code.
type location struct {
	file string
	line int
}

func (l location) String() string { return fmt.Sprintf("%s:%d", shown(l.file), l.line) }

// findFrame gives the innermost of the nearest frames that is wanted.
func findFrame(depth int, isWanted func(runtime.Frame) bool) (runtime.Frame, bool) {
	counters := make([]uintptr, depth)
	frames := runtime.CallersFrames(counters[:runtime.Callers(2, counters)])
	for {
		frame, hasMore := frames.Next()
		if wanted := isWanted(frame); wanted || !hasMore {
			return frame, wanted
		}
	}
}

func caller() location {
	frame, _ := findFrame(12, func(frame runtime.Frame) bool {
		return !isOwn(frame.File) || strings.HasSuffix(frame.File, "_test.go")
	})
	return location{sourcePath(frame.File), frame.Line}
}

// sourcePath undoes -trimpath, for a file of the package under test.
func sourcePath(file string) string {
	if filepath.IsAbs(file) {
		return filepath.Clean(file)
	}
	return filepath.Join(packageDir, filepath.Base(file))
}

func absolute(file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(packageDir, file)
}

func shown(file string) string {
	return strings.TrimPrefix(file, packageDir+string(filepath.Separator))
}
