package lane

import (
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// payment is a sale that a customer's scan was spent on.
type payment struct {
	sale     sale.ID
	customer string
	at       time.Time
}

const (
	// longestWait bounds the time from a scan being spent to its sale's outcome.
	longestWait = time.Minute
	// maxPayments is far more sales than a lane makes in a scan's lifetime.
	maxPayments = 64
)

func (l *Lane) recordPayment(now time.Time, scan *Scan, id sale.ID) {
	l.markOver(scan.Customer)
	l.payments = append(slices.Clone(l.pruneAndListPayments(now)), payment{id, scan.Customer, now})
}

// pruneAndListPayments drops the payments whose outcome is surely older than a scan's lifetime, and returns the rest.
func (l *Lane) pruneAndListPayments(now time.Time) []payment {
	for len(l.payments) > maxPayments || (len(l.payments) > 0 && now.Sub(l.payments[0].at) > l.lifetime+longestWait) {
		l.payments = l.payments[1:]
	}
	return l.payments
}

// paidBy returns the newest sale that the scan's customer had just paid, or was
// paying, when they showed it. They are known by fan, or else by their code.
func (l *Lane) paidBy(scan *Scan, fan sale.FanID) sale.ID {
	for _, p := range slices.Backward(scan.earlierPayments) {
		if p.customer != scan.Customer && (fan == "" || scan.Subject != "") {
			continue
		}
		s, err := l.sales(p.sale)
		if err != nil || (p.customer != scan.Customer && s.Fan != fan) {
			continue
		}
		paid := s.Outcome == sale.Approved || s.Outcome == sale.AcceptedOffline
		if s.Outcome == sale.Waiting || (paid && scan.ShownAt.Sub(p.at) < l.lifetime+min(longestWait, sale.Waited(&s))) {
			return p.sale
		}
	}
	return ""
}

// restorePayments treats the last customers before a restart as having paid just now.
// The clock may be wrong now, or have been wrong then, so no date can say how long ago they paid.
func (l *Lane) restorePayments(now time.Time, newest []sale.Sale) {
	for _, s := range slices.Backward(newest) {
		l.showings[s.Customer] = showing{lastRead: now, over: true} // their phone may still be lying there
		if s.Customer != "" {
			l.payments = append(l.payments, payment{s.ID, s.Customer, now})
		}
	}
}
