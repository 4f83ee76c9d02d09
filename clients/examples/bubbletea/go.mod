module timer

go 1.19

require (
	github.com/charmbracelet/bubbletea v0.19.1
	ttyproof v0.0.0
)

// Point this at clients/go in your checkout, and run `go mod tidy`.
replace ttyproof => ../../go
