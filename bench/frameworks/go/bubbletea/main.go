// A Bubble Tea list that moves with Down and Up.
package main

import (
	"log"

	tea "github.com/charmbracelet/bubbletea"
)

var colours = []string{"red", "green", "blue"}

type list struct{ at int }

func (l list) Init() tea.Cmd { return nil }

func (l list) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if key, ok := msg.(tea.KeyMsg); ok {
		switch key.Type {
		case tea.KeyDown:
			l.at = (l.at + 1) % len(colours)
		case tea.KeyUp:
			l.at = (l.at + len(colours) - 1) % len(colours)
		case tea.KeyCtrlC:
			return l, tea.Quit
		}
	}
	return l, nil
}

func (l list) View() (view string) {
	for row, colour := range colours {
		marker := "  "
		if row == l.at {
			marker = "> "
		}
		view += marker + colour + "\n"
	}
	return view
}

func main() {
	if err := tea.NewProgram(list{}).Start(); err != nil {
		log.Fatal(err)
	}
}
