package ttyproof

import "time"

// A Setting holds for every later program of its session.
type Setting func(fields)

// quick is a flag of `drive`, which refuses it in a request.
const quick = "quick"

func set(name string, value any) Setting { return func(it fields) { it[name] = value } }

func add(name string, values ...any) Setting {
	return func(it fields) {
		earlier, _ := it[name].([]any)
		it[name] = append(earlier, values...)
	}
}

// apply returns the request. An option that is nil does nothing.
func apply[Option ~func(fields)](request fields, options []Option) fields {
	for _, option := range options {
		if option != nil {
			option(request)
		}
	}
	return request
}

// Size sets the terminal's size. The default is 80 by 24.
func Size(cols, rows int) Setting { return set("size", []int{cols, rows}) }

// Env sets an environment variable.
func Env(name, value string) Setting { return add("env", []any{name, value}) }

// Unset removes an environment variable.
func Unset(name string) Setting { return add("env", []any{name, nil}) }

// Cwd sets the program's working directory.
func Cwd(dir string) Setting { return set("cwd", dir) }

// Sandbox gives the programs a new temporary working directory and HOME.
func Sandbox() Setting { return set("sandbox", true) }

// SandboxFrom makes a sandbox that starts as a copy of dir.
func SandboxFrom(dir string) Setting { return set("sandbox", dir) }

// File writes a file in the sandbox, and makes one if the session has none.
func File(path, text string) Setting { return add("files", []any{path, text}) }

// Confine lets the programs write only in the sandbox, and connect only to the mock server.
func Confine() Setting { return set("confine", true) }

// Strict makes every warning a failure.
func Strict() Setting { return set("strict", true) }

// VirtualTime runs the programs on a virtual clock, which starts at 2030-01-01T00:00:00Z. Dates are
// the same in every run, and no timer costs real time.
func VirtualTime() Setting { return set("virtual_time", true) }

// VirtualTimeAt is VirtualTime from another instant.
func VirtualTimeAt(start time.Time) Setting { return set("virtual_time", start) }

// Clock is like VirtualTime, but the clock stands still between steps.
func Clock() Setting { return set("clock", true) }

// ClockAt is Clock from another instant.
func ClockAt(start time.Time) Setting { return set("clock", start) }

// Timeout sets how long each wait may take. The default is 10 seconds.
func Timeout(timeout time.Duration) Setting { return set("timeout", timeout) }

// StartTimeout sets the timeout of a program's first assertion, and of the inputs before it.
func StartTimeout(timeout time.Duration) Setting { return set("start_timeout", timeout) }

// Pace sets the least time between inputs.
func Pace(interval time.Duration) Setting { return set("pace", interval) }

// Quick sets whether a wait fails as soon as the program is idle, which is the default. Switch it
// off if a signal from outside is to wake the program. Only [Spawn] and [New] take it.
func Quick(isQuick bool) Setting { return set(quick, isQuick) }

// Mask covers the patterns' matches in every golden and screen.
func Mask(patterns ...Pattern) Setting { return add("masks", patterns...) }

// Stdin makes a file the next program's standard input.
func Stdin(path string) Setting { return set("stdin", path) }

// Stdout makes a file the next program's standard output.
func Stdout(path string) Setting { return set("stdout", path) }

// Stderr makes a file the next program's standard error.
func Stderr(path string) Setting { return set("stderr", path) }

// LogFile writes the output to a file after each step, as text and with secrets hidden. The path
// counts from the test's working directory.
func LogFile(path string) Setting { return set("log_file", path) }

// Engine chooses the emulator: "alacritty" or "vt100".
func Engine(name string) Setting { return set("engine", name) }

// Profile chooses the terminal's features: "basic", "default" or "modern".
func Profile(name string) Setting { return set("profile", name) }

// Theme chooses the terminal's colours: "light" or "dark".
func Theme(name string) Setting { return set("theme", name) }

// Foreground sets the colour of text that the program is told of, such as "#112233".
func Foreground(colour string) Setting { return set("foreground", colour) }

// Background is Foreground for the background.
func Background(colour string) Setting { return set("background", colour) }

// Waiting names the best way in which waits may judge the program: "kernel", "threads" or
// "fallback".
func Waiting(tier string) Setting { return set("waiting", tier) }
