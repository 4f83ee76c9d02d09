// Shows the count of its ticks, the time of the last one, and the time of the last Enter.
package main

import (
	"bufio"
	"fmt"
	"os"
	"time"
)

func main() {
	start, ticker := time.Now(), time.NewTicker(80*time.Millisecond)
	keys := make(chan struct{})
	go func() {
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			keys <- struct{}{}
		}
	}()
	var frame, frameAt, keyAt int64
	for {
		fmt.Printf("\x1b[2J\x1b[Hframe %d at %d ms, key at %d ms\n", frame, frameAt, keyAt)
		select {
		case <-keys:
			keyAt = time.Since(start).Milliseconds()
		case <-ticker.C:
			frame, frameAt = frame+1, time.Since(start).Milliseconds()
		}
	}
}
