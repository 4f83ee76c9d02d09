package ttyproof

import (
	"encoding/json"
	"sync"
)

// Match is the text that [Scope.See] or [Session.Expect] has found. Secrets are masked in it.
type Match struct {
	// Text is the whole match. It is empty for [EOF].
	Text string
	// Groups has the text of each group of a regex, starting with the first. A group that did not take
	// part is empty.
	Groups []string
	// Named has the text of each named group, by its name.
	Named map[string]string
	// Cell is the position on the whole screen at which the match starts, for [Scope.See].
	Cell
	// Before is the output that was skipped before the match, for [Session.Expect],
	// [Session.ExpectAny] and [Session.ExpectRaw].
	Before string
	// Index is the position of the pattern that matched, from 0, for [Session.ExpectAny].
	Index int
}

// ExitStatus is the way in which a process has ended.
type ExitStatus struct {
	// Code is the exit code, or -1 if a signal killed the process.
	Code int
	// Signal is the name of the signal that killed the process, such as "TERM", or empty.
	Signal string
}

// Helper is the result of a helper command that [Session.Run] has run.
type Helper struct {
	ExitStatus
	// Output is the command's standard output and standard error, with secrets masked.
	Output string
}

// Screen is a settled screen as data, with the masks applied.
//
// Text, Rows, Title and Clipboard contain any secrets that the program shows, so that a test can
// check for their absence. Printing the Screen itself hides them.
type Screen struct {
	// Text is the rows joined with newlines, without the blank rows at the end.
	Text string
	// Rows has the text of every row, without trailing spaces.
	Rows []string
	// Size is the number of columns and the number of rows.
	Size [2]int
	// Styles lists the runs of cells that have a colour, an attribute or a hyperlink.
	Styles []StyleRun
	// Cursor is the cursor's position and appearance.
	Cursor Cursor
	// Modes has the terminal modes that the program has chosen.
	Modes Modes
	// Title is the window's title.
	Title string
	// Clipboard is the text that the program last copied with OSC 52.
	Clipboard string
	// Bells is the number of times that the bell has rung.
	Bells int

	masked string
}

// String returns the text, with secrets masked.
func (s Screen) String() string { return s.masked }

// GoString returns the same as String, so that %#v hides secrets too.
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

// Cursor is the position and appearance of the cursor.
type Cursor struct {
	Cell
	// Visible tells whether the cursor is shown.
	Visible bool
	// Shape is the cursor's shape: "block", "underline" or "bar".
	Shape string
}

// StyleRun is a run of adjacent cells that have the same style.
type StyleRun struct {
	// Cell is the position of the first cell.
	Cell
	// Text is the text that the cells show.
	Text string
	// Style is the colours and attributes, such as "red bold".
	Style string
	// Link is the URL of the cells' hyperlink, or empty.
	Link string
}

// Modes is the set of terminal modes that the program has chosen.
type Modes struct {
	// AlternateScreen tells whether the alternate screen is shown, as in most full-screen programs.
	AlternateScreen bool `json:"alternate_screen"`
	// ApplicationCursor tells whether the arrow keys send their application sequences.
	ApplicationCursor bool `json:"application_cursor"`
	// ApplicationKeypad tells whether the keypad sends its application sequences.
	ApplicationKeypad bool `json:"application_keypad"`
	// BracketedPaste tells whether pasted text is marked as a paste.
	BracketedPaste bool `json:"bracketed_paste"`
	// FocusReports tells whether the program is told when its window gains or loses the focus.
	FocusReports bool `json:"focus_reports"`
	// ReverseVideo tells whether the colours of the whole screen are inverted.
	ReverseVideo bool `json:"reverse_video"`
	// Wrap tells whether text wraps at the right edge.
	Wrap bool `json:"wrap"`
	// MouseTracking names the mouse events that are reported: "off", "presses", "clicks", "drags" or
	// "motion".
	MouseTracking string `json:"mouse_tracking"`
	// MouseEncoding is the encoding of mouse events: "bytes", "utf8", "sgr", "urxvt" or
	// "sgrpixels".
	MouseEncoding string `json:"mouse_encoding"`
	// KittyKeyboard has the flags of the kitty keyboard protocol, or 0 if it is off.
	KittyKeyboard int `json:"kitty_keyboard"`
	// ModifyOtherKeys is the level of xterm's modifyOtherKeys option, or 0 if it is off.
	ModifyOtherKeys int `json:"modify_other_keys"`
}
