package lane

import (
	"maps"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// DefaultRepeatWindow is how long a phone must go unread for its next read to be a new showing.
const DefaultRepeatWindow = 3 * time.Second

// showing is one stay of a customer's phone at the lane's devices. A barcode scanner
// reads a resting phone again and again, and two devices may read it at once. All
// those reads are one showing, and a showing pays at most one sale.
type showing struct {
	lastRead time.Time
	// over says that the showing has had its turn: it has paid, a sale was entered
	// during it, or it was dismissed or timed out.
	over bool
}

// noteRead takes a read of a customer's phone, and reports whether it continues a showing.
func (l *Lane) noteRead(now time.Time, customer string) (continues bool) {
	l.dropEndedShowings(now)
	current, continues := l.showings[customer]
	current.lastRead = now
	l.showings[customer] = current
	return continues
}

func (l *Lane) dropEndedShowings(now time.Time) {
	maps.DeleteFunc(l.showings, func(_ string, s showing) bool { return now.Sub(s.lastRead) >= l.repeatWindow })
}

// prolongShowings is for a read that does not say whose phone it was. It may be of a
// resting phone, whose next good read must not look like a new showing.
func (l *Lane) prolongShowings(now time.Time) {
	l.dropEndedShowings(now)
	for customer, s := range l.showings {
		l.showings[customer] = showing{now, s.over}
	}
}

func (l *Lane) markOver(customer string) {
	if s, ok := l.showings[customer]; ok {
		l.showings[customer] = showing{s.lastRead, true}
	}
}

// handleRepeat deals with a read that continues a showing, and may clear the lane or set its
// notice. It reports whether the read must be ignored, rather than taken as a scan.
func (l *Lane) handleRepeat(now time.Time, customer string) bool {
	switch {
	case l.scan != nil && l.scan.Customer != customer && l.scan.Paid == "":
		// Either this phone was left behind or the other customer has gone. We cannot tell which.
		l.markOver(customer)
		l.Crowd(now)
		return true
	case l.showings[customer].over:
		l.explainWait(now)
		return true
	}
	return l.scan != nil && l.scan.Customer == customer
}

// StillShown notes that a phone has stayed in the camera's view since it was last
// reported. It never starts a showing that can pay, however long ago that report was.
func (l *Lane) StillShown(now time.Time, customer string) {
	l.refresh(now)
	continues := l.noteRead(now, customer)
	if !continues {
		l.markOver(customer)
	}
	l.explainWait(now)
}

// explainWait tells the cashier, once, why the phone at the lane does not pay the waiting sale.
func (l *Lane) explainWait(now time.Time) {
	if l.waiting != "" && (l.notice == nil || l.notice.Code != sale.ReasonStillShown) {
		seconds := int64((l.repeatWindow + time.Second - 1) / time.Second)
		l.Notify(now, sale.WithFigures(sale.ReasonStillShown, sale.Figures{WindowSeconds: seconds}))
	}
}

// removeScan takes the customer off the lane. Their phone must be shown anew to come back.
func (l *Lane) removeScan() {
	if l.scan != nil {
		l.markOver(l.scan.Customer)
	}
	l.scan = nil
}
