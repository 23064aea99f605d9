package lane_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/sale"
)

const lifetime = 45 * time.Second

// counter is a lane with nothing around it but a list of sales and a time.
type counter struct {
	*lane.Lane
	now   time.Time
	sales map[sale.ID]sale.Sale
}

func newCounter() *counter {
	c := &counter{now: time.Unix(0, 0), sales: map[sale.ID]sale.Sale{}}
	c.Lane = lane.New(c.now, lifetime, lane.DefaultRepeatWindow, func(id sale.ID) (sale.Sale, error) {
		if s, ok := c.sales[id]; ok {
			return s, nil
		}
		return sale.Sale{}, sale.ErrNoSuchSale
	}, nil)
	return c
}

func (c *counter) show(customer string, source lane.Source) sale.ID {
	pays, _ := c.Show(&lane.Scan{Code: code.Code{Customer: customer}, ID: customer, Source: source, ShownAt: c.now})
	return pays
}

// showAnew shows A's phone, after it has been away for long enough to be a new showing.
func (c *counter) showAnew() sale.ID {
	c.now = c.now.Add(lane.DefaultRepeatWindow)
	return c.show("A", lane.FromCamera)
}

// rest has a scanner read A's phone at that interval, for two minutes. It returns the sales that were paid.
func (c *counter) rest(interval time.Duration) (paid []sale.ID) {
	for end := c.now.Add(2 * time.Minute); c.now.Before(end); {
		c.now = c.now.Add(interval)
		if id := c.show("A", lane.FromSerial); id != "" {
			paid = append(paid, id)
		}
	}
	return paid
}

// ringUp enters a sale, which gets that outcome if someone is there to pay, and returns who that is.
func (c *counter) ringUp(id sale.ID, outcome sale.Outcome) (customer string) {
	payer, _ := c.Clear(c.now)
	s := sale.Sale{ID: id, Outcome: sale.Waiting}
	c.Entered(c.now, s, payer, false)
	if payer != nil {
		s.Outcome, customer = outcome, payer.Customer
	}
	c.sales[id] = s
	return customer
}

func TestWhoPaysTheNextSale(t *testing.T) {
	const camera, serial = lane.FromCamera, lane.FromSerial
	for name, c := range map[string]struct {
		afterAScanned func(c *counter)
		want          string
	}{
		"the customer on the lane":    {func(*counter) {}, "A"},
		"the last to scan":            {func(c *counter) { c.show("B", camera) }, "B"},
		"nobody, once it has lapsed":  {func(c *counter) { c.now = c.now.Add(lifetime) }, ""},
		"nobody, after two phones":    {func(c *counter) { c.Crowd(c.now) }, ""},
		"nobody, after a broken code": {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonIncompleteCode)) }, ""},
		"still they, after a ticket":  {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonNotFanCash)) }, "A"},
		"nobody, after a decline":     {func(c *counter) { c.ringUp("S1", sale.Declined) }, ""},
		"not they, if they have paid": {func(c *counter) { c.ringUp("S1", sale.Approved); c.showAnew() }, ""},
		"they, if they were declined": {func(c *counter) { c.ringUp("S1", sale.Declined); c.showAnew() }, "A"},
		"they, on the cashier's word": {func(c *counter) { c.ringUp("S1", sale.Approved); c.showAnew(); c.Again(c.now, "A") }, "A"},
		"not one whom they push past": {func(c *counter) { c.ringUp("S1", sale.Approved); c.show("B", camera); c.show("A", serial) }, ""},
	} {
		counter := newCounter()
		counter.show("A", camera)
		c.afterAScanned(counter)
		if got := counter.ringUp("S2", sale.Approved); got != c.want {
			t.Errorf("%s: %q pays; want %q", name, got, c.want)
		}
	}
}

func TestAWaitingSaleIsPaidByTheNextShowingButNotByAnEcho(t *testing.T) {
	c := newCounter()
	c.show("A", lane.FromCamera)
	c.ringUp("S1", sale.Approved)
	c.ringUp("S2", sale.Approved)
	if pays := c.show("A", lane.FromSerial); pays != "" {
		t.Errorf("the same phone, read by a second device, pays %s", pays)
	}
	if pays := c.show("B", lane.FromSerial); pays != "S2" {
		t.Errorf("the next phone pays %q", pays)
	}
}

func TestASaleThatHasEndedIsNoLongerWaiting(t *testing.T) {
	c := newCounter()
	c.ringUp("S1", sale.Approved)
	before := c.View(c.now).Sequence
	c.sales["S1"] = sale.Sale{ID: "S1", Outcome: sale.Cancelled}
	if view := c.View(c.now); view.Waiting != "" || view.Sequence == before || c.show("A", lane.FromCamera) != "" {
		t.Errorf("the lane is %+v", view)
	}
}

func TestARestingPhonePaysOnlyOnce(t *testing.T) {
	for _, interval := range []time.Duration{600 * time.Millisecond, 2500 * time.Millisecond} {
		c := newCounter()
		c.show("A", lane.FromSerial)
		c.ringUp("S1", sale.Approved)
		c.rest(interval) // longer than A counts as having just paid
		if payer := c.ringUp("S2", sale.Approved); payer != "" || c.rest(interval) != nil {
			t.Errorf("read every %v, it pays the next customer's sale", interval)
		}
		view := c.View(c.now)
		if view.Notice == nil || view.Notice.Code != sale.ReasonStillShown {
			t.Fatalf("the cashier is told %v", view.Notice)
		}
		c.rest(interval)
		if c.View(c.now).Sequence != view.Sequence {
			t.Error("the cashier is told at each read")
		}
		if pays := c.showAnew(); pays != "S2" {
			t.Errorf("taken away and shown again, it pays %q", pays)
		}
	}
}

func TestAPhoneThatOnlyLookedAndStaysNeverComesBackToTheLane(t *testing.T) {
	for name, then := range map[string]func(c *counter){
		"it timed out":       func(c *counter) { c.rest(time.Second) },
		"it was dismissed":   func(c *counter) { c.Dismiss(c.now) },
		"another phone came": func(c *counter) { c.show("B", lane.FromCamera) },
	} {
		c := newCounter()
		c.show("A", lane.FromSerial)
		then(c)
		c.show("A", lane.FromSerial)
		c.show("A", lane.FromSerial)
		if payer := c.ringUp("S1", sale.Approved); payer != "" || c.rest(time.Second) != nil {
			t.Errorf("%s: the sale was paid (at once by %q)", name, payer)
		}
	}
}

func TestWhatKeepsAShowingAlive(t *testing.T) {
	for name, c := range map[string]struct {
		inTheGap func(c *counter)
		pays     sale.ID
	}{
		"nothing":              {func(*counter) {}, "S2"},
		"a ticket":             {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonNotFanCash)) }, "S2"},
		"a broken read":        {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonIncompleteCode)) }, ""},
		"the camera seeing it": {func(c *counter) { c.StillShown(c.now, "A") }, ""},
	} {
		counter := newCounter()
		counter.show("A", lane.FromSerial)
		counter.ringUp("S1", sale.Approved)
		counter.ringUp("S2", sale.Approved)
		counter.now = counter.now.Add(2500 * time.Millisecond)
		c.inTheGap(counter)
		counter.now = counter.now.Add(2500 * time.Millisecond)
		if pays := counter.show("A", lane.FromSerial); pays != c.pays {
			t.Errorf("after %s, the phone pays %q", name, pays)
		}
	}
}

func TestABrokenReadDoesNotCostACustomerTheirPlace(t *testing.T) {
	c := newCounter()
	c.show("A", lane.FromSerial)
	c.Unreadable(c.now, sale.Because(sale.ReasonIncompleteCode))
	c.show("A", lane.FromSerial)
	if payer := c.ringUp("S1", sale.Approved); payer != "A" {
		t.Errorf("%q pays", payer)
	}
}

func TestATillMaySendTheSameCodeAgainAtOnce(t *testing.T) {
	c := newCounter()
	c.show("A", lane.FromTill)
	c.ringUp("S1", sale.Approved)
	c.ringUp("S2", sale.Approved)
	if pays := c.show("A", lane.FromTill); pays != "S2" {
		t.Errorf("it pays %q", pays)
	}
}

func TestAfterARestartTheLastCustomerIsOnlyLookingWhateverTheClockDid(t *testing.T) {
	now := time.Unix(0, 0)
	paid := sale.Sale{ID: "S1", Customer: "A", Outcome: sale.Approved, CreatedAt: now.AddDate(1, 0, 0), DecidedAt: now}
	l := lane.New(now, lifetime, lane.DefaultRepeatWindow, func(sale.ID) (sale.Sale, error) { return paid, nil }, []sale.Sale{paid})
	now = now.Add(9 * time.Second)
	l.Show(&lane.Scan{Code: code.Code{Customer: "A"}, Source: lane.FromCamera, ShownAt: now})
	if payer, _ := l.Clear(now); payer != nil {
		t.Error("they would pay the next sale")
	}
}
