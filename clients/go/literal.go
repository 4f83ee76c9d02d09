package ttyproof

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
)

// maxSentSource is the largest source that goes to `drive`, which needs it to merge two updates.
const maxSentSource = 1 << 20

// A source is a file with inline goldens, as it was compiled.
type source struct {
	once  sync.Once
	err   error
	text  string
	lines *token.FileSet
	// calls are those of Inline.
	calls []*ast.CallExpr
}

var sources sync.Map

func (s *source) load(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("its source cannot be read: %w", err)
	} else if isNewerThanTest(path) {
		return errors.New("its file has changed since the tests were compiled; run them again")
	}
	s.text, s.lines = string(content), token.NewFileSet()
	tree, err := parser.ParseFile(s.lines, path, content, parser.SkipObjectResolution)
	if err != nil {
		return fmt.Errorf("its source cannot be read: %w", err)
	}
	ast.Inspect(tree, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok && len(call.Args) == 1 && nameOf(call.Fun) == "Inline" {
			s.calls = append(s.calls, call)
		}
		return true
	})
	return nil
}

// isNewerThanTest ignores a time in the future, which comes from another machine's clock.
func isNewerThanTest(path string) bool {
	executable, _ := os.Executable()
	test, err := os.Stat(executable)
	file, fileErr := os.Stat(path)
	return err == nil && fileErr == nil && file.ModTime().After(test.ModTime()) && file.ModTime().Before(time.Now())
}

func nameOf(function ast.Expr) string {
	if qualified, ok := function.(*ast.SelectorExpr); ok {
		function = qualified.Sel
	}
	if name, ok := function.(*ast.Ident); ok {
		return name.Name
	}
	return ""
}

// A literal is the bytes of a source that are a golden.
type literal struct {
	source     *source
	start, end int
}

// findLiteral gives the argument of the call of Inline at this line.
func findLiteral(at location, golden string) (*literal, error) {
	entry, _ := sources.LoadOrStore(at.file, &source{})
	s := entry.(*source)
	// Line numbers are those of the file before any update, so it is read once.
	if s.once.Do(func() { s.err = s.load(at.file) }); s.err != nil {
		return nil, s.err
	}
	var found []ast.Expr
	for _, call := range s.calls {
		if s.lines.Position(call.Lparen).Line == at.line {
			found = append(found, call.Args[0])
		}
	}
	if len(found) > 1 {
		return nil, errors.New("this line has several inline goldens; give each a line of its own")
	} else if len(found) == 1 {
		if value, end, ok := s.evaluate(found[0]); ok && value == golden {
			return &literal{s, s.lines.Position(found[0].Pos()).Offset, end}, nil
		}
	}
	return nil, errors.New("it is no plain string literal in a call of Inline at this line")
}

// evaluate gives the value and the end of a string literal, or of a sum of them.
func (s *source) evaluate(expression ast.Expr) (value string, end int, ok bool) {
	switch it := expression.(type) {
	case *ast.BinaryExpr:
		left, _, isLeftOK := s.evaluate(it.X)
		right, end, isRightOK := s.evaluate(it.Y)
		return left + right, end, isLeftOK && isRightOK
	case *ast.BasicLit:
		start := s.lines.Position(it.Pos()).Offset
		value, err := strconv.Unquote(it.Value)
		// The tree has a raw string without its CRs.
		if it.Value[0] == '`' {
			return value, start + strings.IndexByte(s.text[start+1:], '`') + 2, err == nil
		}
		return value, start + len(it.Value), err == nil
	}
	return "", 0, false
}

// replaced is the literal with a new block, as `drive` takes it. A block of nil is the old golden.
func (l *literal) replaced(block any, withSource bool) fields {
	text := l.source.text
	line := text[strings.LastIndexByte(text[:l.start], '\n')+1:]
	indent, newline := line[:len(line)-len(strings.TrimLeft(line, " \t"))], "\n"
	if first, _, _ := strings.Cut(text, "\n"); strings.HasSuffix(first, "\r") {
		newline = "\r\n"
	}
	rows, isNew := block.(string)
	// A raw string cannot hold a backtick, and no source a byte order mark.
	rows = strings.NewReplacer("`", "` + \"`\" + `", "\uFEFF", "` + \"\\uFEFF\" + `").Replace(rows)
	rows = strings.ReplaceAll("\n"+rows, "\n", newline+indent+"\t")
	located := fields{
		"range":       []int{l.start, l.end},
		"digest":      fmt.Sprintf("%x", sha256.Sum256([]byte(text))),
		"replacement": "`" + rows + newline + indent + "`",
	}
	if withSource && isNew && len(text) <= maxSentSource {
		located["source"] = text
	}
	return located
}
