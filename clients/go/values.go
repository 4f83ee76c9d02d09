package ttyproof

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"time"
	"unicode/utf8"
)

// Pattern is the text to search for: a string, which is matched literally, or a *regexp.Regexp. In
// a regex, ^ and $ match at each line, and \w, \d, \s and \b cover all of Unicode.
type Pattern = any

// Target is a place for the mouse: a [Cell], or a pattern, which stands for the middle cell of its
// match.
type Target = any

// Cell is a position on the screen.
type Cell struct {
	// Row is the row, numbered from 0 at the top.
	Row int `json:"row"`
	// Col is the column, numbered from 0 at the left.
	Col int `json:"col"`
}

// EOF is the end of the program's output, as one of the patterns of [Session.ExpectAny].
var EOF Pattern = fields{"eof": true}

// fields is a JSON object.
type fields map[string]any

// encode gives a request's line. It is on the path of every step, and so avoids reflection.
func encode(request fields) ([]byte, *Error) {
	e := encoder{line: make([]byte, 0, 256)}
	e.value(request)
	return append(e.line, '\n'), e.err
}

type encoder struct {
	line []byte
	err  *Error
}

// value writes Go's own values as `drive` takes them.
func (e *encoder) value(value any) {
	switch value := value.(type) {
	case string:
		e.text(value)
	case int:
		e.line = strconv.AppendInt(e.line, int64(value), 10)
	case []string:
		e.value(list(value))
	case []byte:
		e.value(fields{"bytes": list(value)})
	case []any:
		e.line = append(e.line, '[')
		for _, it := range value {
			e.value(it)
			e.line = append(e.line, ',')
		}
		e.close(']')
	case fields:
		e.line = append(e.line, '{')
		for name, it := range value {
			if it != nil {
				e.text(name)
				e.line = append(e.line, ':')
				e.value(it)
				e.line = append(e.line, ',')
			}
		}
		e.close('}')
	case *regexp.Regexp:
		if value == nil {
			e.value(nil)
		} else {
			e.value(fields{"regex": value.String(), "dialect": "go"})
		}
	case time.Duration:
		e.value(value.Seconds() * 1000)
	case time.Time:
		e.text(value.UTC().Format(time.RFC3339Nano))
	default:
		other, err := json.Marshal(value)
		if e.line = append(e.line, other...); err != nil {
			e.err = errorf("invalid", "an argument has the wrong type: %v", err)
		}
	}
}

func (e *encoder) close(bracket byte) {
	e.line = append(bytes.TrimSuffix(e.line, []byte(",")), bracket)
}

func (e *encoder) text(text string) {
	if !utf8.ValidString(text) {
		e.err = errorf("invalid", "the text is not UTF-8")
	}
	e.line = append(e.line, '"')
	for _, it := range []byte(text) {
		if it < ' ' || it == '"' || it == '\\' {
			e.line = fmt.Appendf(e.line, `\u%04x`, it)
		} else {
			e.line = append(e.line, it)
		}
	}
	e.line = append(e.line, '"')
}

func list[T any](items []T) []any {
	values := make([]any, len(items))
	for index, it := range items {
		values[index] = it
	}
	return values
}

// data is for a string that may hold any bytes.
func data(text string) any {
	if utf8.ValidString(text) {
		return text
	}
	return []byte(text)
}

// optional leaves a zero value out of a request.
func optional[T comparable](value T) any {
	var zero T
	if value == zero {
		return nil
	}
	return value
}
