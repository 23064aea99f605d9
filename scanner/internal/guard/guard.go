// Package guard runs a device's code so that its panic or its hang is an error.
package guard

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"syscall"
	"time"
)

var (
	// ErrHung means that a call has not returned. It may still do so, and must
	// then touch nothing that the caller uses.
	ErrHung = errors.New("does not answer")
	// ErrPanic is in the error of a call that panicked.
	ErrPanic = errors.New("crashed the code that reads it")
)

// Guard runs the calls on one open device, in order. Its zero value is ready,
// and it belongs to one goroutine.
type Guard struct {
	last   chan struct{} // closed when the latest call has ended
	hung   bool
	onHang func(ended <-chan struct{})
}

// Do waits for call, for limit at most. Once a call has hung, later ones return
// ErrHung at once and run only when it has ended, which suits closing.
func (g *Guard) Do(limit time.Duration, call func() error) error {
	previous, ended := g.last, make(chan struct{})
	g.last = ended
	var err error
	go func() {
		defer close(ended)
		if previous != nil {
			<-previous
		}
		// A driver can take mapped memory away.
		debug.SetPanicOnFault(true)
		err = Catch(call)
	}()
	if g.hung {
		return ErrHung
	}
	select {
	case <-ended:
		return err
	case <-time.After(limit):
		g.hung = true
		if g.onHang != nil {
			g.onHang(ended)
		}
		return ErrHung
	}
}

// Catch turns a panic of call into an error.
func Catch(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w (%v)", ErrPanic, cause)
		}
	}()
	return call()
}

// maxHung bounds the calls that are stuck on one device, each of which keeps a
// thread and a descriptor.
const maxHung = 3

// Post hands out guards, and remembers the calls that hung. Its zero value is
// ready, and it is safe for concurrent use.
type Post struct {
	mu   sync.Mutex
	hung []hungCall
}

type hungCall struct {
	node  node
	ended <-chan struct{}
}

// node tells a device from the one that had its path before a replug.
type node struct {
	path  string
	inode uint64
}

func nodeAt(path string) node {
	n := node{path: path}
	if info, err := os.Stat(path); err == nil {
		n.inode = info.Sys().(*syscall.Stat_t).Ino
	}
	return n
}

// Stuck returns how many calls on the device at path have hung and not ended.
func (p *Post) Stuck(path string) (stuck int) {
	n := nodeAt(path)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.hung = slices.DeleteFunc(p.hung, func(c hungCall) bool {
		select {
		case <-c.ended:
			return true
		default:
			if c.node == n {
				stuck++
			}
			return false
		}
	})
	return stuck
}

// Guard returns a guard for the device at path, or ErrHung while too many calls
// are stuck on it.
func (p *Post) Guard(path string) (*Guard, error) {
	if p.Stuck(path) >= maxHung {
		return nil, ErrHung
	}
	n := nodeAt(path)
	return &Guard{onHang: func(ended <-chan struct{}) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.hung = append(p.hung, hungCall{n, ended})
	}}, nil
}
