package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"fancash-kiosk/redeem"
)

func (t *trial) lookup(ctx context.Context, step string) (redeem.Account, error) {
	t.recorder.step = step
	return t.client.Lookup(ctx, t.token, t.fan)
}

func (t *trial) newRequest(op redeem.Operation, amount redeem.Amount, target string) redeem.Movement {
	return redeem.Movement{Op: op, Fan: t.fan, Amount: amount, Target: target, Reference: uuid.NewString(), Reason: "certification test of this kiosk"}
}

// send makes a call that moves money, and records what must be undone later.
func (t *trial) send(ctx context.Context, step string, request redeem.Movement) (id string, err error) {
	t.recorder.step = step
	token := t.token
	if request.Op == redeem.OpRefund {
		token = t.serverToken
	}
	if request.Op == redeem.OpCapture {
		request.Reference = ""
	}
	receipt, err := t.client.Move(ctx, token, request)
	if outage, ok := errors.AsType[*redeem.Outage](err); ok && !outage.NoEffect {
		t.addLeftover("the %s of $%s has an unknown result (reference %q, transaction %q)", request.Op, request.Amount, request.Reference, request.Target)
		if request.Op == redeem.OpRefund {
			t.captures[request.Target] -= request.Amount // counts as paid, so that undo cannot pay it twice
		}
	}
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok && t.Verdict("trace-id") != Confirmed {
		t.setVerdict("trace-id", refusal.TraceID != "", "a manager has only our references to give Fanatics support")
		t.setVerdict("envelope", !refusal.Anonymous, "no refusal counts as a verdict, so more sales go to review")
	}
	if err != nil {
		return "", err
	}
	id = receipt.TransactionID
	t.holds = slices.DeleteFunc(t.holds, func(hold string) bool { return hold == request.Target || hold == id })
	switch request.Op {
	case redeem.OpAuth:
		t.holds = append(t.holds, id)
	case redeem.OpCapture:
		t.captures[id] = request.Amount
	case redeem.OpRefund:
		t.captures[request.Target] -= request.Amount
	case redeem.OpVoid:
	}
	return id, nil
}

// sendRepeat makes a call that Fanatics should refuse. If it returns no refusal and no error, the call
// went through.
func (t *trial) sendRepeat(ctx context.Context, step string, request redeem.Movement) (id string, refusal *redeem.Refusal, err error) {
	id, err = t.send(ctx, step, request)
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok {
		return "", refusal, nil
	}
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", step, err)
	}
	return id, nil, nil
}

func (t *trial) addLeftover(format string, args ...any) {
	t.Leftovers = append(t.Leftovers, fmt.Sprintf(format, args...))
}

// undo voids the open holds, refunds the captures, and checks that the balance is back where it was.
func (t *trial) undo(ctx context.Context) {
	for _, hold := range slices.Clone(t.holds) {
		if _, err := t.send(ctx, "undo", t.newRequest(redeem.OpVoid, Stake, hold)); err != nil {
			t.addLeftover("hold %s of $%s was not voided: %v", hold, Stake, err)
		}
	}
	for capture, left := range t.captures {
		if left <= 0 {
			continue
		}
		if _, err := t.send(ctx, "undo", t.newRequest(redeem.OpRefund, left, capture)); err != nil {
			t.addLeftover("$%s of capture %s was not refunded: %v", left, capture, err)
		}
	}
	if t.Before == nil {
		return
	}
	account, err := t.lookup(ctx, "last lookup")
	if err != nil {
		t.addLeftover("the balance could not be checked at the end: %v", err)
		return
	}
	t.After = &account.Balance
	if account.Balance != *t.Before {
		t.addLeftover("the balance of customer %s went from $%s to $%s", t.fan, *t.Before, account.Balance)
	}
}
