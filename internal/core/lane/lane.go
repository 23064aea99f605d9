// Package lane decides who pays: it pairs one scan with one sale, in either order.
//
// It reaches no lock, timer or socket. The caller passes the time in, and makes
// one call at a time.
package lane

import (
	"maps"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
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
	Source  Source
	ShownAt time.Time
}

// echoWindow is how long one phone, read by a second device too, counts as
// the same showing. Otherwise the second read would pay for the next customer.
const echoWindow = 3 * time.Second

// Lane is one checkout lane.
type Lane struct {
	lifetime time.Duration
	sales    func(sale.ID) (sale.Sale, error)

	scan    *Scan   // waiting for an amount
	waiting sale.ID // waiting for a scan
	spent   *Scan   // the last to pay
	last    sale.Sale

	notice   *sale.Reason // why the last scan was not taken, until something else happens
	sequence uint64       // counts what the cashier should see or hear
	counts   map[Result]uint64
}

// New makes an empty lane, on which a scan waits for lifetime. sales gives a
// sale as it is now, and last is the newest, if there is one.
func New(lifetime time.Duration, sales func(sale.ID) (sale.Sale, error), last sale.Sale) *Lane {
	return &Lane{lifetime: lifetime, sales: sales, last: last, counts: map[Result]uint64{}}
}

// Show takes a scan. It returns the sale that was waiting for it, if any, and
// whether the scan counts at all.
func (l *Lane) Show(scan *Scan) (pays sale.ID, taken bool) {
	l.catchUp(scan.ShownAt)
	if l.isEcho(scan) {
		return "", false
	}
	l.counts[FanCash]++
	if pays, l.waiting = l.waiting, ""; pays != "" {
		l.spent = scan
		return pays, true
	}
	l.scan = scan
	l.advance()
	return "", true
}

func (l *Lane) isEcho(scan *Scan) bool {
	return l.spent != nil && scan.Source != FromTill && scan.Source != l.spent.Source &&
		scan.Assertion == l.spent.Assertion && scan.ShownAt.Sub(l.spent.ShownAt) < echoWindow
}

// Unreadable takes a text that is no FanCash code.
func (l *Lane) Unreadable(now time.Time, why sale.Reason) {
	l.counts[NotFanCash]++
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
	if l.catchUp(now); l.scan == scan {
		l.scan = nil
		l.Notify(now, why)
	}
}

// Dismiss takes the scanned customer off the lane.
func (l *Lane) Dismiss(now time.Time) {
	l.catchUp(now)
	l.scan = nil
	l.advance()
}

// Notify tells the cashier why something was not taken.
func (l *Lane) Notify(now time.Time, why sale.Reason) {
	l.catchUp(now)
	l.advance()
	l.notice = &why
}

// Payer picks who pays for a new sale: the code that came with it, if any, or
// else the customer on the lane.
func (l *Lane) Payer(now time.Time, brought *Scan) *Scan {
	if l.catchUp(now); brought == nil || (l.scan != nil && l.scan.Assertion == brought.Assertion) {
		return l.scan
	}
	return brought
}

// Entered takes a new sale, and its payer if it has one. A sale that waits for
// a scan replaces an older one, which the till has evidently given up, so that
// the next phone cannot pay for that. The caller must decline the one replaced.
func (l *Lane) Entered(s sale.Sale, payer *Scan) (replaced sale.ID) {
	l.last = s
	l.advance()
	switch {
	case payer != nil:
		if l.spent = payer; l.scan == payer {
			l.scan = nil
		}
	case s.Outcome == sale.Waiting:
		replaced, l.waiting = l.waiting, s.ID
	}
	return replaced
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
	l.catchUp(now)
	return View{l.sequence, l.scan, l.waiting, l.notice, l.last}
}

// Counts are the scans since the start.
func (l *Lane) Counts() map[Result]uint64 { return maps.Clone(l.counts) }

// catchUp takes in what has happened without the lane: time has passed, and
// its sales may have got their outcomes.
func (l *Lane) catchUp(now time.Time) {
	if l.scan != nil && now.Sub(l.scan.ShownAt) >= l.lifetime {
		l.scan = nil
	}
	if l.waiting != "" {
		if s, err := l.sales(l.waiting); err == nil && s.Outcome != sale.Waiting {
			l.waiting = ""
		}
	}
	if s, err := l.sales(l.last.ID); err == nil {
		if s.Outcome != l.last.Outcome {
			l.advance()
		}
		l.last = s
	}
}

func (l *Lane) advance() {
	l.notice = nil
	l.sequence++
}
