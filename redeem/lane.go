package redeem

import (
	"context"
	"time"
)

// ScanSource is the way by which a code arrived.
type ScanSource string

// The sources of a code.
const (
	FromCamera ScanSource = "camera"
	FromSerial ScanSource = "serial" // a barcode scanner, also one in keyboard mode
	FromTill   ScanSource = "till"
)

// echoWindow is how long one phone, read by a second device too, counts as
// the same showing. Otherwise the second read would pay for the next customer.
const echoWindow = 3 * time.Second

// lane pairs one scan with one amount, in either order. Kiosk.mu guards it.
type lane struct {
	customer *visit      // scanned, and waiting for an amount
	lapse    *time.Timer // ends that wait
	waiting  *entry      // entered, and waiting for a scan
	spent    *visit      // the last to pay
	last     Sale

	notice   *Reason // why the last scan was not taken, until something else happens
	sequence uint64  // counts what the cashier should see or hear
}

// Customer is what is known of the customer on the lane.
type Customer struct {
	Checking  bool    // Fanatics has not answered yet
	Balance   *Amount // live; nil while checking or offline
	Hint      *Amount // from the code; set only while Fanatics is out of reach
	ExpiresIn time.Duration
}

// Lane is what the cashier's screen shows.
type Lane struct {
	Sequence uint64    // grows with each scan, notice, sale and outcome; starts anew with the kiosk
	Customer *Customer // scanned, and waiting for an amount
	Notice   *Reason   // why the last scan was not taken
	Sale     *Sale     // the newest sale
}

// Lane returns the state of the lane.
func (k *Kiosk) Lane() Lane {
	k.mu.Lock()
	defer k.mu.Unlock()
	view := Lane{Sequence: k.lane.sequence, Notice: k.lane.notice}
	if v := k.lane.customer; v != nil {
		view.Customer = new(k.describe(v))
	}
	if k.lane.last.ID != "" {
		view.Sale = new((&entry{sale: k.lane.last}).public())
	}
	return view
}

func (k *Kiosk) describe(v *visit) Customer {
	c := Customer{ExpiresIn: max(0, k.opts.ScanLifetime-time.Since(v.shownAt))}
	switch {
	case v.balance != nil:
		c.Balance = new(v.balance.WholeCents())
	case v.err == nil && k.link.state != LinkDown && time.Since(v.shownAt) < k.opts.HoldWait:
		c.Checking = true
	case v.payload.Hint != nil:
		c.Hint = new(v.payload.Hint.WholeCents())
	}
	return c
}

// Show puts a code on the lane and returns at once. It pays for the sale that
// is waiting, or else for the next one. The error is a [Reason].
func (k *Kiosk) Show(text string, source ScanSource) error {
	_, err := k.show(text, source)
	return err
}

// Scan is [Kiosk.Show], but waits for the balance as long as a sale would.
func (k *Kiosk) Scan(ctx context.Context, text string) (Customer, error) {
	v, err := k.show(text, FromTill)
	if err != nil {
		return Customer{}, err
	}
	if k.Link().State != LinkDown {
		signal(v.identified).sleep(ctx, k.opts.HoldWait)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if v.err != nil && !isOutage(v.err) {
		return Customer{}, reasonFor(v.err)
	}
	return k.describe(v), nil
}

func (k *Kiosk) show(text string, source ScanSource) (*visit, error) {
	v, err := k.newVisit(text)
	k.mu.Lock()
	defer k.mu.Unlock()
	defer k.announce()
	if err != nil {
		k.counts.Scans[ScanNotFanCash]++
		k.lane.notify(reasonFor(err))
		return nil, err
	}
	if k.stopping {
		return nil, ReasonStopping.reason()
	}
	v.source = source
	if k.lane.isEcho(v) {
		return v, nil
	}
	k.counts.Scans[ScanFanCash]++
	k.identify(v)
	if e := k.lane.waiting; e != nil {
		k.lane.waiting = nil
		k.record(e, v.attachTo)
		k.begin(e, v)
		return v, nil
	}
	k.lane.dismiss()
	k.lane.customer = v
	k.lane.advance()
	k.lane.lapse = time.AfterFunc(k.opts.ScanLifetime, func() { k.lapse(v) })
	return v, nil
}

// Crowded tells the lane that two FanCash codes are in view. Neither pays.
func (k *Kiosk) Crowded() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.counts.Scans[ScanCrowded]++
	k.lane.turnAway(ReasonTwoCodes.reason())
	k.announce()
}

// Dismiss takes the scanned customer off the lane, as when they walk away.
func (k *Kiosk) Dismiss() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.lane.dismiss()
	k.lane.advance()
	k.announce()
}

func (k *Kiosk) lapse(v *visit) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.lane.customer == v {
		k.lane.dismiss()
		k.announce()
	}
}

// awaitScan leaves a sale on the lane. It replaces an older one, which the
// till has evidently given up, so that the next phone cannot pay for that.
func (k *Kiosk) awaitScan(e *entry) {
	if older := k.lane.waiting; older != nil {
		k.decline(older, ReasonReplaced.reason())
	}
	k.lane.waiting = e
	k.setDeadline(e, k.opts.SaleLifetime, func() { k.decline(e, ReasonNoScan.reason()) })
}

func (k *Kiosk) clearLane() {
	k.lane.dismiss()
	if e := k.lane.waiting; e != nil {
		k.decline(e, ReasonInterrupted.reason())
	}
}

// payer picks who pays for a new sale: the code that came with it, if any, or
// else the customer on the lane.
func (l *lane) payer(brought *visit) *visit {
	if brought == nil || (l.customer != nil && l.customer.payload.Assertion == brought.payload.Assertion) {
		return l.customer
	}
	return brought
}

func (l *lane) spend(v *visit) {
	if l.customer == v {
		l.dismiss()
	}
	l.spent = v
}

func (l *lane) isEcho(v *visit) bool {
	return l.spent != nil && v.source != FromTill && v.source != l.spent.source &&
		v.payload.Assertion == l.spent.payload.Assertion && v.shownAt.Sub(l.spent.shownAt) < echoWindow
}

func (l *lane) dismiss() {
	if l.customer != nil {
		l.lapse.Stop()
		l.customer = nil
	}
}

func (l *lane) advance() {
	l.notice = nil
	l.sequence++
}

func (l *lane) notify(reason Reason) {
	l.advance()
	l.notice = &reason
}

func (l *lane) turnAway(reason Reason) {
	l.dismiss()
	l.notify(reason)
}

// saw keeps the lane in step with a sale that has changed.
func (l *lane) saw(e *entry, before Outcome) {
	if l.waiting == e && e.sale.Outcome != Waiting {
		l.waiting = nil
	}
	if e.sale.Seq >= l.last.Seq {
		l.last = e.sale
		if e.sale.Outcome != before {
			l.advance()
		}
	}
}
