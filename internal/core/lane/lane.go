// Package lane decides who pays. A scan is one customer's consent to one sale:
// the one in front of them. A customer who has scanned and waits for an amount is
// "on the lane". Any sign that the next customer has stepped up clears the lane.
//
// It uses no lock, timer or socket. The caller passes the time in, and makes
// one call at a time.
package lane

import (
	"maps"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// The waits at a lane, unless the config or a program's options give others.
const (
	DefaultHoldWait     = 3 * time.Second  // the cashier waits for a hold
	DefaultScanLifetime = 45 * time.Second // a scan waits for an amount
	DefaultSaleLifetime = 2 * time.Minute  // an amount waits for a scan
)

// Source is the way by which a code arrived.
type Source string

// The sources of a code.
const (
	FromCamera Source = "camera"
	FromSerial Source = "serial" // a barcode scanner, also one in keyboard mode
	FromTill   Source = "till"
)

// Result is what became of a scan.
type Result string

// The results of a scan.
const (
	FanCash    Result = "fancash"
	NotFanCash Result = "not_fancash"
	Crowded    Result = "two_codes"
)

// Scan is one showing of a customer's code.
type Scan struct {
	code.Code
	ID      string
	Source  Source
	ShownAt time.Time

	// Paid is the sale that this customer has just paid. They are then only
	// looking, and are not on the lane.
	Paid sale.ID
	// earlierPayments are the lane's recent payments, if the phone was shown while no sale was waiting.
	earlierPayments []payment
}

// Lane is one checkout lane.
type Lane struct {
	lifetime, repeatWindow time.Duration
	sales                  func(sale.ID) (sale.Sale, error)

	scan     *Scan              // the phone at the lane, until it pays or leaves
	waiting  sale.ID            // waiting for a scan
	showings map[string]showing // by customer
	payments []payment
	last     sale.Sale

	notice   *sale.Reason // why the last scan was not taken, until something else happens
	sequence uint64       // grows with each event that the cashier should see or hear
	counts   map[Result]uint64
}

// New makes an empty lane, on which a scan waits for lifetime. sales gives a
// sale as it is now, and newest are the last ones made, newest first.
func New(now time.Time, lifetime, repeatWindow time.Duration, sales func(sale.ID) (sale.Sale, error), newest []sale.Sale) *Lane {
	l := &Lane{lifetime: lifetime, repeatWindow: repeatWindow, showings: map[string]showing{}, sales: sales, counts: map[Result]uint64{}}
	if len(newest) > 0 {
		l.last = newest[0]
	}
	l.restorePayments(now, newest)
	return l
}

// Show takes a scan. It returns the sale that was waiting for it, if any, and
// whether the scan counts at all.
func (l *Lane) Show(scan *Scan) (pays sale.ID, taken bool) {
	l.refresh(scan.ShownAt)
	continues := l.noteRead(scan.ShownAt, scan.Customer)
	// A till that sends a code means to, so only the lane's own devices are filtered.
	if continues && scan.Source != FromTill {
		ignored := l.handleRepeat(scan.ShownAt, scan.Customer)
		if ignored {
			return "", false
		}
	}
	l.counts[FanCash]++
	pays, l.waiting = l.waiting, ""
	if pays != "" {
		l.recordPayment(scan.ShownAt, scan, pays)
		return pays, true
	}
	if l.scan != nil && l.scan.Paid == "" && l.scan.Customer == scan.Customer {
		scan.ID = l.scan.ID // the same person, who is on the lane already
	} else {
		scan.earlierPayments = l.pruneAndListPayments(scan.ShownAt)
		scan.Paid = l.paidBy(scan, "")
	}
	l.scan = scan
	l.advance()
	return "", true
}

// Identified takes the customer's id from Fanatics. If the code itself names
// nobody, only this id can show that the customer has just paid.
func (l *Lane) Identified(scan *Scan, fan sale.FanID) {
	if scan.Paid == "" {
		scan.Paid = l.paidBy(scan, fan)
	}
}

// Again puts a customer who has just paid on the lane, because the cashier asks for it.
func (l *Lane) Again(now time.Time, scanID string) bool {
	l.refresh(now)
	if l.scan == nil || l.scan.ID != scanID {
		return false
	}
	l.scan.Paid, l.scan.earlierPayments = "", nil
	l.advance()
	return true
}

// Unreadable takes a text that is not a whole FanCash code. A broken FanCash code means
// that another customer is here, so it clears the lane. A ticket or a product's barcode does not.
func (l *Lane) Unreadable(now time.Time, why sale.Reason) {
	l.counts[NotFanCash]++
	if why.Code != sale.ReasonNotFanCash {
		l.scan = nil
		l.prolongShowings(now)
	}
	l.Notify(now, why)
}

// Crowd takes two codes in view at once. Neither pays.
func (l *Lane) Crowd(now time.Time) {
	l.counts[Crowded]++
	l.scan = nil
	l.Notify(now, sale.Because(sale.ReasonTwoCodes))
}

// Refuse turns a scan away, if it is still on the lane.
func (l *Lane) Refuse(now time.Time, scan *Scan, why sale.Reason) {
	l.refresh(now)
	if l.scan == scan {
		l.scan = nil // the showing goes on, so that a refreshed code is taken at once
		l.Notify(now, why)
	}
}

// Dismiss takes the scanned customer off the lane.
func (l *Lane) Dismiss(now time.Time) {
	l.refresh(now)
	l.removeScan()
	l.advance()
}

// Notify tells the cashier why something was not taken.
func (l *Lane) Notify(now time.Time, why sale.Reason) {
	l.refresh(now)
	l.advance()
	l.notice = &why
}

// Clear empties the lane for a new sale, even one that will be declined. It returns
// the customer who was on the lane, who may pay for that new sale only. It also returns
// the sale that was waiting for a scan, which the caller must decline.
func (l *Lane) Clear(now time.Time) (customer *Scan, replaced sale.ID) {
	l.refresh(now)
	if l.scan != nil && l.scan.Paid == "" {
		customer = l.scan
	}
	for shown := range l.showings {
		l.markOver(shown)
	}
	replaced, l.scan, l.waiting = l.waiting, nil, ""
	return customer, replaced
}

// Entered follows Clear with the new sale, and its payer if it has one. named
// says that the sale brought the payer's code itself.
func (l *Lane) Entered(now time.Time, s sale.Sale, payer *Scan, named bool) {
	l.last = s
	l.advance()
	switch {
	case payer != nil:
		if named { // the lane's own devices may be about to read the same phone
			l.noteRead(now, payer.Customer)
			payer.earlierPayments = nil
		}
		l.recordPayment(now, payer, s.ID)
	case s.Outcome == sale.Waiting:
		l.waiting = s.ID
	}
}

// View is the state of the lane.
type View struct {
	Sequence uint64
	Scan     *Scan
	Waiting  sale.ID
	Notice   *sale.Reason
	Last     sale.Sale
}

// View returns the state of the lane.
func (l *Lane) View(now time.Time) View {
	l.refresh(now)
	return View{l.sequence, l.scan, l.waiting, l.notice, l.last}
}

// Counts are the scans since the start.
func (l *Lane) Counts() map[Result]uint64 { return maps.Clone(l.counts) }

// refresh applies what has changed since the last call: a scan may have expired,
// and the newest sale may have got its outcome.
func (l *Lane) refresh(now time.Time) {
	if l.scan != nil && now.Sub(l.scan.ShownAt) >= l.lifetime {
		l.removeScan()
	}
	if l.scan != nil && l.scan.Paid != "" {
		if s, err := l.sales(l.scan.Paid); err == nil && (s.Outcome == sale.Declined || s.Outcome == sale.Cancelled) {
			l.removeScan() // the sale that they were looking at is not paid after all
		}
	}
	if s, err := l.sales(l.last.ID); err == nil {
		if s.Outcome != l.last.Outcome {
			l.advance()
		}
		l.last = s
	}
	if l.last.Outcome != sale.Waiting {
		l.waiting = ""
	}
}

func (l *Lane) advance() {
	l.notice = nil
	l.sequence++
}

// SetScanLifetime changes how long a scan waits for an amount.
func (l *Lane) SetScanLifetime(lifetime time.Duration) { l.lifetime = lifetime }
