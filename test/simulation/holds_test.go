package simulation

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// knownHold is a hold that a lane has written down.
type knownHold struct {
	lane      *lane
	sale      redeem.SaleID
	key       string   // of the sale
	writtenBy *process // the first to do so
	idle      bool     // see isIdle

	sendings       int
	clearlyRefused bool // Fanatics' "insufficient funds" reached the kiosk
}

// isIdle reports whether a sale shows that it will not be paid from that hold. The money
// under an idle hold is still the customer's.
func isIdle(s *redeem.Sale, index int) bool {
	ended := s.Outcome == redeem.Declined || s.Outcome == redeem.Cancelled || s.WriteOff != ""
	returned := s.Outcome != redeem.Waiting && amountDue(s) == 0
	return ended || returned || index < len(s.Holds)-1 || s.Holds[index].Auth.State == redeem.CallUnprovable
}

// amountDue is what the cashier is asking for, or was promised and has not given back.
func amountDue(s *redeem.Sale) redeem.Amount {
	if s.Approved == 0 {
		return s.Requested
	}
	due := s.Approved
	for _, deduction := range s.Deductions {
		due -= deduction.Amount
	}
	return max(0, due)
}

// noteHolds needs world.mu held.
func (p *process) noteHolds(s *redeem.Sale) {
	for i, hold := range s.Holds {
		known := p.lane.holds[hold.Auth.Reference]
		if known == nil {
			known = &knownHold{lane: p.lane, sale: s.ID, key: s.Key, writtenBy: p}
			p.lane.holds[hold.Auth.Reference] = known
		}
		known.idle = isIdle(s, i)
	}
}

// askHubAboutHolds notes which of the other lanes' idle holds the hub has been told of.
func (l *lane) askHubAboutHolds(holds []openHold) {
	for i, open := range holds {
		if !open.known.idle || open.known.lane == l {
			continue
		}
		p := l.someHub()
		if p == nil {
			return
		}
		hubs, err := p.hub.Sale(context.Background(), open.known.sale)
		at := slices.IndexFunc(hubs.Holds, func(h redeem.Hold) bool { return h.Auth.Reference == open.reference })
		holds[i].idleAtHub = err == nil && at >= 0 && isIdle(&hubs, at)
	}
}

// watchAuth carries an auth, and notes whether its answer proves that no hold was made.
func (n network) watchAuth(ctx context.Context, req request) (*http.Response, error) {
	reply, err := n.carry(ctx, req)
	refused := false
	if err == nil && reply.StatusCode == http.StatusBadRequest {
		body, _ := io.ReadAll(reply.Body) // it is in memory
		reply.Body = io.NopCloser(bytes.NewReader(body))
		refused = bytes.Contains(body, []byte("INSUFFICIENT_FUNDS")) && bytes.HasSuffix(body, []byte("}\n"))
	}
	n.lane.locked(func() {
		known := n.lane.holds[req.reference]
		if known == nil || errors.Is(err, syscall.ENETUNREACH) {
			return
		}
		known.sendings++
		known.clearlyRefused = refused && known.sendings == 1 && known.writtenBy == n.process
		if known.clearlyRefused {
			n.lane.counts["auth clearly refused"]++
		}
	})
	return reply, err
}

// checkRefusedHold checks that no hold is flagged which Fanatics clearly refused at its only sending.
func (p *process) checkRefusedHold(s *redeem.Sale) {
	for _, hold := range s.Holds {
		var refused bool
		p.lane.locked(func() {
			known := p.lane.holds[hold.Auth.Reference]
			refused = known != nil && known.clearlyRefused && known.writtenBy == p
		})
		flagsIt := func(c redeem.Concern) bool {
			return c.Kind == redeem.ConcernStrandedHold && c.Reference == hold.Auth.Reference
		}
		if refused && slices.ContainsFunc(s.Concerns(), flagsIt) {
			p.lane.fail("sale %s flags a stranded hold that Fanatics clearly refused", s.Key)
		}
	}
}

func waitsForOwnHold(s *redeem.Sale) bool { return !s.Settled() && s.Blocked == sale.ReasonOwnHold }

func hasFlaggedHold(s *redeem.Sale) bool {
	return slices.ContainsFunc(s.Concerns(), func(c redeem.Concern) bool {
		return c.Kind == redeem.ConcernStrandedHold || c.Kind == redeem.ConcernCaptureUnknown
	})
}

// waitOutHolds switches the lanes on again once every hold has expired. No sale may then still wait for one.
func (w *world) waitOutHolds() {
	if !w.anySale(waitsForOwnHold) {
		return
	}
	w.count("holds waited out")
	time.Sleep(sale.HoldLifetime)
	power, powerOff := context.WithCancel(context.Background())
	var machines sync.WaitGroup
	for _, l := range w.lanes {
		machines.Go(func() { l.keepRunning(power) })
	}
	time.Sleep(time.Minute)
	powerOff()
	machines.Wait()
	for _, l := range w.lanes {
		sales, _ := l.sales()
		for _, s := range sales {
			if waitsForOwnHold(&s) && !sale.InReview(&s) {
				w.fail("sale %s still waits for a hold of ours, though all have expired", s.Key)
			}
		}
	}
}

// wasCaptured reports whether the ledger has a capture of that hold.
func wasCaptured(ledger sandbox.Ledger, reference string) bool {
	return slices.ContainsFunc(ledger, func(h sandbox.Hold) bool { return h.Reference == reference && h.Captured > 0 })
}
