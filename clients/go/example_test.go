package ttyproof_test

import (
	"fmt"
	"regexp"
	"time"

	"ttyproof"
)

func Example() {
	app := ttyproof.Spawn(t, []string{"sh", "-c", `printf "Name: "; read name; echo "Hello, $name."`})
	defer app.Close()
	app.Type("Ann")
	app.Press("Enter")
	app.AssertScreen(ttyproof.Inline(`
		|Name: Ann
		|Hello, Ann.
	`))
	fmt.Println(app.Capture(regexp.MustCompile(`Hello, (\w+)`)))
	app.Exit(0)
	// Output: Ann
}

func ExampleScope_Pane() {
	app := ttyproof.Spawn(t, []string{"printf", `+-Old-+-New-+\n|tea  |  tea|\n+-----+-----+`})
	defer app.Close()
	fmt.Println(app.Pane("New").See("tea").Cell)
	// Output: {1 9}
}

func ExampleSession_ExpectAny() {
	app := ttyproof.Spawn(t, []string{"echo", "Done."})
	defer app.Close()
	found := app.ExpectAny("Password:", ttyproof.EOF)
	fmt.Printf("%d %q", found.Index, found.Before)
	// Output: 1 "Done.\n"
}

func ExampleSession_SendCommand() {
	shell := ttyproof.Spawn(t, []string{"sh"}, ttyproof.Env("PS1", "$ "))
	defer shell.Close()
	shell.SendCommand("n=6")
	fmt.Print(shell.SendCommand("echo $((n * 7))"))
	// Output: 42
}

func ExampleSession_Stub() {
	app := ttyproof.New(t)
	defer app.Close()
	app.Stub([]string{"git", "branch"}, ttyproof.Stub{Output: "* main\n"})
	app.Spawn([]string{"sh", "-c", "git branch --list"}).Exit(0)
	app.CheckCalled("git", "branch", "--list")
	fmt.Println(app.Screen())
	// Output: * main
}

func ExampleVirtualTime() {
	app := ttyproof.Spawn(t, []string{"sh", "-c", "sleep 7200; date +%R"}, ttyproof.VirtualTime())
	defer app.Close()
	app.Advance(2 * time.Hour)
	fmt.Println(app.Capture(regexp.MustCompile(`\d+:\d+`)))
	// Output: 02:00
}

func ExampleTry() {
	app := ttyproof.Spawn(t, []string{"true"})
	defer app.Close()
	err := ttyproof.Try(t, func() { app.See("Hello") })
	fmt.Println(err.(*ttyproof.Error).Kind)
	// Output: ended
}
