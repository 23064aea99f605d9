package demo

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/internal/standin/sandbox"
)

// A fault is trouble that a till must cope with. It lasts until another is set. A fault
// for one request only would go unseen, since browsers and HTTP libraries resend by themselves.
type fault string

const (
	noFault        fault = "none"
	loseRequest    fault = "lose_request"
	loseReply      fault = "lose_reply"
	internalError  fault = "internal"
	journalDamaged fault = "journal_damaged"
	journalFailed  fault = "journal_failed"
	laneBusy       fault = "lane_busy"
	refundRefused  fault = "refund_refused"
	refundUnknown  fault = "refund_unknown"
)

var faults = []fault{noFault, loseRequest, loseReply, internalError, journalDamaged, journalFailed, laneBusy, refundRefused, refundUnknown}

// refundFaults are the faults that happen at Fanatics. The others happen between the till and the lane.
var refundFaults = map[fault]sandbox.Fault{refundRefused: sandbox.Refuse, refundUnknown: sandbox.Fail}

const (
	saleRoute   = "POST /v1/sales"
	refundRoute = "POST /v1/sales/{id}/refunds"
)

func (s *Shop) setFault(f fault) error {
	if !slices.Contains(faults, f) {
		return rest.BadRequest("fault must be one of %v.", faults)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fault = f
	s.Fanatics.SetFaultOf("refund", refundFaults[f])
	return nil
}

func (s *Shop) currentFault() fault {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fault
}

// Faults makes the sales and refunds of that lane's tills meet the fault that is set. It goes inside
// the guard that checks the token, which makes a named till's idempotency key its own.
func (s *Shop) Faults(lane *health.Parts) rest.Guard {
	return func(next rest.Handler) rest.Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			if r.Pattern != saleRoute && r.Pattern != refundRoute {
				return next(w, r)
			}
			f := s.currentFault()
			switch {
			case f == loseRequest:
				panic(http.ErrAbortHandler) // net/http drops the connection
			case f == loseReply:
				serveUnheard(next, r)
				panic(http.ErrAbortHandler)
			case f == internalError:
				serveUnheard(next, r)
				return sale.Because(sale.ReasonInternal)
			case f == journalDamaged:
				serveUnheard(next, r)
				return sale.Because(sale.ReasonJournalDamaged)
			case f == journalFailed && isNewSale(lane, r):
				return sale.Because(sale.ReasonJournalFailed)
			case f == laneBusy && isNewSale(lane, r):
				return sale.Because(sale.ReasonLaneBusy)
			}
			return next(w, r)
		}
	}
}

// serveUnheard carries a request out, and throws its answer away.
func serveUnheard(next rest.Handler, r *http.Request) { _ = next(httptest.NewRecorder(), r) }

// isNewSale keeps true what journal_failed and lane_busy promise: that the key has made no sale.
func isNewSale(lane *health.Parts, r *http.Request) bool {
	if r.Pattern != saleRoute {
		return false
	}
	_, err := lane.Journal.SaleByKey(r.Header.Get("Idempotency-Key"))
	return errors.Is(err, sale.ErrNoSuchSale)
}
