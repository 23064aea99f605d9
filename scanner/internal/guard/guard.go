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
	// ErrHung means that a call has not returned in time. The call may still be running, so it
	// must not share memory that the caller goes on using.
	ErrHung = errors.New("does not answer")
	// ErrPanic is wrapped in the error of a call that panicked.
	ErrPanic = errors.New("crashed the code that reads it")
)

// Guard runs the calls on one open device, in order. Its zero value is ready,
// and it belongs to one goroutine.
type Guard struct {
	last   chan struct{} // closed when the latest call has ended
	hung   bool
	onHang func(ended <-chan struct{})
}

// Do runs call and waits for at most limit. After a call has hung, Do returns ErrHung at once
// and queues the new call behind the hung one. A queued close therefore still runs if the hang
// ends.
func (g *Guard) Do(limit time.Duration, call func() error) error {
	previous, ended := g.last, make(chan struct{})
	g.last = ended
	var err error
	go func() {
		defer close(ended)
		if previous != nil {
			<-previous
		}
		// A driver can unmap its buffers. Make the resulting fault a panic that can be
		// recovered.
		debug.SetPanicOnFault(true)
		err = Recover(call)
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

// Recover turns a panic of call into an error.
func Recover(call func() error) (err error) {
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

// Supervisor hands out guards, and remembers the calls that hung. Its zero value is
// ready, and it is safe for concurrent use.
type Supervisor struct {
	mu   sync.Mutex
	hung []hungCall
}

type hungCall struct {
	node  node
	ended <-chan struct{}
}

// node identifies a device file. The inode changes when the device is plugged in again at the
// same path.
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
func (p *Supervisor) Stuck(path string) (stuck int) {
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

// NewGuard returns a guard for the device at path, or ErrHung while too many calls
// are stuck on it.
func (p *Supervisor) NewGuard(path string) (*Guard, error) {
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
