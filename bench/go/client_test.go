// The Go client's part in a benchmark. The test binary prints one figure: `client WORK PROGRAM ARG...`
package bench

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"ttyproof"
)

const keys = 1000

func answer(key int) string { return fmt.Sprintf("line %d.", 23+key) }

func TestSteps(t *testing.T) {
	work, command := flag.Arg(0), flag.Args()[1:]
	app := ttyproof.Spawn(t, command, ttyproof.Timeout(10*time.Minute))
	app.Expect(answer(0))
	app.Screen()
	start := time.Now()
	for key := 1; key <= keys; key++ {
		if work == "expect" {
			app.Send("j")
			app.Expect(answer(key))
		} else if app.Press("j"); !strings.Contains(app.Screen().Text, answer(key)) {
			t.Fatalf("a wrong screen:\n%v", app.Screen())
		}
	}
	fmt.Println(time.Since(start).Seconds() / keys)
}
