package ttyproof

import (
	"encoding/json"
	"sync"
)

// A Match is what See, Expect or one of its kind has found. Secrets are masked in it.
type Match struct {
	// Text is all of the match. It is empty for [EOF].
	Text string
	// Groups has the text of each group, from the first on. One that took no part is empty.
	Groups []string
	// Named has the same for the groups with names.
	Named map[string]string
	// Cell is where the match starts, for See.
	Cell
	// Before is the output that was passed over, for Expect and its kind.
	Before string
	// Index tells which pattern has matched, from 0, for ExpectAny.
	Index int
}

// An ExitStatus tells how a process has ended.
type ExitStatus struct {
	// Code is -1 after a signal.
	Code int
	// Signal is such as "TERM", or empty.
	Signal string
}

// A Helper is a command that [Session.Run] has run.
type Helper struct {
	ExitStatus
	// Output is standard output and error, with secrets masked.
	Output string
}

// A Screen is a settled screen, with the masks applied. Text, Rows, Title and Clipboard have the
// secrets that the program shows, so that a test for their absence can fail. Printing the Screen
// itself hides them.
type Screen struct {
	// Text is the rows as lines, less the blank ones at the end.
	Text string
	// Rows has every row, trimmed on the right.
	Rows []string
	// Size is the columns and the rows.
	Size [2]int
	// Styles has the cells that have a style.
	Styles []StyleRun
	// Cursor is the terminal's cursor.
	Cursor Cursor
	// Modes is what the program has asked of the terminal.
	Modes Modes
	// Title is the window's.
	Title string
	// Clipboard is what the program last copied.
	Clipboard string
	// Bells is how often the bell has rung.
	Bells int

	masked string
}

// String returns the text, with secrets masked.
func (s Screen) String() string { return s.masked }

// GoString is the same as String.
func (s Screen) GoString() string { return s.masked }

type shownScreen struct {
	Screen
	Modes    cachedModes
	Revealed *Screen
}

// cachedModes is decoded once for each value, since that is much of the cost of a screen.
type cachedModes Modes

var knownModes sync.Map

func (m *cachedModes) UnmarshalJSON(text []byte) error {
	if known, ok := knownModes.Load(string(text)); ok {
		*m = known.(cachedModes)
		return nil
	}
	err := json.Unmarshal(text, (*Modes)(m))
	knownModes.Store(string(text), *m)
	return err
}

func (s shownScreen) reveal() Screen {
	s.masked, s.Screen.Modes = s.Text, Modes(s.Modes)
	if whole := s.Revealed; whole != nil {
		s.Text, s.Rows, s.Title, s.Clipboard = whole.Text, whole.Rows, whole.Title, whole.Clipboard
	}
	return s.Screen
}

// A Cursor is the place and the look of a screen's cursor.
type Cursor struct {
	Cell
	// Visible is false while the program hides it.
	Visible bool
	// Shape is "block", "underline" or "bar".
	Shape string
}

// A StyleRun is neighbouring cells with one style.
type StyleRun struct {
	// Cell is the first of them.
	Cell
	// Text is what they show.
	Text string
	// Style is such as "red bold".
	Style string
	// Link is the URL that they lead to, or empty.
	Link string
}

// Modes is what a program has asked of its terminal.
type Modes struct {
	AlternateScreen   bool `json:"alternate_screen"`
	ApplicationCursor bool `json:"application_cursor"`
	ApplicationKeypad bool `json:"application_keypad"`
	BracketedPaste    bool `json:"bracketed_paste"`
	FocusReports      bool `json:"focus_reports"`
	ReverseVideo      bool `json:"reverse_video"`
	Wrap              bool `json:"wrap"`
	// MouseTracking is "off", "presses", "clicks", "drags" or "motion".
	MouseTracking string `json:"mouse_tracking"`
	// MouseEncoding is "bytes", "utf8", "sgr", "urxvt" or "sgrpixels".
	MouseEncoding   string `json:"mouse_encoding"`
	KittyKeyboard   int    `json:"kitty_keyboard"`
	ModifyOtherKeys int    `json:"modify_other_keys"`
}
