package ttyproof

import (
	"encoding/json"
	"regexp"
	"time"
	"unicode/utf8"
)

// A Pattern is a string, which is literal text, or a *regexp.Regexp. In a regexp, ^ and $ match
// at each line, and \w, \d, \s and \b know all of Unicode.
type Pattern = any

// A Target is a [Cell], or a [Pattern], which stands for its middle cell.
type Target = any

// A Cell is a place on the screen, counted from 0.
type Cell struct {
	Row int `json:"row"`
	Col int `json:"col"`
}

// EOF is the end of the output, as a choice of [Session.ExpectAny].
var EOF Pattern = fields{"eof": true}

// fields is a JSON object.
type fields map[string]any

func encode(request fields) ([]byte, *Error) {
	isValid := true
	value := toJSON(request, &isValid)
	// The encoder would replace such bytes in silence.
	if !isValid {
		return nil, errorf("invalid", "the text is not UTF-8")
	}
	line, err := json.Marshal(value)
	if err != nil {
		return nil, errorf("invalid", "an argument has the wrong type: %v", err)
	}
	return append(line, '\n'), nil
}

// toJSON writes Go's own values as `drive` takes them.
func toJSON(value any, isValid *bool) any {
	switch value := value.(type) {
	case string:
		*isValid = *isValid && utf8.ValidString(value)
	case []string:
		return toJSON(list(value), isValid)
	case []byte:
		return fields{"bytes": each(value, func(it byte) int { return int(it) })}
	case []any:
		return each(value, func(it any) any { return toJSON(it, isValid) })
	case fields:
		object := make(fields, len(value))
		for name, it := range value {
			if it != nil {
				object[name] = toJSON(it, isValid)
			}
		}
		return object
	case *regexp.Regexp:
		if value != nil {
			return fields{"regex": value.String(), "dialect": "go"}
		}
	case time.Duration:
		return value.Seconds() * 1000
	case time.Time:
		return value.UTC().Format(time.RFC3339Nano)
	}
	return value
}

func each[T, U any](items []T, change func(T) U) []U {
	changed := make([]U, len(items))
	for index, it := range items {
		changed[index] = change(it)
	}
	return changed
}

func list[T any](items []T) []any {
	return each(items, func(it T) any { return it })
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
