// Package printer prints receipts on an ESC/POS printer, over USB or TCP, and watches its state.
// It shares no lock with a sale, so a printer's trouble cannot delay one.
package printer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/settings"
)

const (
	// jobLimit bounds the wait for earlier receipts, and then again the sending of one.
	jobLimit = 5 * time.Second
	// The printer is checked this often while it works, and while it does not.
	checkInterval, troubleInterval = 15 * time.Second, 3 * time.Second
)

var (
	errBusy    = errors.New("it is still busy with other receipts")
	errStalled = errors.New("it takes no data; check its paper and its cover")
)

// Printer sends one receipt at a time. It keeps none: a receipt that fails is not printed later by surprise.
type Printer struct {
	settings settings.Printer
	onChange func()
	turn     chan struct{} // holds a value while the printer is in use

	mu    sync.Mutex // guards state
	state State
}

// State is what the last receipt or check has shown.
type State struct {
	Checked bool
	Trouble error // nil if the printer works
}

// New opens nothing yet. onChange is called whenever the state changes.
func New(s settings.Printer, onChange func()) *Printer {
	return &Printer{settings: s, onChange: onChange, turn: make(chan struct{}, 1)}
}

// State gives the printer's last known state, without waiting for the printer.
func (p *Printer) State() State {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state
}

// Watch checks the printer until ctx ends, so that trouble shows before a receipt is wanted, and clears by itself.
func (p *Printer) Watch(ctx context.Context) {
	var checked time.Time
	for {
		if p.State().Trouble != nil || time.Since(checked) >= checkInterval {
			_ = p.Check(ctx) // the state keeps the result
			checked = time.Now()
		}
		if !wait.Sleep(ctx, troubleInterval) {
			return
		}
	}
}

// Check returns why the printer cannot print, or nil. It uses no paper.
func (p *Printer) Check(ctx context.Context) error {
	return p.use(ctx, func(c connection) error {
		_, err := askStatus(c)
		return err
	})
}

// Print returns once the printer has taken the receipt. The error gives the cause and the remedy.
func (p *Printer) Print(ctx context.Context, lines []books.Line) error {
	return p.use(ctx, func(c connection) error {
		answers, err := askStatus(c)
		if err != nil {
			return err
		}
		if err := send(c, encode(lines, p.settings.Columns)); err != nil {
			return err
		}
		if answers {
			if _, err := askStatus(c); err != nil {
				return err
			}
		}
		return explainSending(c.flush(time.Now().Add(jobLimit)))
	})
}

// use waits for its turn, connects, and records how the work ended.
func (p *Printer) use(ctx context.Context, work func(connection) error) error {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
	case <-time.After(jobLimit):
		return errBusy
	case <-ctx.Done():
		return ctx.Err()
	}
	c, err := connect(ctx, p.settings.Address)
	if err == nil {
		err = work(c)
		_ = c.Close() // work has flushed all that matters
	}
	if ctx.Err() == nil { // a caller that gave up says nothing about the printer
		p.setState(State{Checked: true, Trouble: err})
	}
	return err
}

func (p *Printer) setState(next State) {
	p.mu.Lock()
	changed := !p.state.Checked || fmt.Sprint(p.state.Trouble) != fmt.Sprint(next.Trouble)
	p.state = next
	p.mu.Unlock()
	if changed {
		p.onChange()
	}
}

func send(c connection, data []byte) error {
	_ = c.SetWriteDeadline(time.Now().Add(jobLimit)) // a device that has no deadlines does not block either
	_, err := c.Write(data)
	return explainSending(err)
}

func explainSending(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.ENOSPC): // how Linux's USB printer driver reports it
		return ErrNoPaper
	case errors.Is(err, os.ErrDeadlineExceeded):
		return errStalled
	}
	return fmt.Errorf("the connection broke (%w); check its power and its cable", err)
}
