// Package link tracks the connection to Fanatics: whether it is in reach, what
// its clock says, the tokens for a customer, and the calls in flight.
package link

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// The link's timing, unless the config or a program's options give another.
const (
	DefaultCallTimeout   = 10 * time.Second
	DefaultProbeInterval = 10 * time.Second
)

// State is whether Fanatics can be reached.
type State string

// The states of the link.
const (
	Unknown State = "unknown" // not tried since the start
	Up      State = "up"
	Down    State = "down"
)

// Memory is what is remembered of the link across a restart.
type Memory struct {
	Reached string        `json:"reached,omitempty"` // the Gateway.Identity that has answered us
	Outage  time.Duration `json:"outage,omitempty"`  // how long the link had been down at SavedAt
	SavedAt time.Time     `json:"saved_at,omitzero"`

	Earlier      time.Duration `json:"earlier,omitempty"`        // outages before that one, since the link was last steady
	CodeLifetime time.Duration `json:"code_lifetime,omitempty"`  // of the codes that customers show
	IDTokenFault string        `json:"id_token_fault,omitempty"` // why the last ID token failed its checks
}

// Status is what we believe of the link.
type Status struct {
	State    State
	Cause    string // why it is down
	DownFor  time.Duration
	Slow     bool          // it counts as down only because a cashier's wait ran out
	Unsteady time.Duration // the time spent down since the link was last steady

	CodeLifetime       time.Duration
	IDTokenFault       string
	Reached            bool // these addresses have accepted these credentials, ever
	CredentialsRefused bool
}

// Options are what a link works with. All are required.
type Options struct {
	Gateway       Gateway
	Clock         *Clock
	Memory        Memory
	Save          func(Memory) error // is called under the link's lock
	ProbeInterval time.Duration
	SteadyAfter   time.Duration // how long the link must be up for its outages to be forgotten
	Changed       *wait.Broadcast
	Logger        *slog.Logger
}

// Link watches the way to Fanatics. Its methods are safe for concurrent use.
type Link struct {
	opts      Options
	wakeProbe wait.Signal
	onReturn  func()

	probeInterval atomic.Int64 // a time.Duration

	calls, moneyCalls context.Context
	abort, abortMoney context.CancelFunc
	inFlight          sync.WaitGroup

	mu        sync.Mutex    // guards the fields below
	status    Status        // without DownFor and Unsteady
	earlier   time.Duration // see Memory
	upSince   time.Time
	downSince time.Time // monotonic; zero unless there is an outage
	nextTrial time.Time
	answers   uint64
	savedAt   time.Time // monotonic; zero if the journal lacks a change
	closing   bool
}

// New carries an outage across a restart. The time spent switched off counts
// too, unless the clock went back.
func New(opts Options) *Link {
	memory := opts.Memory
	l := &Link{opts: opts, wakeProbe: wait.NewSignal(), onReturn: func() {}, earlier: memory.Earlier}
	l.probeInterval.Store(int64(opts.ProbeInterval))
	// Journal format 1 has only the first part of an identity.
	reached := memory.Reached != "" && strings.HasPrefix(opts.Gateway.Identity()+".", memory.Reached+".")
	l.status = Status{State: Unknown, Reached: reached, CodeLifetime: memory.CodeLifetime, IDTokenFault: memory.IDTokenFault}
	l.calls, l.abort = context.WithCancel(context.Background())
	l.moneyCalls, l.abortMoney = context.WithCancel(context.Background())
	if memory.Outage > 0 {
		const longest = 365 * 24 * time.Hour // keeps the sum from overflowing
		l.downSince = time.Now().Add(-min(longest, memory.Outage) - min(longest, max(0, opts.Clock.Now().Sub(memory.SavedAt))))
	}
	return l
}

// OnReturn sets what runs, outside the link's lock, when an outage ends. Set it before any call.
func (l *Link) OnReturn(f func()) { l.onReturn = f }

// Reconfigured follows a change of the gateway's settings. New addresses or credentials must
// have been tried already, since the link goes on counting Fanatics as reached.
func (l *Link) Reconfigured(probeInterval time.Duration) {
	l.probeInterval.Store(int64(probeInterval))
	l.mu.Lock()
	defer l.mu.Unlock()
	l.saveMemory()
	l.wakeProbe.Send()
}

// Now is the time by the link's [Clock].
func (l *Link) Now() time.Time { return l.opts.Clock.Now() }

// FanaticsNow is the time by Fanatics' clock, as far as that is known.
func (l *Link) FanaticsNow() time.Time {
	now, _ := l.opts.Clock.FanaticsNow()
	return now
}

// Status returns what we believe of the link.
func (l *Link) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	status := l.status
	l.forgetIfSteady()
	status.DownFor, status.Unsteady = l.outage(), l.earlier+l.outage()
	return status
}

// IsDown reports whether Fanatics is known to be out of reach, and not merely slow.
func (l *Link) IsDown() bool {
	status := l.Status()
	return status.State == Down && !status.Slow
}

// forgetIfSteady stops counting earlier outages once the link has been up for SteadyAfter.
func (l *Link) forgetIfSteady() {
	if l.earlier > 0 && l.status.State == Up && time.Since(l.upSince) >= l.opts.SteadyAfter {
		l.earlier, l.savedAt = 0, time.Time{}
	}
}

// NoteCode learns how long codes live. A code that does not say when it was issued
// gives only a lower bound.
func (l *Link) NoteCode(claims code.Claims) {
	if claims.Expires.IsZero() {
		return
	}
	l.opts.Clock.NoteCodeDates(claims.Issued, claims.Expires)
	l.mu.Lock()
	defer l.mu.Unlock()
	lifetime := max(l.status.CodeLifetime, claims.Expires.Sub(l.Now()).Round(time.Minute))
	if !claims.Issued.IsZero() {
		lifetime = claims.Expires.Sub(claims.Issued)
	}
	if lifetime != l.status.CodeLifetime {
		l.status.CodeLifetime, l.savedAt = lifetime, time.Time{}
	}
}

func (l *Link) outage() time.Duration {
	if l.downSince.IsZero() {
		return 0
	}
	return max(1, time.Since(l.downSince))
}

// trialInterval is how often one queued sale is tried while the link is down. The
// queue then drains even if the probe keeps failing for a reason of its own.
const trialInterval = 20 * time.Second

// TakeTurn reports whether the settler may start on a queued sale. While the link
// is down, it allows one for each trialInterval.
func (l *Link) TakeTurn() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.status.State != Down {
		return true
	}
	if time.Now().Before(l.nextTrial) {
		return false
	}
	l.nextTrial = time.Now().Add(trialInterval)
	return true
}

// NoteOutage counts the link as down.
func (l *Link) NoteOutage(err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.markDown(err.Error(), false)
}

// NoteSlow counts the link as down because a cashier's wait ran out. The next
// sale can then be taken offline without waiting.
func (l *Link) NoteSlow(cause string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.status.State != Down {
		l.markDown(cause, true)
	}
}

func (l *Link) markDown(cause string, slow bool) {
	l.forgetIfSteady()
	l.status.Cause, l.status.Slow = cause, slow
	if l.status.State == Down || l.closing {
		return
	}
	l.status.State, l.nextTrial = Down, time.Now().Add(trialInterval)
	if l.downSince.IsZero() {
		l.downSince = time.Now()
	}
	l.opts.Logger.Warn("Fanatics is out of reach", "cause", l.status.Cause)
	l.saveMemory()
	l.wakeProbe.Send()
	l.opts.Changed.Notify()
}

// noteAnswer notes how a call to the loyalty service went.
func (l *Link) noteAnswer(err error) {
	if sale.IsOutage(err) {
		return
	}
	returned := l.markUp(err == nil)
	if returned {
		l.onReturn()
	}
}

// markUp notes an answer, and reports whether it ended an outage. accepted says that the call succeeded.
func (l *Link) markUp(accepted bool) (returned bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := &l.status
	l.answers++
	if s.State == Up && (s.Reached || !accepted) {
		return false
	}
	returned = s.State == Down
	l.earlier, l.downSince, l.upSince = l.earlier+l.outage(), time.Time{}, time.Now()
	s.State, s.Cause, s.Slow, s.Reached = Up, "", false, s.Reached || accepted
	l.opts.Logger.Info("Fanatics is in reach")
	l.saveMemory()
	l.opts.Changed.Notify()
	return returned
}

func (l *Link) noteCredentials(err error) {
	refused := sale.IsRefusal(err, sale.RefusedCredentials)
	if err != nil && !refused {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.status.CredentialsRefused != refused {
		l.status.CredentialsRefused = refused
		l.opts.Changed.Notify()
	}
}

// noteExchange remembers why an ID token failed its checks. doctor reports that,
// since it has no customer's code with which to test an exchange itself.
func (l *Link) noteExchange(err error) {
	l.noteCredentials(err)
	var fault string
	if refusal, ok := errors.AsType[*sale.Refusal](err); ok && refusal.Kind == sale.RefusedIDToken {
		fault = refusal.Detail
	} else if err != nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.status.IDTokenFault != fault {
		l.status.IDTokenFault = fault
		l.saveMemory()
	}
}

func (l *Link) saveMemory() {
	memory := Memory{
		Reached: l.opts.Memory.Reached, Outage: l.outage(), Earlier: l.earlier, SavedAt: l.Now(),
		CodeLifetime: l.status.CodeLifetime, IDTokenFault: l.status.IDTokenFault,
	}
	if l.status.Reached {
		memory.Reached = l.opts.Gateway.Identity()
	}
	l.savedAt = time.Time{}
	if err := l.opts.Save(memory); err == nil {
		l.savedAt = time.Now()
	}
}
