package redeem

import (
	"errors"
	"time"
)

// While the cashier waits, an auth with an unknown result is sent again this
// often before the offline policy decides.
const (
	liveResends     = 2
	liveResendPause = 50 * time.Millisecond
)

// maxRejectedTokens ends a call that Fanatics turns down with the customer's
// token, a renewed one, the server token and a renewed one.
const maxRejectedTokens = 4

// errTryLater asks for a pause before the next hold.
var errTryLater = errors.New("the hold was refused")

// worker makes the calls for one sale, one after another, until the sale is
// settled or has to wait. A sale has at most one worker at a time.
type worker struct {
	k      *Kiosk
	e      *entry
	live   bool // a cashier is, or just was, waiting for it
	access access
	visit  *visit

	outcome Outcome // the sale's, when the current task was chosen
}

// startWorker needs k.mu held.
func (k *Kiosk) startWorker(e *entry, live bool) {
	e.busy = true
	if !live {
		k.settling++
	}
	w := &worker{k: k, e: e, live: live, visit: e.visit, access: access{k, e.sale.Fan, e.sale.Credentials}}
	k.workers.Go(func() { w.finish(w.run()) })
}

func (w *worker) run() error {
	resends := 0
	for {
		var sale Sale
		var stop bool
		w.locked(func() { sale, stop = w.e.sale, w.k.isBroken() || (w.k.stopping && !w.live) })
		t := sale.next()
		w.outcome = sale.Outcome
		if t == (task{}) || stop {
			return nil
		}
		var err error
		if t.op == OpAuth && t.index == len(sale.Holds) {
			err = w.newHold(&sale, t)
		} else {
			err = w.send(&sale, t, 0)
		}
		outage, ok := errors.AsType[*Outage](err)
		if ok && !outage.NoEffect && sale.Outcome == Waiting && resends < liveResends && w.authInDoubt() {
			resends++
			signal(nil).sleep(w.k.calls, liveResendPause)
			continue
		}
		if err != nil {
			return err
		}
	}
}

func (w *worker) authInDoubt() (doubt bool) {
	w.locked(func() { doubt = w.e.sale.next().index < len(w.e.sale.Holds) })
	return doubt
}

// newHold holds as much of what is due as the live balance covers.
func (w *worker) newHold(sale *Sale, t task) error {
	if !sale.mayHoldAgain() {
		return w.abandon(t, ReasonHoldRefused.reason())
	}
	balance, err := w.balance()
	if err != nil {
		return w.abandon(t, err)
	}
	amount, err := sale.payable(balance)
	if err != nil {
		return w.abandon(t, err)
	}
	if n := len(sale.Holds); sale.Outcome == Waiting && n > 0 &&
		sale.Holds[n-1].Auth.State == CallRefused && sale.Holds[n-1].Amount == amount {
		return w.abandon(t, ReasonHoldRefused.reason()) // a changed balance does not explain the refusal
	}
	return w.send(sale, t, amount)
}

// balance takes the lookup that the scan started, once, and else makes one.
func (w *worker) balance() (balance Amount, err error) {
	v := w.visit
	if v != nil && v.identified != nil && w.access.fan == "" {
		<-v.identified
		var usable bool
		w.locked(func() {
			w.access, err = v.access, v.err
			// An outage during the scan may have passed since.
			usable = !isOutage(err) || w.k.link.state == LinkDown
			if v.balance != nil {
				balance = *v.balance
			}
		})
		if usable {
			return balance, err
		}
	}
	balance, err = w.access.balance(w.k.calls)
	if v != nil {
		w.locked(func() { w.k.learnBalance(v, balance, err) })
	}
	return balance, err
}

// send writes a call down, makes it and records the answer. newHold is the
// amount if the call asks for a new hold.
func (w *worker) send(sale *Sale, t task, newHold Amount) error {
	if t.op == OpRefund && sale.call(t).State == CallUnknown && !w.k.opts.ResendRefunds {
		w.record(t, func(s *Sale, at time.Time) {
			s.call(t).State = CallUnprovable
			s.note(at, "refund not sent again, since Fanatics might pay it twice")
		})
		return nil
	}
	var rejected []Secret
	for {
		token, err := w.access.token(w.k.calls, t.op, rejected)
		if err != nil {
			return w.abandon(t, err)
		}
		move, repeat, err := w.writeAhead(t, newHold)
		if err != nil || move == (Movement{}) {
			return err
		}
		receipt, err := w.k.gateway.Move(w.k.calls, token, move)
		w.k.heardFromLoyalty(err)
		waiting := w.learn(result{t, repeat, receipt, err})
		switch {
		case isRefusal(err, RefusedToken):
			if rejected = append(rejected, token); len(rejected) == maxRejectedTokens {
				return err
			}
		case isOutage(err), isRefusal(err, RefusedCredentials):
			return err
		case err != nil && t.op == OpAuth && !repeat && !waiting:
			return errTryLater
		case t.op == OpCapture && isRefusal(err, RefusedUnexplained):
			// The token may be to blame, and the void that follows is the last chance of proof.
			w.access.credentials.RenewAt = time.Time{}
			return nil
		default:
			return nil
		}
	}
}

// stillNeeds reports whether t has outlasted a cancellation or an offline
// decision since it was chosen. It needs k.mu held.
func (w *worker) stillNeeds(t task) bool {
	return w.e.sale.next() == t && w.e.sale.Outcome == w.outcome
}

// writeAhead returns no movement if the sale no longer needs t.
func (w *worker) writeAhead(t task, newHold Amount) (move Movement, repeat bool, err error) {
	w.locked(func() {
		if !w.stillNeeds(t) {
			return
		}
		err = w.k.commit(w.e, func(s *Sale, at time.Time) {
			s.Fan, s.Credentials = w.access.fan, w.access.credentials
			if newHold > 0 {
				s.Holds = append(s.Holds, Hold{Amount: newHold})
			}
			repeat = s.call(t).State == CallUnknown
			s.markSent(at, t)
			move = s.movement(t)
		})
	})
	return move, repeat, err
}

// learn records an answer, and reports whether the sale is still waiting. An
// approval that cannot be written becomes a decline, and its hold is voided.
func (w *worker) learn(r result) (waiting bool) {
	w.locked(func() {
		defer func() { waiting = w.e.sale.Outcome == Waiting }()
		if w.e.sale.Outcome == Waiting {
			if w.k.commit(w.e, func(s *Sale, at time.Time) { s.learn(at, r); s.approveIfHeld(at) }) == nil {
				return
			}
		}
		w.k.record(w.e, func(s *Sale, at time.Time) {
			s.learn(at, r)
			if r.err == nil {
				s.Blocked = ""
			}
			if s.Outcome == Waiting {
				s.decline(at, ReasonJournalFailed.reason())
			}
		})
	})
	return waiting
}

// abandon ends an auth that the customer's code or account rules out. It
// passes on any error that time or a technician can mend.
func (w *worker) abandon(t task, err error) error {
	reason := reasonFor(err)
	if t.op != OpAuth || isOutage(err) || reason.Code.isOurFault() {
		return err
	}
	w.record(t, func(s *Sale, at time.Time) {
		if t.index < len(s.Holds) {
			s.call(t).State = CallUnprovable
		}
		if refusal, ok := errors.AsType[*Refusal](err); ok {
			s.note(at, "Fanatics refused: %v", refusal).TraceID = refusal.TraceID
		}
		s.giveUp(at, reason)
	})
	return nil
}

// record applies a change if t is still what the sale needs.
func (w *worker) record(t task, apply change) {
	w.locked(func() {
		if w.stillNeeds(t) {
			w.k.record(w.e, apply)
		}
	})
}

// finish answers a cashier who is still waiting, and hands the sale to the settler.
func (w *worker) finish(err error) {
	k, e := w.k, w.e
	w.locked(func() {
		reason := reasonFor(err)
		switch {
		case err == nil:
			e.failures, e.due = 0, time.Time{}
		case isOutage(err) && e.sale.Outcome == Waiting && k.calls.Err() == nil:
			k.linkFailed(err)
			k.decideOffline(e)
		case isOutage(err):
			k.wakeProbe.send() // one sale's trouble is not yet an outage
		case e.sale.Outcome == Waiting:
			k.decline(e, reason)
		case errors.As(err, new(*Refusal)) && e.sale.Blocked != reason.Code:
			k.record(e, func(s *Sale, at time.Time) {
				s.Blocked = reason.Code
				s.note(at, "cannot settle yet: %v", err)
			})
		}
		if err != nil {
			k.log.Warn("a call failed", "sale", e.sale.ID, "error", err)
			e.backOff(retryAfter(err))
		}
		if !e.sale.Settled() && w.access.credentials != e.sale.Credentials {
			// New tokens may outlast the assertion, and the old refresh token is spent.
			k.record(e, func(s *Sale, _ time.Time) { s.Fan, s.Credentials = w.access.fan, w.access.credentials })
		}
		if !w.live {
			k.settling--
		}
		e.busy = false
		k.file(e)
		k.announce()
		k.wakeSettle.send()
	})
}

func (w *worker) locked(f func()) {
	if !w.live {
		w.k.background.Lock()
		defer w.k.background.Unlock()
	}
	w.k.mu.Lock()
	defer w.k.mu.Unlock()
	f()
}
