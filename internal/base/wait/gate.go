package wait

import "context"

// Gate lets one through at a time, in the order of arrival. Unlike a mutex, it
// may be held across a wait for the network.
type Gate chan struct{}

// NewGate makes a gate.
func NewGate() Gate { return make(Gate, 1) }

// Do runs do in its turn, unless ctx ends first.
func (g Gate) Do(ctx context.Context, do func() error) error {
	select {
	case g <- struct{}{}:
		defer func() { <-g }()
		return do()
	case <-ctx.Done():
		return ctx.Err()
	}
}
