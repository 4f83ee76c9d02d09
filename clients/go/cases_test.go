package ttyproof_test

// The table that the other clients run too.

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"ttyproof"
)

type object = map[string]any

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readCases() map[string][]object {
	var table struct{ Cases map[string][]object }
	must(0, json.Unmarshal(must(os.ReadFile("../cases.json")), &table))
	return table.Cases
}

func TestCases(t *testing.T) {
	for name, steps := range readCases() {
		steps := steps
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			app := ttyproof.New(t)
			for _, step := range steps {
				if step["not_in"] != "go" {
					runStep(t, app, step, dir)
				}
			}
		})
	}
}

func TestTheTableHasEveryMethodAndSetting(t *testing.T) {
	// These two take values that the table cannot hold.
	used := map[string]bool{"With": true, "Finally": true}
	for _, steps := range readCases() {
		for _, step := range steps {
			if step["not_in"] != "go" {
				for _, call := range translate(step, "") {
					used[call.method] = true
				}
				for name := range asObject(step["options"]) {
					used[name] = true
				}
			}
		}
	}
	session := reflect.TypeOf(&ttyproof.Session{})
	for index := 0; index < session.NumMethod(); index++ {
		if name := session.Method(index).Name; !used[name] {
			t.Error("the table lacks", name)
		}
	}
	for name := range settings {
		if !used[name] {
			t.Error("the table lacks", name)
		}
	}
}

func runStep(t *testing.T, app *ttyproof.Session, step object, dir string) {
	var result any = app
	err := ttyproof.Try(t, func() {
		for _, call := range translate(step, dir) {
			result = invoke(reflect.ValueOf(result).MethodByName(call.method), call.args...)
		}
	})
	var failure *ttyproof.Error
	if fails := asList(step["fails"]); fails != nil {
		if !errors.As(err, &failure) || failure.Kind != fails[0] || !strings.Contains(failure.Message, fails[1].(string)) {
			t.Fatalf("%v: got %#v", step, failure)
		}
	} else if err != nil {
		t.Fatalf("%v: %v", step, err)
	} else if shape, ok := step["gives"]; ok && !has(reflect.ValueOf(result), shape) {
		t.Fatalf("%v: got %+v", step, result)
	}
}

func asList(value any) []any {
	list, _ := value.([]any)
	return list
}

func asObject(value any) object {
	fields, _ := value.(object)
	return fields
}

func pascal(name string) string {
	words := strings.Split(name, "_")
	for index, word := range words {
		words[index] = strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.Join(words, "")
}

func revive(value any, dir string) any {
	switch value := value.(type) {
	case []any:
		items := []any{}
		for _, it := range value {
			items = append(items, revive(it, dir))
		}
		return items
	case object:
		if source, ok := value["regex"].(string); ok {
			if flags, ok := value["flags"].(string); ok {
				source = "(?" + flags + ")" + source
			}
			return regexp.MustCompile(strings.ReplaceAll(source, "(?<", "(?P<"))
		} else if bytes := value["bytes"]; bytes != nil {
			return string(convert(bytes, reflect.TypeOf([]byte{})).Bytes())
		} else if value["eof"] != nil {
			return ttyproof.EOF
		} else if name, ok := value["temporary"].(string); ok {
			return filepath.Join(dir, name)
		} else if row, ok := value["row"].(float64); ok {
			return ttyproof.Cell{Row: int(row), Col: int(value["col"].(float64))}
		}
		fields := object{}
		for name, it := range value {
			fields[name] = revive(it, dir)
		}
		return fields
	}
	return value
}

// convert gives a value of the table the type of a parameter.
func convert(value any, to reflect.Type) reflect.Value {
	text, isText := value.(string)
	switch {
	case value == nil:
		return reflect.Zero(to)
	case isText && to == reflect.TypeOf(time.Second) && strings.HasSuffix(text, "d"):
		value = 24 * must(time.ParseDuration(strings.TrimSuffix(text, "d")+"h"))
	case isText && to == reflect.TypeOf(time.Second):
		value = must(time.ParseDuration(text))
	case isText && to == reflect.TypeOf(time.Time{}):
		value = must(time.Parse("2006-01-02T15:04:05Z"[:len(text)], text))
	case to.Kind() == reflect.Slice || to.Kind() == reflect.Map:
		converted := reflect.New(to)
		must(0, json.Unmarshal(must(json.Marshal(value)), converted.Interface()))
		return converted.Elem()
	}
	return reflect.ValueOf(value).Convert(to)
}

func invoke(function reflect.Value, args ...any) any {
	var values []reflect.Value
	for index, arg := range args {
		if last := function.Type().NumIn() - 1; function.Type().IsVariadic() && index >= last {
			values = append(values, convert(arg, function.Type().In(last).Elem()))
		} else {
			values = append(values, convert(arg, function.Type().In(index)))
		}
	}
	if results := function.Call(values); len(results) > 0 {
		return results[0].Interface()
	}
	return nil
}

// has tells whether a result has the parts of shape. Go has zero values, or -1, for null.
func has(result reflect.Value, shape any) bool {
	switch shape := shape.(type) {
	case nil:
		return result.IsZero() || result.Interface() == -1
	case float64:
		return result.Convert(reflect.TypeOf(shape)).Float() == shape
	case []any:
		holds := result.Len() == len(shape)
		for index, it := range shape {
			holds = holds && has(result.Index(index), it)
		}
		return holds
	case object:
		holds := true
		for name, it := range shape {
			holds = holds && has(partOf(result, name), it)
		}
		return holds
	}
	return result.Interface() == shape
}

func partOf(result reflect.Value, name string) reflect.Value {
	request, isRequest := result.Interface().(ttyproof.Request)
	switch {
	case name == "bytes" || name == "headers":
		return result
	case result.Kind() == reflect.Map:
		return result.MapIndex(reflect.ValueOf(name))
	case isRequest && name == "text":
		return reflect.ValueOf(string(request.Body))
	}
	if field := result.FieldByNameFunc(func(it string) bool { return strings.EqualFold(it, pascal(name)) }); field.IsValid() {
		return field
	}
	return reflect.ValueOf(request.Header(name))
}

type call struct {
	method string
	args   []any
}

var settings = object{
	"size": ttyproof.Size, "env": ttyproof.Env, "cwd": ttyproof.Cwd, "sandbox": ttyproof.Sandbox,
	"files": ttyproof.File, "confine": ttyproof.Confine, "strict": ttyproof.Strict,
	"engine": ttyproof.Engine, "profile": ttyproof.Profile, "theme": ttyproof.Theme,
	"foreground": ttyproof.Foreground, "background": ttyproof.Background, "waiting": ttyproof.Waiting,
	"virtual_time": ttyproof.VirtualTime, "clock": ttyproof.Clock, "timeout": ttyproof.Timeout,
	"start_timeout": ttyproof.StartTimeout, "pace": ttyproof.Pace, "masks": ttyproof.Mask,
	"stdin": ttyproof.Stdin, "stdout": ttyproof.Stdout, "stderr": ttyproof.Stderr,
	"log_file": ttyproof.LogFile,
}

// toOptions gives the settings or the options that stand for a keyword.
func toOptions(name string, value any) (options []any) {
	function := settings[name]
	if other := (object{"name": ttyproof.Named, "styled": ttyproof.Styled, "now": ttyproof.Now, "button": ttyproof.Button, "at": ttyproof.At})[name]; other != nil {
		function = other
	} else if value != true && (name == "clock" || name == "virtual_time") {
		function = object{"clock": ttyproof.ClockAt, "virtual_time": ttyproof.VirtualTimeAt}[name]
	}
	add := func(args ...any) { options = append(options, invoke(reflect.ValueOf(function), args...)) }
	switch value := value.(type) {
	case bool:
		if value {
			add()
		}
	case []any:
		add(value...)
	case object:
		for key, it := range value {
			if it == nil {
				options = append(options, ttyproof.Unset(key))
			} else {
				add(key, it)
			}
		}
	default:
		add(value)
	}
	return options
}

func span(method string, ends []any) call {
	if len(ends) == 1 || ends[1] == nil {
		return call{method + "From", ends[:1]}
	}
	return call{method, ends}
}

// translate gives the chain of calls that stands for a step.
func translate(step object, dir string) (calls []call) {
	var last call
	for name, args := range step {
		if !strings.Contains(" options on in gives fails not_in ", " "+name+" ") {
			last = call{pascal(name), asList(revive(args, dir))}
		}
	}
	if step["on"] != nil {
		calls = append(calls, call{"Terminal", []any{step["on"]}})
	}
	for _, narrowing := range asList(revive(step["in"], dir)) {
		next := call{pascal(asList(narrowing)[0].(string)), asList(narrowing)[1:]}
		if next.method == "Rows" || next.method == "Cols" {
			next = span(next.method, next.args)
		}
		calls = append(calls, next)
	}
	options := asObject(revive(step["options"], dir))
	take := func(name string) any {
		defer delete(options, name)
		return options[name]
	}
	if last.method != "Spawn" && last.method != "Configure" && options["timeout"] != nil {
		calls = append(calls, call{"Within", []any{take("timeout")}})
	}
	if take("scrollback") != nil {
		calls = append(calls, call{"Scrollback", nil})
	}
	if style := take("style"); style != nil {
		calls = append(calls, call{"Style", []any{style}})
	}
	for _, axis := range []string{"rows", "cols"} {
		if ends := asList(take(axis)); ends != nil {
			calls = append(calls, span(pascal(axis), ends))
		}
	}
	last = respell(last, take)
	for name, value := range options {
		last.args = append(last.args, toOptions(name, value)...)
	}
	return append(calls, last)
}

// respell is for the calls whose arguments differ in Go.
func respell(c call, take func(string) any) call {
	// cut leaves so many arguments, and gives the next one.
	cut := func(count int) (next any) {
		if len(c.args) > count {
			next, c.args = c.args[count], c.args[:count]
		}
		return next
	}
	fill := func(target any, fields object) any {
		value := reflect.ValueOf(target).Elem()
		for name, it := range fields {
			value.FieldByName(name).Set(convert(it, value.FieldByName(name).Type()))
		}
		return value.Interface()
	}
	switch c.method {
	case "Route", "Reply", "ReplyPart":
		body, header := cut(map[string]int{"Route": 2}[c.method]), object{}
		for name, value := range asObject(take("headers")) {
			header[name] = []any{value}
		}
		fields := object{"Body": body, "Header": header, "JSON": take("json"), "Status": take("status"), "After": take("after"), "Once": take("once")}
		c.args = append(c.args, fill(&ttyproof.Response{}, fields))
	case "Stub":
		fields := object{"Output": cut(1), "Exit": take("exit"), "ReadsStdin": take("reads_stdin")}
		c.args = append(c.args, fill(&ttyproof.Stub{}, fields))
	case "AssertScreen", "AssertFile":
		if golden := cut(map[string]int{"AssertFile": 1}[c.method]); golden != nil {
			c.args = append(c.args, ttyproof.Inline(golden.(string)))
		}
	case "Run":
		c.args = asList(c.args[0])
		if exit := take("exit"); exit == "any" {
			c.method = "RunAny"
		} else if exit != nil {
			c = call{"RunExit", append([]any{exit}, c.args...)}
		}
	case "CheckCalled", "CheckNotCalled", "ExpectAny":
		c.args = asList(c.args[0])
	case "Exit":
		c.args = append(c.args, 0)[:1]
	case "Include":
		c.args = append(c.args, take("variables"))
	case "Scroll":
		c.args = append(c.args, take("count"))
	case "Request":
		if len(c.args) == 3 {
			c.method = "RequestWith"
		}
	case "CheckCursor":
		if _, isCell := c.args[0].(ttyproof.Cell); isCell {
			c.method = "CheckCursorAt"
		}
	case "TypeSecret":
		if value := take("value"); value != nil {
			c = call{"TypeSecretAs", append(c.args, value)}
		}
	case "SendCommand":
		if prompt := take("prompt"); prompt != nil {
			c = call{"SendCommandUntil", append(c.args, prompt)}
		}
	}
	return c
}
