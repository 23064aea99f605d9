// Package certify tries our assumptions about Fanatics on the real service,
// for a few cents that it gives back.
package certify

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Stake is the amount of each hold. MinBalance covers every repeat being paid.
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

// Verdict returns that of the assumption with this id.
func (r *Result) Verdict(id string) Verdict { return r.find(id).Verdict }

func (r *Result) find(id string) *Assumption {
	return &r.Assumptions[slices.IndexFunc(r.Assumptions, func(a Assumption) bool { return a.ID == id })]
}

type trial struct {
	Result
	client        *fanatics.Client
	recorder      *recorder
	checkKeys     bool
	longestOutage time.Duration
	fan           redeem.FanID
	token, server redeem.Secret

	holds    []string                 // the ids of holds that may be open
	captures map[string]redeem.Amount // what is still to refund, by capture id
}

// Run marks every call as a test transaction. A cancelled ctx ends the trial
// between two calls, and it still undoes what it did.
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

func (t *trial) judge(id string, holds bool, otherwise string) {
	a := t.find(id)
	if a.Verdict, a.Note = Confirmed, ""; !holds {
		a.Verdict, a.Note = Refuted, otherwise
	}
}

// expect judges an assumption by a call that should succeed. An outage says
// nothing about it, unless Fanatics did answer, with a 2xx that we cannot use.
func (t *trial) expect(id string, err error) error {
	if shapes := t.recorder.shapes; !errors.As(err, new(*redeem.Outage)) ||
		(len(shapes) > 0 && shapes[len(shapes)-1].Step == t.recorder.step && shapes[len(shapes)-1].Status/100 == 2) {
		t.judge(id, err == nil, fmt.Sprint(err))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.recorder.step, err)
	}
	return nil
}

func (t *trial) identify(ctx context.Context, assertion redeem.Secret) error {
	t.recorder.step = "exchange"
	grant, err := t.client.Exchange(ctx, assertion)
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok && refusal.Kind != redeem.RefusedIDToken {
		return fmt.Errorf("exchange: %w; get a fresh code, and run fancash-kiosk doctor", err)
	}
	if err := t.expect("exchange", err); err != nil {
		return err
	}
	t.fan, t.token = grant.Fan, grant.AccessToken
	claims, err := t.client.Inspect(assertion)
	t.judge("claims", claims.Subject != "" && !claims.Expires.IsZero() && !claims.Issued.IsZero(),
		"offline, an expired code, one customer's second code or their top-up may go unnoticed")
	t.judgeLifetime(claims)
	if t.checkKeys {
		t.judge("signature", err == nil, "every offline sale would be declined; remove fanatics.jwks_url")
	}
	t.recorder.step = "exchange a bad code"
	_, err = t.client.Exchange(ctx, assertion[:len(assertion)/2]+"x"+assertion[len(assertion)/2:])
	t.judge("invalid-grant", sale.IsRefusal(err, sale.RefusedAssertion), "a queued sale whose code is dead stays queued until a manager gives it up")
	renew := func(step, id string, get func() (redeem.Grant, error)) {
		t.recorder.step = step
		if grant, err := get(); t.expect(id, err) == nil {
			t.token = grant.AccessToken
		}
	}
	if grant.RefreshToken != "" {
		renew("refresh", "refresh", func() (redeem.Grant, error) { return t.client.Refresh(ctx, grant.RefreshToken) })
	}
	renew("exchange again", "exchange-again", func() (redeem.Grant, error) { return t.client.Exchange(ctx, assertion) })
	t.recorder.step = "server token"
	t.server, err = t.client.ServerToken(ctx)
	if err := t.expect("server-token", err); err != nil {
		return err
	}
	t.recorder.step = "probe"
	err = t.client.Probe(ctx, false)
	t.judge("probe", err == nil, fmt.Sprint(err))

	account, err := t.lookup(ctx, "lookup")
	if err := t.expect("lookup", err); err != nil {
		return err
	}
	if !account.Linked || account.Balance < MinBalance {
		return fmt.Errorf("the test customer needs a verified e-mail address and at least $%s", MinBalance)
	}
	t.Before = &account.Balance
	return nil
}

func (t *trial) judgeLifetime(claims redeem.Claims) {
	if claims.Expires.IsZero() {
		return
	}
	lifetime, lives := claims.Expires.Sub(claims.Issued), "a code lives"
	if claims.Issued.IsZero() {
		lifetime, lives = time.Until(claims.Expires), "this code has left"
	}
	t.judge("code-lifetime", lifetime >= t.longestOutage, fmt.Sprintf(", less than offline.max_duration (%v), "+
		"and a sale whose code expires before the link returns is lost; ask Fanatics for longer codes, or lower the offline caps", t.longestOutage))
	found := t.find("code-lifetime")
	found.Note = fmt.Sprint(lives, " ", lifetime.Round(time.Second), found.Note)
}

func (t *trial) lookup(ctx context.Context, step string) (redeem.Account, error) {
	t.recorder.step = step
	return t.client.Lookup(ctx, t.token, t.fan)
}

func (t *trial) movement(op redeem.Operation, amount redeem.Amount, target string) redeem.Movement {
	return redeem.Movement{Op: op, Fan: t.fan, Amount: amount, Target: target, Reference: uuid.NewString(), Reason: "certification test of this kiosk"}
}

// move makes a call, and keeps account of what must be undone.
func (t *trial) move(ctx context.Context, step string, m redeem.Movement) (id string, err error) {
	t.recorder.step = step
	token := t.token
	if m.Op == redeem.OpRefund {
		token = t.server
	}
	if m.Op == redeem.OpCapture {
		m.Reference = ""
	}
	receipt, err := t.client.Move(ctx, token, m)
	if outage, ok := errors.AsType[*redeem.Outage](err); ok && !outage.NoEffect {
		t.leave("the %s of $%s has an unknown result (reference %q, transaction %q)", m.Op, m.Amount, m.Reference, m.Target)
		if m.Op == redeem.OpRefund {
			t.captures[m.Target] -= m.Amount // never paid twice
		}
	}
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok && t.Verdict("trace-id") != Confirmed {
		t.judge("trace-id", refusal.TraceID != "", "a manager has only our references to give Fanatics support")
		t.judge("envelope", !refusal.Anonymous, "no refusal counts as a verdict, so more sales go to review")
	}
	if err != nil {
		return "", err
	}
	id = receipt.TransactionID
	t.holds = slices.DeleteFunc(t.holds, func(hold string) bool { return hold == m.Target || hold == id })
	switch m.Op {
	case redeem.OpAuth:
		t.holds = append(t.holds, id)
	case redeem.OpCapture:
		t.captures[id] = m.Amount
	case redeem.OpRefund:
		t.captures[m.Target] -= m.Amount
	case redeem.OpVoid:
	}
	return id, nil
}

// repeat makes a call that should be refused. With no refusal and no error it went through.
func (t *trial) repeat(ctx context.Context, step string, m redeem.Movement) (id string, refusal *redeem.Refusal, err error) {
	id, err = t.move(ctx, step, m)
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok {
		return "", refusal, nil
	}
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", step, err)
	}
	return id, nil, nil
}

func (t *trial) leave(format string, args ...any) {
	t.Leftovers = append(t.Leftovers, fmt.Sprintf(format, args...))
}

func (t *trial) undo(ctx context.Context) {
	for _, hold := range slices.Clone(t.holds) {
		if _, err := t.move(ctx, "undo", t.movement(redeem.OpVoid, Stake, hold)); err != nil {
			t.leave("hold %s of $%s was not voided: %v", hold, Stake, err)
		}
	}
	for capture, left := range t.captures {
		if left <= 0 {
			continue
		}
		if _, err := t.move(ctx, "undo", t.movement(redeem.OpRefund, left, capture)); err != nil {
			t.leave("$%s of capture %s was not refunded: %v", left, capture, err)
		}
	}
	if t.Before == nil {
		return
	}
	account, err := t.lookup(ctx, "last lookup")
	if err != nil {
		t.leave("the balance could not be checked at the end: %v", err)
		return
	}
	if t.After = &account.Balance; account.Balance != *t.Before {
		t.leave("the balance of customer %s went from $%s to $%s", t.fan, *t.Before, account.Balance)
	}
}
