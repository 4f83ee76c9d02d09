package ttyproof

import "time"

// Setting is an option of [Spawn], [New] and [Session.Configure]. Unless its description says
// otherwise, it also applies to every later program of the session.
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

// Size sets the terminal's columns and rows, from 2x1 to 1000x1000. The default is 80x24.
func Size(cols, rows int) Setting { return set("size", []int{cols, rows}) }

// Env sets an environment variable, in addition to the inherited ones.
func Env(name, value string) Setting { return add("env", []any{name, value}) }

// Unset removes an environment variable.
func Unset(name string) Setting { return add("env", []any{name, nil}) }

// Cwd sets the program's working directory, relative to any sandbox. Other relative paths start
// there.
func Cwd(dir string) Setting { return set("cwd", dir) }

// Sandbox runs programs in a sandbox, which is a new temporary directory with its own HOME and XDG
// directories. It does not confine the programs.
func Sandbox() Setting { return set("sandbox", true) }

// SandboxFrom is like [Sandbox], with a sandbox that starts as a copy of dir.
func SandboxFrom(dir string) Setting { return set("sandbox", dir) }

// File writes a file in the sandbox. A sandbox is created if the session has none.
func File(path, text string) Setting { return add("files", []any{path, text}) }

// Confine lets programs write only in the sandbox, open TCP connections only to the mock server's
// port, and signal only their own processes. It needs Linux.
func Confine() Setting { return set("confine", true) }

// Strict turns every warning into a failure.
func Strict() Setting { return set("strict", true) }

// VirtualTime runs programs in virtual time, where dates are the same in every run and timers cost
// no real time. The clock starts at 2030-01-01T00:00:00Z.
func VirtualTime() Setting { return set("virtual_time", true) }

// VirtualTimeAt is like [VirtualTime], with a clock that starts at the given instant.
func VirtualTimeAt(start time.Time) Setting { return set("virtual_time", start) }

// Clock runs programs on the frozen clock, an older kind of virtual time that is paused between
// steps. Use [VirtualTime] for new tests.
func Clock() Setting { return set("clock", true) }

// ClockAt is like [Clock], with a clock that starts at the given instant.
func ClockAt(start time.Time) Setting { return set("clock", start) }

// Timeout sets how long each wait may take. The default is 10 seconds.
func Timeout(timeout time.Duration) Setting { return set("timeout", timeout) }

// StartTimeout sets the timeout for a program's first assertion and the inputs before it. Use it
// for a program that starts slowly.
func StartTimeout(timeout time.Duration) Setting { return set("start_timeout", timeout) }

// Pace sets the minimum time between inputs, for a program that treats fast typing as a paste.
func Pace(interval time.Duration) Setting { return set("pace", interval) }

// Quick sets whether a wait fails as soon as the program is idle, which means that nothing but
// input can wake it. That is the default; turn it off if a signal from outside will wake the
// program. Only [Spawn] and [New] accept it.
func Quick(isQuick bool) Setting { return set(quick, isQuick) }

// Mask replaces the patterns' matches with ▒ in goldens and screens, for text that varies between
// runs.
func Mask(patterns ...Pattern) Setting { return add("masks", patterns...) }

// Stdin sets a file to use as standard input, for the next program only.
func Stdin(path string) Setting { return set("stdin", path) }

// Stdout sets a file to use as standard output, for the next program only.
func Stdout(path string) Setting { return set("stdout", path) }

// Stderr sets a file to use as standard error, for the next program only.
func Stderr(path string) Setting { return set("stderr", path) }

// LogFile sets a file that receives the programs' output after each step, without escape sequences
// and with secrets hidden. The path is relative to the test's working directory, even in a sandbox.
func LogFile(path string) Setting { return set("log_file", path) }

// Engine sets the terminal emulator: "alacritty", which is the default, or "vt100".
func Engine(name string) Setting { return set("engine", name) }

// Profile sets the features that the terminal offers: "basic", "default" or "modern".
func Profile(name string) Setting { return set("profile", name) }

// Theme sets the terminal's colours: "light", or "dark", which is the default.
func Theme(name string) Setting { return set("theme", name) }

// Foreground sets the text colour that the terminal reports to the program, such as "#000000".
func Foreground(colour string) Setting { return set("foreground", colour) }

// Background sets the background colour that the terminal reports to the program, such as
// "#ffffff".
func Background(colour string) Setting { return set("background", colour) }

// Waiting sets the most exact method to try for telling whether the program is ready: "kernel",
// which is the default, "threads" or "fallback".
func Waiting(tier string) Setting { return set("waiting", tier) }
