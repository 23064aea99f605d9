// Package certify tests our assumptions about Fanatics against the service that the config names. It
// spends a few cents of a test customer's balance, and gives them back.
package certify

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Stake is the amount of each hold. MinBalance is enough even if Fanatics pays every repeated call.
const (
	Stake      = 3 * redeem.Cent
	MinBalance = 4 * Stake
)

// Result is what a trial found.
type Result struct {
	Assumptions []Assumption   `json:"assumptions"`
	Replies     []Shape        `json:"replies"`
	Before      *redeem.Amount `json:"balance_before"`
	After       *redeem.Amount `json:"balance_after"`
	Stopped     string         `json:"stopped,omitempty"`   // why the trial ended early
	Leftovers   []string       `json:"leftovers,omitempty"` // what Fanatics support must undo
}

// Passed reports whether the trial ran to its end, refuted nothing vital and left nothing behind.
func (r *Result) Passed() bool {
	fatal := func(a Assumption) bool { return a.Vital && a.Verdict == Refuted }
	return r.Stopped == "" && len(r.Leftovers) == 0 && !slices.ContainsFunc(r.Assumptions, fatal)
}

// Verdict returns the verdict on the assumption with this id.
func (r *Result) Verdict(id string) Verdict { return r.find(id).Verdict }

func (r *Result) find(id string) *Assumption {
	return &r.Assumptions[slices.IndexFunc(r.Assumptions, func(a Assumption) bool { return a.ID == id })]
}

// trial is the state of one [Run].
type trial struct {
	Result
	client             *fanatics.Client
	recorder           *recorder
	checkKeys          bool
	longestOutage      time.Duration
	fan                redeem.FanID
	token, serverToken redeem.Secret

	holds    []string                 // the ids of holds that may be open
	captures map[string]redeem.Amount // what is still to refund, by capture id
}

// Run tests the assumptions, and marks every call as a test transaction. A cancelled ctx ends the
// trial between two calls, and Run still undoes what it did.
func Run(ctx context.Context, opts fanatics.Options, assertion redeem.Secret, longestOutage time.Duration) Result {
	t := &trial{Result: Result{Assumptions: assumptions()}, checkKeys: opts.JWKSURL != "", longestOutage: longestOutage, captures: map[string]redeem.Amount{}}
	t.recorder = &recorder{next: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true}}
	opts.Transport, opts.TestTransactions, opts.KeyFile = t.recorder, true, ""
	t.client = fanatics.New(opts)
	calls := context.WithoutCancel(ctx)
	for _, stage := range []func(context.Context) error{
		func(ctx context.Context) error { return t.identify(ctx, assertion) }, t.holdAndVoid, t.captureAndRefund,
	} {
		err := ctx.Err()
		if err == nil {
			err = stage(calls)
		}
		if err != nil {
			t.Stopped = err.Error()
			break
		}
	}
	t.undo(calls)
	t.Replies = t.recorder.shapes
	return t.Result
}

// setVerdict confirms or refutes an assumption. noteIfRefuted says what follows from a refutation.
func (t *trial) setVerdict(id string, confirmed bool, noteIfRefuted string) {
	a := t.find(id)
	if confirmed {
		a.Verdict, a.Note = Confirmed, ""
	} else {
		a.Verdict, a.Note = Refuted, noteIfRefuted
	}
}

// judgeCall sets an assumption's verdict from the error of a call that should succeed, and returns
// that error with the step's name. An outage gives no verdict, unless Fanatics did answer, with a 2xx
// that we cannot use.
func (t *trial) judgeCall(id string, err error) error {
	isOutage := errors.As(err, new(*redeem.Outage))
	if !isOutage || t.recorder.stepGot2xx() {
		t.setVerdict(id, err == nil, fmt.Sprint(err))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.recorder.step, err)
	}
	return nil
}
