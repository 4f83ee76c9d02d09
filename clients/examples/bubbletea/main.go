// A tea timer: choose a tea, and wait for it to steep.
package main

import (
	"fmt"
	"log"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

var teas = []struct {
	name    string
	minutes int
}{{"Green", 2}, {"Oolong", 3}, {"Black", 4}}

type steeped struct{}

type model struct {
	chosen int
	status string
}

func (m model) Init() tea.Cmd { return nil }

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case steeped:
		m.status = "Your tea is ready."
	case tea.KeyMsg:
		switch msg.String() {
		case "down":
			m.chosen = (m.chosen + 1) % len(teas)
		case "enter":
			m.status = "Steeping..."
			wait := time.Duration(teas[m.chosen].minutes) * time.Minute
			return m, tea.Tick(wait, func(time.Time) tea.Msg { return steeped{} })
		case "q", "ctrl+c":
			return m, tea.Quit
		}
	}
	return m, nil
}

func (m model) View() (view string) {
	for row, it := range teas {
		marker := " "
		if row == m.chosen {
			marker = ">"
		}
		view += fmt.Sprintf("%s %s, %d min\n", marker, it.name, it.minutes)
	}
	return view + m.status + "\n"
}

func main() {
	if err := tea.NewProgram(model{status: "Choose a tea."}).Start(); err != nil {
		log.Fatal(err)
	}
}
