package ttyproof

import "sync"

// A guard protects the fields that follow it in a struct.
type guard struct{ mutex sync.Mutex }

func (g *guard) locked(change func()) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	change()
}
