//go:build unix

package ttyproof

import (
	"os"
	"syscall"
)

// pipe blocks, which saves each step a round through the runtime's poller.
func pipe() (reader, writer *os.File, err error) {
	// No other process may start before the ends are marked.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	ends := make([]int, 2)
	if err := syscall.Pipe(ends); err != nil {
		return nil, nil, err
	}
	syscall.CloseOnExec(ends[0])
	syscall.CloseOnExec(ends[1])
	return os.NewFile(uintptr(ends[0]), "|0"), os.NewFile(uintptr(ends[1]), "|1"), nil
}
